"""Finding routes by the id or name that a user gives."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from planner.errors import QueryError
from planner.model.feed import Feed
from planner.text import name_key, printable, quoted


class RouteFinder:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed

    def find(self, given: str | int | Iterable[str | int] | None) -> frozenset[int]:
        """The routes that one text or several name."""
        if given is None:
            return frozenset()
        texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        return frozenset(route for text in texts for route in self._named(str(text).strip()))

    def _named(self, text: str) -> list[int]:
        """The route with this id; else every route of this name, as feeds often split a line."""
        if found := self._by_id.get(text) or self._by_name.get(name_key(text)):
            return found
        from rapidfuzz import process

        names = sorted({self.feed.routes.name(route) for route in range(len(self.feed.routes.id))})
        hits = process.extract(text[:100], names, limit=6)
        closest = ", ".join(printable(hit[0]) for hit in hits)
        raise QueryError(f"No route has the id or name {quoted(text)}. The closest: {closest}.")

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        has_prefix = len(self.feed.summary["members"]) > 1
        found: dict[str, list[int]] = {}
        for route, text in enumerate(self.feed.routes.id):
            for key in {text, text.partition(":")[2] if has_prefix else text}:
                found.setdefault(key, []).append(route)
        return found

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        routes = self.feed.routes
        found: dict[str, list[int]] = {}
        for route, names in enumerate(zip(routes.short_name, routes.long_name, strict=True)):
            for key in set(map(name_key, names)) - {""}:
                found.setdefault(key, []).append(route)
        return found
