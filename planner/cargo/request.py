"""The options of cargo, each declared once. docs/cargo.md defines them."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import time
from typing import Annotated, Any

from planner import limits
from planner.arguments import Duration
from planner.journeys.request import how_many
from planner.networks.request import PathCount, Undirected
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import Choice, Date, File, Measure, Span, Switch, Text
from planner.places.stop import PlaceLike
from planner.transfers.walk_router import DEFAULT_MAX_WALK

LARGEST_AMOUNT = 1e100

ServiceDate = Annotated[When, Option(Date(), "With a feed: the date. By default today.")]
MaxWalk = Annotated[
    float, Option(Measure(0, limits.WALK_METRES, "metres"), "With a feed: join stops by walks.")
]
Amount = Annotated[float | None, Option(Measure(0, LARGEST_AMOUNT, "units"), "How much to send.")]
Algorithm = Annotated[
    str,
    Option(
        Text("NAME"),
        "auto; for one path chen-chin, martins-santos, boffey; for K rosen, chen-yen, chen-lazy; "
        "undirected pascoal, chen-katoh; with --loops chen.",
    ),
]
Loops = Annotated[bool, Option(Switch(), "Paths may repeat nodes.")]
TimeLimit = Annotated[
    Duration,
    Option(Span(0, 24 * 3600), "When to stop improving a plan of shipments. By default 1m."),
]


@dataclass(frozen=True, eq=False, repr=False)
class QuickestRequest:
    """A request for the K quickest paths on a network."""

    network: Any
    source: Any
    target: Any
    amount: float
    k: PathCount = None
    _: KW_ONLY
    algorithm: Algorithm = "auto"
    undirected: Undirected = False
    loops: Loops = False


@dataclass(frozen=True, eq=False, repr=False)
class NetworkRequest:
    """A request for a feed's static network."""

    date: ServiceDate = None
    _: KW_ONLY
    max_walk: MaxWalk = 0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TransportOptions:
    """When cargo may travel on a timetable, on which vehicles, and how it is handled."""

    date: ServiceDate = None
    between: Annotated[
        str | tuple[time, time],
        Option(Text("HH:MM-HH:MM"), "With a feed: when cargo may be loaded. By default all day."),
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
        Option(
            Span(0, limits.HORIZON_SECONDS, needs_unit=True),
            "The time for each loading. By default 0s.",
        ),
    ] = 0
    max_walk: Annotated[
        float,
        Option(
            Measure(0, limits.WALK_METRES, "metres"),
            f"How far cargo is carried to or from a stop. By default {DEFAULT_MAX_WALK:g}.",
        ),
    ] = DEFAULT_MAX_WALK


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RouteOptions(TransportOptions):
    """Which single routes are listed."""

    algorithm: Algorithm = "auto"
    frontier: Annotated[bool, Option(Switch(), "Give the best path for every amount.")] = False
    rank: Annotated[
        str,
        Option(
            Choice("model", "timetable"),
            "With a feed: order routes by the model's estimate, which is the default, or by when "
            "their last unit really arrives.",
        ),
    ] = "model"


@dataclass(frozen=True, eq=False, repr=False)
class CargoRequest(RouteOptions):
    """A request for single routes for an amount of cargo on a timetable."""

    origin: PlaceLike
    destination: PlaceLike
    amount: Amount = None
    k: Annotated[int, how_many("routes")] = 1


@dataclass(frozen=True, eq=False, repr=False)
class SplitRequest(TransportOptions):
    """A request to split an amount of cargo over a timetable's vehicles."""

    origin: PlaceLike
    destination: PlaceLike
    amount: float


@dataclass(frozen=True, eq=False, repr=False)
class ShipmentsRequest(TransportOptions):
    """A request to plan many consignments on shared capacity."""

    shipments: Any
    _: KW_ONLY
    time_limit: TimeLimit = 60
    encoding: str | None = None
