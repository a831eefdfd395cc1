"""The parameters of each route, within the server's limits, and reading them leniently."""

from __future__ import annotations

import re
from datetime import UTC, datetime
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, TypeVar

from fastapi import Request
from pydantic import BeforeValidator, ConfigDict, Field, PlainValidator, model_validator
from pydantic.alias_generators import to_camel

from planner import arguments
from planner.notices import Notices
from planner.web import limits
from planner.web.api.parameters import Parameters, Text
from planner.web.api.query_string import validated
from planner.web.motis import lacking

YEARS = range(1900, 3000)
_DEGREES = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_POSITION = re.compile(rf"{_DEGREES},{_DEGREES}(?:,{_DEGREES})?", re.A)


class Cursor(NamedTuple):
    """Where the next page starts, or the one before ends."""

    is_later: bool
    time: int  # seconds since 1970
    position: int = 0  # in the list of journeys for that time

    def __str__(self) -> str:
        return f"{'LATER' if self.is_later else 'EARLIER'}_{self.time}_{self.position}"


def position_in(text: str) -> tuple[float, float] | None:
    """Of `LAT,LON` or `LAT,LON,LEVEL`."""
    match = _POSITION.fullmatch(text)
    return (float(match[1]), float(match[2])) if match else None


def _position(text: str) -> tuple[float, float]:
    position = position_in(text)
    if position is None or abs(position[0]) > 90 or abs(position[1]) > 180:
        raise ValueError("must be LAT,LON in degrees")
    return position


def _time(text: str) -> datetime:
    """Without an offset it is UTC. A plus sign that was not escaped arrives as a space."""
    try:
        time = datetime.fromisoformat(re.sub(r"(T[\d:.]+) (?=\d\d:?\d\d$)", r"\1+", text))
    except ValueError:
        time = None
    if time is None or time.year not in YEARS:
        raise ValueError("must be a date and time such as 2026-03-04T08:00:00Z")
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def _cursor(text: str) -> Cursor:
    if not (match := re.fullmatch(r"(LATER|EARLIER)_(-?\d{1,10})_(-?\d{1,5})", text, re.A)):
        raise ValueError("must be the nextPageCursor or the previousPageCursor of an answer")
    return Cursor(match[1] == "LATER", int(match[2]), int(match[3]))


def _split(values: list[str]) -> list[str]:
    return [part.strip() for value in values for part in value.split(",") if part.strip()]


def most_minutes(option: str) -> int:
    return arguments.seconds(option, limits.MOST[option], 0, 1 << 30) // 60


Position = Annotated[tuple[float, float], PlainValidator(_position, json_schema_input_type=str)]
Time = Annotated[datetime, PlainValidator(_time, json_schema_input_type=str)]
PageCursor = Annotated[Cursor, PlainValidator(_cursor, json_schema_input_type=str)]
Modes = Annotated[list[Text], BeforeValidator(_split), Field(max_length=limits.MOTIS_MODES)]
Types = Annotated[list[Literal["ADDRESS", "PLACE", "STOP"]], BeforeValidator(_split)]
Stays = Annotated[list[Annotated[int, Field(ge=0, le=24 * 60)]], BeforeValidator(_split)]
Seconds = Annotated[float, Field(ge=0)]
ChangeMinutes = Annotated[int, Field(ge=0, le=most_minutes("min_transfer"))]
Results = Annotated[int, Field(ge=1, le=limits.STOPS)]
RealtimeMode = Literal["REALTIME", "REALTIME_ANNOTATION_ONLY", "OFF"]


class MotisQuery(Parameters):
    model_config = ConfigDict(extra="ignore", alias_generator=to_camel)
    lacks: ClassVar[lacking.Table] = {}

    version: int
    ignored: list[str]  # notices of the parameters that we lack

    def note_ignored(self, notices: Notices) -> None:
        for text in self.ignored:
            notices.add("not_supported", text)


class RoutingQuery(MotisQuery):
    time: Time | None = None
    arrive_by: bool = False
    max_transfers: int | None = Field(None, ge=0, le=limits.TRANSFERS)
    min_transfer_time: ChangeMinutes = 0
    additional_transfer_time: ChangeMinutes = 0
    pedestrian_profile: Literal["FOOT", "WHEELCHAIR"] = "FOOT"
    pedestrian_speed: float | None = Field(None, ge=0.1, le=10)
    cycling_speed: float | None = Field(None, ge=1.4, le=12.5)
    transit_modes: Modes | None = None
    pre_transit_modes: Modes = Field(["WALK"])
    post_transit_modes: Modes = Field(["WALK"])
    max_pre_transit_time: Seconds | None = None
    max_post_transit_time: Seconds | None = None
    require_bike_transport: bool = False
    realtime_mode: RealtimeMode = "REALTIME"


