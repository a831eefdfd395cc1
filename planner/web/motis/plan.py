"""`plan` and `trip`."""

from __future__ import annotations

from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice, takewhile
from typing import Any

from planner.geo import great_circle
from planner.journeys.journey import Journey
from planner.journeys.pipeline import plan_journeys
from planner.journeys.request import JourneyRequest, TripRequest
from planner.journeys.results import Journeys
from planner.journeys.service import TransitService
from planner.journeys.trip_finder import find_run, onward_rides, trip_of
from planner.model.service_days import DAY
from planner.notices import Notices
from planner.web import limits
from planner.web.motis.itineraries import ItineraryWriter, Run
from planner.web.motis.modes import ON_DEMAND, note_lacking_modes
from planner.web.motis.options import (
    bike_keywords,
    end_of,
    has_map,
    place_of,
    routing_keywords,
    service_for,
    walk_metres,
)
from planner.web.motis.parameters import Cursor, PlanQuery, TripQuery
from planner.web.motis.places import Json

DIRECT_MODES = {"BIKE": "bike", "CAR": "car"}  # besides WALK
USUAL_DIRECT_SECONDS = 1800


def plan(service: TransitService, query: PlanQuery, notices: Notices) -> Json:
    service = service_for(service, query.realtime_mode)
    request = _request(service, query, notices)
    found = plan_journeys(service, request, notices)
    if len(found) == request.k and not all(map(_has_ride, found)):  # the walk took a place
        found = plan_journeys(service, replace(request, k=request.k + 1), notices)
    listed = _page(found, query)
    span = _filled(query.span, sum(map(_has_ride, found)))
    direct = [] if query.page_cursor else _direct(service, request, found, query, notices)
    if not found and not direct:
        notices.add("no_journey", found.reason or "")
    names = {found.origin: "START", found.destination: "END"}
    names = {stop: name for stop, name in names.items() if stop.name == f"{stop.lat},{stop.lon}"}
    writer, at = ItineraryWriter(service.planned.feed, query, names), int(found.at.timestamp())
    edges = (span.stop, span.start) if query.arrive_by else (span.start, span.stop)
    return {
        "requestParameters": {},
        "debugOutput": {},
        "from": writer.place(found.origin),
        "to": writer.place(found.destination),
        "direct": [writer.journey(one) for one in direct],
        "itineraries": [writer.journey(one) for one in listed],
        "previousPageCursor": str(Cursor(False, at, edges[0])),
        "nextPageCursor": str(Cursor(True, at, edges[1])),
    }


def _request(service: TransitService, query: PlanQuery, notices: Notices) -> JourneyRequest:
    """For all the journeys from the query's time to the far end of the page."""
    places = (query.from_place, True), (query.to_place, False)
    ends = [end_of(service, query, *place, notices) for place in places]
    keywords = routing_keywords(service, query, ends, notices) | _via_keywords(service, query)
    if query.version < 3 and query.max_transfers is not None:  # it counted vehicles
        keywords["max_transfers"] = max(query.max_transfers - 1, 0)
        if not query.max_transfers:
            keywords["modes"] = "walk"
    if "WALK" not in query.direct_modes:
        keywords["max_direct"] = 0
    elif query.max_direct_time is not None:
        seconds = query.max_direct_time
        keywords["max_direct"] = walk_metres(service, query, seconds, "max_direct", notices)
    asked = (
        query.transit_modes,
        query.direct_modes,
        query.pre_transit_modes,
        query.post_transit_modes,
    )
    if query.page_cursor:  # or paging would end a day after the query's time
        keywords["horizon"] = limits.HORIZON
    cursor, other_side = query.page_cursor, 1 if query.arrive_by else -1
    return JourneyRequest(
        place_of(service, query.from_place),
        place_of(service, query.to_place),
        datetime.fromtimestamp(cursor.time, UTC) if cursor else query.time,
        query.depth,
        page=other_side if query.span.start < 0 else 0,
        on_demand=any(ON_DEMAND.intersection(modes or ()) for modes in asked),
        **keywords,
    )


