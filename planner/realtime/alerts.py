"""Which alerts concern a ride."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from planner.model.feed import Feed
from planner.realtime.message import ANY, Alert, AlertEntity, Selector
from planner.realtime.runs import NONE, Unmatched
from planner.realtime.schedule_index import Ids
from planner.realtime.trip_matching import start_day, start_time


class Scope(NamedTuple):
    """A selector, with the ids of the network. What it leaves open is empty, ANY or None."""

    entity: AlertEntity
    prefix: str
    agency_id: str
    route_ids: frozenset[str]  # it may name one itself, and one in its trip
    route_type: int
    directions: frozenset[int]
    trip_id: str
    stop: int
    day: int | None
    start: int | None


class Ridden(NamedTuple):
    trip: int  # into Trips
    day: int
    start: int  # when the run is planned to leave its first stop
    stops: tuple[int, int]  # where it is boarded and left
    times: tuple[int, int]  # seconds since 1970


def scopes_of(ids: Ids, entity: AlertEntity) -> list[Scope]:
    """Without the selectors that name nothing, or what the timetable lacks."""
    return [scope for one in entity.selectors if (scope := _scope(ids, entity, one))]


def _scope(ids: Ids, entity: AlertEntity, one: Selector) -> Scope | None:
    routes, stop = {one.route_id, one.trip.route_id} - {""}, ids.stop(one.stop_id)
    is_unknown = (one.stop_id and stop == NONE) or NONE in map(ids.route, routes)
    names_some = one.agency_id or routes or one.stop_id or one.trip.trip_id or one.route_type != ANY
    if is_unknown or not names_some:
        return None
    try:
        run = start_day(one.trip), start_time(one.trip)
    except Unmatched:
        return None
    return Scope(
        entity,
        ids.prefix,
        one.agency_id and ids.prefix + one.agency_id,
        frozenset(ids.prefix + route for route in routes),
        one.route_type,
        frozenset({one.direction, one.trip.direction} - {ANY}),
        one.trip.trip_id and ids.prefix + one.trip.trip_id,
        stop,
        *run,
    )


class Alerts:
    def __init__(self, feed: Feed, scopes: Sequence[Scope]) -> None:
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


def _scopes_of_trip(feed: Feed, scopes: Sequence[Scope], trip: int) -> list[Scope]:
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
    periods = entity.periods
    return not periods or any(start <= arrival and departure < end for start, end in periods)
