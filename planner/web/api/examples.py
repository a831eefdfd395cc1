"""For each route, a request that has an answer on the feed that is being served."""

from __future__ import annotations

from typing import TypeAlias

from planner.analysis.context import AnalysisContext
from planner.errors import PlannerError
from planner.journeys.clock import local_time
from planner.journeys.pipeline import departure_board
from planner.journeys.request import DepartureRequest, TripRequest
from planner.journeys.service import TransitService
from planner.journeys.trip import TripCall
from planner.journeys.trip_finder import find_trip
from planner.notices import Notices
from planner.places.box import StopBox, stations_in

Example: TypeAlias = dict[str, list[str]]  # the values of each parameter

EVERYWHERE = StopBox(-90, -180, 90, 180)
STATIONS_TRIED = 5
BOX_DEGREES = 0.01


def examples(service: TransitService) -> dict[str, Example]:
    """By path. There are none for a feed without timed trips."""
    service = service.with_readings([])
    try:
        ride = _a_ride(service)
    except PlannerError:
        ride = None
    if ride is None:
        return {}
    run_id, start, end = ride
    origin, destination = (one.stop.station_id or one.stop.id for one in (start, end))
    when = {"date": f"{start.departure:%Y-%m-%d}", "time": f"{start.departure:%H:%M}"}
    lat, lon, moment = start.stop.lat or 0, start.stop.lon or 0, start.departure.isoformat()
    low = f"{max(lat - BOX_DEGREES, -90):.3f},{max(lon - BOX_DEGREES, -180):.3f}"
    high = f"{min(lat + BOX_DEGREES, 90):.3f},{min(lon + BOX_DEGREES, 180):.3f}"
    by_path: dict[str, dict[str, object]] = {
        "/api/journeys": {"from": origin, "to": destination, "k": 2, **when},
        "/api/stops": {"text": start.stop.name, "limit": 3},
        "/api/places": {"text": start.stop.name, "limit": 3, "stops": "true"},
        "/api/departures": {"stop": origin, "k": 3, **when},
        "/api/arrivals": {"stop": destination, "k": 3, **when},
        "/api/trip": {"trip": run_id},
        "/api/isochrones": {"from": origin, "cutoffs": "15m", **when},
        "/api/matrix": {"origins": [origin, destination], **when},
        "/api/v6/plan": {"fromPlace": origin, "toPlace": destination, "time": moment},
        "/api/v6/stoptimes": {"stopId": origin, "n": 3, "time": moment},
        "/api/v6/trip": {"tripId": run_id},
        "/api/v6/one-to-all": {"one": origin, "maxTravelTime": 15, "time": moment},
        "/api/v6/map/stops": {"min": low, "max": high},
        "/api/v1/map/initial": {},
        "/api/v1/geocode": {"text": start.stop.name},
        "/api/v1/reverse-geocode": {"place": f"{lat},{lon}"},
    }
    return {
        path: {
            name: [*map(str, one)] if isinstance(one, list) else [str(one)]
            for name, one in own.items()
        }
        for path, own in by_path.items()
    }


def _a_ride(service: TransitService) -> tuple[str, TripCall, TripCall] | None:
    """A run, and the calls of a ride on it from a busy station, in a weekday's morning."""
    notices, planned = Notices(), service.planned
    at = local_time(AnalysisContext.of(service, notices).moment(None), service.info.time_zone)
    for station in stations_in(planned.feed, EVERYWHERE)[:STATIONS_TRIED]:
        board = DepartureRequest(planned.places.stops[station], at, horizon="7d")
        for one in departure_board(service, board, notices):
            calls = find_trip(service, TripRequest(one.run_id or ""), notices).calls
            start = next(c for c in calls if (c.stop, c.departure) == (one.stop, one.departure))
            later = [c for c in calls if c.can_alight and c.arrival > start.departure]
            if ends := [call for call in later if call.stop.name != start.stop.name]:
                return one.run_id or "", start, ends[len(ends) // 2]
    return None
