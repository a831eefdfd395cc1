"""`planner paths`, `read_network` and `shortest_paths`."""

import json
import pickle
import tracemalloc
from functools import partial
from itertools import islice

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import planner
from tests.notation import timetable, transfers

ROADS = ("paths", "--network", "town-roads", "--from", "Depot", "--to", "Harbour")
TNTP = """<NUMBER OF ZONES> 3
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 5
<END OF METADATA>

~\tinit\tterm\tcapacity\tlength\tfree_flow_time\t;
\t1\t2\t900\t1\t1\t;
\t2\t3\t900\t1\t1\t;
\t1\t4\t600\t7\t0\t;
\t4\t3\t600\t1\t5.5\t;
\t4\t1\t600\t1\t0\t;
"""


def costs(*arguments, **options):
    return [path.cost for path in planner.shortest_paths(*arguments, **options)]


def saved(folder, text, name="arcs.csv", encoding="utf-8"):
    (folder / name).write_text(text, encoding)
    return folder / name


@pytest.mark.parametrize("algorithm", ["auto", "jin", "deletion", "time-expanded"])
def test_jins_example(shared, algorithm):
    found = planner.shortest_paths(
        shared / "networks/jin-example.csv", "s", "d", algorithm=algorithm
    )
    assert [path.cost for path in found] == [17, 20, 21, 21, 21, 21, 21, 25, 25]
    assert (found[0].nodes, found[0].departures) == (["s", "A", "C", "d"], [2, 7, 13])


def test_jins_tables_of_labels(shared):
    trace = planner.shortest_paths(
        shared / "networks/jin-example.csv", "s", "d", 20, algorithm="jin"
    ).trace()
    assert [one["settled"] for one in trace] == ["s", "B", "A", "D", "C", "~C", "~D", "~C", "~D"]
    assert [len(one["paths"]) for one in trace] == [0, 0, 0, 0, 0, 1, 1, 5, 2]
    labels = [
        {node: tuple(label.values()) for node, label in one["labels"].items()} for one in trace
    ]
    assert (labels[1]["D"], labels[2]["D"]) == (("B", 1, 14), ("A", 1, 9))
    assert (labels[4]["~C"], labels[5]["~C"]) == (("C", 2, 17), ("C", 3, 21))


@pytest.mark.parametrize("algorithm", ["auto", "yen", "chang", "sedeno-noda"])
def test_changs_example(shared, algorithm):
    found = costs(shared / "networks/chang-example.csv", 1, 8, 10, algorithm=algorithm)
    assert found == [20, 22, 24, 30, 32, 33, 34, 35, 36, 38]


@pytest.mark.parametrize("algorithm", ["auto", "yen", "chang"])
def test_the_path_that_changs_lemma_misses(shared, algorithm):
    network = shared / "networks/chang-counterexample.csv"
    assert costs(network, "s", "t", 3, algorithm=algorithm) == [5, 13, 25]


def test_a_real_road_network(shared):
    network = planner.read_network(shared / "networks/Anaheim_net.tntp")
    found = planner.shortest_paths(network, 1, 38, 40)
    assert [path.cost for path in found] == costs(network, 1, 38, 40, algorithm="yen")
    assert all(int(node) >= 39 for path in found for node in path.nodes[1:-1])


def test_tntp_zones_are_not_passed_through_and_any_column_may_be_the_cost(tmp_path):
    file = saved(tmp_path, TNTP, "net.txt")
    assert costs(file, 1, 3) == [5.5]
    assert costs(file, 1, 2) == [1]
    assert costs(planner.read_network(file, cost="length"), 1, 3) == [8]


def test_files_frames_and_graphs_are_read_alike(tmp_path):
    frame = pd.DataFrame({"From": [7, 7, 8], "to": [8.0, 8.0, "NA"], "cost": [0.1, 1, 0.2]})
    graph = nx.MultiDiGraph(
        [(7, 8, {"weight": 0.1}), (7, 8, {"weight": 1}), (8, "NA", {"weight": 0.2})]
    )
    text = "Links\r\n\r\nFROM; To ;Cost\r\n7;8;0,1\r\n7;8;1\r\n\r\n8;NA;0,2"
    for source in (frame, graph, saved(tmp_path, text, encoding="utf-16")):
        found = planner.shortest_paths(source, 7, "NA")
        assert [path.to_dict() for path in found] == [
            {"nodes": ["7", "8", "NA"], "cost": 0.3, "arcs": [0, 2]},
            {"nodes": ["7", "8", "NA"], "cost": 1.2, "arcs": [1, 2]},
        ]


def test_a_network_saved_from_its_frame_reads_back(tmp_path):
    network = planner.read_network("island-ferries")
    network.to_frame().to_csv(tmp_path / "copy.csv", index=False)
    both = [
        planner.shortest_paths(one, "Mainland", "Farstack")
        for one in (network, tmp_path / "copy.csv")
    ]
    assert both[0] == both[1]
    assert both[0][0].to_dict() == {
        "nodes": ["Mainland", "Skerry", "Farstack"],
        "cost": 13,
        "departures": [7, 9],
        "arcs": [0, 4],
    }


