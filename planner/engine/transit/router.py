"""Answers requests on one network, from any number of threads."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from planner.engine.loading import load_kernels
from planner.engine.transit.shortcuts import Shortcuts

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.transit.itinerary import Itinerary
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.search import Search
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers

FIRST_CAPACITY = 1 << 16
MOST_CAPACITY = 1 << 25
MOST_LABELS = (1 << 31) - 1


class SearchTooLarge(Exception):
    """The search would need more scratch space than is allowed."""


class _Scratch(NamedTuple):
    """A `Search`, and the sizes that it was made for."""

    search: Search
    days: int
    rounds: int
    capacity: int


class Router:
    """Keeps a pool of `Search` objects, so that each running request has its own scratch space."""

    def __init__(self, network: TransitNetwork, station: IntArray) -> None:
        """`station` is by stop: its station, or the stop itself if it has none."""
        self.network, self._station = network, station
        self._shortcuts = Shortcuts(network)
        self._idle: list[_Scratch] = []
        self._idle_with_via: list[_Scratch] = []  # these have labels for two phases

    def itineraries(
        self, transfers: Transfers, days: ServiceDays, request: SearchRequest
    ) -> list[Itinerary]:
        """The first k, by arrival, then fewer vehicles, then later departure."""
        idle, phases = (self._idle_with_via, 2) if request.via else (self._idle, 1)
        capacity = FIRST_CAPACITY
        while capacity <= MOST_CAPACITY:
            scratch = self._borrow(idle, len(days.running), request.max_vehicles, phases, capacity)
            found = scratch.search.itineraries(transfers, days, request)
            if found is not None:
                idle.append(scratch)
                return found
            capacity = 8 * scratch.capacity
        raise SearchTooLarge

    def _borrow(
        self, idle: list[_Scratch], days: int, rounds: int, phases: int, capacity: int
    ) -> _Scratch:
        try:
            kept = idle.pop()
        except IndexError:
            pass
        else:
            if kept.days >= days and kept.capacity >= capacity and kept.rounds == rounds:
                return kept
        network = self.network
        runs = len(network.trip_start) * days + 2 * len(network.pattern_line)
        if max(runs + 1, len(network.call_stop)) * rounds * phases > MOST_LABELS:
            raise SearchTooLarge
        search = load_kernels(__package__).Search(
            network, self._station, days, rounds, phases, capacity, self._shortcuts
        )
        return _Scratch(search, days, rounds, capacity)
