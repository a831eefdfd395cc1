"""The answers, for the OpenAPI description. They are not built from these; a test compares them."""

from __future__ import annotations

import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

Time = Annotated[datetime.datetime, Field(description="With the offset of its stop's zone.")]
Seconds = Annotated[int, Field(description="In seconds.")]
Color = Annotated[str | None, Field(description="RRGGBB.")]
Reason = Annotated[str | None, Field(description="If the list is empty: why, and what to try.")]
NextService = Annotated[
    datetime.datetime | None, Field(description="The departure that the reason suggests.")
]
Planned = Annotated[
    datetime.datetime | None, Field(description="In the timetable, if the trip has an update.")
]


class Alert(BaseModel):
    """A notice from the operator, in plain text."""

    header: str
    description: str | None
    url: str | None
    effect: str = Field(description="As GTFS-Realtime names it: DETOUR, NO_SERVICE, ...")


class Realtime(BaseModel):
    """The state of the realtime sources, if the server has any."""

    is_live: bool = Field(description="The data of at least one source is used.")
    problems: list[str] = Field(description="Sources that are stale, broken or unreachable.")
    timestamp: datetime.datetime | None = Field(description="Of the oldest data.")
    matched: int = Field(description="Trip updates that fit the timetable.")
    unmatched: int
    alerts: int
    ignored: dict[str, int] = Field(description="What was not used, counted by the reason.")


class Stop(BaseModel):
    """A stop, a platform or a station; or, with no id, a coordinate."""

    id: str | None
    name: str
    lat: float | None
    lon: float | None
    code: str | None = None
    platform: str | None = None
    station_id: str | None = None


class FoundStop(Stop):
    """A stop, and the names of the routes that call there."""

    routes: list[str]


class Stops(BaseModel):
    """The closest match first."""

    stops: list[FoundStop]


class Call(BaseModel):
    """A vehicle's halt at a stop."""

    stop: Stop
    arrival: Time
    departure: Time
    planned_arrival: Planned
    planned_departure: Planned


class _Service(BaseModel):
    mode: str = Field(description="walk, or the route's: bus, tram, subway, rail, ferry, ...")
    route_id: str | None = None
    route: str | None = None
    trip_id: str | None = None
    trip_name: str | None = Field(None, description="A train's number, say.")
    headsign: str | None = None
    color: Color = None
    text_color: Color = None
    departure: Time
    approximate: bool = Field(description="A time is an estimate.")
    planned_departure: Planned
    is_live: bool = Field(description="A time is a prediction.")
    is_added: bool = Field(description="The trip is not in the timetable.")
    alerts: list[Alert]


class Leg(_Service):
    """A ride, or a walk, which has metres and no route."""

    origin: Stop = Field(alias="from")
    to: Stop
    arrival: Time
    planned_arrival: Planned
    duration: Seconds
    wait: int = Field(description="Seconds between the leg before and this one.")
    stay_seated: bool = Field(description="The vehicle of the leg before goes on as this trip.")
    agency: str | None = None
    metres: int | None = None
    calls: list[Call] | None = Field(None, description="With details: a ride's stops and ends.")
    coordinates: list[list[float]] | None = Field(None, description="With details: [lon, lat].")


class Journey(BaseModel):
    """Its departure is the last moment to leave the origin."""

    departure: Time
    arrival: Time
    duration: Seconds
    transfers: int
    walk_metres: int
    legs: list[Leg]


class Journeys(BaseModel):
    """By arrival; or, with arrive_by, the latest departure first."""

    origin: Stop = Field(alias="from")
    to: Stop
    at: Time
    arrive_by: bool
    page: int
    journeys: list[Journey]
    realtime: Realtime | None = None
    reason: Reason = None
    next_service: NextService = None


class Departure(_Service):
    """A vehicle that can be boarded."""

    stop: Stop


class Departures(BaseModel):
    """In order of time."""

    stop: Stop
    at: Time
    departures: list[Departure]
    cancelled: list[Departure] | None = Field(None, description="Planned, but not to take place.")
    realtime: Realtime | None = None
    reason: Reason = None
    next_service: NextService = None


class Isochrone(BaseModel):
    """The area in reach within one travel time."""

    cutoff: Seconds
    area_km2: float
    geometry: dict[str, Any] = Field(description="A GeoJSON MultiPolygon.")


class Isochrones(BaseModel):
    """The shortest cut-off first."""

    isochrones: list[Isochrone]


class FeatureCollection(BaseModel):
    """With format=geojson: a feature for each leg, stop or cut-off."""

    type: Literal["FeatureCollection"]
    features: list[dict[str, Any]]


class Feed(BaseModel):
    """The feed that is being served."""

    name: str
    agencies: list[str]
    first_date: datetime.date
    last_date: datetime.date
    time_zone: str
    stops: int
    stations: int
    routes: int
    trips: int
    stop_times: int


class Health(BaseModel):
    """The server answers queries, whatever its problems."""

    status: Literal["ok"]
    version: str
    feed: Feed
    problems: list[str] = Field(description="Such as a changed feed that could not be loaded.")
    realtime: Realtime | None = None


class Error(BaseModel):
    """Why a request was refused."""

    message: str = Field(description="The cause, and the fix.")
    parameter: str | None = Field(None, description="The one at fault, where that is known.")
    candidates: list[FoundStop] | None = Field(
        None, description="For an unknown or ambiguous place: the closest stops."
    )
