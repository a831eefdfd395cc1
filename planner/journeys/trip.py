"""One run of a trip, with all its calls."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any

from planner.antimeridian import line_geometry
from planner.journeys.journey import Arrangement, seconds_of, stop_dict, written
from planner.journeys.result_list import frame_of
from planner.notices import Notice
from planner.places.stop import Stop

if TYPE_CHECKING:
    import pandas as pd

    from planner import json_types
    from planner.realtime.message import Alert
    from planner.realtime.readings import Realtime

CALL_COLUMNS = (
    "stop_id",
    "stop_name",
    "stop_platform",
    "arrival",
    "departure",
    "can_board",
    "can_alight",
    "approximate",
)
LIVE_COLUMNS = (
    "planned_arrival",
    "planned_departure",
    "arrival_delay",
    "departure_delay",
    "is_live",
    "is_cancelled",
)


@dataclass(frozen=True, kw_only=True)
class TripCall:
    """A trip's halt at a stop. Times carry the offset of the stop's zone."""

    stop: Stop
    arrival: datetime
    departure: datetime
    can_board: bool
    can_alight: bool
    approximate: bool
    pickup: Arrangement | None = None  # what one must do for the vehicle to stop
    drop_off: Arrangement | None = None
    planned_arrival: datetime | None = None  # only on a trip that has a realtime update
    planned_departure: datetime | None = None
    arrival_delay: timedelta | None = None  # negative if early; None if it is not known
    departure_delay: timedelta | None = None
    planned_stop: Stop | None = None  # only if the platform has changed
    is_live: bool = False  # its times are predictions
    is_cancelled: bool = False  # the vehicle does not call here after all

    def to_dict(self) -> json_types.TripCall:
        return {
            "stop": self.stop.to_dict(),
            "arrival": self.arrival.isoformat(),
            "departure": self.departure.isoformat(),
            "arrival_zone": self.arrival.tzname(),
            "departure_zone": self.departure.tzname(),
            "can_board": self.can_board,
            "can_alight": self.can_alight,
            "approximate": self.approximate,
            "pickup": self.pickup,
            "drop_off": self.drop_off,
            "planned_arrival": written(self.planned_arrival),
            "planned_departure": written(self.planned_departure),
            "arrival_delay": seconds_of(self.arrival_delay),
            "departure_delay": seconds_of(self.departure_delay),
            "planned_stop": stop_dict(self.planned_stop),
            "is_live": self.is_live,
            "is_cancelled": self.is_cancelled,
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class Trip:
    """A vehicle's trip on one service date. Its `calls` include those that are cancelled."""

    run_id: str
    trip_id: str
    service_date: date
    mode: str
    route_id: str
    route: str
    headsign: str
    trip_name: str | None
    agency: str | None
    agency_phone: str | None  # only if one must phone at some call
    color: str | None
    text_color: str | None
    calls: tuple[TripCall, ...]
    coordinates: list[tuple[float, float]] = field(compare=False)  # (lon, lat), as for a leg
    is_added: bool = False  # it is not in the timetable
    alerts: tuple[Alert, ...] = ()  # about the trip or any of its stops
    realtime: Realtime | None = field(default=None, compare=False)  # the state of the sources
    notices: tuple[Notice, ...] = field(default=(), compare=False)

    @property
    def is_live(self) -> bool:
        return any(call.is_live for call in self.calls)

    @property
    def is_cancelled(self) -> bool:
        """Nobody can board it anywhere, though that was planned."""
        calls = self.calls
        return any(call.is_cancelled for call in calls) and not any(c.can_board for c in calls)

    def to_dict(self) -> json_types.Trip:
        """The JSON of the command and of the HTTP API."""
        document: json_types.Trip = {
            "run_id": self.run_id,
            "trip_id": self.trip_id,
            "service_date": self.service_date.isoformat(),
            "mode": self.mode,
            "route_id": self.route_id,
            "route": self.route,
            "headsign": self.headsign,
            "trip_name": self.trip_name,
            "agency": self.agency,
            "agency_phone": self.agency_phone,
            "color": self.color,
            "text_color": self.text_color,
            "is_live": self.is_live,
            "is_added": self.is_added,
            "is_cancelled": self.is_cancelled,
            "alerts": [alert.to_dict() for alert in self.alerts],
            "calls": [call.to_dict() for call in self.calls],
        }
        if self.realtime:
            document["realtime"] = self.realtime.to_dict()
        return document

    def to_geojson(self) -> dict[str, Any]:
        """A FeatureCollection with the trip's line, and then a point for each call."""
        whole: dict[str, Any] = dict(self.to_dict())
        about = {name: whole[name] for name in ("run_id", "trip_id", "mode", "route", "headsign")}
        style = {"stroke": f"#{self.color}"} if self.color else {}
        features = [_feature(line_geometry(self.coordinates), about | style)]
        for call, row in zip(self.calls, call_rows(self), strict=True):
            point = {"type": "Point", "coordinates": [call.stop.lon, call.stop.lat]}
            properties = {name: row.get(name) for name in call_columns(self)}
            features.append(_feature(None if call.stop.lat is None else point, properties))
        return {"type": "FeatureCollection", "features": features}

    def to_frame(self) -> pd.DataFrame:
        """A row for each call. Its times are in the zone of the first stop."""
        return frame_of(call_rows(self), call_columns(self), self.calls[0].stop.time_zone)

    def __repr__(self) -> str:
        start = f"{self.calls[0].departure:%Y-%m-%d %H:%M} from {self.calls[0].stop.name}"
        return f"<Trip {self.route} to {self.headsign}, {start}: {len(self.calls)} calls>"


def call_columns(trip: Trip) -> tuple[str, ...]:
    arranged = any(call.pickup or call.drop_off for call in trip.calls)
    return CALL_COLUMNS + LIVE_COLUMNS * bool(trip.realtime) + ("pickup", "drop_off") * arranged


def call_rows(trip: Trip) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [dict(call.to_dict()) for call in trip.calls]
    return [row | {f"stop_{name}": value for name, value in row["stop"].items()} for row in rows]


def _feature(geometry: dict[str, Any] | None, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}
