"""The request of each analysis. options.py has what several of them share."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal

from planner import limits
from planner.analysis.options import (
    BUSIEST_DAY,
    GRID_CELL,
    POINT_FILE,
    WEIGHT,
    BatchOptions,
    BusyMoment,
    CapacityOptions,
    Cutoffs,
    Demand,
    Destinations,
    EquityOptions,
    Group,
    HasFeed,
    MaxTime,
    OnDemandOptions,
    Origins,
    PairsLike,
    PathLike,
    Percentile,
    PointsLike,
    RunOptions,
    Scenario,
    ScenarioLike,
    TravelTimeOptions,
)
from planner.arguments import Duration
from planner.journeys.request import PLACE_FORMS, ListOptions, Origin, how_many
from planner.journeys.street_modes import (
    END_CHOICE,
    MAIN_CHOICE,
    MainMode,
    StreetMode,
    StreetOptions,
)
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import (
    Choice,
    Date,
    File,
    Measure,
    Percentiles,
    Span,
    Spans,
    Switch,
    Text,
    Texts,
)
from planner.places.stop import PlaceLike


@dataclass(frozen=True, eq=False, repr=False)
class ServiceStatsRequest:
    """A request for the statistics of routes or stops."""

    date: Annotated[When, Option(Date(), BUSIEST_DAY)] = None
    _: KW_ONLY
    bands: Annotated[
        str | Iterable[str] | None,
        Option(Text("07:00-09:00,..."), "Times of day. By default the whole day."),
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class ServiceChangeRequest:
    """A request for the change in one day's trips, hours, kilometres and vehicles."""

    after: HasFeed | None = None
    _: KW_ONLY
    date: Annotated[When, Option(Date(), BUSIEST_DAY)] = None
    after_date: Annotated[When, Option(Date(), "The date after the change.")] = None
    scenario: Scenario = None


@dataclass(frozen=True, eq=False, repr=False)
class JourneyStatsRequest(ListOptions):
    """A request for the statistics of the K earliest journeys between pairs of places."""

    pairs: Annotated[PairsLike, Option(File(), "The pairs: a table with from and to.")]
    at: BusyMoment = None
    k: Annotated[int, how_many("journeys for each pair")] = 20
    _: KW_ONLY
    view: Annotated[
        Literal["summary", "lines", "split", "day"],
        Option(Choice("summary", "lines", "split", "day"), "Which table to give."),
    ] = "summary"
    arrive_by: Annotated[
        bool, Option(Switch(), "Take the journeys that leave last and arrive by that time.")
    ] = False
    encoding: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class MatrixRequest(BatchOptions):
    """A request for a travel time matrix."""

    origins: Origins = None
    destinations: Destinations = None
    at: BusyMoment = None
    _: KW_ONLY
    percentiles: Annotated[
        str | Iterable[int],
        Option(Percentiles("25,50,75"), "Which percentiles of the travel times in the window."),
    ] = ()
    breakdown: Annotated[
        bool, Option(Switch(), "Add the time walking, waiting and riding, and the routes taken.")
    ] = False


@dataclass(frozen=True, eq=False, repr=False)
class IsochroneRequest(StreetOptions, OnDemandOptions):
    """A request for the areas in reach of a place, or from which to reach it."""

    origin: Origin
    at: BusyMoment = None
    cutoffs: Cutoffs = ("15m", "30m", "45m", "60m")
    _: KW_ONLY
    percentile: Percentile = 50
    cell: Annotated[
        float, Option(GRID_CELL, "The size of the grid, used with a window or streets.")
    ] = 100


@dataclass(frozen=True, eq=False, repr=False)
class ManyIsochronesRequest(RunOptions, IsochroneRequest):
    """A request for the areas in reach of one place, or of each of many."""

    origin: Annotated[
        PlaceLike | None, Option(Text("PLACE"), f"The origin: {PLACE_FORMS}.", "from")
    ] = None  # type: ignore[assignment]
    _: KW_ONLY
    origins: Annotated[PointsLike, Option(File(), f"Many origins instead: {POINT_FILE}.")] = None


