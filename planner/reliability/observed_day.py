"""The observed calls of one service date, and the file that holds them.

The file is users' data, which every later release must open. It names trips, routes and stops by
the feed's own ids and keeps the planned times, so it needs no feed to be understood. It is a zip of
NumPy arrays: `format`, `names` (JSON in UTF-8) and the fields of `CallColumns`.
"""

from __future__ import annotations

import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from planner.engine.arrays import Array, IntArray, ints, run_starts
from planner.errors import FeedError

FORMAT = 1
NONE = -1
ARRIVAL, DEPARTURE = 1, 2
BOTH_ENDS = ARRIVAL | DEPARTURE

_DAMAGED = (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error)
_Row = TypeVar("_Row")


class ObservedTrip(NamedTuple):
    id: str
    name: str  # trip_short_name
    route_id: str
    route_name: str
    mode: str


class ObservedStop(NamedTuple):
    id: str
    name: str


class CallColumns(NamedTuple):
    """By call. Times are seconds of the service day."""

    trip: IntArray  # into the day's trips
    start: IntArray  # the run's planned first departure
    has_headway: IntArray  # 1 if the trip has several runs a day, which `start` tells apart
    sequence: IntArray  # stop_sequence
    stop: IntArray  # these three are into the day's stops
    previous_stop: IntArray  # NONE at the trip's start
    next_stop: IntArray  # NONE at its end
    arrival: IntArray  # planned
    departure: IntArray
    arrival_delay: IntArray  # 0 if cancelled
    departure_delay: IntArray
    is_cancelled: IntArray
    stated: IntArray  # ARRIVAL and DEPARTURE: the delays that were observed, and not copied

    def take(self, rows: Array) -> CallColumns:
        return CallColumns._make(column[rows] for column in self)


@dataclass(frozen=True, eq=False)
class ObservedDay:
    """Each call once, in order of run and then of stop_sequence."""

    trips: list[ObservedTrip]
    stops: list[ObservedStop]
    calls: CallColumns

    def __len__(self) -> int:
        return len(self.calls.trip)

    def run_numbers(self) -> IntArray:
        """By call: its run, counted from 0."""
        calls = self.calls
        return ints(np.cumsum(run_starts(calls.trip, calls.start * calls.has_headway)) - 1)

    def without_repeats(self) -> ObservedDay:
        """Sorted, and with the last row of each call; but an end that it lacks stays as it was."""
        calls, numbers = self.calls, dict[str, int]()
        trip = ints([numbers.setdefault(one.id, len(numbers)) for one in self.trips])[calls.trip]
        key = trip, calls.start * calls.has_headway, calls.sequence
        order = np.lexsort((-np.arange(len(trip)), *reversed(key)))
        is_last = run_starts(*(column[order] for column in key))
        kept, call = calls.take(order[is_last]), np.cumsum(is_last) - 1
        for end, name in ((ARRIVAL, "arrival_delay"), (DEPARTURE, "departure_delay")):
            rows = np.flatnonzero((calls.stated[order] & end != 0) & (kept.is_cancelled[call] == 0))
            rows = rows[run_starts(call[rows])]
            getattr(kept, name)[call[rows]] = getattr(calls, name)[order[rows]]
            kept.stated[call[rows]] |= end
        return ObservedDay(self.trips, self.stops, kept)

    def updated_by(self, newer: ObservedDay) -> ObservedDay:
        trips, trip_of = _united(self.trips, newer.trips)
        stops, stop_of = _united(self.stops, newer.stops)
        own = newer.calls
        renumbered = own._replace(
            trip=trip_of[own.trip],
            stop=stop_of[own.stop],
            previous_stop=stop_of[own.previous_stop],
            next_stop=stop_of[own.next_stop],
        )
        joined = CallColumns._make(map(np.concatenate, zip(self.calls, renumbered, strict=True)))
        return ObservedDay(trips, stops, joined).without_repeats()


def _united(older: list[_Row], newer: list[_Row]) -> tuple[list[_Row], IntArray]:
    """All rows, and the number among them of each newer one. NONE stays NONE."""
    numbers = {row: number for number, row in enumerate(dict.fromkeys([*older, *newer]))}
    return list(numbers), ints([*(numbers[row] for row in newer), NONE])


def write_day(day: ObservedDay, path: Path) -> None:
    names = json.dumps({"trips": day.trips, "stops": day.stops}).encode()
    arrays = {"format": ints([FORMAT]), "names": np.frombuffer(names, np.uint8)}
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays, **day.calls._asdict())  # type: ignore[arg-type]


def read_day(path: Path) -> ObservedDay:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            is_known = arrays["format"].item() <= FORMAT
            day = _day_from(arrays) if is_known else None
    except _DAMAGED:
        raise FeedError(
            f"The observations in {path} are damaged or cannot be read. Restore that file, or "
            f"remove it with `planner observe --remove --feed NAME --date {path.stem}`."
        ) from None
    if day is None:
        raise FeedError(f"The observations in {path} are from a later release. Upgrade planner.")
    return day


def _day_from(arrays: np.lib.npyio.NpzFile) -> ObservedDay:
    names = json.loads(arrays["names"].tobytes())
    columns = {"stated": BOTH_ENDS * (1 - arrays["is_cancelled"])} | dict(arrays)  # it is optional
    return ObservedDay(
        [ObservedTrip(*row) for row in names["trips"]],
        [ObservedStop(*row) for row in names["stops"]],
        CallColumns._make(ints(columns[name]) for name in CallColumns._fields),
    )
