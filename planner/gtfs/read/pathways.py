"""Reading pathways.txt."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, first_of
from planner.geo import great_circle
from planner.gtfs.read.fields import enum_values, with_known_ids
from planner.model.feed import BOARDING_AREA, Pathways, Stops
from planner.tables.table import Table
from planner.tables.values import numbers

# pathway_mode
STAIRS, ESCALATOR, ELEVATOR, LAST_MODE = 2, 4, 5, 7
# For pathways that give neither a time nor a length.
METRES_PER_STAIR = 0.75
ELEVATOR_SECONDS = 60.0
MIN_METRES = 5.0


def read_pathways(table: Table, stops: Stops, stop_index: dict[str, int]) -> Pathways:
    table = with_known_ids(table, "from_stop_id", stop_index, "stops.txt")
    table = with_known_ids(table, "to_stop_id", stop_index, "stops.txt")
    start, end = (table[name].looked_up(stop_index) for name in ("from_stop_id", "to_stop_id"))
    mode = enum_values(table, "pathway_mode", LAST_MODE)
    steps = np.abs(np.nan_to_num(numbers(table["stair_count"])))
    seconds = _non_negative(table, "traversal_time")
    seconds[np.isnan(seconds) & (mode == ELEVATOR)] = ELEVATOR_SECONDS
    metres = _non_negative(table, "length")
    metres = np.where(np.isnan(metres), _estimated_metres(stops, start, end, steps), metres)

    both_ways = np.flatnonzero(enum_values(table, "is_bidirectional", 1) == 1)
    row = np.concatenate((np.arange(len(table)), both_ways))
    tail, head = np.concatenate((start, end[both_ways])), np.concatenate((end, start[both_ways]))
    order = np.argsort(tail, kind="stable")
    is_mapped = np.zeros(len(stops.lat), dtype=bool)
    is_mapped[tail] = is_mapped[head] = True
    is_mapped[stops.parent[is_mapped & (stops.kind == BOARDING_AREA) & (stops.parent >= 0)]] = True
    return Pathways(
        first=first_of(tail, len(stops.lat)),
        head=head[order],
        seconds=seconds[row[order]],
        metres=metres[row[order]],
        has_steps=np.isin(
            mode,
            (  # pathway_mode
                STAIRS,
                ESCALATOR,
            ),
        )[row[order]],
        is_mapped=is_mapped,
    )


def _non_negative(table: Table, name: str) -> FloatArray:
    values = numbers(table[name])
    wrong = ~((values >= 0) & (values < 1e6)) & ~table[name].is_blank()
    table.report("repaired", wrong, f"{name} is not a number from 0 up; read as blank", name)
    return np.where(wrong, np.nan, values)


def _estimated_metres(
    stops: Stops, start: IntArray, end: IntArray, steps: FloatArray
) -> FloatArray:
    straight = great_circle(stops.lat[start], stops.lon[start], stops.lat[end], stops.lon[end])
    return np.fmax(straight, np.clip(steps * METRES_PER_STAIR, MIN_METRES, 1e4))
