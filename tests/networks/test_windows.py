"""Time windows and departures, on arcs and nodes together."""

import json
import pickle
from fractions import Fraction
from itertools import islice, takewhile

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, note

import planner
from planner.engine.earliest import earliest_paths
from tests.networks.test_paths import saved
from tests.networks.test_paths_brute_force import ends_of, random_arcs, randoms
from tests.reference.paths import window_paths

NETWORKS_AN_EXAMPLE, HORIZON, MOST_STEPS = 5, 9, 1500
HEADER = "from,to,cost,departures,windows\n"


def random_times(rng, tick):
    """Nothing, departures, or windows that may overlap."""
    longest = rng.choice((0, 3))
    starts = rng.choices(range(-1, 8), k=rng.choice((0, 1, 2, 3)))
    return [(tick * start, tick * (start + rng.randint(0, longest))) for start in starts]


def cells(times):
    if all(opens == closes for opens, closes in times):
        return " ".join(f"{float(opens)}" for opens, _ in times), ""
    return "", " ".join(f"{float(opens)}-{float(closes)}" for opens, closes in times)


@given(randoms)
def test_paths_equal_enumeration(rng):
    compared = too_large = 0
    while compared < NETWORKS_AN_EXAMPLE:
        tick = rng.choice((1, 1, Fraction(1, 10)))
        arcs = [(*arc, random_times(rng, tick)) for arc in random_arcs(rng)[:10]]
        hours = {arc[0]: random_times(rng, tick) for arc in arcs if rng.random() < 0.3}
        (source, target), start = ends_of(rng, arcs), rng.choice((0, 0, -2, Fraction(1, 100), 2))
        undirected, by = rng.random() < 0.2, HORIZON * tick
        steps = list(
            islice(window_paths(arcs, hours, source, target, start, by, undirected), MOST_STEPS)
        )
        too_large += len(steps) == MOST_STEPS and source != target
        if source == target or len(steps) == MOST_STEPS:
            continue
        compared += 1
        note(f"{arcs} {hours} {source} {target} {start} {undirected}")
        frame = pd.DataFrame(
            [(*arc[:3], *cells(arc[3])) for arc in arcs], columns=HEADER.strip().split(",")
        )
        rows = [(node, *cells(times)) for node, times in hours.items()]
        nodes = pd.DataFrame(rows, columns=["node", "departures", "windows"]) if rows else None
        network = planner.read_network(frame, nodes=nodes, undirected=undirected)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(earliest_paths, "LEAST_NODES_FOR_BOUNDS", 0)
            patch.setattr(earliest_paths, "BOUNDED_PER_ROOT", rng.choice((0, 1, 3)))
            found = planner.shortest_paths(network, source, target, start=float(start))
        in_time = takewhile(lambda path, by=by: path.cost <= float(by), found)
        outline = [(p.cost, tuple(p.nodes), tuple(p.arcs), tuple(p.departures)) for p in in_time]
        every = sorted(filter(None, steps))
        expected = [(float(a), n, u, tuple(map(float, times))) for a, n, u, times in every]
        assert [path[0] for path in outline] == [path[0] for path in expected]
        assert sorted(outline) == expected
    assert too_large <= 2 * compared


def outline(*arguments, **options):
    return [(p.cost, *p.departures) for p in planner.shortest_paths(*arguments, **options)]


def test_each_window_is_one_choice_and_includes_both_ends(tmp_path):
    file = saved(tmp_path, HEADER + "a,b,10,,\nb,c,1,,0-10 20-30\n")
    assert outline(file, "a", "c") == [(11, 0, 10), (21, 0, 20)]
    assert outline(file, "a", "c", start=0.5) == [(21, 0.5, 20)]
    assert outline(file, "a", "c", start=20) == [(31, 20, 30)]
    assert outline(file, "a", "c", start=21) == []


def test_the_example(run):
    status, out, _ = run(
        *("paths", "--network", "coast-freight", "--nodes", "coast-depots", "--from", "Factory"),
        *("--to", "Island Store", "--k", 3, "--format", "json"),
    )
    found = json.loads(out)
    assert (status, found["algorithm"]) == (0, "jin")
    assert [(p["cost"], p["departures"][1:3]) for p in found["paths"]] == [
        *[(11, [7, 10])] * 2,
        (11.5, [7, 9]),
    ]


