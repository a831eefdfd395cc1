"""Answers requests on one network, from any number of threads."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from planner.engine.loading import load_kernels

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.transit.itinerary import Itinerary, Ride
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


class _Size(NamedTuple):
    days: int
    rounds: int
    phases: int
    capacity: int


class Router:
    """Keeps a pool of `Search` objects, so that each running request has its own scratch space."""

    def __init__(self, network: TransitNetwork, station: IntArray) -> None:
        """`station` is by stop: its station, or the stop itself if it has none."""
        self.network, self._station = network, station
        self._idle: list[tuple[_Size, Search]] = []

    def itineraries(
        self, transfers: Transfers, days: ServiceDays, request: SearchRequest
    ) -> list[Itinerary]:
        """The first k, by arrival, then fewer vehicles, then later departure."""
        size = _Size(len(days.running), request.max_vehicles, 1 + request.needs_via, FIRST_CAPACITY)
        while size.capacity <= MOST_CAPACITY:
            size, search = self._borrow(size)
            found = search.itineraries(transfers, days, request)
            if found is not None:
                self._idle.append((size, search))
                return found
            size = size._replace(capacity=size.capacity * 8)
        raise SearchTooLarge

    def departures(
        self, days: ServiceDays, stops: list[int], start: int, end: int, k: int
    ) -> list[Ride]:
        """The first k from any of the stops, as rides that end where they start."""
        size, search = self._borrow(_Size(len(days.running), 1, 1, FIRST_CAPACITY))
        found = [one for stop in stops for one in search.departures(days, stop, start, end, k)]
        self._idle.append((size, search))
        return sorted(found, key=lambda ride: (ride.departure, ride.trip, ride.board_call))[:k]

    def _borrow(self, needed: _Size) -> tuple[_Size, Search]:
        try:
            size, search = self._idle.pop()
        except IndexError:
            pass
        else:
            if (
                size.rounds == needed.rounds
                and size.phases == needed.phases
                and size.days >= needed.days
                and size.capacity >= needed.capacity
            ):
                return size, search
        runs = len(self.network.trip_start) * needed.days + 2 * len(self.network.pattern_line)
        rows = max(runs + 1, len(self.network.call_stop))
        if rows * needed.rounds * needed.phases > MOST_LABELS:
            raise SearchTooLarge
        return needed, load_kernels(__package__).Search(self.network, self._station, *needed)
