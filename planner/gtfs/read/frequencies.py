"""Reading frequencies.txt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner import limits
from planner.engine.arrays import IntArray, Mask, ranges, run_starts
from planner.errors import FeedError
from planner.gtfs.read.fields import (
    enum_values,
    with_known_ids,
)
from planner.gtfs.read.trips import TripRows
from planner.model.service_days import DAY
from planner.tables.table import Table
from planner.tables.values import clock_seconds, whole_number

LATEST_WRAPPED_END = 6 * 3600  # an end_time up to this, before its start_time, is the next day
SHOWN = ("trip_id", "start_time", "end_time")


@dataclass(frozen=True)
class Frequencies:
    """The departures that frequencies.txt stands for."""

    trip: IntArray  # by departure
    start: IntArray  # by departure: seconds of the service day
    is_inexact: Mask  # by departure: exact_times is 0
    is_template: Mask  # by trip: it has frequencies, so its stop times give only running times


def read_frequencies(table: Table, trips: TripRows) -> Frequencies:
    table = with_known_ids(table, "trip_id", trips.index, "trips.txt")
    is_template = np.zeros(len(trips), dtype=bool)
    is_template[table["trip_id"].looked_up(trips.index)] = True
    table = table.with_unique("trip_id", "start_time")
    start, end = (table[name].parsed(clock_seconds) for name in ("start_time", "end_time"))
    headway = table["headway_secs"].parsed(whole_number)
    wraps = (end >= 0) & (end < start) & (end <= LATEST_WRAPPED_END) & (start < end + DAY)
    table.report("repaired", wraps, "end_time wraps at midnight; 24 hours are added", *SHOWN)
    end[wraps] += DAY
    bad_span, bad_headway = (start < 0) | (end <= start), headway <= 0
    table.report("skipped", bad_span, "no time from start to end, so no vehicles", *SHOWN)
    table.report("skipped", bad_headway, "no headway, so no vehicles", "trip_id", "headway_secs")
    count = np.where(bad_span | bad_headway, 0, -((start - end) // np.maximum(headway, 1)))
    _check_departures(table, count)
    row = np.repeat(np.arange(len(table)), count)
    trip = table["trip_id"].looked_up(trips.index)[row]
    times = start[row] + headway[row] * ranges(np.zeros_like(count), count)
    order = np.lexsort((times, trip))
    order = order[run_starts(trip[order], times[order])]  # overlapping rows repeat a departure
    is_inexact = enum_values(table, "exact_times", 1)[row] == 0
    return Frequencies(trip[order], times[order], is_inexact[order], is_template)


def _check_departures(table: Table, count: IntArray) -> None:
    total = int(count.sum(dtype=np.int64))
    if total > limits.FREQUENCY_DEPARTURES:
        worst = int(count.argmax())
        raise FeedError(
            f"{table.files[table.file_numbers()[worst]]} makes {total:,} departures, past the "
            f"limit of {limits.FREQUENCY_DEPARTURES:,}. Row {table.rows[worst]} alone makes "
            f"{count[worst]:,}: check that headway_secs is in seconds."
        )