@pytest.mark.parametrize("algorithm", ["auto", "yen", "katoh", "chang"])
def test_paths_come_lazily_from_countless(algorithm):
    found = planner.shortest_paths(nx.grid_2d_graph(12, 12), (0, 0), (11, 11), algorithm=algorithm)
    assert [path.cost for path in islice(found, 30)] == [22] * 30
    assert found[40].nodes[0] == "(0, 0)"


def test_a_dead_end_beside_every_path_costs_no_search_of_the_whole_network():
    """Each path can leave its last node but one, and then never come back."""
    graph = nx.grid_2d_graph(150, 150).to_directed()
    graph.add_edge((149, 149), "end")
    assert costs(graph, (0, 0), "end", 3000) == [299] * 3000


def ladder(rungs):
    tails = np.repeat(np.arange(rungs), 2)
    return pd.DataFrame({"from": tails, "to": tails + 1, "cost": np.arange(2 * rungs) ** 2 % 97})


def test_sedeno_nodas_memory_does_not_grow_with_the_length_of_paths(monkeypatch):
    monkeypatch.setattr(
        "planner.engine.structures.buffers.mmap.mmap", lambda _, size, access: bytearray(size)
    )
    peaks = []
    for rungs in (20, 400):
        network = planner.read_network(ladder(rungs))
        tracemalloc.start()
        found = planner.shortest_paths(network, 0, rungs, 20_000, algorithm="sedeno-noda")
        assert (len(found), len(found[-1].arcs)) == (20_000, rungs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


def test_critical_paths_and_their_statistics():
    found = planner.shortest_paths("house-build", "Start", "Done", 4, longest=True)
    lengths = [path.cost for path in found]
    assert lengths == [67, 66, 66, 65]
    summary = found.statistics()
    assert (summary["mean"], summary["variance"], summary["range"], summary["p75"]) == (
        66,
        0.5,
        2,
        66.25,
    )
    assert list(found.to_frame()["cost"]) == lengths


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("from,to,cost\na,b,1\n", ("--to", "c"), 'no node "c"'),
        ("from,to,cost\na,b,1\nb,a,-2\n", (), "row 3: cost -2 is negative"),
        ("from,to,cost\na,b,-1\n", ("--algorithm", "yen"), "row 2: cost -1 is negative"),
        ("from,to,cost\na,b,1\n\nb,a,inf\n", (), 'row 4: cost "inf" is no finite number'),
        ("from,to,cost\na,b,\n", (), 'row 2: cost "" is no finite'),
        ('from,to,cost\na,b,"1,250"\n', (), 'row 2: cost "1,250" is ambiguous'),
        ("from,to,cost\na,b,1,5\n", (), "row 2: more fields"),
        ("from,to,cost\na,,1\n", (), "row 2: to is blank"),
        ("from,to,length\na,b,1\n", (), "no column cost"),
        ("tail,head,cost\na,b,1\n", (), "no column from, to"),
        ("from,to,cost\n", (), "no rows"),
        ("from,to,cost,departures\na,b,1,2\nb,a,1,3 noon\n", (), 'row 3: the departure "noon"'),
        ('from,to,cost,departures\na,b,1,"10,20"\n', (), 'row 2: departures "10,20" is ambiguous'),
        ("from,to,cost,departure\na,b,1,2\n", (), "name it departures"),
        ("from,to,cost,departures\na,b,-1,2\n", (), "row 2: cost -1"),
        ("from,to,cost,departures\na,b,1,2\n", ("--algorithm", "yen"), "jin, deletion"),
        ("from,to,cost\na,b,1\n", ("--algorithm", "jin"), "column of departures"),
        ("from,to,cost\na,b,1\n", ("--algorithm", "katoh"), "undirected"),
        ("from,to,cost\na,b,1\n", ("--algorithm", "magic"), "auto, "),
        (
            "from,to,cost\na,b,1\nb,c,1\nc,d,1\nd,b,1\n",
            ("--algorithm", "sedeno-noda"),
            "b → c → d → b",
        ),
        ("from,to,cost\na,b,1\nb,a,1\n", ("--longest",), "a → b → a"),
        ("from,to,cost\na,b,1\n", ("--trace",), "jin needs a column of departures"),
        ("from,to,cost\na,b,1\n", ("--format", "geojson"), "positions"),
        ("from,to,cost\na,b,1\n", ("--date", "2026-03-04"), "does not go with"),
        (TNTP.replace("LINKS> 5", "LINKS> 6"), (), "cut short"),
        (TNTP.replace("5.5", "x"), (), 'row 10: cost "x"'),
    ],
)
def test_bad_input_names_its_cause(run, tmp_path, text, options, words):
    status, out, err = run(
        "paths", "--network", saved(tmp_path, text), "--from", "a", "--to", "b", *options
    )
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "cost": [1, None]}), "row 1: cost"),
        (pd.DataFrame({"from": ["a", None], "to": ["b", "a"], "cost": [1, 1]}), "row 1: a node"),
        (nx.DiGraph([("a", "b", {"cost": 1}), ("b", "a")]), 'edge "b" to "a": cost'),
        (nx.DiGraph([("a", "b"), (1, "1")]), 'both "1"'),
        ([("a", "b", 1)], "not a list"),
    ],
)
def test_bad_objects_name_their_cause(source, words):
    with pytest.raises(planner.FeedError, match=words):
        planner.read_network(source)


