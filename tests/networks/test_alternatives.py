"""`max_overlap`, and many pairs at once."""

import json
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given

import planner
from planner import limits
from tests.networks.test_algorithm_work import ENDS, grid
from tests.networks.test_paths import saved
from tests.networks.test_paths_brute_force import ends_of, frame_of, random_arcs, randoms

PAIRS = ("paths", "--network", "town-roads", "--pairs")


def share(cost, path, earlier):
    total = sum(cost[arc] for arc in path.arcs)
    return sum(cost[arc] for arc in path.arcs if arc in earlier.arcs) / total if total else 0


@given(randoms)
def test_alternatives_are_what_the_rule_selects_from_the_ranking(rng):
    for _ in range(4):
        arcs, most = random_arcs(rng), rng.choice((0, Fraction(3, 10), Fraction(1, 2), 1))
        query = frame_of(arcs, "cost"), *ends_of(rng, arcs)
        options = {"undirected": rng.random() < 0.5 and len(arcs) < 14}
        cost, expected = [Fraction(arc[2]) for arc in arcs], []
        for path in planner.shortest_paths(*query, **options):
            if len(expected) < 8 and all(share(cost, path, one) <= most for one in expected):
                expected.append(path)
        found = planner.shortest_paths(*query, 8, max_overlap=float(most), **options)
        assert [(p.arcs, p.cost) for p in found] == [(p.arcs, p.cost) for p in expected]
        for rank, path in enumerate(found):
            largest = max((share(cost, path, one) for one in found[:rank]), default=0)
            assert path.overlap == pytest.approx(float(largest))


def test_past_the_limit_via_paths_keep_to_the_overlap(monkeypatch):
    monkeypatch.setattr(limits, "OVERLAP_ARCS", 200)
    network = planner.read_network(grid())
    with pytest.warns(planner.PlannerWarning, match="shorter ones may exist"):
        found = list(planner.shortest_paths(network, *ENDS, 5, max_overlap=0.3))
    cost = network.to_frame()["cost"]
    assert len(found) == 5
    assert [p.cost for p in found] == sorted(sum(cost[p.arcs]) for p in found)
    assert all(len(set(path.nodes)) == len(path.nodes) for path in found)
    assert all(share(cost, later, earlier) <= 0.3 for earlier, later in combinations(found, 2))


def test_other_departures_on_the_same_arcs_are_no_alternative():
    found = planner.shortest_paths("island-ferries", "Mainland", "Farstack", max_overlap=0)
    assert [path.nodes[1] for path in found] == ["Skerry", "Holm"]


def test_pairs_equal_single_queries():
    pairs = pd.DataFrame({"Origin": ["Depot", "Harbour"], "Destination": ["Harbour", "Depot"]})
    found = planner.paths_for_pairs("town-roads", pairs, 3, max_overlap=0.5)
    for source, target, paths in found:
        assert paths == planner.shortest_paths("town-roads", source, target, 3, max_overlap=0.5)
    assert list(found.to_frame()["path"]) == [1, 2, 3]
    assert [len(pair["paths"]) for pair in found.to_dict()["pairs"]] == [3, 0]
    assert planner.paths_for_pairs(nx.path_graph(3), [(0, 2)])[0].paths[0].cost == 2


def test_pairs_in_each_format(run, tmp_path):
    assert "Mill → Harbour\n#  Cost  Path\n1    13  Mill" in run(*PAIRS, "town-pairs")[1]
    pairs = json.loads(run(*PAIRS, "town-pairs", "-k", 2, "--format", "json", "--stats")[1])[
        "pairs"
    ]
    assert [(p["from"], p["stats"]["mean"]) for p in pairs[:2]] == [("Depot", 17.5), ("Mill", 13.5)]
    file = saved(tmp_path, "to;from\nMill;Depot\nDepot;Mill\n")
    _, out, err = run(*PAIRS, file, "-k", 1, "--format", "csv")
    assert out == "from,to,path,nodes,cost,arcs\nDepot,Mill,1,Depot > Mill,4,0\n"
    assert "No path leads from Mill to Depot" in err
    positions = saved(tmp_path, "id,lat,lon\nDepot,50,8\nMill,51,8\n", "nodes.csv")
    out = run(*PAIRS, file, "-k", 1, "--positions", positions, "--format", "geojson")[1]
    assert json.loads(out)["features"][0]["properties"]["to"] == "Mill"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("from,to\nDepot,Mill\nDepot,Mil\n", (), 'row 3: town-roads has no node "Mil"'),
        ("from,until\nDepot,Mill\n", (), "needs the columns from and to"),
        ("from,to\nDepot,Mill\n", ("--from", "Depot"), "--from does not go with --pairs"),
        ("from,to\nDepot,Mill\n", ("--max-overlap", 60), "--max-overlap must be from 0 to 1"),
    ],
)
def test_bad_pairs_name_their_cause(run, tmp_path, text, options, words):
    status, out, err = run(*PAIRS, saved(tmp_path, text), *options)
    assert (status, out) == (2, "")
    assert words in err
