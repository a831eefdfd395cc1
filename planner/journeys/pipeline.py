"""The way from a request to its result.

    JourneyRequest → places, time and options (here) → JourneyQuery → access and egress →
    search → Itinerary (search.py) → one page of them → Journey and Leg (results.py, legs.py)

Work on whole itineraries, such as pricing them, belongs between the search and the page.
"""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, time
from typing import Any, TypeVar

from planner.journeys.arrivals import Arrivals
from planner.journeys.boards import Board
from planner.journeys.departures import Departures
from planner.journeys.feed_notices import note_missing_data
from planner.journeys.query import JourneyQuery
from planner.journeys.request import ArrivalRequest, DepartureRequest, JourneyRequest
from planner.journeys.results import Journeys
from planner.journeys.risk.options import check_same_date, with_risk
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.options.dates import as_date, parse_when
from planner.options.declarations import checked

AnyBoard = TypeVar("AnyBoard", bound=Board[Any])
_Request = TypeVar("_Request", JourneyRequest, DepartureRequest)


def plan_journeys(service: TransitService, request: JourneyRequest, notices: Notices) -> Journeys:
    if request.as_run is not None:
        service, request = _as_run(service, request, notices)
    round_up = not request.arrive_by  # a fraction of a second must not make a journey too early
    context = service.context_at(request.origin, request.at, round_up, notices)
    options, page = context.options.resolve(request, notices), checked(request, "page")
    origin = context.places.find(request.origin, notices)
    destination = context.places.find(request.destination, notices)
    at = context.clock.resolve(request.at, origin.stop.time_zone, notices, round_up)
    query = JourneyQuery(context, origin, destination, at, options)
    if context.feed.on_demand or request.booked_at is not None:
        from planner.journeys.on_demand.options import with_on_demand

        query = with_on_demand(query, request)
    if service.history or request.min_chance is not None or request.fallbacks:
        query = with_risk(query, request, service, notices)
    if query.on_demand and options.vias:
        notices.add("no_on_demand", "On-demand rides are not used with several `via` or a stay.")
    found = Journeys(query, page)
    if (options.filters.wheelchair or options.filters.bikes) and not _is_walk_alone(found):
        note_missing_data(context.feed, options.filters, notices)
    if options.streets:
        from planner.journeys.roads.remarks import add_street_notices

        add_street_notices(query, found, notices)
    found.notices = tuple(notices)
    return found


def _as_run(
    service: TransitService, request: _Request, notices: Notices
) -> tuple[TransitService, _Request]:
    """A request without a date is for that one."""
    day = as_date(request.as_run, "`as_run`")
    at = parse_when(request.at) if isinstance(request.at, str) else request.at
    if at is None or isinstance(at, time):
        request = replace(request, at=datetime.combine(day, at) if at else day)
    elif not getattr(at, "tzinfo", None):
        check_same_date(day, as_date(at, "`at`"))
    return service.as_run(day, notices), request


def _is_walk_alone(found: Journeys) -> bool:
    return len(found) == 1 and all(leg.trip_id is None for leg in found[0].legs)


def departure_board(
    service: TransitService, request: DepartureRequest, notices: Notices
) -> Departures:
    return _board(Departures, service, request, notices)


def arrival_board(service: TransitService, request: ArrivalRequest, notices: Notices) -> Arrivals:
    return _board(Arrivals, service, request, notices)


def _board(
    kind: type[AnyBoard], service: TransitService, request: DepartureRequest, notices: Notices
) -> AnyBoard:
    if request.as_run is not None:
        service, request = _as_run(service, request, notices)
    context = service.context_at(request.stop, request.at, True, notices)
    place = context.places.find(request.stop, notices)
    options = context.options.resolve(request, notices)
    at = context.clock.resolve(request.at, place.stop.time_zone, notices, True)
    note_missing_data(context.feed, options.filters, notices)
    return kind(context, place, at, options, tuple(notices))
