"""The survey's ranking algorithms side by side, and how many paths Chen's two forms compute.

python -m benchmarks.survey [--pairs 5]
"""

from __future__ import annotations

import argparse
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd

import planner
from benchmarks import graphs
from benchmarks.timing import print_heading, print_row, timed
from planner.engine.arrays import ints
from planner.engine.quickest.chen_lazy import chen_lazy
from planner.engine.quickest.chen_loopless import RankShortest, chen_loopless
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs, Graph, PathProblem
from planner.engine.shortest.katoh import katoh
from planner.engine.shortest.path_finder import PathFinder

ALGORITHMS = ("rosen", "pascoal", "chen-yen", "chen-katoh", "chen-lazy", "auto")
K, AMOUNT, LEVELS = 20, 200, 10


def with_bandwidths(arcs: pd.DataFrame) -> pd.DataFrame:
    """Delays from 1 to 100, and bandwidths from 1 to LEVELS."""
    rng = np.random.default_rng(graphs.SEED)
    return arcs.assign(
        delay=rng.integers(1, 101, len(arcs)), bandwidth=rng.integers(1, LEVELS + 1, len(arcs))
    )


def times(network: planner.Network, pair: tuple[int, int], algorithm: str) -> list[float]:
    return [
        path.time for path in planner.quickest_paths(network, *pair, AMOUNT, K, algorithm=algorithm)
    ]


def paths_computed(
    arcs: pd.DataFrame,
    pair: tuple[int, int],
    method: Callable[[QuickestProblem, RankShortest], Iterator[Arcs]],
) -> int:
    """How many shortest paths a method draws from the levels' rankings."""
    tail, head = (ints(np.append(arcs[a], arcs[b])) for a, b in (("from", "to"), ("to", "from")))
    delay, width = (np.tile(arcs[name].to_numpy(float), 2) for name in ("delay", "bandwidth"))
    cargo = QuickestProblem(
        PathProblem(Graph(int(tail.max()) + 1, tail, head, delay), *pair, width), AMOUNT
    )
    drawn: list[Arcs] = []

    def counted(finder: PathFinder, min_width: float) -> Iterator[Arcs]:
        for path in katoh(finder, min_width):
            drawn.append(path)
            yield path

    assert len(list(islice(method(cargo, counted), K))) == K
    return len(drawn)


def compare(name: str, arcs: pd.DataFrame, pair_count: int) -> None:
    network = planner.read_network(arcs, undirected=True)
    pairs = graphs.random_pairs(sorted(map(int, network.nodes)), pair_count)
    times(network, pairs[0], "pascoal")
    runs = [[timed(partial(times, network, pair, a)) for a in ALGORITHMS] for pair in pairs]
    for run in runs:
        np.testing.assert_allclose([found for _, found in run], [run[0][1]] * len(run))
    means = (statistics.mean(run[i][0] for run in runs) for i in range(len(ALGORITHMS)))
    methods = (partial(chen_loopless, k=K), chen_lazy)
    eager, lazy = (
        statistics.mean(paths_computed(arcs, p, method) for p in pairs) for method in methods
    )
    print_row(name, *means, f"{eager:.0f} / {lazy:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=5)
    pairs = parser.parse_args().pairs
    print_heading("network", *ALGORITHMS, "paths computed: Chen / lazy")
    for name, arcs in (
        ("grid, 50 × 50", graphs.grid(50, both_ways=False)),
        ("grid, 100 × 100", graphs.grid(100, both_ways=False)),
        ("random, 5,000 nodes, 25,000 edges", graphs.random_graph(5_000, 25_000)),
        ("complete, 200 nodes", graphs.complete(200)),
    ):
        compare(name, with_bandwidths(arcs), pairs)


if __name__ == "__main__":
    main()
