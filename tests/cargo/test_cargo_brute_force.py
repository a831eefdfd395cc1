"""Every cargo algorithm against enumeration, with ties, zero delays and parallel arcs."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given

import planner
from planner.engine.quickest import level_halving
from tests.networks.test_paths_brute_force import ends_of, frame_of, random_arcs, randoms
from tests.reference.paths import loopless_paths, quickest_walk_times

NETWORKS_AN_EXAMPLE = 5


def cases(rng):
    """Exactly NETWORKS_AN_EXAMPLE of them, each with two different ends."""
    made = 0
    while made < NETWORKS_AN_EXAMPLE:
        widths = rng.choice([(1,), (1, 2), (1, 2, 4, 5), range(1, 30)])
        arcs = [(*arc, rng.choice(widths)) for arc in random_arcs(rng)[:16]]
        source, target = ends_of(rng, arcs)
        if source != target:
            made += 1
            amount = rng.choice((0, 1, 4, 20, 1000))
            yield arcs, frame_of(arcs, "delay", "bandwidth"), source, target, amount


def measures(arcs, used):
    return sum(arcs[number][2] for number in used), min(arcs[number][3] for number in used)


def check_paths(found, arcs, amount, expected):
    assert [path.time for path in found] == pytest.approx([float(time) for time in expected])
    assert len({(tuple(path.arcs), tuple(path.nodes)) for path in found}) == len(found)
    for path in found:
        delay, bandwidth = measures(arcs, path.arcs)
        assert (path.delay, path.bandwidth) == (float(delay), bandwidth)
        assert path.time == pytest.approx(float(delay + Fraction(amount, bandwidth)))
        assert all(
            {*ends} == {*arcs[n][:2]}
            for ends, n in zip(pairwise(path.nodes), path.arcs, strict=True)
        )


def compare_loopless(rng, algorithm, k, undirected):
    for arcs, network, source, target, amount in cases(rng):
        every = loopless_paths(arcs, source, target, undirected)
        times = sorted(
            d + Fraction(amount, b) for d, b in (measures(arcs, used) for _, used in every)
        )
        options = {"algorithm": algorithm, "undirected": undirected}
        found = planner.quickest_paths(network, source, target, amount, k, **options)
        check_paths(found, arcs, amount, times[:k])
        assert all((tuple(path.nodes), tuple(path.arcs)) in every for path in found)


@pytest.mark.parametrize("algorithm", ["chen-chin", "rosen", "martins-santos", "boffey", "auto"])
@given(randoms)
def test_the_quickest_path(algorithm, rng):
    compare_loopless(rng, algorithm, 1, rng.random() < 0.5)


@pytest.mark.parametrize("algorithm", ["chen-chin", "rosen", "martins-santos", "boffey", "auto"])
@pytest.mark.parametrize(("loop", "road"), [(0, 1), (1e-30, 1e30)])
def test_a_loop_that_adds_no_time_is_left_out(algorithm, loop, road):
    arcs = [("s", "x", loop, 1), ("x", "s", loop, 1), ("s", "m", road, 2), ("m", "t", road, 1)]
    arcs += [("m", "y", loop, 1), ("y", "m", loop, 1), ("s", "s", loop, 1)]
    for order in (arcs, arcs[::-1]):
        network = frame_of(order, "delay", "bandwidth", noted=False)
        (path,) = planner.quickest_paths(network, "s", "t", 4, 1, algorithm=algorithm)
        assert path.nodes == ["s", "m", "t"]


@pytest.mark.parametrize(
    "algorithm", ["rosen", "pascoal", "chen-yen", "chen-katoh", "chen-lazy", "auto"]
)
@given(randoms)
def test_the_k_quickest_loopless_paths(algorithm, rng):
    undirected = algorithm in ("pascoal", "chen-katoh") or rng.random() < 0.5
    compare_loopless(rng, algorithm, rng.choice((2, 5, 30)), undirected)


@given(randoms)
def test_auto_is_exact_however_soon_it_halves(rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(level_halving, "PATHS_BEFORE_HALVING", rng.choice((0, 1)))
        compare_loopless(rng, "auto", 20, True)


@pytest.mark.parametrize("algorithm", ["chen", "auto"])
@given(randoms)
def test_the_k_quickest_paths_with_loops(algorithm, rng):
    for arcs, network, source, target, amount in cases(rng):
        k, undirected = rng.choice((1, 6, 25)), rng.random() < 0.3
        options = {"algorithm": algorithm, "undirected": undirected, "loops": True}
        found = planner.quickest_paths(network, source, target, amount, k, **options)
        check_paths(
            found, arcs, amount, quickest_walk_times(arcs, source, target, amount, k, undirected)
        )
        assert all((path.nodes[0], path.nodes[-1]) == (source, target) for path in found)


@given(randoms)
def test_the_frontier_and_its_ranges(rng):
    for arcs, network, source, target, _ in cases(rng):
        points = {measures(arcs, used) for _, used in loopless_paths(arcs, source, target, True)}
        best = [
            p for p in points if not any(q != p and q[0] <= p[0] and q[1] >= p[1] for q in points)
        ]
        found = planner.quickest_frontier(network, source, target, undirected=True)
        assert [(path.delay, path.bandwidth) for path in found] == [
            (float(d), b) for d, b in sorted(best)
        ]
        winners = [path for path in found if path.amounts]
        edges = [0, *(edge for path in winners for edge in path.amounts), float("inf")]
        assert edges[::2] == edges[1::2] or not found
        for path in winners:
            assert path.amounts[0] < path.amounts[1]
            for amount in (path.amounts[0], min(path.amounts[1], 1e9)):
                least = min(float(delay) + amount / width for delay, width in points)
                assert path.delay + amount / path.bandwidth == pytest.approx(least)
