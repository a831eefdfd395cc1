"""The options of journeys and departure boards, each declared once.

The Python keywords, the flags and the HTTP parameters all derive from these fields.
docs/journeys.md defines what each option means.
"""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Literal

from planner import limits
from planner.arguments import Duration
from planner.journeys.street_modes import StreetOptions
from planner.journeys.vias.options import Stays
from planner.options.dates import When
from planner.options.declarations import Option
from planner.options.kinds import (
    Chance,
    Choice,
    Count,
    Date,
    DateAndTime,
    Measure,
    Span,
    Switch,
    Text,
    Texts,
)
from planner.places.box import BoxLike
from planner.places.stop import PlaceLike
from planner.transfers.walk_router import DEFAULT_MAX_WALK, DEFAULT_MIN_TRANSFER

PLACE_FORMS = "a stop's id, code or name, an address or place on the map, or LAT,LON"
DEFAULT_HORIZON = timedelta(hours=24)
TRANSFER_SPAN = Span(0, limits.CHANGE_SECONDS)

Origin = Annotated[PlaceLike, Option(Text("PLACE"), f"The origin: {PLACE_FORMS}.", "from")]
Moment = Annotated[
    When,
    Option(DateAndTime("The local time. By default now."), "The date. By default today."),
]
Horizon = Annotated[
    Duration,
    Option(Span(1, limits.HORIZON_SECONDS, needs_unit=True), "How far from that time to search."),
]
AsRun = Annotated[When, Option(Date(), "Use the times that were observed on this date.")]


def how_many(what: str) -> Option:
    return Option(Count(1, limits.JOURNEYS), f"How many {what}.", more_flags=("-k",))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BoardingOptions:
    """Which vehicles may be boarded, and how far away. Every search takes these."""

    modes: Annotated[
        str | Iterable[str] | None, Option(Texts("bus,rail"), "Use only these modes of transport.")
    ] = None
    avoid_route: Annotated[
        str | Iterable[str] | None, Option(Texts("ROUTE"), "Leave out this route, by id or name.")
    ] = None
    wheelchair: Annotated[
        bool, Option(Switch(), "Leave out what the feed marks as not accessible.")
    ] = False
    bikes: Annotated[
        bool, Option(Switch(), "Take a bike along: leave out trips that take none.")
    ] = False
    max_access: Annotated[
        float,
        Option(
            Measure(0, limits.ACCESS_METRES, "metres"), "The longest walk to or from a coordinate."
        ),
    ] = 1000.0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RoutingOptions(BoardingOptions):
    """How one may walk and change. Journeys and every travel time analysis take these."""

    avoid_stop: Annotated[
        PlaceLike | Iterable[PlaceLike] | None,
        Option(Texts("STOP"), "Do not board or alight at this stop."),
    ] = None
    max_transfers: Annotated[int, Option(Count(0, limits.TRANSFERS), "The most changes.")] = 4
    min_transfer: Annotated[Duration, Option(TRANSFER_SPAN, "The least time for a change.")] = (
        DEFAULT_MIN_TRANSFER
    )
    max_walk: Annotated[
        float,
        Option(Measure(0, limits.WALK_METRES, "metres"), "The longest walk between two stops."),
    ] = DEFAULT_MAX_WALK
    max_direct: Annotated[
        float,
        Option(
            Measure(0, limits.ACCESS_METRES, "metres"),
            "The longest journey on foot alone, to or from a coordinate.",
        ),
    ] = 2000.0
    walk_speed: Annotated[
        float | None,
        Option(Measure(0.1, 100, "km/h"), "Walking speed. By default 4.8 on streets, else 3.6."),
    ] = None
    stay_seated: Annotated[
        bool, Option(Switch(), "Stay on board where a vehicle continues as another trip.")
    ] = True
    rider: Annotated[
        str | None, Option(Text("ID"), "Price for this rider category, such as a child.")
    ] = None
    fare_medium: Annotated[
        str | None, Option(Text("ID"), "Price for this way to pay, such as a card or an app.")
    ] = None
    max_fare: Annotated[
        float | Decimal | str | None,
        Option(Text("AMOUNT"), "Use only journeys that are known to cost at most this."),
    ] = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ListOptions(RoutingOptions):
    """Which of the possible journeys are listed."""

    list: Annotated[
        Literal["distinct", "best", "all"],
        Option(
            Choice("distinct", "best", "all"),
            "distinct: the useful alternatives; best: the Pareto set; all: every journey.",
        ),
    ] = "distinct"
    horizon: Horizon = DEFAULT_HORIZON
    slack: Annotated[
        Duration, Option(TRANSFER_SPAN, "How much longer a journey on other lines may take.")
    ] = 300
    change_cost: Annotated[
        Duration, Option(TRANSFER_SPAN, "The time that each extra change must save.")
    ] = 120
    variants: Annotated[
        bool,
        Option(Switch(), "Also list worse variants, such as an earlier bus to the same train."),
    ] = False