def test_fewer_than_k_paths_is_an_answer(run):
    status, out, err = run(
        "paths",
        "--network",
        "town-roads",
        "--from",
        "Harbour",
        "--to",
        "Depot",
        "--format",
        "json",
        "--stats",
    )
    assert (status, json.loads(out)["paths"], json.loads(out)["stats"]["count"]) == (0, [], 0)
    assert "No path leads" in err
    assert run(*ROADS, "--k", 500)[1].endswith("paths from Depot to Harbour.\n")


@pytest.mark.parametrize(
    ("network", "ends", "ask"),
    [
        ("town-roads", ("Depot", "Harbour"), planner.shortest_paths),
        ("town-roads", ("Depot", "Harbour"), partial(planner.quickest_paths, amount=60)),
        ("town-roads", ("Depot", "Harbour"), planner.quickest_frontier),
        (
            pd.DataFrame({"from": "a", "to": "b", "cost": 1, "departures": [[2]]}),
            "ab",
            planner.shortest_paths,
        ),
    ],
)
def test_a_table_without_paths_has_the_same_columns(network, ends, ask):
    some, none = ask(network, *ends), ask(network, *reversed(ends))
    assert not none
    assert list(none.to_frame()) == list(some.to_frame()) == list(some[0].to_dict())
    joined = pd.concat([none.to_frame(), some.to_frame()])
    assert list(joined.select_dtypes("number")) == list(some.to_frame().select_dtypes("number"))


@pytest.mark.parametrize("other", ["MILL", "Mill.", "Ｍｉｌｌ", "7.0"])
def test_nodes_that_look_alike_are_named(tmp_path, other):
    file = tmp_path / "arcs.csv"
    file.write_text(f"from,to,cost\n7,Mill,1\nd,D,1\n{other},70,1\n", "utf-8")
    with pytest.warns(planner.PlannerWarning, match=f'and "{other}", which are taken as two'):
        planner.read_network(file)


def test_the_formats(run, tmp_path):
    assert (
        run(*ROADS, "--k", 1)[1] == "#  Cost  Path\n1    17  Depot → Mill → Old Bridge → Harbour\n"
    )
    assert run(*ROADS, "--k", 1, "--format", "csv")[1] == (
        "path,nodes,cost,arcs\n1,Depot > Mill > Old Bridge > Harbour,17,0 4 14\n"
    )
    nodes = saved(
        tmp_path, "id,lat,lon\nDepot,50,8\nMill,50.1,8\nOld Bridge,50.2,8\nHarbour,50.3,8.1\n"
    )
    (feature,) = json.loads(run(*ROADS, "--k", 1, "--positions", nodes, "--format", "geojson")[1])[
        "features"
    ]
    assert feature["geometry"]["coordinates"] == [[8, 50], [8, 50.1], [8, 50.2], [8.1, 50.3]]
    ferries = ("paths", "--network", "island-ferries", "--from", "Mainland", "--to", "Farstack")
    assert "Mainland,1,9" in run(*ferries, "--trace")[1]


def test_a_feeds_corridors_have_the_median_ride_times_of_the_date():
    town = timetable(
        """
        1/a | P 09:00 | Q1 09:10
        1/b | P 10:00 | Q1 10:12
        1/c | P 11:00 | Q1 11:50
        2/d | Q2 09:00 | R 09:05
        3/e | P 09:00 | S 09:20
        4/f days=sun | P 09:00 | R 09:03
        """,
        metres={"Q1": 50_000, "Q2": 50_100},
        stops={"Q1": {"stop_name": "Cross"}, "Q2": {"stop_name": "Cross"}},
        transfers=transfers("S R 2 90"),
    )
    found = planner.shortest_paths(town.network("2026-03-04"), "P", "stop r")
    assert [(path.cost, path.to_dict()["routes"]) for path in found] == [
        (1020, ["1", "2"]),
        (1290, ["3", "walk"]),
    ]
    assert costs(town.network("2026-03-08"), "P", "R", 1) == [180]


def test_a_date_without_service_has_no_corridors():
    with pytest.raises(planner.QueryError, match="nearest date with service is 2026-03-03"):
        timetable("1/a days=tue | P 09:00 | Q 09:10").network("2026-03-04")


def test_one_huge_cost_does_not_round_the_other_paths():
    frame = pd.DataFrame({"from": [*"aaba"], "to": [*"bbcc"], "cost": [1e12, 1 / 3, 2.2, 4.7]})
    assert costs(frame, "a", "c", longest=True)[1:] == [4.7, 1 / 3 + 2.2]


def test_a_network_can_be_sent_to_another_process():
    copy = pickle.loads(pickle.dumps(planner.read_network("town-roads")))
    assert costs(copy, "Depot", "Harbour", 1) == [17]
