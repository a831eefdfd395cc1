"""The public calls for networks of arcs: reading one, ranking its paths, and routing cargo."""

from __future__ import annotations

from typing import Any

from planner.api.signature import function_of
from planner.api.warning import as_warnings
from planner.cargo.quickest_paths import CargoPath, Frontier, find_frontier, rank_quickest
from planner.cargo.request import QuickestRequest
from planner.cargo.split_flow import QuickestFlow, find_quickest_flow
from planner.networks.network import DirectedArcs, Network
from planner.networks.pairs import PathsByPair, rank_pairs
from planner.networks.paths import Path, Paths
from planner.networks.reader import load_network
from planner.networks.request import PairsRequest, PathsRequest, ReadRequest
from planner.networks.shortest_paths import rank_shortest
from planner.options.declarations import checked


@function_of(ReadRequest)
def read_network(request: ReadRequest) -> Network:
    """Read a CSV or TNTP file, a DataFrame, a networkx graph, or an example by its name.

    A table has `from`, `to`, and `cost`; with `departures` or `windows` too for a network with
    times; or `delay` and `bandwidth` for cargo. `cost` names another column or attribute to use as
    the cost. `positions` and `nodes` are files or DataFrames: where the nodes are, and when they
    may be left. `time_unit` is the unit of delays, if bandwidths are by the hour. docs/paths.md
    has the details.

    >>> import planner
    >>> planner.read_network("town-roads").nodes[:2]
    ['Depot', 'Mill']
    """
    return load_network(request.source, request, as_warnings())


@function_of(PathsRequest)
def shortest_paths(request: PathsRequest) -> Paths[Path]:
    """The k shortest loopless paths; with departures or windows, the k earliest from `start`.

    Paths are found as they are read, so k may be left open, up to 10 million. Ties come in the same
    order each time. `network` is a `Network`, or anything that `read_network` takes. `longest`
    needs an acyclic one. With `max_overlap`, a path shares at most that part of its cost with each
    earlier one. The algorithms are those of Yen (1971), Katoh et al. (1982), Chang (2001),
    Sedeño-Noda, and Jin et al. (2013); docs/paths.md describes them.

    >>> import planner
    >>> [path.cost for path in planner.shortest_paths("town-roads", "Depot", "Harbour", k=3)]
    [17, 18, 19]
    """
    arcs, k = _arcs(request.network, request.undirected), checked(request, "k")
    ends = arcs.node(request.source), arcs.node(request.target)
    return rank_shortest(arcs, ends, k, request, as_warnings())


@function_of(PairsRequest)
def paths_for_pairs(request: PairsRequest) -> PathsByPair:
    """`shortest_paths` for each of many pairs: a file or DataFrame of `from` and `to`, or a list.

    >>> import planner
    >>> found = planner.paths_for_pairs("town-roads", [("Depot", "Mill"), ("Mill", "Harbour")], 2)
    >>> [[path.cost for path in pair.paths] for pair in found]
    [[4, 12], [13, 14]]
    """
    arcs = _arcs(request.network, request.undirected)
    return rank_pairs(arcs, request.pairs, checked(request, "k"), request, None, as_warnings())


@function_of(QuickestRequest)
def quickest_paths(request: QuickestRequest) -> Paths[CargoPath]:
    """The k paths on which `amount` arrives soonest: delay + amount / the narrowest bandwidth.

    Paths are found as they are read, up to 10 million, and are loopless unless `loops` is set.
    `network` is a `Network` or anything that `read_network` takes. The algorithms are those
    surveyed by Pascoal, Captivo and Clímaco (2006); docs/cargo.md describes them.

    >>> import planner
    >>> [path.time for path in planner.quickest_paths("town-roads", "Depot", "Harbour", 60, k=2)]
    [31, 34]
    """
    return rank_quickest(_arcs(request.network, request.undirected), request, as_warnings())


def quickest_flow(
    network: Any, source: Any, target: Any, amount: float, *, undirected: bool = False
) -> QuickestFlow:
    """The least time in which `amount` can arrive when it is split over paths, and those paths.

    The answer is exact: a temporally repeated flow (Ford and Fulkerson, 1958), found by successive
    shortest paths. docs/cargo.md describes it.

    >>> import planner
    >>> flow = planner.quickest_flow("town-roads", "Depot", "Harbour", 60)
    >>> round(flow.time, 2), flow.single_path_time
    (26.87, 31)
    """
    return find_quickest_flow(_arcs(network, undirected), source, target, amount, as_warnings())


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
