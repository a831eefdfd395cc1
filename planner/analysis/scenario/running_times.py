"""Edits to how long trips take. A trip starts when it did."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from planner import arguments
from planner.analysis.scenario.draft import Draft
from planner.analysis.scenario.selection import Entry, Segment, change_each
from planner.engine.arrays import Array
from planner.errors import QueryError
from planner.gtfs.edit.changes import Trip


def speed(draft: Draft, entry: Entry) -> None:
    factor = arguments.measure("factor", entry["factor"], 0.1, 10, "times the speed")
    segment = Segment(draft, entry)

    def change(trip: Trip) -> Trip | None:
        if not (stretch := segment.within(trip)):
            return None
        steps = _steps(trip)
        steps[2 * stretch.first + 1 : 2 * stretch.last] /= factor
        return _with_steps(trip, steps)

    change_each(draft, entry, change)


def dwell(draft: Draft, entry: Entry) -> None:
    if ("time" in entry) == ("extra" in entry):
        raise QueryError('It needs either time, such as "20s", or extra, such as "-10s".')
    key = "time" if "time" in entry else "extra"
    seconds, segment = _signed_seconds(key, entry[key]), Segment(draft, entry)
    stops = list(draft.context.routing.places.stops_of("stop", entry.get("stop")))

    def change(trip: Trip) -> Trip | None:
        if not (stretch := segment.within(trip)):
            return None
        calls = np.arange(max(stretch.first, 1), min(stretch.last + 1, len(trip.stops) - 1))
        calls = calls[(trip.flags[calls] != 0) & (np.isin(trip.stops[calls], stops) | (not stops))]
        steps = _steps(trip)
        steps[2 * calls] = seconds + steps[2 * calls] * (key == "extra")
        # Many feeds hide the dwell in the running time, from which a saving then comes.
        steps[2 * calls + 1] += np.minimum(steps[2 * calls], 0)
        return _with_steps(trip, np.maximum(steps, 0)) if len(calls) else None

    change_each(draft, entry, change)


def _signed_seconds(key: str, given: Any) -> int:
    is_saving = key == "extra" and str(given).startswith("-")
    amount = str(given).lstrip("+-") if key == "extra" and isinstance(given, str | int) else given
    return (-1 if is_saving else 1) * arguments.seconds(key, amount, 0, 3600)


def _steps(trip: Trip) -> Array:
    """In turn, the dwell at a call and the run to the next."""
    return np.diff(trip.times.ravel()).astype(float)


def _with_steps(trip: Trip, steps: Array) -> Trip:
    after_start = np.rint(np.concatenate(([-steps[0], 0], np.cumsum(steps[1:]))))
    return replace(trip, times=(trip.start + after_start.astype(np.int64)).reshape(-1, 2))
