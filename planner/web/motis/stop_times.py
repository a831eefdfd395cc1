"""`stoptimes`: boards that page by time, so that a page holds all the events of its last second."""

from __future__ import annotations

import numpy as np

from planner import arguments
from planner.engine.transit.flags import BOARD
from planner.errors import PlaceError, QueryError
from planner.geo import great_circle
from planner.journeys.context import RoutingContext
from planner.journeys.duplicates import SAME_CALL_SECONDS
from planner.journeys.request import BoardingOptions
from planner.journeys.service import TransitService
from planner.journeys.stop_events import StopEvent, StopEvents, ride_between
from planner.journeys.trip_finder import calls_of
from planner.limits import JOURNEYS
from planner.model.service_days import DAY
from planner.notices import Notices
from planner.places.finder import Place
from planner.web import limits
from planner.web.motis import places
from planner.web.motis.itineraries import trip_call_place, vehicle_fields
from planner.web.motis.modes import route_table, transit_modes
from planner.web.motis.options import service_for
from planner.web.motis.parameters import Cursor, StopTimesQuery
from planner.web.motis.places import Json

USUAL_COUNT = 10
HORIZON = arguments.seconds("horizon", limits.HORIZON, 0, 1 << 30)


def stoptimes(service: TransitService, query: StopTimesQuery, notices: Notices) -> Json:
    service = service_for(service, query.realtime_mode)
    place, cursor = _place(service.planned, query, notices), query.page_cursor
    document = {"stopTimes": [], "place": places.place(place.stop, query.version)}
    if query.n == 0 and not query.window:  # a look-up of the stop, whatever the time
        return document | {"previousPageCursor": "", "nextPageCursor": ""}
    # A cursor may lie outside the feed's dates: the trips of its last day run past midnight.
    clock, zone = service.planned.clock, place.stop.time_zone
    at = cursor.time if cursor else clock.resolve(query.time, zone, notices, True)
    is_later = query.direction == "LATER" if query.direction else query.both or not query.arrive_by
    context = service.context_for_time(at, notices)
    boards = _boards(context, place, query, notices)
    start, end = _span(boards, at, cursor.is_later if cursor else is_later, query)
    events = [(event, board) for board in boards for event in _events(board, start, end, query)]
    events.sort(key=lambda pair: pair[0].time)
    return document | {
        "stopTimes": [_stop_time(event, board, query) for event, board in events],
        "previousPageCursor": str(Cursor(False, start - 1)),
        "nextPageCursor": str(Cursor(True, end + 1)),
    }


def _place(context: RoutingContext, query: StopTimesQuery, notices: Notices) -> Place:
    centre = None if query.radius is None else query.center
    if query.stop_id:
        try:
            return context.places.find(query.stop_id, notices)
        except PlaceError:
            if centre is None:
                raise
    if centre is None:
        raise QueryError("stopId is needed, or center and radius.")
    return context.places.find(centre, notices)


def _boards(
    context: RoutingContext, place: Place, query: StopTimesQuery, notices: Notices
) -> list[StopEvents]:
    keywords = route_table(context.feed).filters(transit_modes("mode", query.mode, notices))
    filters = context.options.resolve(BoardingOptions(**keywords), notices).filters
    stops, kinds = _stops(context, place, query), (False, True) if query.both else [query.arrive_by]
    return [StopEvents(context, stops, filters, are_arrivals) for are_arrivals in kinds]


def _stops(context: RoutingContext, place: Place, query: StopTimesQuery) -> list[int]:
    """The place's own and those in the radius; unless that is exact, with their whole places."""
    stops, directory, found = context.feed.stops, context.places.directory, set(place.numbers)
    if query.radius and place.stop.lat is not None:
        placed = context.feed.stop_index.northwards
        metres = great_circle(
            place.stop.lat, place.stop.lon or 0, stops.lat[placed], stops.lon[placed]
        )
        found.update(placed[np.flatnonzero(metres <= query.radius)].tolist())
    if not query.exact_radius:
        stations = {station for stop in found for station in directory.place_of(stop)}
        found.update(stop for station in stations for stop in directory.served(station))
    return sorted(found)


def _span(
    boards: list[StopEvents], at: int, is_later: bool, query: StopTimesQuery
) -> tuple[int, int]:
    """The first and the last second of the page."""
    wanted, window = USUAL_COUNT if query.n is None and not query.window else query.n, query.window
    reach = _reach(boards, at, is_later, wanted, DAY) if wanted else 0
    if reach is None:
        reach = _reach(boards, at, is_later, wanted or 0, HORIZON)
    reach = HORIZON if reach is None else reach
    if window and window > reach:
        full = _reach(boards, at, is_later, limits.STOP_TIMES, window)
        reach = window if full is None else full
    return (at, at + reach) if is_later else (at - reach, at)


def _reach(boards: list[StopEvents], at: int, is_later: bool, count: int, most: int) -> int | None:
    """The seconds from `at` that hold so many events; None if `most` hold fewer."""
    span = (at, at + most) if is_later else (at - most, at)
    times = (time for one in boards for time in one.times(*span, count, not is_later))
    reaches = sorted(abs(time - at) for time in times)
    return reaches[count - 1] if len(reaches) >= count else None


def _events(board: StopEvents, start: int, end: int, query: StopTimesQuery) -> list[StopEvent]:
    # Two feeds may give one vehicle times on both sides of a page's edge.
    margin = SAME_CALL_SECONDS if board.context.networks.duplicates else 0
    listed = board.listed(start - margin, end + margin, JOURNEYS)
    events = [*(one for one in listed if start <= one.time <= end), *board.lost(start, end)]
    if query.both and board.are_arrivals:  # the others are listed as departures
        return [one for one in events if not one.flags & BOARD]
    return events


def _stop_time(event: StopEvent, board: StopEvents, query: StopTimesQuery) -> Json:
    leg, version = event.leg, query.version
    place = (
        places.moved_place(leg.from_stop, leg.planned_from, version)
        | places.arriving(leg.arrival, leg.planned_arrival)
        | places.leaving(leg.departure, leg.planned_departure)
        | places.alert_fields(leg.alerts if query.with_alerts else ())
        | {"cancelled": leg.is_cancelled}
    )
    fields = vehicle_fields(board.context.feed, leg, version) | {
        "place": place,
        "pickupDropoffType": places.permission(not leg.is_cancelled),
        "tripCancelled": leg.is_cancelled and leg.skipped_stop is None,
    }
    if query.fetch_stops:
        name = "previousStops" if board.are_arrivals else "nextStops"
        fields[name] = _other_stops(event, board.are_arrivals, version)
    return fields


def _other_stops(event: StopEvent, are_before: bool, version: int) -> list[Json]:
    context, (*_, trip, call, _, day_start) = event.context, event.ride
    calls = context.reader.pattern_calls(call)
    first, last = (calls[0], call - 1) if are_before else (call + 1, calls[-1])
    ride = ride_between(context.feed.network, trip, first, last, day_start)
    return [trip_call_place(one, version) for one in calls_of(context, ride)]
