"""The rows of a comparison, by origin or by pair."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.analysis.equity import Change, ReachChange
from planner.analysis.job import OriginRows, ResultTable, Tabulate, TravelTimeJob, weighted_sums
from planner.analysis.matrix_table import or_nan
from planner.analysis.pairs import PairIds
from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.structures.buffers import NEVER

LEAST_SHARE = 0.01  # a smaller change in the opportunities reached is none


def outcomes(change: Array, threshold: float) -> Array:
    """For changes in what one wants less of, such as travel time."""
    least = max(threshold - 1e-9, 1e-9)
    return np.select([change <= -least, change >= least], ["gains", "loses"], "same")


@dataclass(frozen=True)
class OriginChanges(ResultTable):
    """A destination out of reach counts as `longest`, so every mean covers the same ones."""

    kind = "by_origin"
    weights: FloatArray
    longest: int
    threshold: int = 60
    cutoffs: tuple[tuple[str, int], ...] = ()  # the name of a measure, and its seconds
    by_reach: bool = False  # with the columns of `_by_reach`

    def measures(self, result: pd.DataFrame) -> dict[str, Change]:
        """From the rows that this table gave."""
        times = (result[name].to_numpy() for name in ("mean_before", "mean_after", "outcome"))
        found = {"travel_time": Change(*times)}
        for name, _ in self.cutoffs:
            before, after = (result[f"{name}_{side}"].to_numpy() for side in ("before", "after"))
            lost = (before - after) / np.maximum(np.maximum(before, after), 1e-300)
            found[name] = Change(before, after, outcomes(lost, LEAST_SHARE))
        return found

    def reach(self, result: pd.DataFrame) -> ReachChange:
        least = LEAST_SHARE * self.weights.sum()
        new, lost = (result[name].to_numpy() for name in ("newly_reached", "no_longer_reached"))
        common = result["reached_after"].to_numpy() - new
        change = np.nan_to_num(result["change_where_reached"].to_numpy())
        return ReachChange(new >= least, lost >= least, common, change)

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        table, weights, least = OriginRows(job.origins), self.weights, max(self.threshold, 1)

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            before, after = (side[:, 0] for side in sides)
            capped = [np.minimum(side, self.longest) for side in (before, after)]
            means = [weighted_sums(side, weights) / weights.sum() for side in capped]
            figures = {
                "mean_before": means[0],
                "mean_after": means[1],
                "change": means[1] - means[0],
                "reached_before": weighted_sums(before < NEVER, weights),
                "reached_after": weighted_sums(after < NEVER, weights),
                "faster": weighted_sums(before - after >= least, weights),
                "slower": weighted_sums(after - before >= least, weights),
                "outcome": outcomes(means[1] - means[0], self.threshold),
            }
            figures |= _by_reach(before, after, weights) if self.by_reach else {}
            for name, cutoff in self.cutoffs:
                figures[f"{name}_before"] = weighted_sums(before <= cutoff, weights)
                figures[f"{name}_after"] = weighted_sums(after <= cutoff, weights)
            return table.frame(rows, figures)

        return tabulate


def _by_reach(before: IntArray, after: IntArray, weights: FloatArray) -> dict[str, FloatArray]:
    """What does not depend on the time that a destination out of reach counts as."""
    was, now = before < NEVER, after < NEVER
    common = weighted_sums(was & now, weights)
    change = weighted_sums((after - before) * (was & now), weights)
    return {
        "newly_reached": weighted_sums(now & ~was, weights),
        "no_longer_reached": weighted_sums(was & ~now, weights),
        "change_where_reached": change / np.where(common > 0, common, np.nan),
    }


@dataclass(frozen=True)
class PairChanges(ResultTable):
    """Only the pairs that differ."""

    kind = "by_pair"
    threshold: int = 60

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        pairs = PairIds(job.origins, job.destinations)

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            before, after = (side[:, 0].ravel() for side in sides)
            frame = pairs.frame(rows).assign(before=or_nan(before), after=or_nan(after))
            outcome = outcomes(after - before, self.threshold)
            frame = frame.assign(change=frame["after"] - frame["before"], outcome=outcome)
            differing: pd.DataFrame = frame[before != after]
            return differing

        return tabulate
