"""How many opportunities each origin reaches."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from planner.arguments import Progress
from planner.engine.arrays import FloatArray
from planner.engine.buffers import NEVER
from planner.errors import FeedError, PlannerWarning
from planner.networks.columns import finite
from planner.reports.points import IDS, LATS, LONS, Points
from planner.reports.travel import Travel
from planner.tables.header import plain_name
from planner.tables.values import numbers
from planner.text import quoted

# What an opportunity counts for, by its travel time as a share of the cut-off.
DECAYS: dict[str, Callable[[FloatArray], FloatArray]] = {
    "step": lambda share: (share <= 1).astype(float),
    "linear": lambda share: np.maximum(1 - share, 0),
    "exponential": lambda share: 0.5**share,
}


def amounts(points: Points, names: Sequence[str] | None) -> dict[str, FloatArray]:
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
                warnings.warn(message, PlannerWarning, stacklevel=2)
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
        found[own][~blank] = finite(rest, own, rest[own])
        if blank.any():
            message = f"{points.label}, row {table.rows[blank.argmax()]}: a blank {own} counts as 0"
            warnings.warn(f"{message} ({blank.sum():,} in all).", PlannerWarning, stacklevel=2)
    return found or {"points": np.ones(len(points.ids))}


def access(
    travel: Travel,
    origins: Points,
    opportunities: Points,
    counts: dict[str, FloatArray],
    cutoffs: Sequence[int],
    decay: str,
    threads: int | None,
    progress: Progress | None,
) -> pd.DataFrame:
    weights = np.stack(list(counts.values()), axis=1)
    reached = np.zeros((len(origins.ids), len(counts), len(cutoffs)))
    for rows, block in travel.blocks(origins, opportunities, threads, progress):
        seconds = np.where(block[:, 0] == NEVER, np.inf, block[:, 0])
        for at, cutoff in enumerate(cutoffs):
            reached[rows, :, at] = DECAYS[decay](seconds / cutoff) @ weights
    suffixes = [f"{c // 60}m" if c % 60 == 0 else f"{c}s" for c in cutoffs]
    names = [f"{name}_{suffix}" for name in counts for suffix in suffixes]
    return origins.frame().join(pd.DataFrame(reached.reshape(len(reached), -1), columns=names))
