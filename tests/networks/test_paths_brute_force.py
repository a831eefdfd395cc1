"""Every ranking of paths against enumeration, with ties, zeros, parallel arcs and self-loops."""

import math
from fractions import Fraction
from itertools import islice

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, note
from hypothesis import strategies as st

import planner
from planner.engine.shortest import chang
from tests.reference.paths import loopless_paths, timed_paths

randoms = st.randoms(use_true_random=True)
COSTS = [
    (0, 0, 1),
    (1,),
    (0, 1, 2, 5),
    (1, 2, 3, 4, 5, 9),
    tuple(Fraction(n, 10) for n in range(5)),
]
NETWORKS_AN_EXAMPLE = 8


def random_arcs(rng, acyclic=False, negative=False):
    nodes, costs = range(rng.randint(2, 8)), rng.choice(COSTS)
    pairs = [rng.choices(nodes, k=2) for _ in range(rng.randint(1, 3 * len(nodes)))]
    signs = (1, -1) if negative else (1,)
    return [
        (*map(str, sorted(pair) if acyclic else pair), rng.choice(costs) * rng.choice(signs))
        for pair in pairs
    ]


def frame_of(arcs, *columns, noted=True):
    if noted:
        note(str(arcs))
    return planner.read_network(pd.DataFrame(arcs, columns=["from", "to", *columns]))


def ends_of(rng, arcs):
    return rng.choice(arcs)[0], rng.choice(arcs)[1]


def compare_static(rng, arcs, sign=1, **options):
    source, target = ends_of(rng, arcs)
    every = loopless_paths(arcs, source, target, options.get("undirected", False))
    cost = {used: sum(arcs[number][2] for number in used) for _, used in every}
    found = planner.shortest_paths(frame_of(arcs, "cost"), source, target, **options)
    head = found[:150]
    assert [path.cost for path in head] == [float(c) for c in sorted(cost.values())[::sign][:150]]
    assert len({tuple(path.arcs) for path in head}) == len(head)
    for path in head:
        assert (tuple(path.nodes), tuple(path.arcs)) in every
        assert path.cost == float(cost[tuple(path.arcs)])


@pytest.mark.parametrize(
    ("algorithm", "undirected"),
    [
        *((name, both) for name in ("auto", "yen", "chang") for both in (False, True)),
        ("katoh", True),
    ],
)
@given(randoms)
def test_loopless_paths(algorithm, undirected, rng):
    for _ in range(NETWORKS_AN_EXAMPLE):
        compare_static(rng, random_arcs(rng), algorithm=algorithm, undirected=undirected)


@pytest.mark.parametrize("allowed", [0, 3, math.inf])
@given(randoms)
def test_chang_is_exact_wherever_it_turns_to_deviations(allowed, rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chang, "LOOPS_ALLOWED", allowed)
        patch.setattr(chang, "LOOPS_ALLOWED_A_PATH", 0)
        compare_static(rng, random_arcs(rng), algorithm="chang", undirected=rng.random() < 0.5)


@pytest.mark.parametrize("algorithm", ["auto", "sedeno-noda"])
@pytest.mark.parametrize("longest", [False, True])
@given(randoms)
def test_acyclic_paths_with_negative_costs(algorithm, longest, rng):
    for _ in range(NETWORKS_AN_EXAMPLE):
        arcs = random_arcs(rng, acyclic=True, negative=True)
        compare_static(rng, arcs, -1 if longest else 1, algorithm=algorithm, longest=longest)


@given(randoms)
def test_all_agree_on_larger_networks_with_any_fractions(rng):
    graph = nx.gnm_random_graph(60, 130, seed=rng.randrange(10**6))
    nx.add_path(graph, [0, 20, 40, 1])
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.choice((rng.random(), 1 / 3, 0, 1e9 / 7))
    expected = [
        nx.path_weight(graph, path, "weight")
        for path in islice(nx.shortest_simple_paths(graph, 0, 1, "weight"), 25)
    ]
    for algorithm in ("auto", "yen", "katoh", "chang"):
        costs = [path.cost for path in planner.shortest_paths(graph, 0, 1, 25, algorithm=algorithm)]
        assert costs == sorted(costs) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("algorithm", ["jin", "deletion", "time-expanded"])
@given(randoms)
def test_earliest_paths(algorithm, rng):
    compared = too_large = 0
    while compared < NETWORKS_AN_EXAMPLE:
        tick = rng.choice((1, 1, Fraction(1, 10), 10**9))
        arcs = [
            (*arc, [tick * time for time in rng.choices(range(-1, 7), k=rng.randint(0, 4))])
            for arc in random_arcs(rng)[:12]
        ]
        (source, target), start = ends_of(rng, arcs), rng.choice((0, 0, -5, Fraction(1, 4), 2))
        undirected = rng.random() < 0.2
        every = list(islice(timed_paths(arcs, source, target, start, undirected), 2000))
        too_large += len(every) == 2000
        if source == target or len(every) == 2000:
            continue
        compared += 1
        network = frame_of(arcs, "cost", "departures")
        options = {"algorithm": algorithm, "start": float(start), "undirected": undirected}
        found = planner.shortest_paths(network, source, target, **options)
        expected = [(float(a), n, u, tuple(map(float, times))) for a, n, u, times in sorted(every)]
        outline = [(p.cost, tuple(p.nodes), tuple(p.arcs), tuple(p.departures)) for p in found]
        assert [path[0] for path in outline] == [path[0] for path in expected]
        assert sorted(outline) == expected
        assert planner.shortest_paths(network, source, target, 3, **options) == found[:3]
    assert too_large <= compared // 2
