"""Reading shapes.txt."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import Array, FloatArray, first_of, ints
from planner.model.feed import Shapes
from planner.tables.table import Table
from planner.tables.values import numbers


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
    distance = distances_along_shape(table, order)
    return Shapes(
        first=first,
        lat=ints(np.rint(lat[order] * 1e7)),
        lon=ints(np.rint(lon[order] * 1e7)),
        distance=np.zeros(0) if distance is None else distance,
    ), index


def distances_along_shape(table: Table, rows: Array) -> FloatArray | None:
    """shape_dist_traveled of these rows, with NaN for blanks; None if the table has none."""
    column = table["shape_dist_traveled"]
    return numbers(column)[rows] if len(column.values) > 1 else None
