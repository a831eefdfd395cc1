"""Reading the positions of a network's nodes, for GeoJSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.engine.arrays import FloatArray
from planner.errors import FeedError
from planner.notices import Notices
from planner.tables.user_tables import finite_numbers, read_user_table

ID_COLUMNS = ("id", "node", "node_id")
AXES = (("lon", "lat"), ("longitude", "latitude"), ("x", "y"))
WANTED = (*ID_COLUMNS, *(name for pair in AXES for name in pair))


def read_positions(
    source: Any, names: Sequence[str], encoding: str | None, notices: Notices
) -> FloatArray:
    """From a TNTP node file, or a table of `id` with `lat` and `lon`, or with `x` and `y`."""
    table = read_user_table(source, "nodes", WANTED, (), encoding, notices)
    key = next((name for name in ID_COLUMNS if name in table.columns), None)
    axes = next((pair for pair in AXES if set(pair) <= set(table.columns)), None)
    if key is None or axes is None:
        raise FeedError(f"{table.files[0]} needs the columns id, lat and lon; or node, x and y.")
    node = table[key].looked_up({name: number for number, name in enumerate(names)})
    if (node < 0).all():
        raise FeedError(f"{table.files[0]} names no node of the network. Is it the right file?")
    given = np.stack([finite_numbers(table, axis, table[axis]) for axis in axes], axis=1)
    positions = np.full((len(names), 2), np.nan)
    positions[node[node >= 0]] = given[node >= 0]
    return positions
