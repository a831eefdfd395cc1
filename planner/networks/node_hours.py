"""Reading when a network's nodes may be left."""

from __future__ import annotations

from typing import Any

import numpy as np

from planner.engine.arrays import offsets
from planner.engine.earliest.window_graph import Windows
from planner.errors import FeedError
from planner.networks.arcs import ArcTable
from planner.networks.columns import TIME_COLUMNS, node_numbers, times_of
from planner.networks.positions import ID_COLUMNS
from planner.networks.windows import as_windows, joined, taken
from planner.notices import Notices
from planner.tables.header import EVERY_OTHER
from planner.tables.user_tables import read_user_table, refuse_row
from planner.text import quoted


def read_node_hours(source: Any, arcs: ArcTable, encoding: str | None, notices: Notices) -> Windows:
    """From a table of `node`, with `windows` or `departures`. Other nodes are always open."""
    keys = (*ID_COLUMNS, "name")
    wanted = (*keys, *TIME_COLUMNS, EVERY_OTHER)
    table = read_user_table(source, "nodes", wanted, (), encoding, notices)
    key = next((name for name in keys if name in table.columns), None)
    departures, windows = times_of(table)
    if key is None or (departures is None and windows is None):
        raise FeedError(
            f"{table.files[0]} needs the column node, and windows or departures. "
            "For a file of coordinates, use `positions`."
        )
    if others := [quoted(n) for n in table.columns if n not in (key, "departures", "windows")]:
        notices.add(
            "unread_column",
            f"{table.files[0]}: {', '.join(others)} is not read. The columns are node, departures "
            "and windows.",
        )
    nodes, row_of = node_numbers(table, key, arcs), np.full(len(arcs.names), len(table))
    for row, node in enumerate(nodes.tolist()):
        if row_of[node] < row:
            problem = "is there twice. Give all its times in one row, separated by spaces."
            refuse_row(table, row, f"the node {quoted(arcs.names[node])} {problem}")
        row_of[node] = row
    parts = filter(None, (departures and as_windows(departures), windows))
    # One more row, without times, stands for the nodes that the table leaves out.
    padded = [one._replace(first=offsets(np.append(np.diff(one.first), 0))) for one in parts]
    return taken(joined(len(table) + 1, padded), row_of)
