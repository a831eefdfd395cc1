"""Reading pathways.txt, and stop_access of stops.txt."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import (
    Array,
    FloatArray,
    IntArray,
    Mask,
    first_of,
    group_by,
    ints,
    ranges,
)
from planner.geo import great_circle
from planner.gtfs.read.fields import enum_values, with_known_ids
from planner.model.feed import BOARDING_AREA, ENTRANCE, PLATFORM, Pathways, Stops
from planner.streets import wheelchair
from planner.tables.table import Table
from planner.tables.values import numbers
from planner.transfers.stations import check_station_walks

# pathway_mode
WALKWAY, STAIRS, MOVING_SIDEWALK, ESCALATOR, ELEVATOR, FARE_GATE, EXIT_GATE = range(1, 8)
# stop_access
BY_ENTRANCE, FROM_THE_STREET = 0, 1
# For pathways that give neither a time nor a length.
METRES_PER_STAIR = 0.75
ELEVATOR_SECONDS = 60.0
MIN_METRES = 5.0
# Metres per second, past which a length contradicts its traversal_time.
MAX_WALKING_SPEED, MAX_CARRIED_SPEED = 2.5, 5.0


class _Arcs(NamedTuple):
    tail: Array
    head: Array
    seconds: Array
    metres: Array
    bars_wheelchair: Array


def read_pathways(
    table: Table, stop_table: Table, stops: Stops, stop_index: dict[str, int]
) -> Pathways:
    stated = _stated_arcs(table, stops, stop_index)
    is_mapped = np.zeros(len(stops.lat), dtype=bool)
    is_mapped[stated.tail] = is_mapped[stated.head] = True
    is_mapped[stops.parent[is_mapped & (stops.kind == BOARDING_AREA) & (stops.parent >= 0)]] = True
    by_entrance, is_direct = _stop_access(stop_table, stops, stop_index)
    implied = _implied_arcs(stops, np.flatnonzero(by_entrance & ~is_mapped))
    arcs = _Arcs(*map(np.concatenate, zip(stated, implied, strict=True)))
    order = np.argsort(arcs.tail, kind="stable")
    return Pathways(
        first=first_of(arcs.tail, len(stops.lat)),
        head=ints(arcs.head[order]),
        seconds=arcs.seconds[order],
        metres=arcs.metres[order],
        bars_wheelchair=arcs.bars_wheelchair[order],
        is_mapped=is_mapped,
        is_direct=is_direct,
    )


def _stated_arcs(table: Table, stops: Stops, stop_index: dict[str, int]) -> _Arcs:
    table = with_known_ids(table, "from_stop_id", stop_index, "stops.txt")
    table = with_known_ids(table, "to_stop_id", stop_index, "stops.txt")
    start, end = (table[name].looked_up(stop_index) for name in ("from_stop_id", "to_stop_id"))
    mode = enum_values(table, "pathway_mode", EXIT_GATE)
    steps = np.abs(np.nan_to_num(_numbers(table, "stair_count", -1e6, 1e6, "a number")))
    seconds = _numbers(table, "traversal_time", 0, 1e6, "a number from 0 up")
    metres = _metres(table, mode, seconds, _estimated_metres(stops, start, end, steps))
    seconds[np.isnan(seconds) & (mode == ELEVATOR)] = ELEVATOR_SECONDS
    barred = _bars_wheelchair(table, mode, steps)
    back = np.flatnonzero(enum_values(table, "is_bidirectional", 1) == 1)
    row = np.concatenate((np.arange(len(table)), back))
    tail, head = np.concatenate((start, end[back])), np.concatenate((end, start[back]))
    return _Arcs(tail, head, seconds[row], metres[row], barred[row])


def _metres(table: Table, mode: IntArray, seconds: FloatArray, estimate: FloatArray) -> FloatArray:
    """The stated length, or the estimate where that is missing or too long for the stated time."""
    stated = _numbers(table, "length", 0, 1e6, "a number from 0 up")
    is_carried = np.isin(mode, (MOVING_SIDEWALK, ESCALATOR, ELEVATOR))
    # A time is rounded to a second, so one more is allowed.
    longest = (seconds + 1) * np.where(is_carried, MAX_CARRIED_SPEED, MAX_WALKING_SPEED)
    is_wrong, has_both, file = stated > longest, ~np.isnan(stated + seconds), table.file_numbers()
    # If most walkways are too long, the file's lengths are in another unit, such as feet.
    walkways = has_both & (mode == WALKWAY)
    votes = np.bincount(file, np.where(is_wrong, 1, -1) * walkways)
    is_wrong |= has_both & (votes[file] > 1)
    problem = "length is too long for traversal_time, or not in metres; it is estimated instead"
    table.report("repaired", is_wrong, problem, "length", "traversal_time")
    return np.where(is_wrong | np.isnan(stated), np.fmin(estimate, longest), stated)


def _bars_wheelchair(table: Table, mode: IntArray, steps: FloatArray) -> Mask:
    slope = np.abs(_numbers(table, "max_slope", -100, 100, "a ratio"))
    table.report("repaired", slope > 1, "max_slope is over 1; read as a percentage", "max_slope")
    slope[slope > 1] /= 100
    width = _numbers(table, "min_width", 0, 1e6, "a number from 0 up")
    has_steps = np.isin(mode, (STAIRS, ESCALATOR)) | ((steps > 0) & (mode != ELEVATOR))
    is_steep = (slope > wheelchair.MAX_SLOPE) & (mode != ELEVATOR)
    is_barred: Mask = has_steps | is_steep | ((width > 0) & (width < wheelchair.MIN_WIDTH_METRES))
    return is_barred


def _numbers(table: Table, name: str, low: float, high: float, expected: str) -> FloatArray:
    values = numbers(table[name])
    wrong = ~((values >= low) & (values <= high)) & ~table[name].is_blank()
    table.report("repaired", wrong, f"{name} is not {expected}; read as blank", name)
    return np.where(wrong, np.nan, values)


def _stop_access(table: Table, stops: Stops, stop_index: dict[str, int]) -> tuple[Mask, Mask]:
    """By stop: the platforms that are reached by an entrance, and those reached from the street."""
    access = np.full(len(stops.lat), -1)
    if not table["stop_access"].is_blank().all():
        stop = table["stop_id"].looked_up(stop_index)
        rows = np.flatnonzero(stop >= 0)[::-1]  # the first row of an id counts
        access[stop[rows]] = enum_values(table, "stop_access", 1, default=-1)[rows]
    access[(stops.kind != PLATFORM) | (stops.parent < 0)] = -1
    return access == BY_ENTRANCE, access == FROM_THE_STREET


def _implied_arcs(stops: Stops, platforms: Array) -> _Arcs:
    """Straight lines to each entrance of a platform's station, or else to the station itself."""
    entrances = np.flatnonzero(stops.kind == ENTRANCE)
    first, order = group_by(stops.station[entrances], len(stops.lat))
    station = stops.station[platforms]
    count = np.diff(first)[station]
    check_station_walks(2 * int(count.sum()))
    inner = np.append(np.repeat(platforms, count), platforms[count == 0])
    outer = np.append(entrances[order][ranges(first[station], count)], station[count == 0])
    tail, head = np.append(inner, outer), np.append(outer, inner)
    metres = great_circle(stops.lat[tail], stops.lon[tail], stops.lat[head], stops.lon[head])
    unknown = np.full(len(tail), np.nan)
    return _Arcs(tail, head, unknown, np.nan_to_num(metres), np.zeros(len(tail), dtype=bool))


def _estimated_metres(
    stops: Stops, start: IntArray, end: IntArray, steps: FloatArray
) -> FloatArray:
    straight = great_circle(stops.lat[start], stops.lon[start], stops.lat[end], stops.lon[end])
    return np.fmax(straight, np.clip(steps * METRES_PER_STAIR, MIN_METRES, 1e4))
