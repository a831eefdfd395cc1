"""`planner.read_network`."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.errors import FeedError
from planner.networks.network import Network
from planner.text import printable

EXAMPLES = ("town-roads", "island-ferries", "house-build")


def read_network(
    source: Any,
    *,
    undirected: bool = False,
    cost: str | None = None,
    positions: Any = None,
    encoding: str | None = None,
) -> Network:
    """Read a CSV or TNTP file, a DataFrame, a networkx graph, or an example by its name.

    A table has `from`, `to`, and `cost`; with `departures` too for a time-schedule network; or
    `delay` and `bandwidth` for cargo. `cost` names another column or attribute to use as the cost.
    `positions` is a file or a DataFrame of the nodes' positions. docs/paths.md has the details.

    >>> import planner
    >>> planner.read_network("town-roads").nodes[:2]
    ['Depot', 'Mill']
    """
    if isinstance(source, Network):
        if cost:
            raise FeedError("A network that is read has only its cost. Read the source again.")
        table, undirected = source._table, undirected or source.undirected
    elif isinstance(source, str | os.PathLike):
        from planner.networks.files import read_arc_file

        table = read_arc_file(_path(source), printable(os.fspath(source)), cost, encoding)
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

        table = replace(table, positions=read_positions(positions, table.names, encoding))
    return Network(table, undirected)


def as_network(given: Any) -> Network:
    return given if isinstance(given, Network) else read_network(given)


def _path(source: str | os.PathLike[str]) -> Path:
    from planner.bundled import data_folder

    path = Path(source).expanduser()
    if source in EXAMPLES and not path.is_file():
        return data_folder() / "networks" / f"{source}.csv"
    return path
