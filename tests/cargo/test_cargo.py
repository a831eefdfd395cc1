"""`planner cargo`, on networks and on timetables."""

import json
from datetime import timedelta

import pytest

import planner
from tests.networks.test_paths import TNTP, saved
from tests.notation import as_csv, timetable

ROADS = ("cargo", "--network", "town-roads", "--from", "Depot", "--to", "Harbour")
DEMO = ("cargo", "--feed", "demo", "--date", "2026-03-04", "--from", "A", "--to", "B")
SURVEY = [75, 80, 80, 85, 85, 90, 95, 100]


def times(*arguments, **options):
    return [path.time for path in planner.quickest_paths(*arguments, **options)]


@pytest.fixture
def survey(shared):
    return planner.read_network(shared / "networks/pascoal-example.csv", undirected=True)


@pytest.mark.parametrize("algorithm", ["auto", "chen-chin", "rosen", "martins-santos", "boffey"])
def test_the_surveys_quickest_path(survey, algorithm):
    (path,) = planner.quickest_paths(survey, 1, 6, amount=100, k=1, algorithm=algorithm)
    assert (path.nodes, path.time, path.delay, path.bandwidth) == (["1", "3", "5", "6"], 75, 55, 5)


@pytest.mark.parametrize(
    "algorithm", ["auto", "rosen", "pascoal", "chen-yen", "chen-katoh", "chen-lazy"]
)
def test_the_surveys_ranking(survey, algorithm):
    assert times(survey, 1, 6, 100, 20, algorithm=algorithm) == SURVEY


@pytest.mark.parametrize("algorithm", ["auto", "chen"])
def test_the_surveys_ranking_with_loops(survey, algorithm):
    assert times(survey, 1, 6, 100, 3, algorithm=algorithm, loops=True) == SURVEY[:3]


@pytest.mark.parametrize(
    "algorithm", ["chen-chin", "martins-santos", "boffey", "rosen", "chen-lazy"]
)
def test_a_real_road_network(shared, algorithm):
    network = planner.read_network(shared / "networks/Anaheim_net.tntp")
    k = 4 if algorithm in ("rosen", "chen-lazy") else 1
    for amount in (10, 5000):
        assert times(network, 3, 30, amount, k, algorithm=algorithm) == times(
            network, 3, 30, amount, k
        )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"algorithm": "chen-chin"},
        {"algorithm": "boffey"},
        {"loops": True},
        {"loops": True, "algorithm": "chen"},
    ],
)
def test_tntp_capacity_is_by_the_hour_and_zones_are_not_passed(tmp_path, options):
    assert times(saved(tmp_path, TNTP), 1, 3, 300, **options) == [5.5 + 30]


def test_the_frontier_as_json_and_as_a_plot(run, tmp_path):
    status, out, _ = run(*ROADS, "--frontier", "--plot", tmp_path / "f.svg", "--format", "json")
    ranges = [(path["from_amount"], path["to_amount"]) for path in json.loads(out)["paths"]]
    assert (status, ranges[0], ranges[-1]) == (0, (0, 2), (240, None))
    assert "Depot → Tunnel → Harbour  (from 240)" in (tmp_path / "f.svg").read_text("utf-8")


def test_a_name_in_a_plot_stays_text(tmp_path):
    network = saved(tmp_path, "from,to,delay,bandwidth\n$\\bad{$,<b>,1,1\n")
    planner.quickest_frontier(network, "$\\bad{$", "<b>").plot(tmp_path / "f.svg")
    assert "$\\bad{$ → &lt;b&gt;" in (tmp_path / "f.svg").read_text("utf-8")


