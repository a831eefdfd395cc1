"""The options that several analyses share. docs/planning.md defines them.

An analysis takes a journey's options for walking and changing by inheriting them. So its keywords
stay flat, as in `travel_times(max_walk=800)`, and a new filter reaches every analysis.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Protocol, TypeAlias

from planner import limits
from planner.arguments import Duration, Progress
from planner.journeys.request import RoutingOptions
from planner.journeys.street_modes import StreetOptions
from planner.model.info import FeedInfo
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import (
    Choice,
    Count,
    DateAndTime,
    File,
    Measure,
    Span,
    Spans,
    Switch,
    Text,
)
from planner.options.presets import Preset

PathLike: TypeAlias = str | os.PathLike[str]
ScenarioLike: TypeAlias = PathLike | dict[str, Any]
# Both may be a file or a DataFrame, whose class cannot be named here without importing pandas.
PointsLike: TypeAlias = Any  # or places
PairsLike: TypeAlias = Any  # or pairs of places

POINT_FILE = "a table with id, lat and lon or with stop ids, or a GIS layer"
BUSIEST_DAY = "The date. By default the busiest weekday."
R5 = {"walk_speed": 3.6, "max_access": 1800, "max_walk": 1000, "max_transfers": 2}
WEIGHT = Measure(0, 100, "times")
GRID_CELL = Measure(10, 100_000, "metres")

BusyMoment = Annotated[When, Option(DateAndTime("The local time. By default 08:00."), BUSIEST_DAY)]
Origins = Annotated[PointsLike, Option(File(), f"Origins: {POINT_FILE}. By default all stops.")]
Destinations = Annotated[
    PointsLike, Option(File(), f"Destinations: {POINT_FILE}. By default all stops.")
]
Cutoffs = Annotated[
    Duration | Iterable[Duration],
    Option(Spans(1, limits.HORIZON_SECONDS), "The travel times to count up to."),
]
Scenario = Annotated[ScenarioLike | None, Option(File(), "The change, as a TOML file of edits.")]
Demand = Annotated[PairsLike, Option(File(), "The demand: a table with from, to and trips.")]
MaxTime = Annotated[
    Duration, Option(Span(1, limits.HORIZON_SECONDS, needs_unit=True), "The longest travel time.")
]
Population = Annotated[
    str | None, Option(Text("COLUMN"), "Count residents, by this column of the origins.")
]
Group = Annotated[
    str | None, Option(Text("COLUMN"), "Group the residents by this column, such as income.")
]
Percentile = Annotated[
    int, Option(Count(0, 100), "Which percentile of the travel times in the window.")
]


class HasFeed(Protocol):
    """A `Timetable`."""

    info: FeedInfo


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TravelTimeOptions(RoutingOptions):
    """When travellers leave or arrive. Every analysis of travel times takes these."""

    window: Annotated[
        Duration | None,
        Option(
            Span(0, limits.WINDOW_SECONDS, needs_unit=True),
            "Sample a departure in each minute of a window of this length.",
        ),
    ] = None
    arrive_by: Annotated[
        bool, Option(Switch(), "Arrive by that time, or in a window that ends then.")
    ] = False
    draws: Annotated[
        int,
        Option(Count(0, 1000), "Sample so many timetables of the lines that keep only a headway."),
    ] = 0
    seed: Annotated[int, Option(Count(0, 2**32 - 1), "The seed of those samples.")] = 0
    preset: Annotated[
        Literal["r5"] | None,
        Option(Preset(r5=R5), "Walk and change as R5 does, except in the options that you give."),
    ] = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PointFileOptions:
    """How files of points are read."""

    id_column: Annotated[
        str | None, Option(Text("COLUMN"), "The column with the points' ids, if it is not id.")
    ] = None
    crs: Annotated[
        str | int | None,
        Option(Text("CRS"), "The coordinate system of points that state none, such as EPSG:25832."),
    ] = None
    encoding: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RunOptions(PointFileOptions):
    """Where an analysis with many origins runs. docs/cluster.md describes these."""

    threads: Annotated[
        int | None, Option(Count(1, 1024), "How many threads. By default one for each core.")
    ] = None
    scheduler: Annotated[
        Any,  # an address, or a distributed.Client
        Option(Text("ADDRESS"), "Run on a Dask cluster, such as tcp://HOST:8786."),
    ] = None
    parts: Annotated[
        PathLike | None,
        Option(File("FOLDER"), "Keep the result here as Parquet parts, and resume from them."),
    ] = None
    progress: Progress | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OnDemandOptions(TravelTimeOptions):
    """For the analyses that need travel times, but not the vehicles behind them."""

    on_demand: Annotated[
        bool, Option(Switch(), "Also use the rides that must be booked or hailed.")
    ] = False


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BatchOptions(StreetOptions, RunOptions, OnDemandOptions):
    """For the analyses of travel times between many places."""

    max_time: MaxTime = "2h"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EquityOptions:
    """Who lives at the origins. docs/equity.md describes these."""

    population: Population = None
    group: Group = None
    view: Annotated[
        Literal["origins", "groups"] | None,
        Option(Choice("origins", "groups"), "The rows. By default groups, given a population."),
    ] = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CapacityOptions:
    """How many people a vehicle holds, for load factors."""

    capacity: Annotated[
        float | str | Mapping[str, float] | None,
        Option(Text("bus=70,rail=600"), "The people that a vehicle holds, for load factors."),
    ] = None
    route_capacity: Annotated[
        Any,  # a mapping, a file or a DataFrame
        Option(File(), "A table of route_id and capacity.", "capacity_file"),
    ] = None
