"""Which trips, and which part of them, an entry of a scenario concerns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from planner import arguments
from planner.analysis.scenario.draft import Draft
from planner.analysis.service_stats import Band, parse_bands
from planner.engine.arrays import Mask
from planner.errors import QueryError
from planner.gtfs.edit.changes import Trip
from planner.journeys.filters import mode_names
from planner.model.modes import MODES
from planner.model.service_days import DAY

Entry: TypeAlias = Mapping[str, Any]

NO_MATCH = "No trip matches it. `planner stats routes` lists the routes and when they run."


def routes_of(draft: Draft, entry: Entry) -> list[int]:
    if "route" not in entry and "mode" not in entry:
        raise QueryError("It needs route or mode.")
    mode = draft.feed.routes.mode
    routes = draft.context.routes(entry["route"]) if "route" in entry else range(len(mode))
    modes = mode_names(entry.get("mode"))
    return sorted(route for route in routes if modes is None or MODES[mode[route]] in modes)


def band_of(draft: Draft, between: Any) -> Band:
    if between is not None and (not isinstance(between, str) or "," in between):
        raise QueryError('between is one band, like "07:00-09:00". Repeat the entry for another.')
    return parse_bands(between, draft.warn)[0]


def switch(entry: Entry, key: str) -> bool:
    if not isinstance(value := entry.get(key, True), bool):
        raise QueryError(f"{key} must be true or false, without quotes.")
    return value


class Selection(NamedTuple):
    """Within one route."""

    trips: list[Trip]  # all of the route's; the draft's own list
    band: Band
    direction: int | None

    def has_direction(self, trip: Trip) -> bool:
        return self.direction in (None, max(trip.direction, 0))

    def has(self, trip: Trip) -> bool:
        return self.has_direction(trip) and self.band.start <= trip.start < self.band.end


def selections(draft: Draft, entry: Entry) -> Iterator[Selection]:
    band, direction = band_of(draft, entry.get("between")), entry.get("direction")
    if direction is not None:
        arguments.whole("direction", direction, 0, 1)
    for trips in map(draft.trips, routes_of(draft, entry)):
        # For a night route, 01:00 is likely to be 25:00 of the service day.
        late = band._replace(start=band.start + DAY, end=band.end + DAY)
        options = [Selection(trips, one, direction) for one in (band, late)]
        yield max(options, key=lambda option: sum(map(option.has, option.trips)))


def change_each(draft: Draft, entry: Entry, change: Callable[[Trip], Trip | None]) -> None:
    """`change` gives None for a trip that it does not concern."""
    matches = 0
    for selection in selections(draft, entry):
        for index, trip in enumerate(selection.trips):
            if selection.has(trip) and (changed := change(trip)):
                selection.trips[index] = changed
                matches += 1
    if not matches:
        raise QueryError(
            "No trip that it selects calls at those stops."
            if entry.keys() & {"from", "to", "stop"}
            else NO_MATCH
        )


class Stretch(NamedTuple):
    """The calls of a trip from one position to another, both included."""

    first: int
    last: int
    is_reversed: bool  # it runs from the segment's `to` to its `from`


class Segment:
    """From `from` to `to`. An end that is left out is that of the trip."""

    def __init__(self, draft: Draft, entry: Entry) -> None:
        finder, self._both_ways = draft.context.routing.places, switch(entry, "both_ways")
        self._ends = [
            list(finder.stops_of(key, [entry[key]])) if key in entry else None
            for key in ("from", "to")
        ]
        self._known: dict[bytes, Stretch | None] = {}

    def within(self, trip: Trip) -> Stretch | None:
        if (key := trip.stops.tobytes()) not in self._known:
            start, end = (None if own is None else np.isin(trip.stops, own) for own in self._ends)
            self._known[key] = self._stretch(start, end, len(trip.stops))
        return self._known[key]

    def _stretch(self, start: Mask | None, end: Mask | None, length: int) -> Stretch | None:
        if start is None or end is None:
            return Stretch(0, length - 1, False)
        for one, other, is_reversed in [(start, end, False), (end, start, True)][
            : 1 + self._both_ways
        ]:
            before = np.flatnonzero(one)
            if len(before) and (after := np.flatnonzero(other[before[0] + 1 :])).size:
                last = int(before[0] + 1 + after[0])
                return Stretch(int(before[before < last][-1]), last, is_reversed)
        return None