def test_a_long_wait_is_not_first_spent_going_in_circles(tmp_path):
    roads = "s,a,1,,\na,b,1,,\nb,a,1,,\nb,quay,1,,\ns,quay,4,,\nquay,t,1,1000,\n"
    found = planner.shortest_paths(saved(tmp_path, HEADER + roads), "s", "t", 3)
    assert [" ".join(path.nodes[1:-2]) for path in found] == ["a b", "", "a b a b"]


def test_departures_at_every_node_suit_all_three_algorithms():
    hours = pd.DataFrame(
        {"node": planner.read_network("town-roads").nodes, "departures": "0 9 18 27"}
    )
    network = planner.read_network("town-roads", nodes=hours)
    found = [
        sorted(outline(network, "Depot", "Harbour", algorithm=name))
        for name in ("jin", "deletion", "time-expanded")
    ]
    assert found[0] == found[1] == found[2]
    assert found[0][0] == (23, 0, 9, 18)


def test_times_that_are_no_decimals():
    graph = nx.DiGraph(
        [("a", "b", {"cost": 1 / 3}), ("b", "c", {"cost": 1 / 7, "windows": (0, 1)})]
    )
    assert outline(graph, "a", "c") == [(pytest.approx(10 / 21), 0, 1 / 3)]


@pytest.mark.parametrize(
    "text",
    ["0.5-10 20-30", " 0.5 – 10;20 - 30 ", "0,5-10 20-30", ".5-1e1,20-30", "[(0.5, 10), (20, 30)]"],
)
def test_windows_as_people_write_them(tmp_path, text):
    network = planner.read_network(saved(tmp_path, f'from,to,cost,Windows\na,b,1,"{text}"\n'))
    assert network.to_frame()["windows"][0] == [(0.5, 10), (20, 30)]


def test_a_network_survives_its_frame_and_a_pickle(tmp_path):
    network, ends = planner.read_network("coast-freight"), ("Factory", "Island Store")
    network.to_frame().to_csv(tmp_path / "copy.csv", index=False)
    for copy in (network.to_frame(), tmp_path / "copy.csv", pickle.loads(pickle.dumps(network))):
        assert outline(copy, *ends) == outline(network, *ends)


def test_a_plain_timetable_never_serves_an_arc_without_departures(tmp_path):
    file = saved(tmp_path, "from,to,cost,departures\na,b,1,\nb,c,1,5\n")
    with pytest.warns(planner.PlannerWarning, match="row 2: .* add a column windows"):
        assert outline(file, "a", "c") == []


@pytest.mark.parametrize(
    ("arcs", "nodes", "options", "words"),
    [
        ("a,b,1,,0-5\na,b,1,,9-3", "", (), "row 3: the window 9-3 ends before it starts"),
        ("a,b,1,,5", "", (), 'row 2: windows "5" cannot be read'),
        ("a,b,1,,01-Oct", "", (), "Write them like 0-10"),
        ('a,b,1,,"1,000-2,000"', "", (), "cannot be read"),
        ("a,b,1,,0-1e999", "", (), "cannot be read"),
        ("a,b,1,4,0-5", "", (), "row 2: it has both departures and windows"),
        ("a,b,1,,0-5", "", ("--algorithm", "deletion"), "Use jin"),
        ("a,b,1,,0-5", "", ("--trace",), "has windows"),
        ("a,b,1,,", "node,windows\na,1-2\nz,1-2", (), "row 3: "),
        ("a,b,1,,", "node,windows\na,2-1", (), "row 2: the window 2-1 ends before"),
        ("a,b,1,,", "node,windows\na,1-2\na,3-4", (), 'row 3: the node "a" is there twice'),
        ("a,b,1,,", "node,departures\na,noon", (), 'row 2: the departure "noon"'),
        ("a,b,1,,", "id,lat,lon\na,1,2", (), "use --positions"),
    ],
)
def test_bad_times_name_their_row(run, tmp_path, arcs, nodes, options, words):
    options += ("--nodes", saved(tmp_path, nodes, "nodes.csv")) if nodes else ()
    file = saved(tmp_path, HEADER + arcs)
    status, out, err = run("paths", "--network", file, "--from", "a", "--to", "b", *options)
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize("column", ["window", "widnows"])
def test_a_column_of_nodes_that_is_not_read_gets_a_warning(tmp_path, column):
    file = tmp_path / "nodes.csv"
    file.write_text(f"node,departures,{column}\nDepot,,5-6\n")
    with pytest.warns(planner.PlannerWarning, match=f"{column}. is not read"):
        planner.read_network("town-roads", nodes=file)
