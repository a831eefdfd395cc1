"""New rows of `Trips` and `Routes`, for runs that differ from their planned row."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import Array
from planner.model.feed import Feed, Routes, Trips
from planner.model.texts import Texts
from planner.realtime.runs import NONE, Run

Rows = TypeVar("Rows", Routes, Trips)
Changes: TypeAlias = Mapping[str, str | int]  # by field

UNKNOWN_ROUTE = {"id": "", "short_name": "Extra", "long_name": "", "color": "", "text_color": ""}
UNKNOWN_TRIP: Changes = {"headsign": "", "shape": NONE, "no_wheelchair": False, "no_bikes": False}


def add_trip_rows(feed: Feed, runs: Sequence[Run]) -> tuple[Routes, Trips, list[int]]:
    """The routes and trips with the new rows, and each run's row in the trips."""
    routes: dict[int, int] = {}  # from a planned route to the new route that takes its mode
    rows: list[tuple[int, Changes]] = []
    numbers = []
    for run in runs:
        route = run.route
        if run.added and not run.added.has_route:
            route = routes.setdefault(route, len(feed.routes.id) + len(routes))
        original = run.added.original if run.added else int(feed.details.trip[run.network_trip])
        changed = _changed_fields(run, route)
        numbers.append(len(feed.trips.id) + len(rows) if changed else original)
        if changed:
            rows.append((max(original, 0), changed))
    unknown = [(original, UNKNOWN_ROUTE) for original in routes]
    return _with_rows(feed.routes, unknown), _with_rows(feed.trips, rows), numbers


def _changed_fields(run: Run, route: int) -> Changes:
    changed: dict[str, str | int] = {}
    if trip := run.added:
        changed |= {"id": trip.id, "name": "", "direction": trip.direction, "route": route}
        changed["block"] = NONE
        changed |= UNKNOWN_TRIP if trip.original == NONE else {}
    elif run.is_rerouted:
        changed |= {"shape": NONE, "headsign": ""}
    if run.name:
        changed["name"] = run.name
    if run.no_wheelchair is not None:
        changed["no_wheelchair"] = run.no_wheelchair
    return changed


def _with_rows(table: Rows, rows: Sequence[tuple[int, Changes]]) -> Rows:
    """Each new row is a copy of an old one, with the given fields changed."""
    columns: dict[str, Any] = {}
    for part in fields(table) if rows else ():
        old = getattr(table, part.name)
        new: list[Any] = [changed.get(part.name, old[original]) for original, changed in rows]
        is_text = isinstance(old, Texts)
        columns[part.name] = with_texts(old, new) if is_text else appended(old, new)
    return replace(table, **columns)


def appended(old: Array, new: ArrayLike) -> Array:
    return np.concatenate((old, np.asarray(new, dtype=old.dtype)))


def with_texts(old: Texts, texts: Sequence[str]) -> Texts:
    new = Texts.of(texts)
    return Texts(appended(old.first, new.first[1:] + old.first[-1]), appended(old.utf8, new.utf8))
