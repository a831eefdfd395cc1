"""A matrix, access or a comparison: a table whose rows each depend on one origin only."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import ceil
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from planner.analysis.points import Points, warn_out_of_reach
from planner.analysis.travel_time_computer import Destinations, TravelTimeComputer
from planner.arguments import Progress
from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.transit.matrix.many_to_many import usual_lanes
from planner.notices import Notices
from planner.threads import cores, in_order

CELLS_A_BLOCK = 1 << 22
CELLS_A_FRAME = 1 << 20

# From some origins, and each side's [origin, percentile, destination], to their rows of the table.
Tabulate: TypeAlias = Callable[[slice, Sequence[IntArray]], pd.DataFrame]


class Side(NamedTuple):
    """A timetable at a time, and the points as it has them. A comparison has two."""

    travel: TravelTimeComputer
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

    def frames(
        self, threads: int | None, progress: Progress | None, notices: Notices
    ) -> Iterator[pd.DataFrame]:
        """On this machine, a few origins at a time."""
        threads = threads or cores()
        maker, count, lost = RowMaker(self, notices, threads), len(self.origins.ids), list[int]()
        share = count / (threads * maker.block_size)
        # Blocks differ in cost, so several threads get smaller ones, and end closer together.
        rounds = max(round(share), 1) if threads == 1 else ceil(1.5 * share)
        blocks = slices(slice(0, count), -(-count // (threads * rounds)))
        for rows, made in zip(blocks, in_order(maker.make, blocks, threads), strict=True):
            lost += made.out_of_reach
            yield from made.frames
            if progress:
                progress("Travel times", rows.stop / count)
        self.warn_of_origins(lost, notices)

    def warn_of_origins(self, out_of_reach: Sequence[int], notices: Notices) -> None:
        travel, origins, destinations = self.sides[0]
        if origins.label != destinations.label:
            warn_out_of_reach(
                travel.context, origins, out_of_reach, travel.options.max_access, notices
            )


class Block(NamedTuple):
    frames: list[pd.DataFrame]
    out_of_reach: list[int]  # the origins with no served stop in reach


class RowMaker:
    """Any number of threads may call `make`, for about `block_size` origins."""

    def __init__(self, job: Job, notices: Notices, threads: int = 1) -> None:
        self._sides = job.sides
        self._tabulate = job.table(job.origins, job.destinations, **job.settings)
        self._targets = [
            Destinations(side.travel, side.destinations, side.origins, threads)
            for side in job.sides
        ]
        for (travel, _, points), own in zip(job.sides, self._targets, strict=True):
            reach = travel.options.max_access
            warn_out_of_reach(travel.context, points, own.out_of_reach, reach, notices)
        self._width = len(job.destinations.ids)
        lanes = usual_lanes(job.sides[0].travel.sampling.minutes)
        self.block_size = max(min(CELLS_A_BLOCK // self._width, lanes), 1)

    def make(self, rows: slice) -> Block:
        sides = zip(self._sides, self._targets, strict=True)
        seconds, have_a_stop = zip(
            *(own.block(side.origins, rows) for side, own in sides), strict=True
        )
        frames = []
        for some in slices(rows, CELLS_A_FRAME // self._width):
            within = slice(some.start - rows.start, some.stop - rows.start)
            frames.append(self._tabulate(some, [side[within] for side in seconds]))
        return Block(frames, (rows.start + np.flatnonzero(~have_a_stop[0])).tolist())


def slices(rows: slice, size: int) -> list[slice]:
    starts = range(rows.start, rows.stop, max(size, 1))
    return [slice(start, min(start + starts.step, rows.stop)) for start in starts]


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
