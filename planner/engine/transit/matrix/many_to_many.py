"""Travel times between many places: by a sweep where it applies, else one origin at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from planner.engine.arrays import IntArray
from planner.engine.loading import load_kernels
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressTable
from planner.engine.transit.matrix.rule_arcs import sweep_arcs
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.service_days import ServiceDays
from planner.engine.transit.transfers import Transfers

if TYPE_CHECKING:
    from planner.engine.transit.matrix.arrival_log import ArrivalLog
    from planner.engine.transit.matrix.one_to_many import OneToMany
    from planner.engine.transit.matrix.sweep import Sweep

TransitData: TypeAlias = tuple[TransitNetwork, Transfers, ServiceDays]

FEWEST_LANES = 6
MOST_MINUTES = 255  # the greatest value of a lane's byte


def usual_lanes(minutes: int) -> int:
    """The usual number of origins in a sweep. The rows of far more would not fit the cache."""
    return 768 if minutes == 1 else 128


class ManyToMany:
    """For one thread. `transit_data(True)` gives the mirrored network, and False the plain one.

    `at` is the first departure in seconds since 1970, and `longest` the travel time limit in
    seconds.
    """

    def __init__(
        self,
        transit_data: Callable[[bool], TransitData],
        targets: AccessEgressTable,
        at: int,
        minutes: int,
        longest: int,
        vehicles: int,
    ) -> None:
        self._transit_data, self._targets, self._vehicles = transit_data, targets, vehicles
        self._at, self._minutes, self._longest = at, minutes, longest
        self._sweeps: dict[int, list[tuple[Sweep, ArrivalLog]]] = {}  # by their lanes
        # A longer window is swept in equal periods, each from one of these minutes to the next.
        periods = -(-minutes // MOST_MINUTES)
        self._first_minutes = [minutes * period // periods for period in range(periods + 1)]
        # The logs of all periods are held together, so each has fewer lanes.
        self._lanes = max(usual_lanes(minutes) // periods, min(usual_lanes(minutes), 32))

    def travel_times(self, origins: AccessEgressTable) -> Iterator[IntArray]:
        """[origin, target, minute] in seconds or NEVER, a few origins at a time."""
        count = len(origins.first) - 1
        for rows in np.array_split(np.arange(count), max(round(count / self._lanes), 1)):
            if logs := self._sweep(origins.of(rows)):
                yield from _joined(logs, len(rows))
            else:
                yield from (self._from_one(origins, row) for row in rows)

    def _sweep(self, origins: AccessEgressTable) -> list[ArrivalLog] | None:
        """A log for each period. None if a sweep does not apply to these origins, or overflows."""
        count, stop_count = len(origins.first) - 1, self._data[0].stop_count
        lanes = -(-count // 16) * 16  # rounded up to whole SIMD vectors
        if count < FEWEST_LANES or stop_count * max(lanes * self._vehicles, MOST_MINUTES) >= NEVER:
            return None
        lanes = min((made for made in self._sweeps if made >= lanes), default=lanes)
        sweeps = self._sweeps.pop(lanes, None) or [
            self._new_sweep(lanes, first, end) for first, end in pairwise(self._first_minutes)
        ]
        if not all(sweep.fill(origins) for sweep, _ in sweeps):
            return None
        self._sweeps[lanes] = sweeps
        return [log for _, log in sweeps]

    def _new_sweep(self, lanes: int, first: int, end: int) -> tuple[Sweep, ArrivalLog]:
        network, transfers, days = self._data
        kernels, start = load_kernels("planner.engine.transit"), days.clock(self._at) + 60 * first
        rows = kernels.LaneRows(lanes, self._vehicles, end - first)
        log = kernels.ArrivalLog(self._targets, network.stop_count, start, self._longest, rows)
        return kernels.Sweep(network, transfers, sweep_arcs(transfers), days, log), log

    @cached_property
    def _data(self) -> TransitData:
        return self._transit_data(False)

    def _from_one(self, origins: AccessEgressTable, row: int) -> IntArray:
        search, start = self._one_to_many
        seconds = np.empty((1, len(self._targets.first) - 1, self._minutes), dtype=np.int32)
        if seconds.size:
            out = seconds.reshape(-1).data
            search.travel_times(origins.one(row), self._targets, start, self._longest, out)
        return seconds

    @cached_property
    def _one_to_many(self) -> tuple[OneToMany, int]:
        network, transfers, days = self._transit_data(True)
        search = load_kernels("planner.engine.transit").OneToMany(
            network, transfers, days, self._vehicles
        )
        return search, days.clock(self._at)


def _joined(logs: list[ArrivalLog], count: int) -> Iterator[IntArray]:
    """The travel times of the first `count` lanes, over all the periods."""
    done = 0
    while done < count:
        periods = [log.travel_times(done) for log in logs]
        if len(periods) > 1:
            lanes = min(map(len, periods))
            periods = [np.concatenate([own[:lanes] for own in periods], axis=2)]
        yield periods[0]
        done += len(periods[0])