def _via_keywords(service: TransitService, query: PlanQuery) -> dict[str, Any]:
    """A comma joins two stops, unless it is part of an id."""
    ids = service.planned.feed.stop_index.by_id
    vias = [
        part
        for text in query.via
        for part in ([text] if ids.find(text.removeprefix("place:")) else text.split(","))
        if part
    ]
    minutes = [*query.via_minimum_stay, *[0] * len(vias)][: len(vias)]  # clients send 0,0 for none
    return {"via": vias, "via_stay": [60 * one for one in minutes]} if vias else {}


def _has_ride(journey: Journey) -> bool:
    return bool(journey.transfers) or any(leg.trip_id for leg in journey.legs)


def _filled(span: range, count: int) -> range:
    """The part of a page that has journeys, so that the next page starts right after them."""
    if span.start >= 0:
        return range(span.start, max(count, span.start) if count < span.stop else span.stop)
    return range(min(-count, span.stop) if count < -span.start else span.start, span.stop)


def _page(found: Journeys, query: PlanQuery) -> list[Journey]:
    """The earliest first."""
    rides, span = [*filter(_has_ride, found)], query.span
    is_backwards = query.arrive_by != (span.start < 0)
    if span.start >= 0:
        page = rides[span.start : span.stop]
    else:  # in the order in which they were found: the nearest to the query's time first
        rides.sort(key=_latest_first if is_backwards else _earliest_first)
        page = rides[-span.stop : -span.start]
    if query.max_travel_time is not None:
        page = [one for one in page if one.duration.total_seconds() <= 60 * query.max_travel_time]
    return page[::-1] if is_backwards else page


def _earliest_first(one: Journey) -> tuple[float, int, float]:
    return one.arrival.timestamp(), one.transfers, -one.departure.timestamp()


def _latest_first(one: Journey) -> tuple[float, int, float]:
    return -one.departure.timestamp(), one.transfers, one.arrival.timestamp()


def _direct(
    service: TransitService,
    request: JourneyRequest,
    found: Journeys,
    query: PlanQuery,
    notices: Notices,
) -> list[Journey]:
    asked, most = set(query.direct_modes), query.max_direct_time
    offered = [mode for mode in DIRECT_MODES if mode in asked and has_map(service)]
    note_lacking_modes("directModes", asked - ON_DEMAND - {"WALK", *offered}, notices)
    if offered and request.via:
        notices.add("not_supported", "A direct way by bike or car cannot have a via.")
        offered = []
    direct = _walk(service, request, found) if "WALK" in asked else []
    direct = [one for one in direct if most is None or one.duration.total_seconds() <= most]
    horizon = min(USUAL_DIRECT_SECONDS if most is None else int(most), DAY)
    for mode in offered if horizon else ():
        keywords = {"by": DIRECT_MODES[mode], "horizon": horizon, **bike_keywords(query)}
        ends = request.origin, request.destination
        on_streets = JourneyRequest(*ends, found.at, arrive_by=query.arrive_by, **keywords)
        direct += plan_journeys(service, on_streets, Notices())
    return direct


def _walk(service: TransitService, request: JourneyRequest, found: Journeys) -> list[Journey]:
    """It is among the journeys found, unless all of those arrive before it."""
    walks, start, end = (
        [one for one in found if not _has_ride(one)],
        found.origin,
        found.destination,
    )
    if walks or len(found) < request.k or request.via:
        return walks
    metres = great_circle(start.lat or 0, start.lon or 0, end.lat or 0, end.lon or 0)
    if metres > max(request.max_direct, request.max_access):
        return []
    on_foot = replace(request, k=1, modes="walk", avoid_route=None, on_demand=False)
    return list(plan_journeys(service, on_foot, Notices()))


def trip(service: TransitService, query: TripQuery, notices: Notices) -> Json:
    context, ride = find_run(service, TripRequest(query.trip_id), notices)
    rides = [ride, *islice(onward_rides(context, ride), limits.ONWARD_TRIPS)]
    runs = [Run(trip_of(context, one, notices), context.reader.leg(one, 0)) for one in rides]
    if runs[0].trip.is_cancelled:
        del runs[1:]
    runs[1:] = takewhile(lambda run: not run.trip.is_cancelled, runs[1:])
    return ItineraryWriter(context.feed, query).trip(runs)
