"""From protocol buffers to a `Message`. No other module knows the library for them."""

from __future__ import annotations

from collections import Counter
from math import inf
from typing import Any

from planner.errors import PlannerError
from planner.realtime.message import (
    ADDED,
    ANY,
    NEW,
    REPLACEMENT,
    Alert,
    AlertEntity,
    Extras,
    Message,
    Selector,
    StopUpdate,
    TripName,
    TripUpdate,
)
from planner.realtime.sources import Content, Unusable

DIFFERENTIAL = 1
NOT_AVAILABLE = 1  # as a pickup_type or drop_off_type
LAST_TIMESTAMP = 1 << 37  # in the year 6325, so a later one is not in seconds
UNUSED_ENTITIES = {
    "vehicle": "vehicle positions",
    "shape": "new shapes",
    "stop": "new stops",
    "trip_modifications": "trip modifications",
}
NO_TRIP = TripName("", "", ANY, "", "")


def bindings() -> Any:
    try:
        from google.transit import gtfs_realtime_pb2
    except ImportError:
        raise PlannerError(
            'Live times need gtfs-realtime-bindings. In the clone, run: pip install ".[realtime]"'
        ) from None
    return gtfs_realtime_pb2


def decode(content: Content) -> Message:
    feed = _parsed(content.data)
    message = Message(_timestamp(feed) or content.written, [], [], Counter())
    for entity in feed.entity:
        if entity.is_deleted:
            message.ignored["entities marked as deleted"] += 1
            continue
        for part, value in entity.ListFields():
            if part.name == "alert":
                message.alerts.append(_alert(value))
            elif part.name == "trip_update" and value.trip.HasField("modified_trip"):
                message.ignored["updates of modified trips"] += 1
            elif part.name == "trip_update":
                message.updates.append(_trip_update(value))
            elif part.name in UNUSED_ENTITIES:
                message.ignored[UNUSED_ENTITIES[part.name]] += 1
    return message


def _parsed(data: bytes) -> Any:
    feed = bindings().FeedMessage()
    from google.protobuf.message import DecodeError

    try:
        feed.ParseFromString(data)
    except (DecodeError, UnicodeDecodeError):
        raise Unusable("is damaged, or is not GTFS-Realtime") from None
    if not feed.HasField("header"):
        raise Unusable("is not GTFS-Realtime" if data else "is empty")
    if feed.header.incrementality == DIFFERENTIAL:
        raise Unusable("is DIFFERENTIAL, and only FULL_DATASET is supported")
    return feed


def _timestamp(feed: Any) -> int:
    stamp: int = feed.header.timestamp or max(
        (entity.trip_update.timestamp for entity in feed.entity), default=0
    )
    if stamp > LAST_TIMESTAMP:
        raise Unusable("has a timestamp that is not in seconds")
    return stamp


def _text(value: str | bytes) -> str:
    """The library gives bytes for a text that is not UTF-8."""
    return value if isinstance(value, str) else value.decode(errors="replace")


def _number(part: Any, name: str) -> int:
    return int(getattr(part, name)) if part.HasField(name) else ANY


def _trip_name(trip: Any) -> TripName:
    return TripName(
        _text(trip.trip_id),
        _text(trip.route_id),
        _number(trip, "direction_id"),
        _text(trip.start_date),
        _text(trip.start_time),
    )


def _trip_update(update: Any) -> TripUpdate:
    kind, copy, headsign, short_name = update.trip.schedule_relationship, NO_TRIP, "", ""
    if update.HasField("trip_properties"):
        own = update.trip_properties
        copy = TripName(_text(own.trip_id), "", ANY, _text(own.start_date), _text(own.start_time))
        headsign, short_name = _text(own.trip_headsign), _text(own.trip_short_name)
    has_own_plan = kind in (ADDED, NEW, REPLACEMENT)
    stops = [_stop_update(stop, has_own_plan) for stop in update.stop_time_update]
    delay = update.delay if update.HasField("delay") else None
    return TripUpdate(_trip_name(update.trip), kind, delay, stops, copy, headsign, short_name)


def _stop_update(stop: Any, has_own_plan: bool) -> StopUpdate:
    """A source has thousands of these, so no field is read that is not needed."""
    arrives, departs = stop.arrival, stop.departure
    arrival, departure, stop_id = arrives.time, departs.time, stop.stop_id
    fields = (
        stop.stop_sequence or _number(stop, "stop_sequence"),
        stop_id if type(stop_id) is str else _text(stop_id),
        stop.schedule_relationship,
        arrival,
        departure,
        arrives.delay if not arrival and arrives.HasField("delay") else None,
        departs.delay if not departure and departs.HasField("delay") else None,
        (arrives.scheduled_time, departs.scheduled_time) if has_own_plan else (0, 0),
        _extras(stop.stop_time_properties) if stop.HasField("stop_time_properties") else None,
    )
    return tuple.__new__(StopUpdate, fields)  # in half the time of its own constructor


def _extras(own: Any) -> Extras:
    kinds = (_number(own, name) for name in ("pickup_type", "drop_off_type"))
    allowed = (None if kind == ANY else kind != NOT_AVAILABLE for kind in kinds)
    return Extras(_text(own.assigned_stop_id), _text(own.stop_headsign), *allowed)


def _alert(alert: Any) -> AlertEntity:
    effect = bindings().Alert.Effect.Name(alert.effect)
    header, description = _translation(alert.header_text), _translation(alert.description_text)
    shown = Alert(
        header=header or description or effect.replace("_", " ").capitalize(),
        description=(description or None) if header else None,
        url=_translation(alert.url) or None,
        effect=effect,
    )
    periods = alert.active_period or alert.impact_period or alert.communication_period
    spans = [(period.start, period.end or inf) for period in periods]
    return AlertEntity(shown, spans, [_selector(one) for one in alert.informed_entity])


def _translation(text: Any) -> str:
    """English, as all else is; else the one that names no language; else the first."""

    def rank(one: Any) -> int:
        return {"en": 0, "": 1}.get(_text(one.language).lower().partition("-")[0], 2)

    best = min((one for one in text.translation if one.text), key=rank, default=None)
    return "" if best is None else _text(best.text).strip()


def _selector(one: Any) -> Selector:
    return Selector(
        _text(one.agency_id),
        _text(one.route_id),
        _number(one, "route_type"),
        _number(one, "direction_id"),
        _text(one.stop_id),
        _trip_name(one.trip),
    )
