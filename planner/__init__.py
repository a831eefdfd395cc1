"""A transit journey planner: the K earliest journeys on any GTFS feed.

>>> import planner
>>> journeys = planner.load("demo").journeys("A", "B", at="2026-03-04 08:00", k=5)
>>> len(journeys)
5

The names in `__all__` are the public API. The modules beneath them may change in any release.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from planner.errors import FeedError, PlaceError, PlannerError, PlannerWarning, QueryError

if TYPE_CHECKING:
    from planner.corridors.shipments import CargoLeg, Shipment, Shipments
    from planner.findings import Finding
    from planner.gtfs.live.message import Alert
    from planner.gtfs.live.readings import Realtime
    from planner.info import FeedInfo
    from planner.journeys.departures import Departure, Departures
    from planner.journeys.journey import Call, Journey, Leg
    from planner.journeys.results import Journeys
    from planner.library import check, feeds, import_feed, load, remove_feed
    from planner.networks.network import Network
    from planner.networks.paths import Path, Paths
    from planner.networks.quickest import (
        CargoPath,
        Frontier,
        FrontierPath,
        quickest_frontier,
        quickest_paths,
    )
    from planner.networks.reading import read_network
    from planner.networks.shortest import shortest_paths
    from planner.places.stop import Stop
    from planner.timetable import Timetable

__version__ = "0.1.0"

__all__ = [
    "Alert",
    "Call",
    "CargoLeg",
    "CargoPath",
    "Departure",
    "Departures",
    "FeedError",
    "FeedInfo",
    "Finding",
    "Frontier",
    "FrontierPath",
    "Journey",
    "Journeys",
    "Leg",
    "Network",
    "Path",
    "Paths",
    "PlaceError",
    "PlannerError",
    "PlannerWarning",
    "QueryError",
    "Realtime",
    "Shipment",
    "Shipments",
    "Stop",
    "Timetable",
    "check",
    "feeds",
    "import_feed",
    "load",
    "quickest_frontier",
    "quickest_paths",
    "read_network",
    "remove_feed",
    "shortest_paths",
]

_HOMES = {
    "corridors.shipments": ("CargoLeg", "Shipment", "Shipments"),
    "findings": ("Finding",),
    "gtfs.live.message": ("Alert",),
    "gtfs.live.readings": ("Realtime",),
    "info": ("FeedInfo",),
    "journeys.departures": ("Departure", "Departures"),
    "journeys.journey": ("Call", "Journey", "Leg"),
    "journeys.results": ("Journeys",),
    "library": ("check", "feeds", "import_feed", "load", "remove_feed"),
    "networks.network": ("Network",),
    "networks.paths": ("Path", "Paths"),
    "networks.quickest": (
        "CargoPath",
        "Frontier",
        "FrontierPath",
        "quickest_frontier",
        "quickest_paths",
    ),
    "networks.reading": ("read_network",),
    "networks.shortest": ("shortest_paths",),
    "places.stop": ("Stop",),
    "timetable": ("Timetable",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"planner.{module}"), name)
        raise AttributeError(f"module 'planner' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
