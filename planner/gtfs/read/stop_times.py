"""Reading stop_times.txt."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ByteArray, FloatArray, IntArray, Mask, first_of, ints, run_starts
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import FeedError
from planner.gtfs.read.calls import Calls
from planner.gtfs.read.fields import enum_value, enum_values, with_known_ids
from planner.gtfs.read.interpolation import interpolate
from planner.gtfs.read.repeated_stops import merge_repeated_stops
from planner.gtfs.read.shapes import distances_along_shape
from planner.gtfs.read.speeds import impossible_times
from planner.gtfs.read.time_repair import repair_time_order
from planner.gtfs.read.trips import TripRows
from planner.model import call_notes
from planner.model.feed import Stops
from planner.model.texts import Texts
from planner.tables.table import Table
from planner.tables.values import BLANK, INVALID, clock_seconds, whole_number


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


class CallRows(NamedTuple):
    table: Table
    calls: Calls
    on_demand: IntArray  # the trips that have on-demand rows


def read_calls(
    table: Table, trips: TripRows, stop_index: dict[str, int], on_demand: IntArray
) -> CallRows:
    """The rows that can be used, with their times in order."""
    _check_columns(table)
    table = with_known_ids(table, "trip_id", trips.index, "trips.txt")
    table = with_known_ids(table, "stop_id", stop_index, "stops.txt")
    unreadable = table["stop_sequence"].parsed(whole_number) < 0
    table = table.without(unreadable, "stop_sequence is not a whole number", "stop_sequence")
    calls = _ordered_calls(table, trips, stop_index)
    calls.keep(repair_time_order(table, calls.index, calls.trip, calls.arrival, calls.departure))
    inside = _between_times(calls)
    problem = "no time at the start or the end of a trip"
    table.report("skipped", calls.index[~inside], problem, "trip_id", "stop_sequence")
    calls.keep(inside)
    return CallRows(table, calls, on_demand)


def finish_stop_times(
    rows: CallRows, trips: TripRows, stops: Stops, trip_mode: IntArray
) -> StopTimes:
    """The steps that need the positions of stops, once those are checked."""
    table, calls, on_demand = rows
    flags, notes = _flags_and_notes(table)
    is_rough = notes[calls.index] & call_notes.APPROXIMATE > 0
    _blank_impossible_times(table, calls, impossible_times(calls, stops, trip_mode, is_rough))
    first = _without_short_trips(calls, trips, on_demand)
    flags, notes = flags[calls.index], notes[calls.index]
    if (is_blank := calls.arrival < 0).any():
        along = distances_along_shape(table, calls.index)
        interpolate(first, calls.arrival, calls.departure, along, calls.stop, stops)
        notes[is_blank] |= call_notes.APPROXIMATE
    is_repeat, keep = merge_repeated_stops(calls, flags, notes)
    problem = "the stop of the row before again; the rows count as one call"
    table.report("unused", calls.index[is_repeat], problem, "trip_id", "stop_id")
    calls.keep(keep)
    return StopTimes(
        first=first_of(calls.trip, len(trips)),
        stop=calls.stop,
        sequence=table["stop_sequence"].parsed(whole_number)[calls.index],
        arrival=calls.arrival,
        departure=calls.departure,
        flags=flags[keep],
        notes=notes[keep],
        distance=distances_along_shape(table, calls.index),
        headsign=table["stop_headsign"].codes[calls.index],
        headsigns=Texts.of(table["stop_headsign"].distinct),
    )


def _blank_impossible_times(table: Table, calls: Calls, wrong: Mask) -> None:
    """They are then interpolated, or dropped where the trip has no good time beyond them."""
    if not wrong.any():
        return
    problem, shown = "no vehicle can get there in that time", ("trip_id", "stop_id", "arrival_time")
    # If all trips are impossible, the positions are a sketch, and the feed is still of use.
    feed, good = table.file_numbers()[calls.index], (calls.arrival >= 0) & ~wrong
    is_kept = wrong & ~np.isin(feed, feed[good][~run_starts(calls.trip[good])])
    kept_problem = f"{problem}; it is used all the same, as no trip would be left"
    table.report("repaired", calls.index[is_kept], kept_problem, *shown)
    wrong = wrong & ~is_kept
    calls.arrival[wrong] = calls.departure[wrong] = BLANK
    inside = _between_times(calls)
    table.report("repaired", calls.index[wrong & inside], f"{problem}; it is interpolated", *shown)
    table.report("skipped", calls.index[~inside], problem, *shown)
    calls.keep(inside)


def _check_columns(table: Table) -> None:
    """GTFS lets only on-demand trips omit these columns."""
    for names in (("stop_id",), ("arrival_time", "departure_time")):
        if len(table) and not any(name in table.columns for name in names):
            raise FeedError(
                f"{table.files[0]} has no column {' or '.join(names)}. Add it; only on-demand "
                "rows, which have a pickup and drop-off window, can do without."
            )


def _ordered_calls(table: Table, trips: TripRows, stop_index: dict[str, int]) -> Calls:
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
    stop = table["stop_id"].looked_up(stop_index)[order]
    return Calls(order, trip[order], stop, arrival, departure)


def _times(table: Table, name: str) -> IntArray:
    seconds = table[name].parsed(clock_seconds)
    table.report("skipped", seconds == INVALID, f"{name} is not HH:MM:SS; read as blank", name)
    return seconds


def _between_times(calls: Calls) -> Mask:
    """The rows from the first given time of each trip to its last. Others cannot be filled."""
    timed = np.flatnonzero(calls.arrival >= 0)
    if len(timed) == len(calls.trip):
        return np.ones(len(timed), dtype=bool)
    starts = run_starts(calls.trip[timed])
    edges = np.zeros(len(calls.trip) + 1, dtype=np.int8)
    edges[timed[starts]] += 1
    edges[timed[np.roll(starts, -1)] + 1] -= 1
    inside: Mask = np.cumsum(edges[:-1], dtype=np.int8) > 0
    return inside


def _without_short_trips(calls: Calls, trips: TripRows, on_demand: IntArray) -> IntArray:
    """Drop the trips with under two stop times from `calls`, and return `StopTimes.first`."""
    too_short = np.bincount(calls.trip, minlength=len(trips)) < 2
    calls.keep(~too_short[calls.trip])
    too_short[on_demand] = False
    trips.table.report("skipped", too_short, "fewer than two usable stop times", "trip_id")
    return first_of(calls.trip, len(trips))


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
