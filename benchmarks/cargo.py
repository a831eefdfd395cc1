"""`auto` beside scipy run at every bandwidth level, on a road network.

python -m benchmarks.cargo ROADS_net.tntp [--pairs 5]
"""

from __future__ import annotations

import argparse
import statistics
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import planner
from benchmarks import graphs
from benchmarks.graph_peers import node_count, road_arcs, sparse_matrix, without_other_zones
from benchmarks.timing import print_heading, print_row, timed

AMOUNTS = (100, 1_000, 10_000)


def ours(network: planner.Network, pair: tuple[int, int], amount: int, k: int) -> list[float]:
    return [path.time for path in planner.quickest_paths(network, *pair, amount, k) if path.nodes]


def shortest_at(matrix: Any, pair: tuple[int, int], k: int) -> list[Any]:
    """The predecessors along each of a level's k shortest paths."""
    from scipy.sparse.csgraph import dijkstra, yen

    if k > 1:
        return list(yen(matrix, *pair, k, return_predecessors=True)[1])
    before = dijkstra(matrix, indices=pair[0], return_predecessors=True)[1]
    return [before] if before[pair[1]] >= 0 else []


def delays_and_bandwidths(
    arcs: pd.DataFrame, rows: list[Any], target: int
) -> list[tuple[float, float]]:
    paths = set()
    for before in rows:
        nodes = [target]
        while before[nodes[-1]] >= 0:
            nodes.append(int(before[nodes[-1]]))
        paths.add(tuple(reversed(nodes)))
    table = arcs.set_index(["from", "to"])
    steps = (table.loc[list(pairwise(path))] for path in paths)
    return [(own["delay"].sum(), own["bandwidth"].min()) for own in steps]


def compare(
    network: planner.Network, arcs: pd.DataFrame, pair: tuple[int, int], k: int
) -> list[float]:
    """Milliseconds: the peer's at all levels and up to the first with no path, then ours."""
    size, widths = node_count(arcs), np.unique(arcs["bandwidth"])
    levels = [sparse_matrix(arcs[arcs["bandwidth"] >= width], "delay", size) for width in widths]
    runs = [timed(partial(shortest_at, matrix, pair, k)) for matrix in levels]
    useful = sum(bool(rows) for _, rows in runs) + 1
    measures = delays_and_bandwidths(arcs, [row for _, rows in runs for row in rows], pair[1])
    times = [sum(time for time, _ in part) for part in (runs, runs[:useful])]
    for amount in AMOUNTS:
        own_time, found = timed(partial(ours, network, pair, amount, k))
        np.testing.assert_allclose(found, sorted(d + 60 * amount / b for d, b in measures)[:k])
        times.append(own_time)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", type=Path)
    parser.add_argument("--pairs", type=int, default=5)
    arguments = parser.parse_args()
    network, arcs, zones = road_arcs(arguments.roads)
    pairs = graphs.random_pairs(zones or sorted(set(arcs["from"])), arguments.pairs)
    ours(network, pairs[0], 1, 1)
    print(f"{arcs['bandwidth'].nunique()} levels\n")
    print_heading("K", "amount", "auto, ms", "scipy, ms", "times as fast", "if scipy stops early")
    for k in (1, 10):
        runs = [compare(network, without_other_zones(arcs, zones, p[0]), p, k) for p in pairs]
        peer, stopping, *own = map(statistics.median, zip(*runs, strict=True))
        for amount, time in zip(AMOUNTS, own, strict=True):
            print_row(k, f"{amount:,}", time, peer, peer / time, stopping / time)


if __name__ == "__main__":
    main()
