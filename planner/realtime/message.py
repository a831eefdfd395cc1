"""What a source says, as plain values. Ids are still its own, and times are seconds since 1970."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

# TripDescriptor.ScheduleRelationship
SCHEDULED, ADDED, UNSCHEDULED, CANCELED = range(4)
REPLACEMENT, DUPLICATED, DELETED, NEW = range(5, 9)
# StopTimeUpdate.ScheduleRelationship
SKIPPED, NO_DATA = 1, 2

ANY = -1  # a number that is not given


@dataclass(frozen=True, kw_only=True)
class Alert:
    """A notice from the operator. Its texts are plain text, and are not checked."""

    header: str
    description: str | None
    url: str | None
    effect: str  # as GTFS-Realtime names it: "DETOUR", "NO_SERVICE", "UNKNOWN_EFFECT", ...


class TripName(NamedTuple):
    """Texts that are not given are empty."""

    trip_id: str
    route_id: str
    direction: int
    start_date: str
    start_time: str


class Extras(NamedTuple):
    """What few stop updates have."""

    assigned_stop_id: str = ""
    headsign: str = ""
    can_board: bool | None = None
    can_alight: bool | None = None


class StopUpdate(NamedTuple):
    sequence: int
    stop_id: str
    relationship: int
    arrival: int  # 0 if not given
    departure: int
    arrival_delay: int | None  # only where there is no time, which takes precedence
    departure_delay: int | None
    planned: tuple[int, int]  # arrival and departure of a trip that the timetable lacks, or 0
    extras: Extras | None


class TripUpdate(NamedTuple):
    trip: TripName
    relationship: int
    delay: int | None
    stops: list[StopUpdate]
    copy: TripName  # of a DUPLICATED trip
    headsign: str
    short_name: str


class Selector(NamedTuple):
    """An alert concerns what fits all the parts that are given."""

    agency_id: str
    route_id: str
    route_type: int
    direction: int
    stop_id: str
    trip: TripName


class AlertEntity(NamedTuple):
    alert: Alert
    periods: list[tuple[float, float]]  # none for always
    selectors: list[Selector]


class Message(NamedTuple):
    timestamp: int
    updates: list[TripUpdate]
    alerts: list[AlertEntity]
    ignored: Counter[str]
