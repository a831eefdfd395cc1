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
from planner.text import quoted

ROUNDING = 60  # seconds; in a feed of whole minutes, a shorter run may seem to take no time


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
        saving = np.maximum(-steps[2 * calls], 0)
        _check_saving(draft, trip, calls, saving)
        steps[2 * calls + 1] -= saving
        return _with_steps(trip, np.maximum(steps, 0)) if len(calls) else None

    change_each(draft, entry, change)


def _check_saving(draft: Draft, trip: Trip, calls: Array, saving: Array) -> None:
    """`saving` is what comes out of the run from each of these calls."""
    runs = _steps(trip)[1::2]
    if (used_up := calls[(saving >= ROUNDING) & (saving >= runs[calls])]).size:
        start, end = map(draft.stop_name, trip.stops[used_up[0] :][:2].tolist())
        raise QueryError(
            f"The saving uses up all {runs[used_up[0]]:.0f} seconds of the run from "
            f"{quoted(start)} to {quoted(end)}. Save less, or name the places as stop."
        )
    if np.minimum(saving, runs[calls]).sum() > runs.sum() / 3:
        draft.warn(
            "implausible_speed",
            "It takes over a third off the running time of some trips. Check their speed.",
        )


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
