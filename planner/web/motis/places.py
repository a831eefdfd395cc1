"""Stops, times and alerts in MOTIS's JSON."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from planner.journeys.journey import Call
from planner.journeys.trip import TripCall
from planner.places.stop import Stop

if TYPE_CHECKING:
    from planner.realtime.message import Alert

Json: TypeAlias = dict[str, Any]


@lru_cache(maxsize=1 << 13)
def utc(time: datetime) -> str:
    return time.astimezone(UTC).isoformat()[:19] + "Z"


@lru_cache(maxsize=1 << 14)
def place(stop: Stop, version: int) -> Json:
    """Shared between answers, so it must not be changed."""
    fields = {
        "name": stop.name,
        "stopId": stop.id,
        "parentId": stop.station_id,
        "lat": stop.lat or 0.0,
        "lon": stop.lon or 0.0,
        "level": 0.0 if version < 6 else None,
        "tz": stop.time_zone,
        "track": stop.platform,
        "scheduledTrack": stop.platform,
        "stopCode": stop.code,
        "vertexType": "NORMAL" if stop.id is None else "TRANSIT",
    }
    return {name: value for name, value in fields.items() if value is not None}


def moved_place(stop: Stop, planned: Stop | None, version: int) -> Json:
    """A copy, with the planned platform if that has changed."""
    fields = {**place(stop, version)}
    if planned:
        fields["scheduledTrack"] = planned.platform or ""
    return fields


def arriving(time: datetime, planned: datetime | None) -> Json:
    return {"arrival": utc(time), "scheduledArrival": utc(planned or time)}


def leaving(time: datetime, planned: datetime | None) -> Json:
    return {"departure": utc(time), "scheduledDeparture": utc(planned or time)}


def call_place(call: Call | TripCall, version: int) -> Json:
    arrival, departure = utc(call.arrival), utc(call.departure)
    return {
        **place(call.stop, version),
        "arrival": arrival,
        "departure": departure,
        "scheduledArrival": utc(call.planned_arrival) if call.planned_arrival else arrival,
        "scheduledDeparture": utc(call.planned_departure) if call.planned_departure else departure,
    }


def permissions(can_board: bool, can_alight: bool) -> Json:
    return {"pickupType": permission(can_board), "dropoffType": permission(can_alight)}


def permission(is_allowed: bool) -> str:
    return "NORMAL" if is_allowed else "NOT_ALLOWED"


def alert_fields(alerts: Iterable[Alert]) -> Json:
    """Nothing if there are none."""
    listed = [
        {"headerText": one.header, "descriptionText": one.description or "", "effect": one.effect}
        | ({"url": one.url} if one.url else {})
        for one in alerts
    ]
    return {"alerts": listed} if listed else {}
