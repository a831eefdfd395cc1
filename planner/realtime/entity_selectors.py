"""The entity selectors of alerts, resolved against the timetable."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.feed import BOARDING_AREA, PLATFORM, STATION, Feed, Stops
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import ALWAYS, ANY, Alert, AlertEntity, EntitySelector, TimeRange
from planner.realtime.runs import NONE, UnmatchedUpdate
from planner.realtime.trip_matching import find_run, start_day, start_time


class Selector(NamedTuple):
    """An `EntitySelector` with the network's ids. Fields not given are empty, NONE or None."""

    alert: Alert
    shown_periods: list[TimeRange]
    closed_periods: list[TimeRange]  # when nobody can board or alight what it selects
    prefix: str
    agency_id: str
    route_ids: frozenset[str]  # of the selector and of its TripDescriptor
    route_type: int
    directions: frozenset[int]
    trip_id: str
    stop: int  # the stop, station or entrance that it names
    place: int  # the platform or station whose rides that concerns
    day: int | None  # the service date, as an ordinal
    start: int | None  # start_time, in seconds
    spares_confirmed: bool  # it names only routes, modes or agencies, so a prediction outweighs it

    @property
    def names_run(self) -> bool:
        return bool(self.trip_id) or self.start is not None

    def fits_line(self, feed: Feed, trip: int) -> bool:
        """Whether the feed, agency, route and mode of a trip are selected."""
        routes, route = feed.routes, feed.trips.route.item(trip)
        return (
            self.route_type in (ANY, routes.type.item(route))
            and (not self.route_ids or self.route_ids == {routes.id[route]})
            # A feed with one agency need not give it an id.
            and (not self.agency_id or routes.agency_id[route] in ("", self.agency_id))
            and (not self.prefix or feed.trips.id[trip].startswith(self.prefix))
        )


def resolve_selectors(resolver: IdResolver, entity: AlertEntity, now: int) -> list[Selector]:
    """Leaves out selectors that are empty, or that name an unknown route or stop."""
    selectors: list[Selector] = []
    for given in entity.informed_entities:
        try:
            if selector := _resolve(resolver, entity, given):
                selectors += _with_planned_run(resolver, selector, given, now)
        except UnmatchedUpdate:
            continue
    return selectors


def _resolve(resolver: IdResolver, entity: AlertEntity, given: EntitySelector) -> Selector | None:
    prefix, stops = resolver.prefix, resolver.schedule.feed.stops
    routes, stop = {given.route_id, given.trip.route_id} - {""}, resolver.stop(given.stop_id)
    is_unknown = (given.stop_id and stop == NONE) or NONE in map(resolver.route, routes)
    ids = given.agency_id or routes or given.stop_id or given.trip.trip_id
    if is_unknown or not (ids or given.route_type != ANY):
        return None
    can_close = stop == NONE or stops.kind[stop] in (PLATFORM, STATION)
    return Selector(
        alert=entity.alert,
        shown_periods=entity.shown_periods,
        closed_periods=entity.impact_periods
        if can_close and _closes(resolver, entity, given)
        else [],
        prefix=prefix,
        agency_id=given.agency_id and prefix + given.agency_id,
        route_ids=frozenset(prefix + route for route in routes),
        route_type=given.route_type,
        directions=frozenset({given.direction, given.trip.direction} - {ANY}),
        trip_id=given.trip.trip_id and prefix + given.trip.trip_id,
        stop=stop,
        place=_place_of(stops, stop),
        day=start_day(given.trip),
        start=start_time(given.trip),
        spares_confirmed=not _names_stop_or_trip(given),
    )


def _place_of(stops: Stops, stop: int) -> int:
    if stop == NONE or stops.kind[stop] == PLATFORM:
        return stop
    is_on_platform = stops.kind[stop] == BOARDING_AREA and stops.parent[stop] != NONE
    return int(stops.parent[stop] if is_on_platform else stops.station[stop])


def _closes(resolver: IdResolver, entity: AlertEntity, given: EntitySelector) -> bool:
    """Whether NO_SERVICE is to be taken at its word for this selector.

    Sources often list a route beside the stops or trips that are really meant, so a selector
    does not count if another narrows it. They also announce a holiday for weeks under the whole
    agency, so that needs an impact_period.
    """
    if entity.alert.effect != "NO_SERVICE":
        return False
    if _names_stop_or_trip(given):
        return True
    if not (_route_of(given) or entity.has_impact_period):
        return False
    return not any(_narrows(resolver, one, given) for one in entity.informed_entities)


def _names_stop_or_trip(given: EntitySelector) -> bool:
    return bool(given.stop_id or given.trip.trip_id or given.trip.start_time)


def _route_of(given: EntitySelector) -> str:
    return given.route_id or given.trip.route_id


def _narrows(resolver: IdResolver, one: EntitySelector, wide: EntitySelector) -> bool:
    """Whether `one` may select a part of the route, mode or agency that `wide` selects."""
    if not (_names_stop_or_trip(one) or (_route_of(one) and not _route_of(wide))):
        return False
    own, wider = ({it.direction, it.trip.direction} - {ANY} for it in (one, wide))
    if own and wider and own != wider:
        return False
    routes = _routes_of(resolver, one)
    return not routes or any(_has_route(resolver, wide, route) for route in routes)


def _routes_of(resolver: IdResolver, given: EntitySelector) -> list[int]:
    """The routes that a selector concerns; none if they are not known."""
    schedule, network = resolver.schedule, resolver.schedule.feed.network
    if (route := resolver.route(_route_of(given))) != NONE:
        return [route]
    if (trip := resolver.trip(given.trip.trip_id)) != NONE:
        return [schedule.feed.trips.route.item(trip)]
    if (stop := resolver.stop(given.stop_id)) == NONE:
        return []
    stations = schedule.feed.stops.station
    platforms = np.flatnonzero(stations == stations[stop]).tolist()
    patterns = (pattern for one in platforms for pattern in schedule.patterns_at(one))
    return [network.pattern_line.item(pattern) for pattern in patterns]


def _has_route(resolver: IdResolver, wide: EntitySelector, route: int) -> bool:
    routes, agency = resolver.schedule.feed.routes, resolver.prefix + wide.agency_id
    return (
        (not _route_of(wide) or resolver.route(_route_of(wide)) == route)
        and wide.route_type in (ANY, routes.type.item(route))
        and (not wide.agency_id or routes.agency_id[route] in ("", agency))
    )


def _with_planned_run(
    resolver: IdResolver, selector: Selector, given: EntitySelector, now: int
) -> Iterator[Selector]:
    """The selector, with its trip found as that of an update would be where that is needed."""
    if not selector.names_run:
        yield selector
        return
    try:
        run = find_run(resolver, given.trip, (), now)
    except UnmatchedUpdate:
        yield selector  # it may name an added trip, or every run of a trip with frequencies
        return
    feed = resolver.schedule.feed
    # Without a date or a period, a closure is for the nearest run, and not for every day to come.
    day = run.day if selector.day is not None or selector.closed_periods == [ALWAYS] else None
    trip_id = feed.trips.id[feed.details.trip.item(run.network_trip)]
    start = run.times[1] if selector.start is not None else None
    yield selector._replace(trip_id=trip_id, day=day, start=start)
    if selector.trip_id != trip_id:  # it may also name an added trip, or that of another date
        yield selector._replace(day=day)
