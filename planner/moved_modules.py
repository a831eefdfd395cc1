"""Forwards the modules of earlier releases to where their names are now.

A pickle names each class by its module, and programs may import a public name from its module.
When such a name moves, list it here. Its old module must then be gone: one that still exists is
imported as it is.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# By old module and name: the present module, followed by `:name` if that changed too.
MOVED = {
    "planner.corridors.shipments": dict.fromkeys(("CargoLeg", "Shipment", "Shipments"), "planner"),
    "planner.gtfs.live.message": {"Alert": "planner"},
    "planner.gtfs.live.readings": {"Realtime": "planner"},
    "planner.info": {"FeedInfo": "planner"},
    "planner.journeys.options": {"Filters": "planner.journeys.filters"},
    "planner.library": dict.fromkeys(
        ("check", "feeds", "import_feed", "load", "remove_feed"), "planner"
    ),
    "planner.networks.quickest": dict.fromkeys(
        ("CargoPath", "Frontier", "FrontierPath", "quickest_frontier", "quickest_paths"), "planner"
    ),
    "planner.networks.reading": {"read_network": "planner"},
    "planner.networks.shortest": {"shortest_paths": "planner"},
    "planner.timetable": {"Timetable": "planner"},
}


class _Forwarder:
    """A finder and loader for `sys.meta_path`. It comes last, so it sees only missing modules."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        is_package = any(old.startswith(f"{name}.") for old in MOVED)
        if name not in MOVED and not is_package:
            return None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for old_name, home in MOVED.get(module.__name__, {}).items():
            present, _, name = home.partition(":")
            setattr(module, old_name, getattr(import_module(present), name or old_name))


def forward_old_modules() -> None:
    sys.meta_path.append(_Forwarder())
