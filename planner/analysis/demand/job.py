"""An assignment as a batch job: each block of origins gives its own loads, and they are summed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.analysis.job import ResultTable, TravelTimeJob
from planner.analysis.journey_trees import JourneyTrees
from planner.analysis.points import warn_out_of_reach
from planner.analysis.travel_time_computer import Destinations
from planner.batch.job import Block
from planner.engine.arrays import Array, FloatArray, IntArray, ints
from planner.engine.loading import load_kernels
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.matrix.assignment import CALL_COLUMNS, PAIR_COLUMNS
from planner.notices import Notices

LATER_MINUTES = 15  # past the window, in which every departure is still a choice of its own
_VALUES = ("a", "b", "c", "d")


class Behaviour(NamedTuple):
    wait_weight: float
    walk_weight: float
    change_penalty: float  # seconds
    sensitivity: float  # for each second


class Loads(NamedTuple):
    """The columns are those of engine/transit/matrix/assignment.py."""

    pairs: FloatArray  # [pair, column]
    calls: FloatArray  # [call, column]


@dataclass(frozen=True)
class AssignmentTable(ResultTable):
    """Its rows are partial sums, each for a pair or a call.

    With `arrive_by`, time runs backwards, so the job's origins are where the trips end.
    """

    kind = "assignment"
    turns_round = False
    first_pair: IntArray  # by origin, and one more
    destination: IntArray  # by pair
    trips: FloatArray
    k: int
    behaviour: Behaviour

    def maker(self, job: TravelTimeJob, threads: int, notices: Notices) -> LoadMaker:
        return LoadMaker(job, self, threads, notices)

    def reduce(self, frames: Iterable[pd.DataFrame], call_count: int) -> Loads:
        loads = Loads(
            np.zeros((len(self.trips), PAIR_COLUMNS)), np.zeros((call_count, CALL_COLUMNS))
        )
        for frame in frames:
            is_call, number = frame["is_call"].to_numpy(), frame["number"].to_numpy()
            values = frame[list(_VALUES)].to_numpy()
            loads.pairs[number[~is_call]] += values[~is_call]
            loads.calls[number[is_call]] += values[is_call]
        return loads


class LoadMaker:
    """Implements `planner.batch.job.BlockMaker`."""

    block_size = 64

    def __init__(
        self, job: TravelTimeJob, table: AssignmentTable, threads: int, notices: Notices
    ) -> None:
        self._travel, self._origins, ends = job.sides[0]
        self._table, self._trees, self._width = table, JourneyTrees(self._travel), len(ends.ids)
        is_reversed = self._travel.options.arrive_by
        self._targets = Destinations(self._travel, ends, self._origins, threads, is_reversed)
        options, lost = self._travel.options, self._targets.out_of_reach
        warn_out_of_reach(self._travel.context, ends, lost, options, notices)

    def make(self, origins: slice) -> Block:
        first, last = self._table.first_pair[[origins.start, origins.stop]].tolist()
        call_count = len(self._travel.context.feed.network.call_stop)
        loads = Loads(np.zeros((last - first, PAIR_COLUMNS)), np.zeros((call_count, CALL_COLUMNS)))
        out_of_reach = self._assign(origins, loads)
        used = np.flatnonzero(loads.calls.any(axis=1))
        frames = [
            _rows(False, np.arange(first, last), loads.pairs),
            _rows(True, used, loads.calls[used]),
        ]
        return Block(frames, out_of_reach)

    def _assign(self, origins: slice, loads: Loads) -> list[int]:
        """Gives the origins that have no stop in reach."""
        table, travel, draws = self._table, self._travel, self._travel.draws()
        leaving, (start, end, walk) = self._targets.leaving(self._origins, origins)
        walks = np.full((origins.stop - origins.start, self._width), NEVER, dtype=np.int32)
        walks[start, end] = walk
        zones = np.array([place.stop.time_zone for place in self._origins.places[origins]])
        first_pair = table.first_pair[origins.start :]
        for zone, draw in ((zone, draw) for zone in np.unique(zones).tolist() for draw in draws):
            tree, own_calls = self._trees.new(zone, draw, LATER_MINUTES), travel.feed_calls()
            kernels, calls = (
                load_kernels("planner.engine.transit"),
                np.zeros((len(own_calls), CALL_COLUMNS)),
            )
            offset = travel.moment(zone) - travel.sampling.at
            kernel = kernels.Assignment(
                tree, self._targets.arriving, table.k, table.behaviour, offset
            )
            for origin in np.flatnonzero(zones == zone).tolist():
                own = slice(first_pair[origin], first_pair[origin + 1])
                targets, trips = table.destination[own], table.trips[own] / len(draws)
                pairs = loads.pairs[own.start - first_pair[0] : own.stop - first_pair[0]]
                views = (targets, trips, walks[origin, targets], pairs.ravel(), calls.ravel())
                kernel.assign(leaving, origin, *(view.data for view in views))
            np.add.at(loads.calls, own_calls, calls)
        lost: list[int] = (origins.start + np.flatnonzero(~travel.have_a_stop(leaving))).tolist()
        return lost


def _rows(is_call: bool, numbers: Array, values: FloatArray) -> pd.DataFrame:
    columns = dict(zip(_VALUES, values.T, strict=True))
    return pd.DataFrame(
        {"is_call": np.full(len(numbers), is_call), "number": ints(numbers), **columns}
    )
