"""The options for reading a network and ranking its paths, each declared once."""

from dataclasses import dataclass
from typing import Annotated, Any

from planner import limits
from planner.options.declarations import Option
from planner.options.kinds import Choice, Count, File, Measure, Switch, Text

LARGEST_TIME = 1e150
UNITS_AN_HOUR = {"seconds": 3600, "minutes": 60, "hours": 1}

Undirected = Annotated[bool, Option(Switch(), "Every arc runs both ways.")]
PathCount = Annotated[
    int | None, Option(Count(1, limits.PATHS), "How many paths.", more_flags=("-k",))
]
Positions = Annotated[Any, Option(File(), "For GeoJSON: id,lat,lon or a TNTP node file.")]
CostColumn = Annotated[str | None, Option(Text("COLUMN"), "The column to use as the cost.")]
NodeHours = Annotated[
    Any, Option(File(), "When nodes may be left: a table of node, with windows or departures.")
]
TimeUnit = Annotated[
    str | None,
    Option(Choice(*UNITS_AN_HOUR), "The unit of delays, if bandwidths are by the hour."),
]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReadingOptions:
    """How a network is read."""

    undirected: Undirected = False
    cost: CostColumn = None
    positions: Positions = None
    encoding: str | None = None
    nodes: NodeHours = None
    time_unit: TimeUnit = None


@dataclass(frozen=True, eq=False, repr=False)
class ReadRequest(ReadingOptions):
    source: Any


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RankingOptions:
    """Which paths are ranked, and how."""

    algorithm: Annotated[
        str,
        Option(
            Text("NAME"),
            "auto, yen, katoh, chang, sedeno-noda; with departures jin, deletion, time-expanded.",
        ),
    ] = "auto"
    undirected: Undirected = False
    longest: Annotated[bool, Option(Switch(), "Rank the longest paths of an acyclic network.")] = (
        False
    )
    start: Annotated[
        float,
        Option(
            Measure(-LARGEST_TIME, LARGEST_TIME, "time"),
            "With departures or windows: the earliest time to leave.",
        ),
    ] = 0
    max_overlap: Annotated[
        float | None,
        Option(
            Measure(0, 1, "share"),
            "List only paths that share at most this part of their cost with an earlier one.",
        ),
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class PathsRequest(RankingOptions):
    """A request for the K shortest paths between two nodes."""

    network: Any
    source: Any
    target: Any
    k: PathCount = None


@dataclass(frozen=True, eq=False, repr=False)
class PairsRequest(RankingOptions):
    """A request for the K shortest paths between many pairs of nodes."""

    network: Any
    pairs: Any
    k: PathCount = 10