def test_the_table_marks_the_bottleneck(run):
    assert run(*ROADS, "--amount", 1)[1].splitlines()[1].split(None, 4) == [
        *("1", "18", "17", "1", "Depot → Mill ⇒ Old Bridge → Harbour")
    ]


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ("delay,bandwidth\na,b,1,0", (), "row 2: bandwidth 0 is not positive"),
        ("delay,bandwidth\na,b,-1,1", (), "row 2: delay -1 is negative"),
        ("delay\na,b,1", (), "no column bandwidth"),
        ("delay,bandwidth\na,b,1,1", ("--amount", -5), "negative"),
        ("delay,bandwidth\na,b,1,1", ("--amount", "nan"), "amount must be"),
        ("delay,bandwidth\na,b,1,1", ("--algorithm", "pascoal"), "undirected"),
        ("delay,bandwidth\na,b,1,1", ("--algorithm", "chen-katoh"), "undirected"),
        ("delay,bandwidth\na,b,1,1", ("--algorithm", "boffey", "--k", 2), "only the quickest"),
        ("delay,bandwidth\na,b,1,1", ("--algorithm", "chen"), "loops"),
        ("delay,bandwidth\na,b,1,1", ("--algorithm", "rosen", "--loops"), "only loopless"),
        ("delay,bandwidth\na,b,1,1", ("--to", "a"), "same node"),
        ("delay,bandwidth\na,b,1,1", ("--plot", "f.doc"), ".png"),
        ("delay,bandwidth\na,b,1,1", ("--handling", "5m"), "does not go with"),
    ],
)
def test_bad_input_names_its_cause(run, tmp_path, rows, options, words):
    file = saved(tmp_path, f"from,to,{rows}\n")
    status, out, err = run(
        "cargo", "--network", file, "--from", "a", "--to", "b", "--amount", 1, *options
    )
    assert (status, out) == (2, "")
    assert words in err


@pytest.fixture(scope="module")
def town():
    """A bus every half hour to Q, from which a train leaves each hour; and a slow direct bus."""
    every = [("bus", 1800), ("train", 3600), ("slow", 900)]
    return timetable(
        """
        1/bus  | P 06:10 | Mid 06:15 | Q 06:20
        R/train | Q 06:30 | Z 06:50
        9/slow | P 06:00 | Z 09:00
        """,
        types={"R": 2},
        frequencies=as_csv(
            "trip_id start_time end_time headway_secs",
            [
                (trip, start, "20:00:00", headway)
                for (trip, headway), start in zip(every, ("6:10", "6:30", "6:00"), strict=True)
            ],
        ),
    )


def ship(town, amount, k=1, **options):
    terms = {"between": "09:00-13:00", "capacity": {"bus": 100, "rail": 1000}, "handling": "5m"}
    return town.cargo("P", "Z", amount, k, date="2026-03-04", **terms | options)


def clock(moment):
    return moment and f"{moment:%H:%M}"


def test_the_model_and_the_real_departures(town):
    (route,) = ship(town, 300)
    assert (route.routes, route.nodes, route.bottleneck.route) == (["1", "R"], ["P", "Q", "Z"], "1")
    assert [(leg.departures, leg.bandwidth) for leg in route.legs] == [(8, 200), (4, 1000)]
    assert route.delay == timedelta(minutes=(5 + 15 + 10) + (5 + 30 + 20))
    assert route.time == route.delay + timedelta(hours=1.5)
    # The third bus is in at 10:20, in time for the 10:30 train, but not with 11 minutes' handling.
    assert (clock(route.estimated_arrival), clock(route.last_arrival)) == ("11:55", "10:50")
    assert clock(ship(town, 300, handling="11m")[0].last_arrival) == "11:50"


def test_what_the_window_cannot_carry_is_left_behind(town):
    direct, changing = ship(town, 2000, 5)
    assert (direct.routes, direct.delivered, direct.left_behind) == (["9"], 1500, 500)
    # The last bus reaches Q after the window's last train has left.
    assert (changing.delivered, changing.left_behind, clock(changing.last_arrival)) == (
        700,
        1300,
        "12:50",
    )


def test_a_timetables_frontier_and_algorithms(town):
    small, large = ship(town, None, frontier=True)
    assert (small.routes, large.routes, small.time) == (["1", "R"], ["9"], None)
    assert small.amounts[1] == large.amounts[0] == pytest.approx((192.5 - 85) / 60 * 400)
    for algorithm in ("rosen", "chen-yen", "chen-lazy"):
        assert list(ship(town, 300, 3, algorithm=algorithm)) == list(ship(town, 300, 3))


