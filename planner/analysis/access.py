"""How many opportunities each origin reaches."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.job import (
    OriginRows,
    ResultTable,
    Side,
    Tabulate,
    TravelTimeJob,
    weighted_sums,
)
from planner.analysis.points import IDS, LATS, LONS, Points, grid
from planner.analysis.request import AccessRequest
from planner.analysis.travel_time_matrix import runner_for
from planner.engine.arrays import FloatArray, IntArray
from planner.engine.structures.buffers import NEVER
from planner.errors import FeedError
from planner.notices import Notices
from planner.options.declarations import checked
from planner.options.kinds import listed
from planner.tables.header import plain_name
from planner.tables.user_tables import finite_numbers
from planner.tables.values import numbers
from planner.text import quoted

# What an opportunity counts for, by its travel time as a share of the cut-off.
DECAYS: dict[str, Callable[[FloatArray], FloatArray]] = {
    "step": lambda share: (share <= 1).astype(float),
    "linear": lambda share: np.maximum(1 - share, 0),
    "exponential": lambda share: 0.5**share,
}


def access_table(context: AnalysisContext, request: AccessRequest) -> pd.DataFrame:
    decay, cutoffs = checked(request, "decay"), checked(request, "cutoffs")
    runner = runner_for(request, context.notices)
    ends = context.points(request.opportunities, "opportunities", request.encoding)
    columns = None if request.count is None else listed(request.count)
    counts = amounts(ends, columns, context.notices)
    if request.origins is None:
        starts = grid(context.routing, checked(request, "max_access"), checked(request, "cell"))
    else:
        starts = context.points(request.origins, "origins", request.encoding)
    max_time = checked(request, "max_time") if decay == "exponential" else cutoffs[-1]
    percentiles = [checked(request, "percentile")]
    travel = context.travel_time_computer(request, request.at, starts.zone(), percentiles, max_time)
    table = AccessTable(counts, cutoffs, decay)
    return runner.frame(TravelTimeJob(starts, ends, (Side(travel, starts, ends),), table))


def amounts(points: Points, names: Sequence[str] | None, notices: Notices) -> dict[str, FloatArray]:
    """The named columns; by default those that are mostly numbers, or else 1 for each point."""
    table = points.table
    columns = [
        name for name in (table.columns if table else ()) if name not in (*IDS, *LATS, *LONS)
    ]
    if table and names is None:
        filled = {name: ~table[name].is_blank() for name in columns}
        names = [n for n in columns if 2 * np.isfinite(numbers(table[n])).sum() > filled[n].sum()]
        for name in columns:
            if name not in names and np.isfinite(numbers(table[name])).any():
                message = f"{points.label}: {quoted(name)} is mostly text, so it is not counted."
                notices.add("column_not_counted", message)
    if names and table is None:
        raise FeedError(f"{quoted(names[0])} must be a column of a file of destinations. Give one.")
    found = {}
    for name in names or ():
        own = next(
            (c for c in columns if c == name or (plain_name(c) or c) == plain_name(name)), None
        )
        if table is None or own is None:
            raise FeedError(
                f"{points.label} has no column {quoted(name)}. It has: {', '.join(columns)}."
            )
        blank, found[own] = table[own].is_blank(), np.zeros(len(table))
        rest = table.where(~blank)
        found[own][~blank] = finite_numbers(rest, own, rest[own])
        if blank.any():
            message = f"{points.label}, row {table.rows[blank.argmax()]}: a blank {own} counts as 0"
            notices.add("blank_count", f"{message} ({blank.sum():,} in all).")
    return found or {"points": np.ones(len(points.ids))}


@dataclass(frozen=True)
class AccessTable(ResultTable):
    kind = "access"
    counts: Mapping[str, FloatArray]  # by name, and by destination
    cutoffs: Sequence[int]
    decay: str

    def tabulator(self, origins: Points, destinations: Points) -> Tabulate:
        table, decay = OriginRows(origins), DECAYS[self.decay]
        suffixes = {c: f"{c // 60}m" if c % 60 == 0 else f"{c}s" for c in self.cutoffs}

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            seconds = np.where(sides[0][:, 0] == NEVER, np.inf, sides[0][:, 0])
            shares = {suffix: decay(seconds / cutoff) for cutoff, suffix in suffixes.items()}
            reached = {
                f"{name}_{suffix}": weighted_sums(share, weights)
                for name, weights in self.counts.items()
                for suffix, share in shares.items()
            }
            return table.frame(rows, reached)

        return tabulate
