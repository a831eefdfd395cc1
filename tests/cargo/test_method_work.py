"""Each method does the work that marks it, so that none can be replaced by another."""

import random

import networkx as nx
import pytest

import planner
from tests.kernel_calls import classes, kernel_calls
from tests.networks.test_algorithm_work import ENDS, grid

LEVELS, AMOUNT, K = range(1, 13), 10**8, 5


@pytest.fixture(scope="module")
def roads():
    """The border has the widest level, so that every level has K paths."""
    graph, rng = grid(), random.Random(2)
    for start, end, data in graph.edges(data=True):
        is_wide = min(start[0], end[0]) >= 10 or max(start[1], end[1]) <= 1
        data |= {"delay": data["cost"], "bandwidth": 12 if is_wide else rng.choice(LEVELS)}
    return graph


@pytest.fixture(scope="module")
def frontier_size(roads):
    size = len(planner.quickest_frontier(roads, *ENDS))
    assert 2 < size < len(LEVELS)
    return size


def work(roads, algorithm, k=1, taken=None, **options):
    with kernel_calls("shortest") as calls:
        found = planner.quickest_paths(roads, *ENDS, AMOUNT, k, algorithm=algorithm, **options)
        assert len(found[: taken or k]) == (taken or k)
    return calls


def runs_at_every_level(roads, algorithm):
    with kernel_calls("shortest") as calls:
        for width in LEVELS:
            level = nx.Graph(
                edge for edge in roads.edges(data=True) if edge[2]["bandwidth"] >= width
            )
            assert len(planner.shortest_paths(level, *ENDS, K, algorithm=algorithm)) == K
    return calls["Tree.restart"]


def test_chen_chin_runs_one_dijkstra_and_reads_the_target_at_each_level(roads):
    calls = work(roads, "chen-chin")
    assert (calls["Tree.restart"], calls["Tree.path"]) == (1, len(LEVELS))


@pytest.mark.parametrize(
    ("algorithm", "kernel", "run"),
    [
        ("martins-santos", "WidestTree", "path"),
        ("boffey", "DecrementalTree", "path"),
        ("rosen", "Tree", "restart"),
        ("pascoal", "Tree", "restart"),
    ],
)
def test_one_run_for_each_path_of_the_frontier(roads, frontier_size, algorithm, kernel, run):
    calls = work(roads, algorithm)
    assert (classes(calls), calls[kernel], calls[f"{kernel}.{run}"]) == ({kernel}, 1, frontier_size)


def test_rosen_deviates_at_every_node_and_pascoal_in_three_ranges(roads):
    rosen, pascoal = work(roads, "rosen", 2), work(roads, "pascoal", 2)
    assert rosen["Tree.restart"] > 2 * 22
    assert not rosen["Tree.inherit"]
    assert 0 < pascoal["Tree.inherit"] <= len(LEVELS)
    assert pascoal["Tree.restart"] <= 3 * len(LEVELS)


@pytest.mark.parametrize("ranking", ["yen", "katoh"])
def test_chen_ranks_k_paths_at_every_level_before_the_first(roads, ranking):
    calls = work(roads, f"chen-{ranking}", K, taken=1)
    assert calls["Tree.restart"] == runs_at_every_level(roads, ranking)


def test_chen_lazy_starts_with_one_path_at_every_level(roads):
    assert work(roads, "chen-lazy", K, taken=1)["Tree.restart"] == len(LEVELS)
    assert work(roads, "chen-lazy", K)["Tree.restart"] < runs_at_every_level(roads, "katoh")


def test_chen_ranks_the_walks_before_and_after_an_arc(roads):
    calls = work(roads, "chen", K, loops=True)
    assert (classes(calls), calls["Tree.restart"]) == ({"Tree", "LazyDeviations"}, 2)
    assert calls["LazyDeviations"] >= 2


@pytest.mark.parametrize("algorithm", ["auto", "level-halving"])
def test_level_halving_leaves_levels_unsearched(roads, algorithm):
    calls = work(roads, algorithm, K)
    assert classes(calls) == {"BottleneckSearch", "LazyDeviations"}
    assert calls["LazyDeviations"] < len(LEVELS)
