"""Travel times between many places: by a sweep where that is exact and pays, else one by one."""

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
    from planner.engine.transit.matrix.arrivals import Arrivals
    from planner.engine.transit.matrix.one_to_many import OneToMany
    from planner.engine.transit.matrix.sweep import Sweep

Setting: TypeAlias = tuple[TransitNetwork, Transfers, ServiceDays]

FEWEST_LANES = 6
MOST_MINUTES = 255  # what a lane holds


def usual_lanes(minutes: int) -> int:
    """About so many origins make a sweep. With far more, its rows would not fit in the cache."""
    return 768 if minutes == 1 else 128


class ManyToMany:
    """For one thread. `setting` gives the network as it is or mirrored, whichever is needed."""

    def __init__(
        self,
        setting: Callable[[bool], Setting],
        targets: AccessEgressTable,
        at: int,
        minutes: int,
        longest: int,
        vehicles: int,
    ) -> None:
        self._setting, self._targets, self._vehicles = setting, targets, vehicles
        self._at, self._minutes, self._longest = at, minutes, longest
        self._sweeps: dict[int, tuple[Sweep, Arrivals]] = {}

    def travel_times(self, origins: AccessEgressTable) -> Iterator[IntArray]:
        """[origin, target, minute] in seconds or NEVER, a few origins at a time."""
        count = len(origins.first) - 1
        sweeps = max(round(count / usual_lanes(self._minutes)), 1)
        for rows in np.array_split(np.arange(count), sweeps):
            if arrivals := self._swept(origins.of(rows)):
                done = 0
                while done < len(rows):
                    yield (seconds := arrivals.travel_times(done))
                    done += len(seconds)
            else:
                yield from (self._from_one(origins, row) for row in rows)

    def _swept(self, origins: AccessEgressTable) -> Arrivals | None:
        network, transfers, days = self._setting(False)
        count = len(origins.first) - 1
        lanes = -(-count // 16) * 16  # whole vectors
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
            arrivals = kernels.Arrivals(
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
        network, transfers, days = self._setting(True)
        search = load_kernels("planner.engine.transit").OneToMany(
            network, transfers, days, self._vehicles
        )
        return search, days.clock(self._at)
