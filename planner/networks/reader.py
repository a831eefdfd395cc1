"""Reading a network from a file, a DataFrame, a networkx graph or a shipped example."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from planner.errors import FeedError
from planner.local_paths import local_path
from planner.networks.arcs import ArcTable
from planner.networks.examples import example_or_path
from planner.networks.network import Network
from planner.networks.request import UNITS_AN_HOUR, ReadingOptions
from planner.notices import Notices
from planner.options.declarations import checked
from planner.text import printable


def load_network(source: Any, options: ReadingOptions, notices: Notices) -> Network:
    table, undirected = _arcs(source, options, notices)
    encoding = options.encoding
    if options.positions is not None:
        from planner.networks.positions import read_positions

        positions = read_positions(options.positions, table.names, encoding, notices)
        table = replace(table, positions=positions)
    if options.nodes is not None:
        from planner.networks.node_hours import read_node_hours

        hours = read_node_hours(example_or_path(options.nodes), table, encoding, notices)
        table = replace(table, node_windows=hours)
    if unit := checked(options, "time_unit"):
        table = replace(table, rate_period=UNITS_AN_HOUR[unit], time_unit=unit)
    if table.blank_departure is not None and not table.has_open_arcs:
        notices.add(
            "arcs_without_departures",
            f"{table.label}, {table.place(table.blank_departure)}: an arc without departures is "
            "never served. To have such arcs always open, add a column windows, even a blank one.",
        )
    return Network(table, undirected or options.undirected)


def _arcs(source: Any, options: ReadingOptions, notices: Notices) -> tuple[ArcTable, bool]:
    """The arcs, and whether the source itself is undirected."""
    cost = options.cost
    if isinstance(source, Network):
        if cost:
            raise FeedError("`cost` cannot be changed on a Network. Read its source again.")
        return source._table, source.undirected
    if isinstance(source, str | os.PathLike):
        from planner.networks.arc_files import read_arc_file

        path, label = local_path(example_or_path(source)), printable(os.fspath(source))
        return read_arc_file(path, label, cost, options.encoding, notices), False
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        from planner.networks.objects import from_networkx

        return from_networkx(source, cost), not source.is_directed()
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        from planner.networks.objects import from_frame

        return from_frame(source, cost), False
    raise FeedError(
        f"A network is a file, a DataFrame or a networkx graph, not a {type(source).__name__}."
    )
