"""trips.txt, frequencies.txt and shapes.txt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner import limits
from planner.engine.arrays import IntArray, Mask, first_of, ints, ranges, run_starts
from planner.errors import FeedError
from planner.gtfs.read.fields import SKIPPED, choice, index_of, keyed_by, texts, with_known
from planner.model.feed import Shapes, Trips
from planner.model.service_days import DAY
from planner.tables.table import Table
from planner.tables.values import clock_seconds, numbers, whole_number

LATEST_WRAPPED_END = 6 * 3600
SPAN = ("trip_id", "start_time", "end_time")


@dataclass(frozen=True)
class TripRows:
    trips: Trips
    index: dict[str, int]
    block: IntArray
    table: Table


@dataclass(frozen=True)
class Frequencies:
    """The vehicles that frequencies.txt starts."""

    trip: IntArray
    start: IntArray
    is_inexact: Mask
    is_template: Mask  # by trip: its own times are only offsets


def read_trips(
    table: Table, routes: dict[str, int], services: dict[str, int], shapes: dict[str, int]
) -> TripRows:
    table = keyed_by(table, "trip_id")
    index = dict.fromkeys(table["trip_id"].texts(), SKIPPED)
    table = with_known(table, "route_id", routes, "routes.txt")
    table = with_known(table, "service_id", services, "calendar.txt or calendar_dates.txt")
    shape = table["shape_id"].looked_up(shapes)
    unknown = (shape < 0) & ~table["shape_id"].is_blank()
    table.report("repaired", unknown, "shape_id is not in shapes.txt; read as blank", "shape_id")
    trips = Trips(
        id=texts(table, "trip_id"),
        headsign=texts(table, "trip_headsign"),
        name=texts(table, "trip_short_name"),
        route=table["route_id"].looked_up(routes),
        service=table["service_id"].looked_up(services),
        direction=choice(table, "direction_id", 1, default=-1),
        shape=shape,
        no_wheelchair=choice(table, "wheelchair_accessible", 2) == 2,
        no_bikes=choice(table, "bikes_allowed", 2) == 2,
    )
    block = ints(np.where(table["block_id"].is_blank(), -1, table["block_id"].codes))
    return TripRows(trips, index | index_of(table, "trip_id"), block, table)


def read_frequencies(table: Table, trips: TripRows) -> Frequencies:
    table = with_known(table, "trip_id", trips.index, "trips.txt")
    is_template = np.zeros(len(trips.block), dtype=bool)
    is_template[table["trip_id"].looked_up(trips.index)] = True
    table = table.with_unique("trip_id", "start_time")
    start, end = (table[name].parsed(clock_seconds) for name in ("start_time", "end_time"))
    headway = table["headway_secs"].parsed(whole_number)
    wraps = (end >= 0) & (end < start) & (end <= LATEST_WRAPPED_END) & (start < end + DAY)
    table.report("repaired", wraps, "end_time wraps at midnight; 24 hours are added", *SPAN)
    end[wraps] += DAY
    bad_span, bad_headway = (start < 0) | (end <= start), headway <= 0
    table.report("skipped", bad_span, "no time from start to end, so no vehicles", *SPAN)
    table.report("skipped", bad_headway, "no headway, so no vehicles", "trip_id", "headway_secs")
    count = np.where(bad_span | bad_headway, 0, -((start - end) // np.maximum(headway, 1)))
    _check_departures(table, count)
    row = np.repeat(np.arange(len(table)), count)
    trip = table["trip_id"].looked_up(trips.index)[row]
    times = start[row] + headway[row] * ranges(np.zeros_like(count), count)
    order = np.lexsort((times, trip))
    order = order[run_starts(trip[order], times[order])]  # rows that overlap start one vehicle
    is_inexact = choice(table, "exact_times", 1)[row] == 0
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


def read_shapes(table: Table) -> tuple[Shapes, dict[str, int]]:
    lat, lon = numbers(table["shape_pt_lat"]), numbers(table["shape_pt_lon"])
    sequence = numbers(table["shape_pt_sequence"])
    usable = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
    usable &= ~np.isnan(sequence) & ~table["shape_id"].is_blank()
    shown = ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon")
    table.report("skipped", ~usable, "no usable id, sequence or position", *shown)
    shape, names = table["shape_id"].codes, table["shape_id"].distinct
    order = np.flatnonzero(usable)
    order = order[np.lexsort((sequence[order], shape[order]))]
    first = first_of(shape[order], len(names))
    index = {name: i for i, name in enumerate(names) if first[i + 1] > first[i]}
    return Shapes(first, ints(np.rint(lat[order] * 1e7)), ints(np.rint(lon[order] * 1e7))), index
