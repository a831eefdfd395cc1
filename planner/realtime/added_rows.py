"""Rows of `Trips` and `Routes` for the runs that have none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from planner.model.feed import Feed, Routes, Trips
from planner.model.texts import Texts
from planner.realtime.runs import NONE, Run

Rows = TypeVar("Rows", Routes, Trips)

UNKNOWN_ROUTE = {"id": "", "short_name": "Extra", "long_name": "", "color": "", "text_color": ""}
UNKNOWN_TRIP = {"shape": NONE, "no_wheelchair": False, "no_bikes": False}


def name_runs(feed: Feed, runs: Sequence[Run]) -> tuple[Routes, Trips, list[int]]:
    """The longer tables, and each run's row of the trips."""
    routes: dict[int, int] = {}  # from a route that an unknown one is like, to that one
    rows: list[tuple[int, dict[str, Any]]] = []
    numbers = []
    for run in runs:
        route = run.route
        if run.added and not run.added.has_route:
            route = routes.setdefault(route, len(feed.routes.id) + len(routes))
        model = run.added.model if run.added else int(feed.details.trip[run.vehicle])
        own = _own_fields(run, route)
        numbers.append(len(feed.trips.id) + len(rows) if own else model)
        if own:
            rows.append((max(model, 0), own))
    unknown = [(model, UNKNOWN_ROUTE) for model in routes]
    return _with_rows(feed.routes, unknown), _with_rows(feed.trips, rows), numbers


def _own_fields(run: Run, route: int) -> dict[str, Any]:
    if run.added is None:
        return {"shape": NONE, "headsign": ""} if run.is_rerouted else {}
    trip = run.added
    own = {"id": trip.id, "headsign": trip.headsign, "name": trip.name, "direction": trip.direction}
    return {**own, "route": route, **(UNKNOWN_TRIP if trip.model == NONE else {})}


def _with_rows(table: Rows, rows: Sequence[tuple[int, Mapping[str, Any]]]) -> Rows:
    """Each new row is a copy of an old one, but for the fields that it gives."""
    columns: dict[str, Any] = {}
    for part in fields(table) if rows else ():
        old = getattr(table, part.name)
        new = [own.get(part.name, old[model]) for model, own in rows]
        is_text = isinstance(old, Texts)
        columns[part.name] = with_texts(old, new) if is_text else appended(old, new)
    return replace(table, **columns)


def appended(old: Any, new: Any) -> Any:
    return np.concatenate((old, np.asarray(new, dtype=old.dtype)))


def with_texts(old: Texts, texts: Sequence[str]) -> Texts:
    new = Texts.of(texts)
    return Texts(appended(old.first, new.first[1:] + old.first[-1]), appended(old.utf8, new.utf8))