@dataclass(frozen=True, eq=False, repr=False)
class AccessRequest(EquityOptions, BatchOptions):
    """A request for the opportunities that each origin reaches."""

    opportunities: Annotated[
        PointsLike,
        Option(
            File(),
            f"Opportunities: {POINT_FILE}. Its other columns count jobs, schools and the like.",
            more_flags=("--destinations",),
        ),
    ]
    origins: Annotated[
        PointsLike, Option(File(), f"Origins: {POINT_FILE}. By default a grid around the stops.")
    ] = None
    at: BusyMoment = None
    cutoffs: Cutoffs = ("30m", "60m")
    _: KW_ONLY
    count: Annotated[
        str | Iterable[str] | None,
        Option(Text("jobs,schools"), "The columns to count. By default all that hold numbers."),
    ] = None
    decay: Annotated[
        Literal["step", "linear", "exponential", "logistic"],
        Option(
            Choice("step", "linear", "exponential", "logistic"),
            "How the weight falls with travel time. The last two are a half at the cut-off.",
        ),
    ] = "step"
    spread: Annotated[
        Duration,
        Option(Span(1, 6 * 3600, needs_unit=True), "The standard deviation of logistic decay."),
    ] = "10m"
    cell: Annotated[float, Option(GRID_CELL, "The size of the grid of origins.")] = 500
    percentile: Percentile = 50
    percentiles: Annotated[
        str | Iterable[int] | None,
        Option(Percentiles("25,75"), "Add columns for these percentiles of the travel times."),
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonRequest(EquityOptions, BatchOptions):
    """A request to compare travel times before and after a change."""

    after: HasFeed | None = None
    _: KW_ONLY
    at: BusyMoment = None
    after_at: Annotated[When, Option(Date(), "The date after the change.", "after_date")] = None
    after_by: Annotated[
        MainMode | None, Option(MAIN_CHOICE, "Compare with going this way, such as by car.")
    ] = None
    after_access: Annotated[
        StreetMode | None, Option(END_CHOICE, "Compare with reaching the first stop this way.")
    ] = None
    after_egress: Annotated[
        StreetMode | None, Option(END_CHOICE, "Compare with leaving the last stop this way.")
    ] = None
    scenario: Scenario = None
    origins: Origins = None
    destinations: Destinations = None
    weight: Annotated[
        str | None, Option(Text("COLUMN"), "Weigh the destinations by this column, such as jobs.")
    ] = None
    cutoffs: Annotated[
        Duration | Iterable[Duration] | None,
        Option(Spans(1, limits.HORIZON_SECONDS), "Also count the destinations within these times."),
    ] = None
    threshold: Annotated[
        Duration,
        Option(Span(0, limits.WINDOW_SECONDS), "The least change that is a gain or a loss."),
    ] = "60s"
    by_pair: Annotated[bool, Option(Switch(), "List the pairs that differ.")] = False


@dataclass(frozen=True, eq=False, repr=False)
class AssignmentRequest(CapacityOptions, RunOptions, TravelTimeOptions):
    """A request to put a table of trips on the timetable. docs/demand.md has the model."""

    demand: Demand
    zones: Annotated[
        PointsLike, Option(File(), "The zones that it names. Without them, its ends are stops.")
    ] = None
    at: BusyMoment = None
    _: KW_ONLY
    window: Annotated[
        Duration,
        Option(
            Span(1, limits.WINDOW_SECONDS, needs_unit=True), "When the trips set out, or arrive."
        ),
    ] = "1h"
    view: Annotated[
        Literal["routes", "stops", "segments", "pairs"],
        Option(Choice("routes", "stops", "segments", "pairs"), "The rows. By default routes."),
    ] = "routes"
    k: Annotated[int, how_many("journeys each traveller chooses among")] = 5
    wait_weight: Annotated[float, Option(WEIGHT, "What waiting costs, against riding.")] = 2
    walk_weight: Annotated[float, Option(WEIGHT, "What walking costs, against riding.")] = 2
    change_penalty: Annotated[
        Duration, Option(Span(0, limits.CHANGE_SECONDS), "The time that each change counts as.")
    ] = "5m"
    sensitivity: Annotated[
        float,
        Option(Measure(0, 100, "per_minute"), "How strongly riders prefer the better journey."),
    ] = 0.2
    max_time: MaxTime = "2h"


@dataclass(frozen=True, eq=False, repr=False)
class ExtractRequest:
    """A request to write a smaller GTFS feed."""

    file: Annotated[PathLike, Option(File("FILE.zip"), "The feed to write.", "output", ("-o",))]
    _: KW_ONLY
    dates: Annotated[
        When | Iterable[When], Option(Texts("DATE[..DATE]"), "Keep these service days.", "date")
    ] = None
    routes: Annotated[
        str | Iterable[str] | None,
        Option(Texts("ROUTE"), "Keep this route, by id or name.", "route"),
    ] = None
    agencies: Annotated[
        str | Iterable[str] | None,
        Option(Texts("AGENCY"), "Keep this agency, by id or name.", "agency"),
    ] = None
    area: Annotated[
        Any,  # also four numbers, or a shapely geometry
        Option(Text("AREA"), "Keep the trips that call in SOUTH,WEST,NORTH,EAST or a GIS file."),
    ] = None
    scenario: Annotated[
        ScenarioLike | None, Option(File(), "Edit the feed first, by this TOML file.")
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class ReportRequest(CapacityOptions, RunOptions, TravelTimeOptions):
    """A request to write the HTML report."""

    file: Annotated[PathLike, Option(File("FILE.html"), "The file to write.", "output", ("-o",))]
    at: BusyMoment = None
    _: KW_ONLY
    origin: Annotated[
        PlaceLike | None,
        Option(Text("PLACE"), "The origin of the isochrones. By default the busiest stop.", "from"),
    ] = None
    pairs: Annotated[
        PairsLike, Option(File(), "The journeys to describe: a table with from and to.")
    ] = None
    title: Annotated[
        str | None, Option(Text("TEXT"), "The heading. By default the agency's name.")
    ] = None
    zones: Annotated[
        PointsLike,
        Option(File(), f"Where people live and go: {POINT_FILE}.", more_flags=("--origins",)),
    ] = None
    population: Annotated[
        PathLike | None,
        Option(
            Text("COLUMN"), "The zones' column of residents; or zones with a column population."
        ),
    ] = None
    group: Group = None
    weight: Annotated[
        str | None,
        Option(Text("COLUMN"), "What people travel to. By default jobs, or else the residents."),
    ] = None
    scenario: Scenario = None
    demand: Demand = None
    window: Annotated[
        Duration,
        Option(Span(60, limits.WINDOW_SECONDS, needs_unit=True), "When people set out, or arrive."),
    ] = "1h"
    cutoffs: Annotated[
        Duration | Iterable[Duration] | None,
        Option(Spans(1, limits.HORIZON_SECONDS), "Count what is in reach within these times."),
    ] = None
    max_time: MaxTime = "2h"