@dataclass(frozen=True, eq=False, repr=False)
class JourneyRequest(StreetOptions, ListOptions):
    """A request for the K earliest journeys between two places."""

    origin: Origin
    destination: Annotated[
        PlaceLike, Option(Text("PLACE"), f"The destination: {PLACE_FORMS}.", "to")
    ]
    at: Moment = None
    k: Annotated[int, how_many("journeys")] = 5
    _: KW_ONLY
    arrive_by: Annotated[bool, Option(Switch(), "Arrive by that time, instead of leaving.")] = False
    page: Annotated[
        int,
        Option(
            Count(-limits.JOURNEYS, limits.JOURNEYS),
            "1 for the next later journeys, -1 for the earlier ones.",
        ),
    ] = 0
    via: Annotated[
        PlaceLike | Iterable[PlaceLike] | None,
        Option(Texts("STOP"), "Call at this stop, on board or by changing; at several, in order."),
    ] = None
    via_stay: Annotated[
        Duration | Iterable[Duration] | None,
        Option(Stays("DURATION"), "Get off there and stay so long: one for all vias, or for each."),
    ] = None
    on_demand: Annotated[bool, Option(Switch(), "Use on-demand rides, which must be booked.")] = (
        True
    )
    booked_at: Annotated[
        When, Option(Text("TIME"), "Leave out on-demand rides that can no longer be booked then.")
    ] = None
    min_chance: Annotated[
        float | None,
        Option(Chance(), "List only journeys that work at least so often, by observed running."),
    ] = None
    fallbacks: Annotated[
        bool, Option(Switch(), "For each change, give the next way on if it is missed.")
    ] = False
    as_run: AsRun = None


@dataclass(frozen=True, eq=False, repr=False)
class DepartureRequest(BoardingOptions):
    """A request for the next departures from a place."""

    stop: Annotated[PlaceLike, Option(Text("STOP"), f"The place: {PLACE_FORMS}.", is_argument=True)]
    at: Moment = None
    k: Annotated[int, how_many("departures")] = 10
    _: KW_ONLY
    horizon: Horizon = DEFAULT_HORIZON
    as_run: AsRun = None


@dataclass(frozen=True, eq=False, repr=False)
class ArrivalRequest(DepartureRequest):
    """A request for the next arrivals at a place."""

    k: Annotated[int, how_many("arrivals")] = 10


@dataclass(frozen=True, eq=False, repr=False)
class TripRequest:
    """A request for one run of a trip."""

    trip: Annotated[
        str,
        Option(Text("ID"), "The run_id of a leg or a departure, or a trip_id.", is_argument=True),
    ]
    at: Annotated[
        When,
        Option(
            DateAndTime("For a trip_id with several runs a day. By default now."),
            "For a trip_id: the date. By default today.",
        ),
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class VehicleRequest:
    """A request for the positions of vehicles."""

    at: Annotated[
        When,
        Option(
            DateAndTime("The time of a capture to replay. By default now."),
            "The date of a capture to replay. By default today.",
        ),
    ] = None
    _: KW_ONLY
    box: Annotated[
        BoxLike | None,
        Option(Text("S,W,N,E"), "Only vehicles in this box: SOUTH,WEST,NORTH,EAST in degrees."),
    ] = None
    route_id: Annotated[
        str | Iterable[str] | None, Option(Texts("ID"), "Only the vehicles of this route.")
    ] = None
