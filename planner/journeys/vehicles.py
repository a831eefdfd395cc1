"""Where the vehicles are, by the positions that live sources report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import TYPE_CHECKING, cast

import numpy as np

from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.journeys.request import VehicleRequest
from planner.journeys.result_list import ResultList, frame_of
from planner.journeys.run_ids import RunId
from planner.journeys.service import REALTIME_PROBLEM, TransitService
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.notices import Notices
from planner.places.box import StopBox
from planner.places.records import point_features
from planner.realtime.runs import NONE
from planner.text import quoted

if TYPE_CHECKING:
    import pandas as pd

    from planner import json_types
    from planner.realtime.readings import Realtime
    from planner.realtime.vehicle_positions import MatchedPosition


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """Where a vehicle last reported itself. Its trip is None if only its route is known."""

    id: str
    label: str | None  # as riders see it on the vehicle
    lat: float
    lon: float
    bearing: int | None  # in degrees clockwise from north
    timestamp: datetime  # when the position was measured
    mode: str
    route_id: str
    route: str
    color: str | None
    text_color: str | None
    trip_id: str | None
    run_id: str | None  # for `Timetable.trip`
    headsign: str | None

    def to_dict(self) -> json_types.Vehicle:
        return cast("json_types.Vehicle", vars(self) | {"timestamp": self.timestamp.isoformat()})


VEHICLE_COLUMNS = tuple(one.name for one in fields(Vehicle))


class Vehicles(ResultList[Vehicle]):
    """A list of `Vehicle`, in order of id. When it is empty, `reason` says why."""

    def __init__(
        self, items: list[Vehicle], total: int, realtime: Realtime | None, zone: str, reason: str
    ) -> None:
        self._items, self._zone, self._reason = items, zone, reason
        self.total: int = total  # how many there would be without a server's limit
        self.realtime = realtime

    @property
    def reason(self) -> str | None:
        """Why the list is empty, and what to try."""
        return None if self._items else self._reason

    @property
    def next_service(self) -> None:
        """Always None: positions are of one moment."""
        return None

    def to_dict(self) -> json_types.Vehicles:
        """The JSON of the command and of the HTTP API."""
        return {"vehicles": [one.to_dict() for one in self], "total": self.total}

    def to_geojson(self) -> json_types.FeatureCollection:
        """A FeatureCollection with a point for each vehicle."""
        return point_features(one.to_dict() for one in self)

    def to_frame(self) -> pd.DataFrame:
        """A row for each vehicle."""
        return frame_of([dict(one.to_dict()) for one in self], VEHICLE_COLUMNS, self._zone)

    def __repr__(self) -> str:
        return f"<Vehicles: {self.reason or len(self)}>"


def find_vehicles(
    service: TransitService, request: VehicleRequest, notices: Notices, limit: int | None = None
) -> Vehicles:
    """Past the limit, those that reported last are kept."""
    planned, zone = service.planned, service.info.time_zone
    at = None if request.at is None else planned.clock.resolve(request.at, zone, notices, False)
    fresh = service.vehicles(at)
    found = _selected(service, fresh, request)
    listed = [_vehicle(planned.feed, one, zone) for one in (found[-limit:] if limit else found)]
    listed.sort(key=lambda one: one.id)
    realtime = service.realtime if at is None else service.realtime_at(at)
    for problem in realtime.problems if realtime else ():
        notices.add(REALTIME_PROBLEM, problem)
    vehicles = Vehicles(listed, len(found), realtime, zone, _reason(realtime, len(fresh)))
    vehicles.notices = tuple(notices)
    return vehicles


def _selected(
    service: TransitService, found: list[MatchedPosition], request: VehicleRequest
) -> list[MatchedPosition]:
    box, given = None if request.box is None else StopBox.of(request.box), request.route_id
    route_ids = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if routes := {_route(service, str(one)) for one in route_ids if one is not None}:
        found = [one for one in found if one.route in routes]
    if box and found:
        lat, lon = np.array([(one.position.lat, one.position.lon) for one in found]).T
        found = [one for one, is_in in zip(found, box.holds(lat, lon), strict=True) if is_in]
    return found


def _route(service: TransitService, route_id: str) -> int:
    if (route := service.schedule_index.routes.get(route_id)) is None:
        raise QueryError(f"There is no route with the id {quoted(route_id)}.")
    return route


def _reason(realtime: Realtime | None, fresh: int) -> str:
    if realtime is None:
        return "Vehicles need a live source of positions. Give one as `realtime`."
    if fresh:
        return "No vehicle is left by `box` and `route_id`. Try it without them."
    if not realtime.is_live:
        return "No live source can be used. To replay a capture, give its date and time."
    return "The live sources place no vehicle on a route. Positions often have their own address."


def _vehicle(feed: Feed, matched: MatchedPosition, zone: str) -> Vehicle:
    position, route, trip, run, start, _ = matched
    run_id = RunId(date.fromordinal(run.day), start, feed.trips.id[trip]) if run else None
    headsign = "" if trip == NONE else feed.trips.headsign[trip]
    return Vehicle(
        id=position.id,
        label=position.label or None,
        lat=position.lat,
        lon=position.lon,
        bearing=position.bearing,
        timestamp=local_time(position.timestamp, zone),
        mode=MODES[feed.routes.mode[route]],
        route_id=feed.routes.id[route],
        route=feed.routes.name(route),
        color=feed.routes.color[route] or None,
        text_color=feed.routes.text_color[route] or None,
        trip_id=None if trip == NONE else feed.trips.id[trip],
        run_id=str(run_id) if run_id else None,
        headsign=headsign or (feed.stops.name[run.stops[-1]] if run else None),
    )
