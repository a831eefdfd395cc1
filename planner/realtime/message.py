"""A GTFS-Realtime message as plain values, under the names of the specification.

Ids are still the source's own. Times are POSIX seconds, and delays are seconds.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from planner import json_types

# TripDescriptor.ScheduleRelationship
SCHEDULED, ADDED, UNSCHEDULED, CANCELED = range(4)
REPLACEMENT, DUPLICATED, DELETED, NEW = range(5, 9)
# StopTimeUpdate.ScheduleRelationship
SKIPPED, NO_DATA = 1, 2

ANY = -1  # a number that is not given


class AlertStop(NamedTuple):
    """A stop, station or entrance that an alert names."""

    id: str
    name: str


@dataclass(frozen=True, kw_only=True)
class Alert:
    """A GTFS-Realtime service alert, as found in `alerts` of a leg, a departure or a result.

    The texts are in English if the source has that, and are the operator's own: escape them before
    putting them in a page. `stops` has the `id` and `name` of each place on this ride that the
    alert is about. It is not compared, so one alert is equal to itself on every ride.

    >>> import planner
    >>> alert = planner.Alert(header="Lift closed", description=None, url=None, effect="DETOUR")
    >>> alert.header
    'Lift closed'
    """

    header: str
    description: str | None
    url: str | None
    effect: str  # as GTFS-Realtime names it: "DETOUR", "NO_SERVICE", "UNKNOWN_EFFECT", ...
    stops: tuple[AlertStop, ...] = field(default=(), compare=False)

    def to_dict(self) -> json_types.Alert:
        return {
            "header": self.header,
            "description": self.description,
            "url": self.url,
            "effect": self.effect,
            "stops": [{"id": stop.id, "name": stop.name} for stop in self.stops],
        }


class TripDescriptor(NamedTuple):
    """Identifies a trip on a date. Texts that are not given are empty."""

    trip_id: str
    route_id: str
    direction: int  # direction_id, or ANY
    start_date: str
    start_time: str


class CallTimes(NamedTuple):
    """0 where a time is not given."""

    arrival: int
    departure: int


class StopTimeProperties(NamedTuple):
    """Changes to a call other than its times. Empty or ANY where there is no change."""

    assigned_stop_id: str = ""
    headsign: str = ""
    pickup_type: int = ANY
    drop_off_type: int = ANY


class StopTimeUpdate(NamedTuple):
    sequence: int  # stop_sequence, or ANY
    stop_id: str
    relationship: int  # schedule_relationship
    arrival: int  # 0 if not given
    departure: int
    arrival_delay: int | None  # only where there is no time, which takes precedence
    departure_delay: int | None
    scheduled: CallTimes  # scheduled_time, which only added and replaced trips have
    properties: StopTimeProperties | None


class VehicleDescriptor(NamedTuple):
    id: str = ""
    no_wheelchair: bool | None = None  # None leaves the timetable's value


class VehiclePosition(NamedTuple):
    """What it says of the vehicle of a trip, for the search. `Position` has the rest."""

    trip: TripDescriptor
    vehicle: VehicleDescriptor


class Position(NamedTuple):
    """Where a vehicle is."""

    id: str  # the vehicle's, or empty
    label: str  # as riders see it on the vehicle
    trip: TripDescriptor
    lat: float
    lon: float
    bearing: int | None  # degrees clockwise from north
    timestamp: int  # when it was measured; 0 if not given


class TripUpdate(NamedTuple):
    trip: TripDescriptor
    relationship: int  # schedule_relationship
    delay: int | None
    stops: list[StopTimeUpdate]
    duplicate: TripDescriptor  # the new trip of a DUPLICATED update
    headsign: str
    short_name: str
    vehicle: VehicleDescriptor
    timestamp: int  # when the vehicle's progress was last measured; 0 if not given


class EntitySelector(NamedTuple):
    """Selects what matches every field that is given. The others are empty or ANY."""

    agency_id: str
    route_id: str
    route_type: int
    direction: int
    stop_id: str
    trip: TripDescriptor


class TimeRange(NamedTuple):
    start: int
    end: float  # infinite if not given


ALWAYS = TimeRange(0, inf)


class AlertEntity(NamedTuple):
    alert: Alert
    shown_periods: list[TimeRange]
    impact_periods: list[TimeRange]  # when the service is affected
    has_impact_period: bool  # the field of that name is given, and not only active_period
    informed_entities: list[EntitySelector]


class FeedMessage(NamedTuple):
    timestamp: int
    is_dated: bool  # else the timestamp is that of the file, or of the request
    updates: list[TripUpdate]
    alerts: list[AlertEntity]
    vehicles: list[VehiclePosition]  # those that give wheelchair_accessible
    ignored: Counter[str]  # the entities that are not supported, by kind
    positions: tuple[Position, ...] = ()
