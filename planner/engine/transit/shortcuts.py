"""Which shortcuts a network allows. All threads that search it share the findings."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from planner.engine.transit.dead_ends import dead_end_of_patterns
from planner.engine.transit.flags import STOP_BITS

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays

MOST_CONNECTIONS = 3 << 20  # kept by one thread, at 28 bytes each
MOST_CALLS = 1 << 24
SPANS_KEPT = 8


class Shortcuts:
    def __init__(self, network: TransitNetwork) -> None:
        hops = np.repeat(np.diff(network.first_call) - 1, np.diff(network.first_trip))
        self._by_service = np.bincount(network.trip_service + 1, hops)[1:]
        self._fits = network.stop_count < 1 << STOP_BITS and len(network.call_stop) < MOST_CALLS
        self.dead_ends = lru_cache(maxsize=8)(partial(dead_end_of_patterns, network))

    def pool_size(self, days: int) -> int:
        """In connections, for spans of this many service days."""
        wanted = int(self._by_service.sum()) * days * SPANS_KEPT
        return min(wanted, MOST_CONNECTIONS) if self._fits else 0

    def allows_scan(self, days: ServiceDays) -> bool:
        """A scan's time grows with the whole network, and the Dijkstra's with the part it visits.

        A trip has each of its hops at most once in a slice, so any slice then fits the pool.
        """
        if not self._fits:
            return False
        is_running = days.running[:, : len(self._by_service)].any(axis=0)
        return bool(self._by_service @ is_running <= MOST_CONNECTIONS)
