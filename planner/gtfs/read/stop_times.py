"""Reading stop_times.txt."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from planner.engine.arrays import ByteArray, FloatArray, IntArray, Mask, first_of, ints, run_starts
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import FeedError
from planner.gtfs.read.fields import enum_value, enum_values, with_known_ids
from planner.gtfs.read.interpolation import interpolate
from planner.gtfs.read.shapes import distances_along_shape
from planner.gtfs.read.time_repair import repair_time_order
from planner.gtfs.read.trips import TripRows
from planner.model import call_notes
from planner.model.feed import Stops
from planner.model.texts import Texts
from planner.tables.table import Table
from planner.tables.values import INVALID, clock_seconds, whole_number


@dataclass(frozen=True)
class StopTimes:
    """Arrays by stop time, in order of trip and stop_sequence. A trip has two or more, or none."""

    first: IntArray  # by trip, and one more: its first stop time
    stop: IntArray
    sequence: IntArray  # stop_sequence
    arrival: IntArray  # seconds of the service day
    departure: IntArray
    flags: ByteArray  # BOARD and ALIGHT
    notes: ByteArray  # the bits of model/call_notes.py
    distance: FloatArray | None  # shape_dist_traveled or NaN; None if the feed has none
    headsign: IntArray  # into headsigns
    headsigns: Texts


@dataclass
class _Rows:
    """The usable rows, in order. A time is negative where it is blank."""

    index: IntArray  # into the table
    trip: IntArray
    arrival: IntArray
    departure: IntArray

    def keep(self, wanted: Mask) -> None:
        if not wanted.all():
            for field in fields(self):
                setattr(self, field.name, getattr(self, field.name)[wanted])


def read_stop_times(
    table: Table, trips: TripRows, stops: Stops, stop_index: dict[str, int]
) -> StopTimes:
    _check_columns(table)
    table = with_known_ids(table, "trip_id", trips.index, "trips.txt")
    table, on_demand = _without_on_demand(table, trips)
    table = with_known_ids(table, "stop_id", stop_index, "stops.txt")
    unreadable = table["stop_sequence"].parsed(whole_number) < 0
    table = table.without(unreadable, "stop_sequence is not a whole number", "stop_sequence")
    rows = _ordered_rows(table, trips)
    rows.keep(repair_time_order(table, rows.index, rows.trip, rows.arrival, rows.departure))
    rows.keep(_between_times(table, rows))
    first = _without_short_trips(rows, trips, on_demand)
    stop = table["stop_id"].looked_up(stop_index)[rows.index]
    is_blank = rows.arrival < 0
    distance = distances_along_shape(table, rows.index)
    if is_blank.any():
        interpolate(first, rows.arrival, rows.departure, distance, stop, stops)
    flags, notes = (bits[rows.index] for bits in _flags_and_notes(table))
    notes[is_blank] |= call_notes.APPROXIMATE
    return StopTimes(
        first=first,
        stop=stop,
        sequence=table["stop_sequence"].parsed(whole_number)[rows.index],
        arrival=rows.arrival,
        departure=rows.departure,
        flags=flags,
        notes=notes,
        distance=distance,
        headsign=table["stop_headsign"].codes[rows.index],
        headsigns=Texts.of(table["stop_headsign"].distinct),
    )


def _check_columns(table: Table) -> None:
    """GTFS lets only on-demand trips omit these columns, and those trips are not used."""
    for names in (("stop_id",), ("arrival_time", "departure_time")):
        if not any(name in table.columns for name in names):
            raise FeedError(
                f"{table.files[0]} has no column {' or '.join(names)}. Add it; on-demand service "
                "without stops and times cannot be planned."
            )


def _without_on_demand(table: Table, trips: TripRows) -> tuple[Table, IntArray]:
    """The other rows, and the trip of each on-demand row."""
    on_demand = np.zeros(len(table), dtype=bool)
    for name in ("location_id", "location_group_id", "start_pickup_drop_off_window"):
        if name in table.columns:
            on_demand |= ~table[name].is_blank()
    table.report("unused", on_demand, "on-demand service (GTFS-Flex) is not used", "trip_id")
    return table.where(~on_demand), table.where(on_demand)["trip_id"].looked_up(trips.index)


def _ordered_rows(table: Table, trips: TripRows) -> _Rows:
    trip = table["trip_id"].looked_up(trips.index)
    key = trip.astype(np.int64) << 32 | table["stop_sequence"].parsed(whole_number)
    order = ints(np.argsort(key, kind="stable"))
    is_new = run_starts(key[order])
    del key
    if not is_new.all():
        original = order[is_new][np.cumsum(is_new)[~is_new] - 1]
        table.report_repeats(order[~is_new], original, "trip_id", "stop_sequence")
        order = order[is_new]
    arrival, departure = (_times(table, name)[order] for name in ("arrival_time", "departure_time"))
    np.copyto(arrival, departure, where=arrival < 0)
    np.copyto(departure, arrival, where=departure < 0)
    return _Rows(order, trip[order], arrival, departure)


def _times(table: Table, name: str) -> IntArray:
    seconds = table[name].parsed(clock_seconds)
    table.report("skipped", seconds == INVALID, f"{name} is not HH:MM:SS; read as blank", name)
    return seconds


def _between_times(table: Table, rows: _Rows) -> Mask:
    """The rows from the first given time of each trip to its last. Others cannot be filled."""
    timed = np.flatnonzero(rows.arrival >= 0)
    if len(timed) == len(rows.trip):
        return np.ones(len(timed), dtype=bool)
    starts = run_starts(rows.trip[timed])
    edges = np.zeros(len(rows.trip) + 1, dtype=np.int8)
    edges[timed[starts]] += 1
    edges[timed[np.roll(starts, -1)] + 1] -= 1
    inside: Mask = np.cumsum(edges[:-1], dtype=np.int8) > 0
    problem = "no time at the start or the end of a trip"
    table.report("skipped", rows.index[~inside], problem, "trip_id", "stop_sequence")
    return inside


def _without_short_trips(rows: _Rows, trips: TripRows, on_demand: IntArray) -> IntArray:
    """Drop the trips with under two stop times from `rows`, and return `StopTimes.first`."""
    too_short = np.bincount(rows.trip, minlength=len(trips)) < 2
    rows.keep(~too_short[rows.trip])
    too_short[on_demand] = False
    trips.table.report("skipped", too_short, "fewer than two usable stop times", "trip_id")
    return first_of(rows.trip, len(trips))


def _flags_and_notes(table: Table) -> tuple[ByteArray, ByteArray]:
    flags = np.full(len(table), BOARD | ALIGHT, dtype=np.uint8)
    notes = np.zeros(len(table), dtype=np.uint8)
    for name, flag, phone, tell_driver in (
        ("pickup_type", BOARD, call_notes.PHONE_TO_BOARD, call_notes.TELL_DRIVER_TO_BOARD),
        ("drop_off_type", ALIGHT, call_notes.PHONE_TO_ALIGHT, call_notes.TELL_DRIVER_TO_ALIGHT),
    ):
        if name in table.columns:
            kind = enum_values(table, name, 3)
            flags[kind == 1] &= ~np.uint8(flag)
            notes[kind == 2] |= phone
            notes[kind == 3] |= tell_driver
    if "timepoint" in table.columns:
        notes[table["timepoint"].parsed(enum_value) == 0] |= call_notes.APPROXIMATE
    return flags, notes
