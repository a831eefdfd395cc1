"""The options of cargo on a timetable, each declared once. docs/cargo.md defines them."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import time
from typing import Annotated, Any

from planner import limits
from planner.arguments import Duration
from planner.journeys.request import Origin, how_many
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import Date, File, Measure, Span, Switch, Text
from planner.places.stop import PlaceLike
from planner.transfers.walk_router import DEFAULT_MAX_WALK

ServiceDate = Annotated[When, Option(Date(), "The date. By default today.")]
MaxWalk = Annotated[
    float, Option(Measure(0, limits.WALK_METRES, "metres"), "The longest walk between two stops.")
]


@dataclass(frozen=True, eq=False, repr=False)
class NetworkRequest:
    """A request for a feed's static network."""

    date: ServiceDate = None
    _: KW_ONLY
    max_walk: MaxWalk = 0


@dataclass(frozen=True, eq=False, repr=False)
class CargoRequest:
    """A request to route an amount of cargo on a timetable."""

    origin: Origin
    destination: Annotated[PlaceLike, Option(Text("PLACE"), "The destination.", "to")]
    amount: float | None = None
    k: Annotated[int, how_many("routes")] = 1
    _: KW_ONLY
    date: ServiceDate = None
    between: Annotated[
        str | tuple[time, time], Option(Text("HH:MM-HH:MM"), "When vehicles may leave.")
    ] = "00:00-24:00"
    capacity: Annotated[
        float | str | Mapping[str, float] | None,
        Option(Text("bus=200,rail=2000"), "What a vehicle carries."),
    ] = None
    route_capacity: Annotated[
        Any, Option(File(), "A table of route_id and capacity.", "capacity_file")
    ] = None
    handling: Annotated[
        Duration,
        Option(Span(0, limits.HORIZON_SECONDS, needs_unit=True), "The time for each loading."),
    ] = 0
    max_walk: MaxWalk = DEFAULT_MAX_WALK
    algorithm: Annotated[str, Option(Text("NAME"), "The algorithm.")] = "auto"
    frontier: Annotated[bool, Option(Switch(), "Give the best route for every amount.")] = False
