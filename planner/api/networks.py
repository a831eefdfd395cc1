"""The public calls for networks of arcs: reading one, ranking its paths, and routing cargo."""

from __future__ import annotations

from typing import Any

from planner.api.warning import as_warnings
from planner.cargo.quickest_paths import CargoPath, Frontier, find_frontier, rank_quickest
from planner.networks.network import DirectedArcs, Network
from planner.networks.paths import Path, Paths
from planner.networks.reader import load_network
from planner.networks.shortest_paths import rank_shortest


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
    return load_network(
        source,
        as_warnings(),
        undirected=undirected,
        cost=cost,
        positions=positions,
        encoding=encoding,
    )


def shortest_paths(
    network: Any,
    source: Any,
    target: Any,
    k: int | None = None,
    *,
    algorithm: str = "auto",
    undirected: bool = False,
    longest: bool = False,
    start: float = 0,
) -> Paths[Path]:
    """The k shortest loopless paths; on a network with departures, the k earliest from `start`.

    Paths are found as they are read, so k may be left open, up to 10 million. Ties come in the same
    order each time. `network` is a `Network`, or anything that `read_network` takes. `longest`
    needs an acyclic one. The algorithms are those of Yen (1971), Katoh et al. (1982), Chang (2001),
    Sedeño-Noda, and Jin et al. (2013); docs/paths.md describes them.

    >>> import planner
    >>> [path.cost for path in planner.shortest_paths("town-roads", "Depot", "Harbour", k=3)]
    [17, 18, 19]
    """
    arcs = _arcs(network, undirected)
    return rank_shortest(
        arcs, source, target, k, as_warnings(), algorithm=algorithm, longest=longest, start=start
    )


def quickest_paths(
    network: Any,
    source: Any,
    target: Any,
    amount: float,
    k: int | None = None,
    *,
    algorithm: str = "auto",
    undirected: bool = False,
    loops: bool = False,
) -> Paths[CargoPath]:
    """The k paths on which `amount` arrives soonest: delay + amount / the narrowest bandwidth.

    Paths are found as they are read, up to 10 million, and are loopless unless `loops` is set.
    `network` is a `Network` or anything that `read_network` takes. The algorithms are those
    surveyed by Pascoal, Captivo and Clímaco (2006); docs/cargo.md describes them.

    >>> import planner
    >>> [path.time for path in planner.quickest_paths("town-roads", "Depot", "Harbour", 60, k=2)]
    [31, 34]
    """
    arcs = _arcs(network, undirected)
    return rank_quickest(
        arcs, source, target, amount, k, as_warnings(), algorithm=algorithm, loops=loops
    )


def quickest_frontier(
    network: Any, source: Any, target: Any, *, undirected: bool = False
) -> Frontier:
    """The paths that are best on delay and bandwidth, and the amounts for which each is quickest.

    The method is that of Martins and Santos (1997): one shortest-path run for each path found.

    >>> import planner
    >>> [path.bandwidth for path in planner.quickest_frontier("town-roads", "Depot", "Harbour")]
    [1, 2, 3, 5, 12, 20]
    """
    return find_frontier(_arcs(network, undirected), source, target, as_warnings())


def _arcs(network: Any, undirected: bool) -> DirectedArcs:
    loaded = network if isinstance(network, Network) else read_network(network)
    return loaded._directed(undirected)
