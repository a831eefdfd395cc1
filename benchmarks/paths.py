"""K = 100 loopless paths beside scipy and igraph, and the memory of a million paths.

python -m benchmarks.paths [ROADS_net.tntp ...]
"""

from __future__ import annotations

import argparse
import resource
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

import planner
from benchmarks import graphs
from benchmarks.graph_peers import node_count, road_arcs, sparse_matrix, without_other_zones
from benchmarks.timing import print_heading, print_row, timed

K = 100


def ours(network: planner.Network, source: int, target: int) -> list[float]:
    """The peers return every path's nodes, so those are read here too."""
    return [path.cost for path in planner.shortest_paths(network, source, target, K) if path.nodes]


def peers(arcs: pd.DataFrame, source: int, target: int, expected: list[float]) -> list[float]:
    import igraph
    from scipy.sparse.csgraph import yen

    matrix, costs = sparse_matrix(arcs, "cost", node_count(arcs)), arcs["cost"].to_numpy(float)
    graph = igraph.Graph(node_count(arcs), arcs[["from", "to"]].to_numpy().tolist(), directed=True)
    scipy_time, (lengths, _) = timed(
        partial(yen, matrix, source, target, K, return_predecessors=True)
    )
    find = partial(graph.get_k_shortest_paths, source, target, K, weights=costs, output="epath")
    igraph_time, paths = timed(find)
    np.testing.assert_allclose(lengths, expected, atol=1e-6)
    np.testing.assert_allclose([costs[path].sum() for path in paths], expected, atol=1e-6)
    return [scipy_time, igraph_time]


def compare(
    name: str, network: planner.Network, arcs: pd.DataFrame, zones: list[int], pairs: int
) -> None:
    chosen = graphs.random_pairs(zones or sorted(set(arcs["from"])), pairs)
    ours(network, *chosen[0])  # builds the adjacency arrays, as the peers' graphs are built too
    times = []
    for source, target in chosen:
        own, costs = timed(partial(ours, network, source, target))
        times.append([own, *peers(without_other_zones(arcs, zones, source), source, target, costs)])
    own, scipy, igraph = map(statistics.median, zip(*times, strict=True))
    least = min(min(row[1:]) / row[0] for row in times)
    print_row(name, own, scipy, igraph, min(scipy, igraph) / own, least)


def rank_acyclic(side: int, k: int) -> tuple[float, float]:
    """Milliseconds, and the growth of the process's peak memory in MB."""
    network = planner.read_network(graphs.grid(side, both_ways=False))
    rank = partial(planner.shortest_paths, network, 0, side * side - 1, algorithm="sedeno-noda")
    len(rank(1))
    before = peak_megabytes()
    time, count = timed(lambda: len(rank(k)))
    assert count == k
    return time, peak_megabytes() - before


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", nargs="*", type=Path)
    parser.add_argument("--pairs", type=int, default=10)
    arguments = parser.parse_args()
    print_heading("arcs on a path", "K", "sedeno-noda, ms", "memory, MB")
    for side, k in ((26, 250_000), (26, 1_000_000), (251, 1_000_000)):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            print_row(2 * side - 2, f"{k:,}", *fresh.submit(rank_acyclic, side, k).result())
    print()
    print_heading("network", "auto, ms", "scipy, ms", "igraph, ms", "times as fast", "at least")
    for name, arcs in (
        ("100 × 100 grid", graphs.grid(100)),
        ("random", graphs.random_graph(10_000, 100_000)),
    ):
        compare(name, planner.read_network(arcs), arcs, [], arguments.pairs)
    for path in arguments.roads:
        compare(path.stem, *road_arcs(path), arguments.pairs)


if __name__ == "__main__":
    main()
