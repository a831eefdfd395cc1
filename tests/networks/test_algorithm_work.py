"""Each algorithm does the work that marks it, so that none can be replaced by another."""

import random

import networkx as nx
import pytest

import planner
from tests.kernel_calls import classes, kernel_calls

SIDE, K = 12, 10
ENDS = (0, 0), (SIDE - 1, SIDE - 1)


def grid(directed=False):
    """Its paths have 22 arcs or more, and no two are equally long."""
    rng, graph = random.Random(1), nx.DiGraph() if directed else nx.Graph()
    for edge in nx.grid_2d_graph(SIDE, SIDE).edges:
        graph.add_edge(*edge, cost=rng.randint(10**6, 10**7))
    return graph


def work(network, algorithm, k=K, package="shortest", ends=ENDS):
    with kernel_calls(package) as calls:
        paths = [p.arcs for p in planner.shortest_paths(network, *ends, k, algorithm=algorithm)]
    assert len(paths) == k
    return calls, paths


def deviation(path, other):
    return next(at for at, arc in enumerate(path) if arc != other[at])


def test_yen_runs_dijkstra_from_each_node_after_a_paths_deviation():
    calls, paths = work(grid(), "yen")
    shared = [
        max((deviation(path, other) for other in paths[:rank]), default=0)
        for rank, path in enumerate(paths)
    ]
    assert calls["Tree.restart"] == 1 + sum(map(len, paths[:-1])) - sum(shared[:-1])
    assert classes(calls) == {"Tree"}


def test_katoh_needs_at_most_two_trees_for_each_of_three_candidates():
    calls, _ = work(grid(), "katoh")
    assert K <= calls["Tree.restart"] <= 1 + 2 * 3 * (K - 1)
    assert calls["Tree.inherit"] >= K - 1


@pytest.mark.parametrize("k", [2, 50])
def test_chang_needs_two_trees_for_any_k(k):
    calls, _ = work(grid(), "chang", k)
    assert (classes(calls), calls["Tree"], calls["Tree.restart"]) == ({"Tree"}, 2, 2)


@pytest.mark.parametrize(
    ("algorithm", "is_acyclic", "kernel"),
    [
        ("sedeno-noda", True, "SedenoNoda"),
        ("lazy-deviations", True, "LazyDeviations"),
        ("auto", True, "SedenoNoda"),
        ("auto", False, "LazyDeviations"),
    ],
)
def test_a_compiled_ranking_runs_its_own_kernel_once(algorithm, is_acyclic, kernel):
    calls, _ = work(grid(is_acyclic), algorithm)
    assert (classes(calls), calls[kernel]) == ({kernel}, 1)


@pytest.mark.parametrize(
    ("algorithm", "kernel"),
    [("jin", "Jin"), ("deletion", "Deletion"), ("time-expanded", "TimeExpanded")],
)
def test_each_of_the_papers_algorithms_runs_its_own_kernel(algorithm, kernel):
    calls, _ = work("island-ferries", algorithm, 4, "earliest", ("Mainland", "Farstack"))
    assert (classes(calls), calls[kernel]) == ({kernel}, 1)
