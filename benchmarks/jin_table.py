"""Table 4 of Jin, Chen and Jiang (2013): their algorithm beside Algorithms A and B.

python -m benchmarks.jin_table [--pairs 100]
"""

from __future__ import annotations

import argparse
import statistics
from functools import partial

import numpy as np
import pandas as pd

import planner
from benchmarks import graphs
from benchmarks.timing import print_heading, print_row, timed

ALGORITHMS = ("deletion", "time-expanded", "jin")
MEAN_HEADWAY = 2


def with_departures(arcs: pd.DataFrame, window: int) -> planner.Network:
    """Each whole time of the window is a departure by chance, one in two on average."""
    rng = np.random.default_rng(graphs.SEED)
    lists = [np.flatnonzero(rng.random(window) < 1 / MEAN_HEADWAY) for _ in range(len(arcs))]
    return planner.read_network(arcs.assign(departures=pd.Series(lists, dtype=object)))


def arrivals(
    network: planner.Network, pair: tuple[int, int], k: int, algorithm: str
) -> list[float]:
    return [path.cost for path in planner.shortest_paths(network, *pair, k, algorithm=algorithm)]


def compare(name: str, network: planner.Network, pair_count: int) -> None:
    pairs = graphs.random_pairs(sorted(map(int, network.nodes)), pair_count)
    for pair in pairs:  # so that what each algorithm prepares for a network is not timed
        arrivals(network, pair, 2, "jin")
    for algorithm in ALGORITHMS:
        arrivals(network, pairs[0], 2, algorithm)
    for k in (2, 20, 100):
        runs = [
            [timed(partial(arrivals, network, pair, k, a)) for a in ALGORITHMS] for pair in pairs
        ]
        assert all(a[1] == b[1] == jin[1] and len(jin[1]) == k for a, b, jin in runs)
        a, b, jin = (statistics.mean(run[i][0] for run in runs) for i in range(3))
        print_row(name, k, a, b, jin, f"{1 - jin / a:.0%}", f"{1 - jin / b:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=100)
    pairs = parser.parse_args().pairs
    print_heading("network", "K", "A, ms", "B, ms", "jin, ms", "less than A", "less than B")
    # The windows outlast the longest journey, so every node is reached and can be left.
    for side in (50, 75, 100):
        compare(f"grid, {side} × {side}", with_departures(graphs.grid(side), 6 * side), pairs)
    for nodes in (2_000, 5_000, 10_000):
        arcs = graphs.random_graph(nodes, 10 * nodes)
        compare(f"random, {nodes:,}", with_departures(arcs, 40), pairs)


if __name__ == "__main__":
    main()
