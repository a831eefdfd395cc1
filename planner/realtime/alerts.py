"""Matching alerts to rides."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from planner.model.feed import Feed
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import ANY, Alert, AlertEntity, EntitySelector
from planner.realtime.runs import NONE, UnmatchedUpdate
from planner.realtime.trip_matching import start_day, start_time


class ResolvedSelector(NamedTuple):
    """An `EntitySelector` with the network's ids. Fields not given are empty, ANY or None."""

    entity: AlertEntity
    prefix: str
    agency_id: str
    route_ids: frozenset[str]  # of the selector and of its TripDescriptor
    route_type: int
    directions: frozenset[int]
    trip_id: str
    stop: int
    day: int | None  # start_date, as an ordinal
    start: int | None  # start_time, in seconds


class Ridden(NamedTuple):
    """What selectors and active periods are compared with."""

    trip: int  # into Trips
    day: int  # the service date, as an ordinal
    start: int  # the run's planned first departure, in seconds of that day
    stops: tuple[int, int]  # where it is boarded and left
    times: tuple[int, int]  # of boarding and alighting, in POSIX seconds


def resolve_selectors(resolver: IdResolver, entity: AlertEntity) -> list[ResolvedSelector]:
    """Leaves out selectors that are empty, or that name an unknown route or stop."""
    return [
        scope
        for selector in entity.informed_entities
        if (scope := _resolve(resolver, entity, selector))
    ]


def _resolve(
    resolver: IdResolver, entity: AlertEntity, selector: EntitySelector
) -> ResolvedSelector | None:
    routes, stop = (
        {selector.route_id, selector.trip.route_id} - {""},
        resolver.stop(selector.stop_id),
    )
    is_unknown = (selector.stop_id and stop == NONE) or NONE in map(resolver.route, routes)
    names_some = (
        selector.agency_id
        or routes
        or selector.stop_id
        or selector.trip.trip_id
        or selector.route_type != ANY
    )
    if is_unknown or not names_some:
        return None
    try:
        run = start_day(selector.trip), start_time(selector.trip)
    except UnmatchedUpdate:
        return None
    return ResolvedSelector(
        entity,
        resolver.prefix,
        selector.agency_id and resolver.prefix + selector.agency_id,
        frozenset(resolver.prefix + route for route in routes),
        selector.route_type,
        frozenset({selector.direction, selector.trip.direction} - {ANY}),
        selector.trip.trip_id and resolver.prefix + selector.trip.trip_id,
        stop,
        *run,
    )


class Alerts:
    """Finds the alerts that apply to a ride."""

    def __init__(self, feed: Feed, scopes: Sequence[ResolvedSelector]) -> None:
        self.feed, self.scopes = feed, scopes
        self._of_trip = lru_cache(maxsize=1 << 12)(partial(_scopes_of_trip, feed, scopes))

    def concerning(self, ride: Ridden) -> tuple[Alert, ...]:
        places = {NONE, *ride.stops, *(self.feed.stops.station[s] for s in ride.stops)}
        fitting = (
            scope.entity.alert
            for scope in self._of_trip(ride.trip)
            if scope.stop in places
            and scope.day in (None, ride.day)
            and scope.start in (None, ride.start)
            and _is_active(scope.entity, *ride.times)
        )
        return tuple(dict.fromkeys(fitting))


def _scopes_of_trip(
    feed: Feed, scopes: Sequence[ResolvedSelector], trip: int
) -> list[ResolvedSelector]:
    trips, routes = feed.trips, feed.routes
    route, direction = int(trips.route[trip]), int(trips.direction[trip])
    trip_id, route_id, agency_id = trips.id[trip], routes.id[route], routes.agency_id[route]
    return [
        scope
        for scope in scopes
        if scope.trip_id in ("", trip_id)
        and scope.route_ids <= {route_id}
        and scope.directions <= {direction}
        and scope.route_type in (ANY, routes.type[route])
        # A feed with one agency need not give it an id.
        and (scope.agency_id in ("", agency_id) or not agency_id)
        and trip_id.startswith(scope.prefix)
    ]


def _is_active(entity: AlertEntity, departure: int, arrival: int) -> bool:
    active_periods = entity.active_periods
    return not active_periods or any(
        start <= arrival and departure < end for start, end in active_periods
    )
