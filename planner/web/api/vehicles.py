"""The parameters and the answer of /api/vehicles."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from planner import json_types
from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.journeys.run_ids import RunId
from planner.journeys.service import TransitService
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.notices import Notices
from planner.options.dates import date_and_time
from planner.places.box import StopBox
from planner.realtime.runs import NONE
from planner.text import quoted
from planner.web import limits
from planner.web.api.parameters import Parameters, Text

if TYPE_CHECKING:
    from planner.realtime.vehicle_positions import Vehicle

MOST_VEHICLES = 2_000


class VehiclesQuery(Parameters):
    box: Text | None = Field(None, description="Only in this box: SOUTH,WEST,NORTH,EAST.")
    route_id: Annotated[list[Text], Field(max_length=limits.FILTERS)] = Field(
        [], description="Only those of this route. It may be repeated."
    )
    limit: int = Field(500, ge=1, le=MOST_VEHICLES, description="The most vehicles to list.")
    date: Text | None = Field(None, description="The date of a capture that is being replayed.")
    time: Text | None = Field(None, description="The time of a capture that is being replayed.")


def vehicles(
    service: TransitService, query: VehiclesQuery, notices: Notices
) -> json_types.Vehicles:
    box = StopBox.of(query.box) if query.box else None
    planned, zone = service.planned, service.info.time_zone
    when = date_and_time(query.date, query.time)
    at = planned.clock.resolve(when, zone, notices, False) if query.date or query.time else None
    found = service.vehicles(at)
    if routes := {_route(service, route_id) for route_id in query.route_id}:
        found = [one for one in found if one.route in routes]
    if box and found:
        lat, lon = np.array([(one.position.lat, one.position.lon) for one in found]).T
        found = [one for one, is_in in zip(found, box.holds(lat, lon), strict=True) if is_in]
    listed = [_described(planned.feed, one, zone) for one in found[-query.limit :]]
    return {"vehicles": sorted(listed, key=lambda one: one["id"]), "total": len(found)}


def _route(service: TransitService, route_id: str) -> int:
    if (route := service.schedule_index.routes.get(route_id)) is None:
        raise QueryError(f"There is no route with the id {quoted(route_id)}.")
    return route


def _described(feed: Feed, vehicle: Vehicle, zone: str) -> json_types.Vehicle:
    position, route, trip, run, start, _ = vehicle
    run_id = RunId(date.fromordinal(run.day), start, feed.trips.id[trip]) if run else None
    headsign = "" if trip == NONE else feed.trips.headsign[trip]
    return {
        "id": position.id,
        "label": position.label or None,
        "lat": position.lat,
        "lon": position.lon,
        "bearing": position.bearing,
        "timestamp": local_time(position.timestamp, zone).isoformat(),
        "mode": MODES[feed.routes.mode[route]],
        "route_id": feed.routes.id[route],
        "route": feed.routes.name(route),
        "color": feed.routes.color[route] or None,
        "text_color": feed.routes.text_color[route] or None,
        "trip_id": None if trip == NONE else feed.trips.id[trip],
        "run_id": str(run_id) if run_id else None,
        "headsign": headsign or (feed.stops.name[run.stops[-1]] if run else None),
    }
