"""The entity selectors of alerts, resolved against the timetable."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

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

    @property
    def names_run(self) -> bool:
        return bool(self.trip_id) or self.start is not None

    @property
    def names_lines_only(self) -> bool:
        """Whether it selects whole routes, modes or agencies, and no stop or trip."""
        return self.stop == NONE and not self.names_run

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
        closed_periods=entity.impact_periods if can_close and _closes(entity, given) else [],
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
    )


def _place_of(stops: Stops, stop: int) -> int:
    if stop == NONE or stops.kind[stop] == PLATFORM:
        return stop
    is_on_platform = stops.kind[stop] == BOARDING_AREA and stops.parent[stop] != NONE
    return int(stops.parent[stop] if is_on_platform else stops.station[stop])


def _closes(entity: AlertEntity, given: EntitySelector) -> bool:
    """Whether NO_SERVICE is to be taken at its word for this selector.

    Sources often list a route beside the stops or trips that are really meant, so only the
    narrowest selectors of an alert count. They also announce a holiday for weeks under the whole
    agency, so that needs an impact_period.
    """
    if entity.alert.effect != "NO_SERVICE":
        return False
    if given.stop_id or given.trip.trip_id or given.trip.start_time:
        return True
    others = entity.informed_entities
    if any(one.stop_id or one.trip.trip_id or one.trip.start_time for one in others):
        return False
    if given.route_id or given.trip.route_id:
        return True
    return entity.has_impact_period and not any(one.route_id or one.trip.route_id for one in others)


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
