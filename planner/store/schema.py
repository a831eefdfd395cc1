"""The classes and fields of a stored feed, under the names that they have in the file.

A class or field that is renamed in the code keeps its stored name, so the format stays the same.
"""

from __future__ import annotations

from dataclasses import is_dataclass

from planner.engine.roads import graph as road_graph
from planner.engine.streets import network as streets
from planner.engine.transit import network, transfers
from planner.model import atlas, fares, feed, on_demand, roads, service_days, texts

FORMAT = 3

# From the name in the code to the name in the file.
_STORED_CLASS_NAMES = {
    "ConstrainedTransfers": "ChangeRules",
    "InSeatTransfers": "Links",
    "TransferArcs": "ChangeArcs",
    "TransferModel": "Ground",
    "Transfers": "Changes",
    "TransitNetwork": "Network",
    "TripDetails": "Details",
}
_STORED_FIELD_NAMES = {"in_seat": "links", "transfer_model": "ground", "transfers": "changes"}
_FIELD_NAMES = {stored: name for name, stored in _STORED_FIELD_NAMES.items()}


def stored_class_name(cls: type) -> str:
    return _STORED_CLASS_NAMES.get(cls.__name__, cls.__name__)


def stored_field_name(name: str) -> str:
    return _STORED_FIELD_NAMES.get(name, name)


def field_name(stored_name: str) -> str:
    return _FIELD_NAMES.get(stored_name, stored_name)


_ENGINE_MODULES = (transfers, network, streets, road_graph)
_MODEL_MODULES = (atlas, fares, feed, on_demand, roads, service_days, texts)
CLASSES = {
    stored_class_name(value): value
    for module in (*_ENGINE_MODULES, *_MODEL_MODULES)
    for value in vars(module).values()
    if isinstance(value, type) and is_dataclass(value)
}
