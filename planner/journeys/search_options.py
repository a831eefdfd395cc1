"""A request's options after checking: in seconds, metres and the indices of one feed."""

from __future__ import annotations

from collections.abc import Callable
from datetime import timedelta
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any, NamedTuple

from planner.engine.transit.flags import ALL, BEST, DISTINCT
from planner.fares.choice import Budget, FareChoice, budget_of, fare_choice
from planner.journeys.filters import Filters, resolve_filters
from planner.journeys.request import BoardingOptions, JourneyRequest
from planner.journeys.street_modes import TRANSIT, StreetModes, street_modes
from planner.journeys.vias.options import Via, Waypoint, vias_of, waypoints_of
from planner.notices import Notice, Notices
from planner.options.declarations import declarations
from planner.places.finder import PlaceFinder
from planner.places.route_finder import RouteFinder
from planner.transfers.walk_router import WalkOptions

LISTINGS = {"distinct": DISTINCT, "best": BEST, "all": ALL}

_RESOLVED_APART = [
    "origin",
    "destination",
    "at",
    "page",
    "on_demand",
    "booked_at",
    "as_run",
    "max_fare",
]
_DECLARED = {
    keyword: declared
    for keyword, declared in declarations(JourneyRequest).items()
    if keyword not in _RESOLVED_APART
}
_MAX_FARE = declarations(JourneyRequest)["max_fare"]
_values_of: Callable[[JourneyRequest], tuple[Any, ...]] = attrgetter(*_DECLARED)
# Values of these types cannot change, so the outcome of their check can be cached.
_IMMUTABLE_TYPES = frozenset((int, float, bool, str, timedelta, type(None)))


class SearchOptions(NamedTuple):
    """Durations are seconds. A field that has the name of an option is filled from it."""

    k: int
    listing: int  # DISTINCT, BEST or ALL
    arrive_by: bool
    horizon: int
    max_transfers: int
    min_transfer: int
    slack: int
    change_cost: int
    variants: bool
    max_access: float
    max_direct: float
    walk: WalkOptions
    filters: Filters
    fares: FareChoice
    budget: Budget | None
    streets: StreetModes | None = None
    vias: tuple[Via, ...] = ()  # if there are several, or a stay; `filters.via` has all their stops
    waypoints: tuple[Waypoint, ...] = ()  # in place of both, for a journey all the way on streets

    @property
    def longest_direct_walk(self) -> float:
        """Metres, between a coordinate and the journey's other end."""
        return max(self.max_access, self.max_direct)


class OptionResolver:
    """Checks the options of requests against one feed."""

    def __init__(self, places: PlaceFinder, routes: RouteFinder) -> None:
        self._fares = places.feed.fares
        self._resolve = partial(_resolve, places, routes)
        self._resolve_cached = lru_cache(maxsize=64, typed=True)(self._resolve)

    def resolve(self, request: BoardingOptions, notices: Notices | None = None) -> SearchOptions:
        """An option that this type of request lacks has a journey's default.

        Without `notices`, the names of stops must be exact.
        """
        if isinstance(request, JourneyRequest):
            values = _values_of(request)
        else:
            values = tuple(getattr(request, name, one.default) for name, one in _DECLARED.items())
        is_cached = _IMMUTABLE_TYPES.issuperset(map(type, values))
        resolve = self._resolve_cached if is_cached else self._resolve
        options, matched = resolve(notices is not None, *values)
        if (max_fare := getattr(request, "max_fare", None)) is not None:
            # Amounts vary from query to query, so they are kept out of the cache's key.
            options = options._replace(budget=budget_of(self._fares, _MAX_FARE.checked(max_fare)))
        if notices is not None:
            for notice in matched:
                notices.add(*notice)
        return options


def _resolve(
    places: PlaceFinder, routes: RouteFinder, may_match: bool, *given: Any
) -> tuple[SearchOptions, list[Notice]]:
    pairs = zip(_DECLARED.values(), given, strict=True)
    values = {declared.keyword: declared.checked(value) for declared, value in pairs}
    values["listing"] = LISTINGS[values["list"]]
    values["walk"] = WalkOptions(values["max_walk"], values["walk_speed"], values["wheelchair"])
    matched = Notices()
    values["waypoints"] = ()
    if values["by"] != TRANSIT:
        values["waypoints"] = waypoints_of(values, places, matched if may_match else None)
        values["via"] = values["via_stay"] = None
    values["filters"] = resolve_filters(values, places, routes, matched if may_match else None)
    values["vias"] = vias_of(values, places, matched if may_match else None)
    values["fares"] = fare_choice(places.feed.fares, values["rider"], values["fare_medium"])
    values["budget"] = None
    values["streets"] = street_modes(values, places.feed)
    return SearchOptions._make(values[name] for name in SearchOptions._fields), list(matched)
