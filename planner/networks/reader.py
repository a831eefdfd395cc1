"""Reading a network from a file, a DataFrame, a networkx graph or a shipped example."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.errors import FeedError
from planner.networks.network import Network
from planner.notices import Notices
from planner.text import printable

EXAMPLES = ("town-roads", "island-ferries", "house-build")


def load_network(
    source: Any,
    notices: Notices,
    *,
    undirected: bool = False,
    cost: str | None = None,
    positions: Any = None,
    encoding: str | None = None,
) -> Network:
    if isinstance(source, Network):
        if cost:
            raise FeedError("`cost` cannot be changed on a Network. Read its source again.")
        table, undirected = source._table, undirected or source.undirected
    elif isinstance(source, str | os.PathLike):
        from planner.networks.arc_files import read_arc_file

        table = read_arc_file(_path(source), printable(os.fspath(source)), cost, encoding, notices)
    elif hasattr(source, "is_directed") and hasattr(source, "edges"):
        from planner.networks.objects import from_networkx

        table, undirected = from_networkx(source, cost), undirected or not source.is_directed()
    elif hasattr(source, "iloc") and hasattr(source, "columns"):
        from planner.networks.objects import from_frame

        table = from_frame(source, cost)
    else:
        raise FeedError(
            f"A network is a file, a DataFrame or a networkx graph, not a {type(source).__name__}."
        )
    if positions is not None:
        from planner.networks.positions import read_positions

        table = replace(table, positions=read_positions(positions, table.names, encoding, notices))
    return Network(table, undirected)


def _path(source: str | os.PathLike[str]) -> Path:
    from planner.bundled import data_folder

    path = Path(source).expanduser()
    if source in EXAMPLES and not path.is_file():
        return data_folder() / "networks" / f"{source}.csv"
    return path
