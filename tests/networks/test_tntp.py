"""TNTP files as they are published."""

import json

import pytest

import planner
from tests.networks.test_paths import costs, saved

HEADER = "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n"
LINKS = "1 2 600 7 0.25 ;\n2 3 600 7 0.25 ;\n"


def network(folder, links, header=HEADER, name="t_net.tntp"):
    return saved(folder, f"<NUMBER OF ZONES> 1\n<END OF METADATA>\n\n{header}{links}", name)


@pytest.mark.parametrize("word", ["inf", "Inf", "Infinity", "1.#INF"])
def test_a_link_of_infinite_time_is_closed_and_keeps_its_place(tmp_path, word):
    file = network(tmp_path, f"1 3 600 1 {word} ;\n{LINKS}3 4 600 1 {word} ;\n")
    with pytest.warns(planner.PlannerWarning, match="2 links of infinite time or cost, from row 5"):
        roads, by_length = planner.read_network(file), planner.read_network(file, cost="length")
    assert [(p.cost, p.arcs) for p in planner.shortest_paths(roads, 1, 3)] == [(0.5, [1, 2])]
    assert costs(by_length, 3, 1, undirected=True) == [14]
    assert costs(roads, 1, 4) == []
    assert planner.quickest_flow(roads, 1, 3, 600).time == 60.5


def test_a_link_without_capacity_carries_no_cargo(tmp_path):
    file = network(tmp_path, f"{LINKS}1 3 0 1 0.0 ;\n")
    for algorithm in ("auto", "rosen", "boffey", "chen-chin"):
        assert [p.time for p in planner.quickest_paths(file, 1, 3, 0, algorithm=algorithm)] == [0.5]
    assert [path.nodes for path in planner.quickest_flow(file, 1, 3, 1)] == [["1", "2", "3"]]


@pytest.mark.parametrize(
    ("heading", "options", "time"),
    [
        ("free_flow_time", (), 60.5),
        ("free_flow_time", ("--time-unit", "hours"), 1.5),
        ("free_flow_time", ("--time-unit", "seconds", "--split"), 3600.5),
        ("Free Flow Time (h)", (), 1.5),
        ("Free Flow Time (h)", ("--time-unit", "minutes"), 60.5),
    ],
)
def test_the_unit_of_time(run, tmp_path, heading, options, time):
    file = network(tmp_path, LINKS, HEADER.replace("free_flow_time", heading))
    asked = "cargo", "--network", file, "--from", 1, "--to", 3, "--amount", 600, *options
    found = json.loads(run(*asked, "--format", "json")[1])
    assert found.get("time", found["paths"][0].get("time")) == time
    assert ("--time-unit" in run(*asked)[1]) == (not options and "(h)" not in heading)


def test_a_header_names_other_columns(tmp_path):
    file = network(tmp_path, "1 2 7 0.25 600 3 ;\n", "~ From To Length ftime Capacity lanes ;\n")
    assert planner.quickest_paths(file, 1, 2, 600)[0].time == 60.25
    assert costs(planner.read_network(file, cost="lanes"), 1, 2) == [3]
    with pytest.raises(planner.FeedError, match="Choose from length, free_flow_time, capacity"):
        planner.read_network(file, cost="toll")


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ("a_net a_node", "1\t8\t50\n2\t9\t51\n"),
        ("b_Net b_Nodes", "NodeID    Xcoord    Ycoord\n1    8.0    50.0\n2    9    51\n"),
        ("c_network_2016 c_nodes_2016", "node\tX\tY\t;\r\n1\t8\t50\t;\r\n2\t9\t51;\r\n"),
        ("d_net d_node", "<NUMBER OF NODES> 2\n~ node lat lon\n1 50 8\n~ a comment\n2 51 9\n"),
    ],
)
def test_node_files_are_found_and_read(run, tmp_path, names, text):
    links, nodes = (f"{name}.tntp" for name in names.split())
    saved(tmp_path, text, nodes)
    file = network(tmp_path, LINKS, name=links)
    out = run("paths", "--network", file, "--from", 1, "--to", 2, "--format", "geojson")[1]
    assert json.loads(out)["features"][0]["geometry"]["coordinates"] == [[8, 50], [9, 51]]


def test_zones_are_not_passed_on_a_network_with_hours(tmp_path):
    file = saved(tmp_path, f"<FIRST THRU NODE> 3\n{LINKS}1 3 600 1 9 ;\n", "t_net.tntp")
    hours = saved(tmp_path, "node,windows\n1,5-6\n")
    assert costs(planner.read_network(file, nodes=hours), 1, 3) == [14]
