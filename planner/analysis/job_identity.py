"""The identity of a travel time job, which a folder of parts stores.

It must stay the same when options, stored arrays or the store's format are added or changed. So it
names only the options that differ from their defaults, and has a digest for each array of a feed.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.analysis.points import Points
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.batch.job import Identity
from planner.engine.arrays import Array
from planner.journeys.request import RoutingOptions
from planner.model.feed import Feed
from planner.store import schema

if TYPE_CHECKING:
    from planner.analysis.job import ResultTable, TravelTimeJob

# Raise this with any change that gives other results for the same arrays and options.
RULES_REVISION = 2

# Stored names of what has no effect on a travel time.
_IGNORED = {
    "atlas",
    "has_demo_map",
    "fares",
    "on_demand",
    "summary",
    "shapes",
    "potentials",
    "town",
    "name_index",
    "shape_distances",
    "agency_phone",
}


def identity(job: TravelTimeJob) -> Identity:
    computers = [side.travel for side in job.sides]
    request = {
        "kind of result": job.table.kind,
        "date, time, window or percentiles": _json([changed_fields(c.sampling) for c in computers]),
        "routing options": _json([changed_options(computer) for computer in computers]),
        "origins": _digest(_as_given(job.origins)),
        "destinations": _digest(_as_given(job.destinations)),
        "columns or weights": _digest(table_settings(job.table)),
    }
    basis = {
        "feed or scenario": _feed_digests([c.context.feed for c in computers]),
        "origins or destinations": {
            f"{number}.{name}": _digest([place.numbers for place in points.places])
            for number, side in enumerate(job.sides)
            for name, points in (("origins", side.origins), ("destinations", side.destinations))
        },
        "routing rules": {"revision": str(RULES_REVISION)},
    }
    if job.table.kind == "breakdown" or any(c.options.budget for c in computers):
        for number, computer in enumerate(computers):
            for feed, fares in enumerate(computer.context.feed.fares):
                basis["feed or scenario"] |= _items(fares, f"{number}.fares.{feed}")
    for number, computer in enumerate(computers):
        if computer.uses_on_demand:
            basis["feed or scenario"] |= _items(computer.context.feed.on_demand, f"{number}.flex")
    return Identity(request, basis, release())


def release() -> str:
    version = import_module("planner").__version__
    return f"{version} (feed format {schema.FORMAT}, routing rules {RULES_REVISION})"


def changed_options(travel: TravelTimeComputer) -> dict[str, Any]:
    """By name. Routes and stops are given by id, as their numbers depend on the import."""
    feed, usual = travel.context.feed, travel.context.options.resolve(RoutingOptions())
    changed = dict(_differences(travel.options, usual))
    for name, ids in (("avoid_route", feed.routes.id), ("avoid_stop", feed.stops.id)):
        if name in changed:
            changed[name] = sorted(ids[number] for number in changed[name])
    return changed


def _differences(given: Any, usual: Any) -> Iterator[tuple[str, Any]]:
    """Between two NamedTuples of one type, and the NamedTuples within them."""
    for name, value, default in zip(given._fields, given, usual, strict=True):
        if hasattr(value, "_fields") and type(value) is type(default):
            yield from _differences(value, default)
        elif value != default:
            yield name, value


def table_settings(table: ResultTable) -> dict[str, Any]:
    """Those that differ from their defaults."""
    settings = {}
    for field in sorted(fields(table), key=lambda field: field.name):
        value = getattr(table, field.name)
        if isinstance(value, np.ndarray) or value != field.default:
            settings[field.name] = value
    return settings


def changed_fields(values: Any) -> dict[str, Any]:
    """The fields of a NamedTuple that differ from their defaults, or have none."""
    defaults = values._field_defaults
    return {
        name: value
        for name, value in values._asdict().items()
        if name not in defaults or value != defaults[name]
    }


def _as_given(points: Points) -> list[Any]:
    """The name of their file plays no part, and a stop's position belongs to the feed."""
    stops = (place.stop for place in points.places)
    return [points.ids, [stop.id or (stop.lat, stop.lon) for stop in stops]]


def _feed_digests(feeds: Iterable[Feed]) -> dict[str, str]:
    known: dict[Feed, dict[str, str]] = {}
    digests: dict[str, str] = {}
    for number, feed in enumerate(feeds):
        if feed not in known:
            known[feed] = dict(_items(feed, ""))
        digests |= {f"{number}{path}": digest for path, digest in known[feed].items()}
    return digests


def _items(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if is_dataclass(value):
        for field in fields(value):
            if (name := schema.stored_field_name(field.name)) not in _IGNORED:
                yield from _items(getattr(value, field.name), f"{path}.{name}")
    else:
        yield path, _array_digest(value) if isinstance(value, np.ndarray) else _digest(value)


def _array_digest(array: Array) -> str:
    """Of the values, whichever type holds them."""
    if array.dtype.kind == "f":
        dtype = "<f8"
        array = np.where(np.isnan(array), np.nan, array)  # NaN has several bit patterns
    else:
        low, high = (int(array.min()), int(array.max())) if array.size else (0, 0)
        dtype = "u1" if low >= 0 and high < 256 else "<i4" if max(-low, high) < 2**31 else "<i8"
    digest = hashlib.sha256(f"{dtype} {list(array.shape)}".encode())
    digest.update(np.ascontiguousarray(array, dtype).reshape(-1).data)
    return digest.hexdigest()[:16]


def _digest(value: Any) -> str:
    """The order of a mapping counts, as that of the columns does."""
    text = json.dumps(value, default=lambda array: np.asarray(array).tolist())
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _json(value: Any) -> str:
    return json.dumps(value, sort_keys=True, default=sorted)
