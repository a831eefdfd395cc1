"""How many opportunities each origin reaches."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.equity import access_by_group, residents_of
from planner.analysis.inputs.columns import is_mostly_numbers, is_number
from planner.analysis.job import (
    OriginRows,
    ResultTable,
    Side,
    Tabulate,
    TravelTimeJob,
    weighted_sums,
)
from planner.analysis.points import Points, grid_points
from planner.analysis.request import AccessRequest
from planner.analysis.travel_time_matrix import runner_for
from planner.engine.arrays import FloatArray, IntArray
from planner.engine.structures.buffers import NEVER
from planner.errors import QueryError
from planner.notices import Notices
from planner.options.declarations import checked
from planner.options.kinds import listed
from planner.tables.values import numbers
from planner.text import quoted

ENDLESS_DECAYS = ("exponential", "logistic")  # these go on past the cut-off, to the longest time


def decayed(decay: str, seconds: FloatArray, cutoff: int, spread: int) -> FloatArray:
    """What an opportunity counts for. `seconds` is infinite where it is out of reach."""
    if decay == "step":
        return (seconds <= cutoff).astype(float)
    if decay == "linear":
        return np.maximum(1 - seconds / cutoff, 0)
    if decay == "exponential":
        return 0.5 ** (seconds / cutoff)
    scale = math.sqrt(3) * spread / math.pi
    return 0.5 - 0.5 * np.tanh((seconds - cutoff) / (2 * scale))


def access_table(context: AnalysisContext, request: AccessRequest) -> pd.DataFrame:
    decay, cutoffs = checked(request, "decay"), checked(request, "cutoffs")
    runner = runner_for(request, context.notices)
    if request.origins is None:
        (ends,) = context.points(request, opportunities=request.opportunities)
        reach, cell = checked(request, "max_access"), checked(request, "cell")
        starts = grid_points(context.routing, reach, cell)
    else:
        ends, starts = context.points(
            request, opportunities=request.opportunities, origins=request.origins
        )
    if request.count is not None and ends.table is None:
        raise QueryError("`count` names columns of `opportunities`. Give that as a file.")
    counts = amounts(
        ends, None if request.count is None else listed(request.count), context.notices
    )
    residents = residents_of(starts, request, context.notices)
    max_time = checked(request, "max_time") if decay in ENDLESS_DECAYS else cutoffs[-1]
    percentiles = [
        *dict.fromkeys([checked(request, "percentile"), *(checked(request, "percentiles") or ())])
    ]
    travel = context.travel_time_computer(request, request.at, starts.zone(), percentiles, max_time)
    table = AccessTable(counts, cutoffs, decay, checked(request, "spread"))
    job = TravelTimeJob(starts, ends, (Side(travel, starts, ends),), table)
    result = runner.frame(job)
    if residents is None or checked(request, "view") == "origins":
        return starts.with_own_columns(result)
    return access_by_group(result.drop(columns=starts.frame().columns), residents)


def cutoff_name(seconds: int) -> str:
    return f"{seconds // 60}m" if seconds % 60 == 0 else f"{seconds}s"


def amounts(points: Points, names: Sequence[str] | None, notices: Notices) -> dict[str, FloatArray]:
    """The named columns; by default those that are mostly numbers, or else 1 for each point."""
    columns = map(points.column, _countable(points, notices) if names is None else names)
    found = {name: points.weights(name, notices) for _, name in columns}
    return found or {"points": np.ones(len(points.ids))}


def _countable(points: Points, notices: Notices) -> Iterator[str]:
    for table, name in map(points.column, points.columns):
        if 2 * (numbers(table[name]) < 0).sum() > is_number(table[name]).sum():
            message = f"{points.label}: {quoted(name)} is mostly negative, so it is not counted."
            notices.add("column_not_counted", message)
        elif is_mostly_numbers(table[name]):
            yield name
        elif is_number(table[name]).any():
            message = f"{points.label}: {quoted(name)} is mostly text, so it is not counted."
            notices.add("column_not_counted", message)


@dataclass(frozen=True)
class AccessTable(ResultTable):
    kind = "access"
    counts: Mapping[str, FloatArray]  # by name, and by destination
    cutoffs: Sequence[int]
    decay: str
    spread: int = 600

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        table, percentiles = OriginRows(job.origins), job.sides[0].travel.sampling.percentiles
        suffixes = ["", *(f"_p{percent:02}" for percent in percentiles[1:])]

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            reached = {}
            for times, suffix in zip(sides[0].transpose(1, 0, 2), suffixes, strict=True):
                seconds = np.where(times == NEVER, np.inf, times)
                shares = [decayed(self.decay, seconds, one, self.spread) for one in self.cutoffs]
                for name, weights in self.counts.items():
                    for cutoff, share in zip(self.cutoffs, shares, strict=True):
                        reached[f"{name}_{cutoff_name(cutoff)}{suffix}"] = weighted_sums(
                            share, weights
                        )
            return table.frame(rows, reached)

        return tabulate
