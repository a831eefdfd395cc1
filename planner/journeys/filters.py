"""From the routes and stops that a user names to `Filters`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from numbers import Integral

from planner.errors import PlaceError, QueryError
from planner.model.feed import Feed
from planner.places.finder import PlaceFinder, PlaceLike
from planner.places.stop import Stop
from planner.text import name_key, printable, quoted


class FilterNames:
    def __init__(self, feed: Feed, places: PlaceFinder) -> None:
        self.feed, self.places = feed, places

    def stops(self, name: str, given: PlaceLike | Iterable[PlaceLike] | None) -> frozenset[int]:
        if given is None:
            return frozenset()
        is_one = isinstance(given, str | Integral | Stop) or not isinstance(given, Iterable)
        is_one |= isinstance(given, tuple) and any(isinstance(part, float) for part in given)
        places = [self.places.find(one) for one in ([given] if is_one else given)]  # type: ignore[union-attr,arg-type]
        if not all(place.numbers for place in places):
            raise PlaceError(f"{name} takes a stop, not a coordinate. `planner stops` finds one.")
        return frozenset(stop for place in places for stop in place.numbers)

    def routes(self, given: str | int | Iterable[str | int] | None) -> frozenset[int]:
        if given is None:
            return frozenset()
        texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        return frozenset(route for text in texts for route in self._routes(str(text).strip()))

    def _routes(self, text: str) -> list[int]:
        """The route with this id; else every route of this name, as feeds often split a line."""
        by_id, by_name = self._route_index
        if found := by_id.get(text) or by_name.get(name_key(text)):
            return found
        from rapidfuzz import process

        names = sorted({self.feed.routes.name(route) for route in range(len(self.feed.routes.id))})
        closest = ", ".join(
            printable(hit[0]) for hit in process.extract(text[:100], names, limit=6)
        )
        raise QueryError(f"No route has the id or name {quoted(text)}. The closest: {closest}.")

    @cached_property
    def _route_index(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        routes, has_prefix = self.feed.routes, len(self.feed.summary["members"]) > 1
        by_id: dict[str, list[int]] = {}
        by_name: dict[str, list[int]] = {}
        for route, text in enumerate(routes.id):
            for key in {text, text.partition(":")[2] if has_prefix else text}:
                by_id.setdefault(key, []).append(route)
            for key in {name_key(routes.short_name[route]), name_key(routes.long_name[route])} - {
                ""
            }:
                by_name.setdefault(key, []).append(route)
        return by_id, by_name
