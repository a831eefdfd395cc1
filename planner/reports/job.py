"""A matrix, access or a comparison: a table whose rows each depend on one origin only."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from planner.arguments import Progress
from planner.engine.arrays import Array, FloatArray, IntArray
from planner.reports.points import Points
from planner.reports.travel import Travel

# From some origins, and each side's [origin, percentile, destination], to their rows of the table.
Tabulate: TypeAlias = Callable[[slice, Sequence[IntArray]], pd.DataFrame]


class Side(NamedTuple):
    """A timetable at a time, and the points as it has them. A comparison has two."""

    travel: Travel
    origins: Points
    destinations: Points


class Job(NamedTuple):
    origins: Points
    sides: tuple[Side, ...]
    table: Callable[..., Tabulate]  # takes the origins, the destinations and the settings
    settings: Mapping[str, Any]

    @property
    def destinations(self) -> Points:
        return self.sides[0].destinations

    def tabulator(self) -> Tabulate:
        return self.table(self.origins, self.destinations, **self.settings)

    def frames(self, threads: int | None, progress: Progress | None) -> Iterator[pd.DataFrame]:
        """On this machine, a few origins at a time."""
        tabulate = self.tabulator()
        streams = [
            travel.blocks(origins, destinations, threads, None if number else progress)
            for number, (travel, origins, destinations) in enumerate(self.sides)
        ]
        for blocks in zip(*streams, strict=True):
            yield tabulate(blocks[0][0], [seconds for _, seconds in blocks])


class OriginRows:
    """The columns that start a table with a row for each origin."""

    def __init__(self, origins: Points) -> None:
        self._columns = {str(name): own.array for name, own in origins.frame().items()}

    def frame(self, rows: slice, figures: Mapping[str, Array]) -> pd.DataFrame:
        return pd.DataFrame({**{name: own[rows] for name, own in self._columns.items()}, **figures})


def weighted_sums(values: Array, weights: FloatArray) -> FloatArray:
    """Of each row. `@` would round differently with the number of rows and with the machine."""
    sums: FloatArray = np.multiply(values, weights, order="C").sum(axis=1)
    return sums
