"""The routes and stations of a feed that stored observations are about.

They may have been stored with an earlier version of it. An id that is gone is looked for by name.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from planner.engine.arrays import IntArray, ints
from planner.model.feed import Feed
from planner.reliability.observed_day import NONE, ObservedStop, ObservedTrip


class Identities:
    def __init__(self, feed: Feed) -> None:
        names = [one["name"] for one in feed.summary["members"]]
        self._members = {name: number for number, name in enumerate(names)}
        routes, stops, stations = feed.routes, feed.stops, feed.stops.station.tolist()
        self.route_member = ints([*map(self._member, routes.id)])
        self._routes = self._index(routes.id, map(routes.name, range(len(routes.id))), None)
        self._stations = self._index(stops.id, stops.name, stations)

    def _member(self, own_id: str) -> int:
        return self._members.get(own_id.partition(":")[0], NONE) if len(self._members) > 1 else 0

    def _index(
        self, ids: Iterable[str], names: Iterable[str], numbers: Sequence[int] | None
    ) -> dict[str | tuple[int, str], int]:
        """By id, and by feed and name where that is unique."""
        index: dict[str | tuple[int, str], int] = {}
        for row, (own_id, name) in enumerate(zip(ids, names, strict=True)):
            number = index[own_id] = row if numbers is None else numbers[row]
            key = self._member(own_id), name
            index[key] = number if index.get(key, number) == number else NONE
        return index

    def _find(self, index: dict[str | tuple[int, str], int], own_id: str, name: str) -> int:
        return index.get(own_id, index.get((self._member(own_id), name), NONE))

    def member_of(self, trips: Iterable[ObservedTrip], prefix: str) -> IntArray:
        return ints([self._member(prefix + trip.route_id) for trip in trips])

    def routes(self, trips: Iterable[ObservedTrip], prefix: str) -> IntArray:
        return ints([self._find(self._routes, prefix + t.route_id, t.route_name) for t in trips])

    def stations(self, stops: Iterable[ObservedStop], prefix: str) -> IntArray:
        return ints([self._find(self._stations, prefix + stop.id, stop.name) for stop in stops])
