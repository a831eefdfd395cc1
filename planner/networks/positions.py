"""Reading the positions of a network's nodes, for GeoJSON."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from planner.engine.arrays import FloatArray
from planner.errors import FeedError
from planner.local_paths import local_path
from planner.networks.tntp import header_and_lines, table_of
from planner.notices import Notices
from planner.tables.header import plain_name
from planner.tables.table import Table
from planner.tables.user_tables import finite_numbers, open_text, read_user_table
from planner.text import printable

ID_COLUMNS = ("id", "node", "node_id")
AXES = (("lon", "lat"), ("longitude", "latitude"), ("x", "y"), ("x_coord", "y_coord"))
WANTED = (*ID_COLUMNS, *(name for pair in AXES for name in pair))


def read_positions(
    source: Any, names: Sequence[str], encoding: str | None, notices: Notices
) -> FloatArray:
    """From a TNTP node file, or a table of `id` with `lat` and `lon`, or with `x` and `y`."""
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".tntp":
        table = _read_node_file(Path(source), encoding, notices)
    else:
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


def _read_node_file(path: Path, encoding: str | None, notices: Notices) -> Table:
    """The fields are node, x and y, unless a header puts them in another order."""
    label = printable(str(path))
    with open_text(local_path(path), label, encoding, notices) as (chunks, _):
        text = b"".join(chunks).decode()
    header, lines = header_and_lines(
        text if "\t" in text or " " in text else text.replace(",", " ")
    )
    if not lines or "<NUMBER OF LINKS>" in text:
        raise FeedError(f"{label} has no nodes. Give the file whose name ends in _node.tntp.")
    names = [plain_name(name) for name in header.split() if plain_name(name)]
    named = ([plain_name(axis) for axis in pair] for pair in AXES)
    axes = next((pair for pair in named if set(pair) <= set(names)), None)
    x, y = map(names.index, axes) if axes and len(names) == len(lines[0].fields) else (1, 2)
    for row, fields in lines:
        if len(fields) <= max(x, y):
            raise FeedError(f"{label}, row {row}: a node needs its number, x and y.")
    return table_of(lines, {"node": 0, "x": x, "y": y}, label)
