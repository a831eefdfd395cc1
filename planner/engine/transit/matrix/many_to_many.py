"""Travel times between many places: by a sweep where it applies, else one origin at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from planner.engine.arrays import IntArray
from planner.engine.loading import load_kernels
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressTable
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
        self._sweeps: dict[int, tuple[Sweep, ArrivalLog]] = {}

    def travel_times(self, origins: AccessEgressTable) -> Iterator[IntArray]:
        """[origin, target, minute] in seconds or NEVER, a few origins at a time."""
        count = len(origins.first) - 1
        sweeps = max(round(count / usual_lanes(self._minutes)), 1)
        for rows in np.array_split(np.arange(count), sweeps):
            if arrivals := self._sweep(origins.of(rows)):
                done = 0
                while done < len(rows):
                    yield (seconds := arrivals.travel_times(done))
                    done += len(seconds)
            else:
                yield from (self._from_one(origins, row) for row in rows)

    def _sweep(self, origins: AccessEgressTable) -> ArrivalLog | None:
        """None if a sweep does not apply to these origins, or overflows."""
        network, transfers, days = self._transit_data(False)
        count = len(origins.first) - 1
        lanes = -(-count // 16) * 16  # rounded up to whole SIMD vectors
        fits = network.stop_count * max(lanes * self._vehicles, self._minutes, 64) < NEVER
        if (
            count < FEWEST_LANES
            or self._minutes > MOST_MINUTES
            or len(transfers.rules.key)
            or not fits
        ):
            return None
        lanes = min((made for made in self._sweeps if made >= lanes), default=lanes)
        if lanes not in self._sweeps:
            kernels, start = load_kernels("planner.engine.transit"), days.clock(self._at)
            rows = kernels.LaneRows(lanes, self._vehicles, self._minutes)
            arrivals = kernels.ArrivalLog(
                self._targets, network.stop_count, start, self._longest, rows
            )
            sweep = kernels.Sweep(network, transfers, days, arrivals)
            self._sweeps[lanes] = sweep, arrivals
        sweep, arrivals = self._sweeps.pop(lanes)
        if not sweep.fill(origins):
            return None
        self._sweeps[lanes] = sweep, arrivals
        return arrivals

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
