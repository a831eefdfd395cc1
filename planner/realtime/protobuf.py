"""Decoding protocol buffers into a `FeedMessage`. Only this module uses the bindings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import inf
from types import ModuleType
from typing import Any, TypeAlias

from planner.errors import PlannerError
from planner.realtime.alert_text import Translation, best_text
from planner.realtime.message import (
    ADDED,
    ALWAYS,
    ANY,
    NEW,
    REPLACEMENT,
    Alert,
    AlertEntity,
    CallTimes,
    EntitySelector,
    FeedMessage,
    Position,
    StopTimeProperties,
    StopTimeUpdate,
    TimeRange,
    TripDescriptor,
    TripUpdate,
    VehicleDescriptor,
    VehiclePosition,
)
from planner.realtime.sources import Content, UnusableSource

Protobuf: TypeAlias = Any  # a message object of the bindings, which are an optional dependency

DIFFERENTIAL = 1
MAX_TIMESTAMP = 1 << 37  # in the year 6325, so a later one is not in seconds
UNUSED_ENTITIES = {
    "vehicle": "vehicle positions",
    "shape": "new shapes",
    "stop": "new stops",
    "trip_modifications": "trip modifications",
}
NO_TRIP = TripDescriptor("", "", ANY, "", "")
NO_TIMES = CallTimes(0, 0)
NO_VEHICLE = VehicleDescriptor()
# By wheelchair_accessible: NO_VALUE, UNKNOWN, WHEELCHAIR_ACCESSIBLE and WHEELCHAIR_INACCESSIBLE.
NO_WHEELCHAIR = (None, False, False, True)


def bindings() -> ModuleType:
    """The module of gtfs-realtime-bindings, or an error that says how to install it."""
    try:
        from google.transit import gtfs_realtime_pb2
    except ImportError:
        raise PlannerError(
            'Live times need gtfs-realtime-bindings. In the clone, run: pip install ".[realtime]"'
        ) from None
    module: ModuleType = gtfs_realtime_pb2
    return module


def decode(content: Content) -> FeedMessage:
    feed = _parsed(content.data)
    timestamp = _timestamp(feed)
    message = FeedMessage(timestamp or content.modified_at, bool(timestamp), [], [], [], Counter())
    for entity in feed.entity:
        if entity.is_deleted:
            message.ignored["entities marked as deleted"] += 1
            continue
        for field, value in entity.ListFields():
            if field.name == "alert":
                message.alerts.append(_alert(value))
            elif field.name == "trip_update" and value.trip.HasField("modified_trip"):
                message.ignored["updates of modified trips"] += 1
            elif field.name == "trip_update":
                message.updates.append(_trip_update(value))
            elif field.name == "vehicle" and value.vehicle.wheelchair_accessible:
                position = VehiclePosition(_trip_descriptor(value.trip), _vehicle(value.vehicle))
                message.vehicles.append(position)
            elif field.name in UNUSED_ENTITIES:
                message.ignored[UNUSED_ENTITIES[field.name]] += 1
    has_vehicles = message.vehicles or UNUSED_ENTITIES["vehicle"] in message.ignored
    return message._replace(positions=tuple(_positions(feed))) if has_vehicles else message


def _positions(feed: Protobuf) -> Iterator[Position]:
    """Those that are on Earth. A receiver without a fix often reports 0, 0."""
    for report in (one.vehicle for one in feed.entity if not one.is_deleted):
        place = report.position
        lat, lon = round(place.latitude, 6), round(place.longitude, 6)
        if abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon):
            has_bearing = place.HasField("bearing") and abs(place.bearing) <= 360
            yield Position(
                id=_text(report.vehicle.id),
                label=_text(report.vehicle.label),
                trip=_trip_descriptor(report.trip),
                lat=lat,
                lon=lon,
                bearing=round(place.bearing) % 360 if has_bearing else None,
                timestamp=report.timestamp,
            )


def _parsed(data: bytes) -> Protobuf:
    feed = bindings().FeedMessage()
    from google.protobuf.message import DecodeError

    try:
        feed.ParseFromString(data)
    except (DecodeError, UnicodeDecodeError):
        if data.lstrip().startswith(b"{"):
            raise UnusableSource("is JSON, not GTFS-Realtime in its protobuf form") from None
        raise UnusableSource("is damaged, or is not GTFS-Realtime") from None
    if not feed.HasField("header"):
        raise UnusableSource("is not GTFS-Realtime" if data else "is empty")
    if feed.header.incrementality == DIFFERENTIAL:
        raise UnusableSource("is DIFFERENTIAL, and only FULL_DATASET is supported")
    return feed


def _timestamp(feed: Protobuf) -> int:
    timestamp: int = feed.header.timestamp or max(
        (entity.trip_update.timestamp for entity in feed.entity), default=0
    )
    if timestamp > MAX_TIMESTAMP:
        raise UnusableSource("has a timestamp that is not in seconds")
    return timestamp


def _text(value: str | bytes) -> str:
    """The library gives bytes for a text that is not UTF-8."""
    return value if isinstance(value, str) else value.decode(errors="replace")


def _optional_int(field: Protobuf, name: str) -> int:
    return int(getattr(field, name)) if field.HasField(name) else ANY


def _trip_descriptor(trip: Protobuf) -> TripDescriptor:
    return TripDescriptor(
        _text(trip.trip_id),
        _text(trip.route_id),
        _optional_int(trip, "direction_id"),
        _text(trip.start_date),
        _text(trip.start_time),
    )


def _vehicle(vehicle: Protobuf) -> VehicleDescriptor:
    return VehicleDescriptor(_text(vehicle.id), NO_WHEELCHAIR[vehicle.wheelchair_accessible])


def _trip_update(update: Protobuf) -> TripUpdate:
    relationship = update.trip.schedule_relationship
    duplicate, headsign, short_name = NO_TRIP, "", ""
    if update.HasField("trip_properties"):
        properties = update.trip_properties
        duplicate = NO_TRIP._replace(
            trip_id=_text(properties.trip_id),
            start_date=_text(properties.start_date),
            start_time=_text(properties.start_time),
        )
        headsign, short_name = _text(properties.trip_headsign), _text(properties.trip_short_name)
    has_scheduled_times = relationship in (ADDED, NEW, REPLACEMENT)
    return TripUpdate(
        trip=_trip_descriptor(update.trip),
        relationship=relationship,
        delay=update.delay if update.HasField("delay") else None,
        stops=[_stop_time_update(stop, has_scheduled_times) for stop in update.stop_time_update],
        duplicate=duplicate,
        headsign=headsign,
        short_name=short_name,
        vehicle=_vehicle(update.vehicle) if update.HasField("vehicle") else NO_VEHICLE,
        timestamp=update.timestamp,
    )


def _stop_time_update(stop: Protobuf, has_scheduled_times: bool) -> StopTimeUpdate:
    """A source has thousands of these, so no field is read that is not needed."""
    arrival_event, departure_event = stop.arrival, stop.departure
    arrival, departure, stop_id = arrival_event.time, departure_event.time, stop.stop_id
    fields = (
        stop.stop_sequence or _optional_int(stop, "stop_sequence"),
        stop_id if type(stop_id) is str else _text(stop_id),
        stop.schedule_relationship,
        arrival,
        departure,
        arrival_event.delay if not arrival and arrival_event.HasField("delay") else None,
        departure_event.delay if not departure and departure_event.HasField("delay") else None,
        CallTimes(arrival_event.scheduled_time, departure_event.scheduled_time)
        if has_scheduled_times
        else NO_TIMES,
        _stop_time_properties(stop.stop_time_properties)
        if stop.HasField("stop_time_properties")
        else None,
    )
    return tuple.__new__(StopTimeUpdate, fields)  # in half the time of its own constructor


def _stop_time_properties(properties: Protobuf) -> StopTimeProperties:
    return StopTimeProperties(
        _text(properties.assigned_stop_id),
        _text(properties.stop_headsign),
        _optional_int(properties, "pickup_type"),
        _optional_int(properties, "drop_off_type"),
    )


def _alert(alert: Protobuf) -> AlertEntity:
    effect = bindings().Alert.Effect.Name(alert.effect)
    header, description = _translation(alert.header_text), _translation(alert.description_text)
    texts = Alert(
        header=header or description or effect.replace("_", " ").capitalize(),
        description=(description or None) if header else None,
        url=_translation(alert.url) or None,
        effect=effect,
    )
    communication, impact = _periods(alert.communication_period), _periods(alert.impact_period)
    # active_period is deprecated, and counts only where neither of its successors is given.
    active = [] if communication or impact else _periods(alert.active_period) or [ALWAYS]
    selectors = [_selector(one) for one in alert.informed_entity]
    return AlertEntity(
        texts, communication + impact + active, impact + active, bool(impact), selectors
    )


def _periods(periods: Protobuf) -> list[TimeRange]:
    return [TimeRange(period.start, period.end or inf) for period in periods]


def _translation(text: Protobuf) -> str:
    return best_text(Translation(_text(one.text), _text(one.language)) for one in text.translation)


def _selector(one: Protobuf) -> EntitySelector:
    return EntitySelector(
        _text(one.agency_id),
        _text(one.route_id),
        _optional_int(one, "route_type"),
        _optional_int(one, "direction_id"),
        _text(one.stop_id),
        _trip_descriptor(one.trip),
    )