def test_capacities_by_route_override_those_by_mode(town, tmp_path):
    file = saved(tmp_path, "Route ID;Capacity\n1;0\n9;12,5\n")
    assert [(one.routes, one.bandwidth) for one in ship(town, 1, 3, route_capacity=file)] == [
        (["9"], 50)
    ]
    assert "give bus a `capacity`" in ship(town, 1, capacity="rail=5").reason
    with pytest.raises(planner.QueryError, match="row 3: No route"):
        ship(town, 1, route_capacity=saved(tmp_path, "route_id,capacity\n1,5\nX,5\n"))


def test_a_window_may_pass_midnight():
    network = timetable("1/a days=wed | P 23:30 | Z 23:50\n1/b days=thu | P 00:30 | Z 00:50")
    (route,) = network.cargo("P", "Z", 20, date="2026-03-04", between="23:00-01:00", capacity=10)
    assert (route.bandwidth, route.last_arrival.isoformat()) == (10, "2026-03-05T00:50:00+01:00")


@pytest.mark.parametrize("form", ["table", "json", "csv", "geojson"])
def test_the_demo(run, form):
    terms = ("--between", "09:00-15:00", "--capacity", "bus=200,rail=2000", "--handling", "5m")
    status, out, _ = run(*DEMO, *terms, "--amount", 5000, "--k", 3, "--format", form)
    assert status == 0
    assert {"table": "left behind", "geojson": "is_bottleneck"}.get(form, "left_behind") in out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "--capacity"),
        (("--capacity", "bus=0"), "must be positive"),
        (("--capacity", "bus=2,000"), "like bus=200"),
        (("--capacity", "van=5"), "not a mode"),
        (("--capacity", "5", "--between", "9-15"), "like 09:00-15:00"),
        (("--capacity", "5", "--handling", "5"), "needs a unit"),
        (("--capacity", "5", "--algorithm", "pascoal"), "undirected"),
    ],
)
def test_bad_terms_name_their_cause(run, options, words):
    status, _, err = run(*DEMO, "--amount", 1, *options)
    assert status == 2
    assert words in err


def test_a_real_timetable(shared):
    network = planner.load(shared / "feeds/mannheim-rnv.zip")
    terms = {"date": "2016-11-23", "between": "09:00-15:00", "capacity": "bus=200,tram=800"}
    routes = network.cargo("MA Hauptbahnhof", "HD Hauptbahnhof", 5000, 3, handling="5m", **terms)
    assert len({tuple(route.routes) for route in routes}) == 3
    assert [route.time for route in routes] == sorted(route.time for route in routes)
    assert abs(routes[0].last_arrival - routes[0].estimated_arrival) < timedelta(minutes=30)


def test_no_route_comes_back_to_its_origin():
    network = timetable(
        """
        1/out | A 09:00 | C 09:10
        2/back | C 09:20 | A 09:30
        3/on | A 09:40 | B 09:50
        """
    )
    terms = {"date": "2026-03-04", "between": "09:00-15:00", "capacity": "bus=200"}
    assert [list(route.routes) for route in network.cargo("A", "B", 50, 6, **terms)] == [["3"]]


@pytest.mark.parametrize("column", ["windows", "departures"])
def test_cargo_on_a_network_says_that_it_ignores_times(tmp_path, column):
    file = tmp_path / "arcs.csv"
    file.write_text(
        f"from,to,delay,bandwidth,{column}\ns,t,1,1,{'50-60' if column == 'windows' else 50}\n"
    )
    calls = (planner.quickest_paths, 5), (planner.quickest_flow, 5), (planner.quickest_frontier,)
    for call, *amount in calls:
        with pytest.warns(planner.PlannerWarning, match="ignores departures and windows"):
            call(file, "s", "t", *amount)
