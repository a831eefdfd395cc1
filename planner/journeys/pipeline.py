"""The way from a request to its result.

    JourneyRequest → places, time and options (here) → JourneyQuery → access and egress →
    search → Itinerary (search.py) → one page of them → Journey and Leg (results.py, legs.py)

Work on whole itineraries, such as pricing them, belongs between the search and the page.
"""

from __future__ import annotations

from typing import Any, TypeVar

from planner.journeys.arrivals import Arrivals
from planner.journeys.boards import Board
from planner.journeys.departures import Departures
from planner.journeys.feed_notices import note_missing_data
from planner.journeys.query import JourneyQuery
from planner.journeys.request import ArrivalRequest, DepartureRequest, JourneyRequest
from planner.journeys.results import Journeys
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.options.declarations import checked

AnyBoard = TypeVar("AnyBoard", bound=Board[Any])


def plan_journeys(service: TransitService, request: JourneyRequest, notices: Notices) -> Journeys:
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
    found = Journeys(query, page)
    if (options.filters.wheelchair or options.filters.bikes) and not _is_walk_alone(found):
        note_missing_data(context.feed, options.filters, notices)
    if options.streets:
        from planner.journeys.roads.remarks import add_street_notices

        add_street_notices(query, found, notices)
    found.notices = tuple(notices)
    return found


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
    context = service.context_at(request.stop, request.at, True, notices)
    place = context.places.find(request.stop, notices)
    options = context.options.resolve(request, notices)
    at = context.clock.resolve(request.at, place.stop.time_zone, notices, True)
    note_missing_data(context.feed, options.filters, notices)
    return kind(context, place, at, options, tuple(notices))
