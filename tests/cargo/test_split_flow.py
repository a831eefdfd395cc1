"""An amount split over a network."""

import json
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given

import planner
from tests.cargo.test_cargo import ROADS
from tests.cargo.test_cargo_brute_force import cases
from tests.networks.test_paths import TNTP, saved
from tests.networks.test_paths_brute_force import frame_of, randoms

flows = pytest.importorskip("tests.reference.flows")


@given(randoms)
def test_the_time_equals_a_linear_programs_and_the_paths_achieve_it(rng):
    for arcs, _, source, target, amount in cases(rng):
        unit, undirected = rng.choice((1, 1, 1 / 3)), rng.random() < 0.4
        arcs = [(*ends, delay * unit, width * unit) for *ends, delay, width in arcs]
        network = frame_of(arcs, "delay", "bandwidth")
        flow = planner.quickest_flow(network, source, target, amount, undirected=undirected)
        directed = arcs + [(head, tail, *rest) for tail, head, *rest in arcs] * undirected
        time = flows.quickest_flow_time(directed, source, target, amount)
        assert flow.time == (None if time is None else pytest.approx(time, abs=1e-7))
        assert sum(path.amount for path in flow) == pytest.approx(amount * bool(flow), abs=1e-9)
        used = Counter()
        for path in flow:
            assert (path.nodes[0], path.nodes[-1]) == (source, target)
            assert len(set(path.nodes)) == len(path.nodes)
            assert path.delay == pytest.approx(float(sum(arcs[arc][2] for arc in path.arcs)))
            assert path.delay + path.amount / path.rate == pytest.approx(flow.time)
            assert flow.time <= flow.single_path_time + 1e-9
            for ends, arc in zip(pairwise(path.nodes), path.arcs, strict=True):
                assert ends in (arcs[arc][:2], arcs[arc][1::-1] * undirected)
                used[ends, arc] += path.rate
        assert all(rate <= arcs[arc][3] + 1e-9 for (_, arc), rate in used.items())


def test_sioux_falls(shared):
    flow = planner.quickest_flow(shared / "networks/SiouxFalls_net.tntp", 1, 20, 10_000)
    assert (round(flow.time, 2), round(flow.single_path_time, 1)) == (49.56, 144.5)


def test_zones_are_not_passed_and_rates_are_by_the_hour(tmp_path):
    flow = planner.quickest_flow(saved(tmp_path, TNTP), 1, 3, 300)
    assert flow.to_frame()[["amount", "rate", "send_until"]].values.tolist() == [[300, 600, 30]]


def test_the_command_shows_the_gain_and_draws_it(run, tmp_path):
    file = saved(tmp_path, "from,to,delay,bandwidth\na,b,1,2\na,b,4,1\na,b,9,50\n")
    asked = "cargo", "--network", file, "--from", "a", "--to", "b", "--amount", 12, "--split"
    assert "takes 7, so splitting saves 1 (14%)" in run(*asked, "--plot", tmp_path / "f.svg")[1]
    assert "Split over 2 paths: 6" in (tmp_path / "f.svg").read_text("utf-8")
    found = json.loads(run(*asked, "--format", "json")[1])
    assert (found["time"], found["single_path_time"], found["gain"]) == (6, 7, 1)
    assert [(path["amount"], path["rate"]) for path in found["paths"]] == [(10, 2), (2, 1)]


def test_no_path_is_an_answer(run):
    status, out, err = run(
        *ROADS[:3],
        "--from",
        "Harbour",
        "--to",
        "Mill",
        "--amount",
        1,
        "--split",
        "--format",
        "json",
    )
    assert (status, json.loads(out)["time"], json.loads(out)["paths"]) == (0, None, [])
    assert "No path leads" in err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--split",), "--amount"),
        (("--split", "--amount", 1, "--k", 2), "--k does not go with --split"),
        (("--split", "--amount", 1, "--frontier"), "--frontier does not go with --split"),
        (("--amount", 1, "--rank", "timetable"), "--rank does not go with --network"),
    ],
)
def test_flags_that_do_not_go_together(run, options, words):
    status, _, err = run(*ROADS, *options)
    assert (status, words in err) == (2, True)
