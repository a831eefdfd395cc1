"""The batch job behind matrices, access and comparisons: travel times, turned into a table."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from planner.analysis.points import Points, warn_out_of_reach
from planner.analysis.roads.destinations import StreetDestinations
from planner.analysis.travel_time_computer import Destinations, TravelTimeComputer
from planner.batch.job import Block, BlockMaker, Identity, slices
from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.transit.matrix.many_to_many import usual_lanes
from planner.journeys.street_modes import TRANSIT
from planner.notices import Notices

CELLS_PER_BLOCK = 1 << 22
CELLS_PER_FRAME = 1 << 20

TARGET_PARTS = 256  # enough to share out, and to lose little when a run stops
MIN_PARTS = 32
MIN_SEARCHES_PER_PART = 16
MAX_ORIGINS_PER_PART = 1024
MAX_CELLS_PER_PART = 1 << 22

# From some origins, and each side's seconds by [origin, percentile, destination], to their rows.
Tabulate: TypeAlias = Callable[[slice, Sequence[IntArray]], pd.DataFrame]


@dataclass(frozen=True)
class ResultTable:
    """A kind of result, with its settings as fields.

    Folders of parts store `kind` and the names of the fields. A new field needs a default that
    leaves the result as it was.
    """

    kind: ClassVar[str]
    turns_round: ClassVar[bool] = True  # with `arrive_by`, searches start from the destinations

    def maker(self, job: TravelTimeJob, threads: int, notices: Notices) -> BlockMaker:
        """By default, the rows are made from travel times by `tabulator`."""
        return RowMaker(job, threads, notices)

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        raise NotImplementedError


class Side(NamedTuple):
    """A timetable at a time, with the points resolved in it. A comparison has two."""

    travel: TravelTimeComputer
    origins: Points
    destinations: Points


class TravelTimeJob(NamedTuple):
    """Implements `planner.batch.job.Job`."""

    origins: Points  # as the user gave them
    destinations: Points
    sides: tuple[Side, ...]
    table: ResultTable

    @property
    def title(self) -> str:
        return "Travel times"

    @property
    def origin_count(self) -> int:
        return len(self.origins.ids)

    @property
    def part_size(self) -> int:
        count, minutes = self.origin_count, self.sides[0].travel.sampling.minutes
        swept_together = min(count // MIN_PARTS, usual_lanes(minutes))
        wanted = max(-(-count // TARGET_PARTS), MIN_SEARCHES_PER_PART // minutes, swept_together)
        most = min(MAX_ORIGINS_PER_PART, MAX_CELLS_PER_PART // len(self.destinations.ids))
        return max(most if self.is_reversed else min(wanted, most), 1)

    @property
    def is_reversed(self) -> bool:
        """Each block then searches from every destination, so blocks should be few."""
        return self.sides[0].travel.options.arrive_by and self.table.turns_round

    def prepare(self, threads: int, notices: Notices) -> BlockMaker:
        return self.table.maker(self, threads, notices)

    def report_out_of_reach(self, origins: Sequence[int], notices: Notices) -> None:
        travel, starts, ends = self.sides[0]
        # Otherwise they were reported as destinations.
        if starts.label != ends.label or travel.options.streets:
            warn_out_of_reach(travel.context, starts, origins, travel.options, notices)

    def identity(self) -> Identity:
        from planner.analysis.job_identity import identity

        return identity(self)

    def legacy_identity(self) -> Identity:
        from planner.analysis.legacy_identity import legacy_identity

        return legacy_identity(self)

    def serialize(self) -> bytes:
        from planner.analysis.job_serialization import serialize

        return serialize(self)


def _targets_of(side: Side, threads: int) -> Destinations | StreetDestinations:
    if side.travel.by == TRANSIT:
        return Destinations(side.travel, side.destinations, side.origins, threads)
    return StreetDestinations(side.travel, side.destinations, side.origins)


class RowMaker:
    """Implements `planner.batch.job.BlockMaker`."""

    def __init__(self, job: TravelTimeJob, threads: int, notices: Notices) -> None:
        self._sides, self._width = job.sides, len(job.destinations.ids)
        self._tabulate = job.table.tabulator(job)
        self._targets = []
        for side in job.sides:
            travel, targets = side.travel, _targets_of(side, threads)
            lost = targets.out_of_reach
            warn_out_of_reach(travel.context, side.destinations, lost, travel.options, notices)
            self._targets.append(targets)
        minutes = job.sides[0].travel.sampling.minutes
        lanes = job.origin_count if job.is_reversed else usual_lanes(minutes)
        self.block_size = max(min(CELLS_PER_BLOCK // self._width, lanes), 1)

    def make(self, origins: slice) -> Block:
        sides = zip(self._sides, self._targets, strict=True)
        seconds, have_a_stop = zip(
            *(targets.block(side.origins, origins) for side, targets in sides), strict=True
        )
        frames = []
        for some in slices(origins, CELLS_PER_FRAME // self._width):
            within = slice(some.start - origins.start, some.stop - origins.start)
            frames.append(self._tabulate(some, [side[within] for side in seconds]))
        return Block(frames, (origins.start + np.flatnonzero(~have_a_stop[0])).tolist())


class OriginRows:
    """The columns that start a table with a row for each origin."""

    def __init__(self, origins: Points) -> None:
        self._columns = {str(name): own.array for name, own in origins.frame().items()}

    def frame(self, rows: slice, figures: Mapping[str, Array]) -> pd.DataFrame:
        return pd.DataFrame({**{name: own[rows] for name, own in self._columns.items()}, **figures})


def weighted_sums(values: Array, weights: FloatArray) -> FloatArray:
    """By row. The rounding of `@` would depend on the number of rows and on the machine."""
    sums: FloatArray = np.multiply(values, weights, order="C").sum(axis=1)
    return sums
