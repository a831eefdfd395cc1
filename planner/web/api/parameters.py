"""The parameters of each route: the options of its command, within the server's limits."""

from __future__ import annotations

import datetime
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from planner import arguments
from planner.errors import QueryError
from planner.journeys.clock import parse_date, parse_time
from planner.web import limits

Text = Annotated[str, Field(max_length=limits.TEXT_CHARACTERS)]
Texts = Annotated[list[Text], Field(max_length=limits.FILTERS)]
PLACE = "A stop's id, code or name, or LAT,LON."


def _seconds(text: str) -> int:
    try:
        return arguments.seconds("It", text, 0, 1 << 62)
    except QueryError:
        raise ValueError("must be a duration such as 90s, 15m or 2h") from None


def _checked_duration(text: str, most: str, needs_unit: bool) -> str:
    """As in the commands, a bare number is not taken for a span of hours."""
    if needs_unit and re.fullmatch(r"[\d.]+", text.strip()) and _seconds(text):
        raise ValueError("needs a unit, as in 90s, 15m or 2h")
    if _seconds(text) > _seconds(most):
        raise ValueError(f"must be at most {most} on this server")
    return text


def _up_to(most: str, *, needs_unit: bool = False) -> AfterValidator:
    return AfterValidator(lambda text: _checked_duration(text, most, needs_unit))


def _checked_cutoffs(text: str) -> str:
    parts = text.split(",")
    if len(parts) > limits.CUTOFFS:
        raise ValueError(f"must have at most {limits.CUTOFFS} travel times on this server")
    for part in parts:
        _checked_duration(part, limits.CUTOFF, needs_unit=True)
    return text


Horizon = Annotated[
    Text,
    _up_to(limits.HORIZON, needs_unit=True),
    Field(description=f"How far from that time to look, up to {limits.HORIZON}."),
]
Format = Annotated[Literal["json", "geojson"], Field(description="The form of the answer.")]


class Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @property
    def is_slow(self) -> bool:
        """It may take seconds on a large feed."""
        return False

    def keywords(self, *apart: str) -> dict[str, Any]:
        """Those that were given, for the Python API, which has the same names and defaults."""
        return {name: getattr(self, name) for name in self.model_fields_set.difference(apart)}


class StopsQuery(Parameters):
    text: Text = Field("", description="An id, a code, part of a name, or LAT,LON.")
    limit: int = Field(20, ge=1, le=limits.STOPS, description="The most stops to list.")
    format: Format = "json"


class _Timed(Parameters):
    date: Text | None = Field(None, description="YYYY-MM-DD. By default today.")
    time: Text | None = Field(None, description="HH:MM or HH:MM:SS, local. By default now.")
    modes: Texts | None = Field(None, description="Use only these, as in bus,rail.")
    avoid_route: Texts | None = Field(None, description="A route's id or name.")
    wheelchair: bool = Field(False, description="Leave out what is marked as not accessible.")
    bikes: bool = Field(False, description="Leave out trips that take no bikes.")
    max_access: float = Field(
        1000, ge=0, le=limits.ACCESS_METRES, description="Metres on foot to or from a coordinate."
    )

    @property
    def at(self) -> datetime.date | datetime.time | None:
        day = None if self.date is None else parse_date(self.date)
        clock = None if self.time is None else parse_time(self.time)
        return datetime.datetime.combine(day, clock) if day and clock else day or clock

    def keywords(self, *apart: str) -> dict[str, Any]:
        return super().keywords("date", "time", *apart) | {"at": self.at}


class DeparturesQuery(_Timed):
    stop: Text = Field(description=PLACE, examples=["A"])
    k: int = Field(10, ge=1, le=limits.K, description="How many departures.")
    horizon: Horizon = "24h"


class _Travel(_Timed):
    origin: Text = Field(alias="from", description=PLACE, examples=["A"])
    avoid_stop: Texts | None = Field(None, description="Neither board nor alight there.")
    max_transfers: int = Field(4, ge=0, le=limits.TRANSFERS, description="The most changes.")
    min_transfer: Annotated[Text, _up_to(limits.MIN_TRANSFER)] = Field(
        "60s", description=f"The least time for a change, up to {limits.MIN_TRANSFER}."
    )
    max_walk: float = Field(
        400, ge=0, le=limits.WALK_METRES, description="Metres on foot between two stops."
    )
    walk_speed: float | None = Field(None, ge=0.1, le=100, description="In km/h.")
    stay_seated: bool = Field(True, description="Ride on when a trip becomes another.")
    format: Format = "json"


class JourneysQuery(_Travel):
    destination: Text = Field(alias="to", description=PLACE, examples=["B"])
    k: int = Field(5, ge=1, le=limits.K, description="How many journeys.")
    arrive_by: bool = Field(False, description="Arrive by that time.")
    page: int = Field(
        0,
        description="1 for the next later journeys, -1 for earlier ones; "
        f"up to {limits.PAGED_JOURNEYS} journeys away.",
    )
    list: Literal["distinct", "best", "all"] = Field("distinct", description="Which journeys.")
    via: Text | None = Field(None, description="Call there, on board or by changing.")
    horizon: Horizon = "24h"
    slack: Annotated[Text, _up_to(limits.SLACK)] = Field(
        "300s", description=f"How much slower other lines may be, up to {limits.SLACK}."
    )
    change_cost: Annotated[Text, _up_to(limits.SLACK)] = Field(
        "120s", description=f"What a change must save, up to {limits.SLACK}."
    )
    details: bool = Field(False, description="Give each leg its calls and coordinates.")

    @property
    def _searched(self) -> int:
        return self.k * (abs(self.page) + (self.page >= 0))

    @property
    def is_slow(self) -> bool:
        return self.list == "all" or self._searched > limits.QUICK_JOURNEYS

    @model_validator(mode="after")
    def _page_is_near(self) -> Self:
        if self._searched > limits.PAGED_JOURNEYS:
            raise ValueError(
                f"That page is past this server's limit of {limits.PAGED_JOURNEYS} journeys. "
                "Ask at another time"
            )
        return self


class IsochronesQuery(_Travel):
    date: Text | None = Field(None, description="YYYY-MM-DD. By default the busiest weekday.")
    time: Text | None = Field(None, description="HH:MM or HH:MM:SS, local. By default 08:00.")
    cutoffs: Annotated[Text, AfterValidator(_checked_cutoffs)] = Field(
        "15m,30m,45m,60m",
        description=f"Up to {limits.CUTOFFS} travel times, each up to {limits.CUTOFF}.",
    )
    window: Annotated[Text, _up_to(limits.WINDOW, needs_unit=True)] | None = Field(
        None, description=f"Leave in each minute of this long, up to {limits.WINDOW}."
    )
    percentile: int = Field(50, ge=0, le=100, description="Of the travel times in the window.")
    cell: float = Field(
        100,
        ge=limits.LEAST_CELL_METRES,
        le=100_000,
        description="With a window: the size of the grid, in metres.",
    )

    @property
    def is_slow(self) -> bool:
        return True
