"""Reading shapes.txt."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import first_of, ints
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
    return Shapes(first, ints(np.rint(lat[order] * 1e7)), ints(np.rint(lon[order] * 1e7))), index