class LegQuery(MotisQuery):
    detailed_legs: bool = True
    detailed_transfers: bool | None = None
    join_interlined_legs: bool = True
    with_scheduled_skipped_stops: bool = False
    with_fares: bool = False


class PlanQuery(RoutingQuery, LegQuery):
    lacks = lacking.PLAN

    from_place: Text
    to_place: Text
    via: list[Text] = Field([], max_length=limits.FILTERS)
    via_minimum_stay: Stays = Field([], max_length=limits.FILTERS)
    direct_modes: Modes = Field(["WALK"])
    max_direct_time: Seconds | None = None
    max_travel_time: int | None = Field(None, ge=0)
    num_itineraries: int = Field(5, ge=0, le=limits.MOST["k"])
    max_itineraries: int | None = Field(None, ge=1)
    page_cursor: PageCursor | None = None

    @property
    def span(self) -> range:
        """The page, counted from the query's time: negative places are on its other side."""
        count = min(self.num_itineraries or 1, self.max_itineraries or self.num_itineraries or 1)
        if self.page_cursor is None:
            return range(count)
        start, goes_on = self.page_cursor.position, self.page_cursor.is_later != self.arrive_by
        if goes_on:
            return range(start, start + count if start >= 0 else min(start + count, 0))
        return range(start - count if start <= 0 else max(start - count, 0), start)

    @property
    def depth(self) -> int:
        """How many journeys must be found to reach the page."""
        return max(self.span.stop, -self.span.start)

    @property
    def is_slow(self) -> bool:
        has_layers = "," in ",".join(self.via) or any(self.via_minimum_stay)
        return has_layers or self.depth > limits.QUICK_JOURNEYS

    @model_validator(mode="after")
    def _page_is_near(self) -> Self:
        if self.depth > limits.PAGED_JOURNEYS:
            raise ValueError(limits.PAGE_TOO_FAR)
        return self


class OneToAllQuery(RoutingQuery):
    lacks = lacking.ROUTING

    one: Text
    max_travel_time: int = Field(90, ge=1, le=most_minutes("cutoffs"))

    @property
    def is_slow(self) -> bool:
        return True


class TripQuery(LegQuery):
    trip_id: str = Field(max_length=2 * limits.TEXT_CHARACTERS)


class StopTimesQuery(MotisQuery):
    lacks = lacking.STOP_TIMES

    stop_id: Text | None = None
    center: Position | None = None
    time: Time | None = None
    arrive_by: bool = False
    both: bool = False
    direction: Literal["EARLIER", "LATER"] | None = None
    mode: Modes | None = None
    n: int | None = Field(None, ge=0, le=limits.STOP_TIMES)
    window: int | None = Field(None, ge=0, le=60 * most_minutes("horizon"))
    radius: float | None = Field(None, ge=0, le=limits.MOST["max_access"])
    exact_radius: bool = False
    fetch_stops: bool = False
    with_alerts: bool = True
    realtime_mode: RealtimeMode = "REALTIME"
    page_cursor: PageCursor | None = None


class GeocodeQuery(MotisQuery):
    lacks = lacking.GEOCODE

    text: Text = ""
    type: Types = Field([])
    mode: Modes | None = None
    place: Position | None = None
    min: Position | None = None
    max: Position | None = None
    num_results: Results = 10


class ReverseGeocodeQuery(MotisQuery):
    place: Position
    type: Types = Field([])
    num_results: Results = 5


class MapStopsQuery(MotisQuery):
    min: Position
    max: Position
    grouped: bool | None = None
    modes: Modes | None = None


Query = TypeVar("Query", bound=MotisQuery)


def read(model: type[Query], version: int, request: Request) -> Query:
    """An unknown parameter is ignored, and of a repeated one that is no list the last counts."""
    lists, given = _lists_of(model), dict[str, Any]()
    for name, value in request.query_params.multi_items():
        if name in lists:  # an empty list differs from none
            given.setdefault(name, []).extend([value] if value else [])
        elif value:
            given[name] = value
    ignored = lacking.notices_or_refusal(model.lacks, given)
    return validated(model, given | {"version": version, "ignored": ignored})


@cache
def _lists_of(model: type[MotisQuery]) -> frozenset[str]:
    schemas = model.model_json_schema()["properties"].items()
    return frozenset(
        name for name, one in schemas if one.get("anyOf", [one])[0].get("type") == "array"
    )
