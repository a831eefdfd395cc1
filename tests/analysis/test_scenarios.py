"""Scenarios, and comparisons with them."""

import math
import random
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import planner
from planner.analysis.service_stats import vehicles_on
from planner.cli.commands import COMMANDS
from planner.gtfs.edit.frames import clock_text
from planner.model.modes import MODES
from planner.web.server.served_feed import ServedFeed
from planner.web.server.settings import Settings
from tests.analysis.test_travel_times import random_query
from tests.notation import ask, build, gtfs, write
from tests.random_feeds import RandomTown

AT = "2026-03-04 08:00"
TOWN = """
1/t1 | A 08:10 | B 08:20 | C 08:30
1/t2 | A 08:40 | B 08:50 | C 09:00
2/slow days=wed | A 08:05 | C 08:50
"""


@pytest.fixture
def town(tmp_path):
    return build(write(tmp_path / "town", gtfs(TOWN)))


def minutes_after(town, destinations="BC", **changes):
    frame = town.compare(
        at=AT, origins=["A"], destinations=list(destinations), by_pair=True, **changes
    )
    return dict(zip(frame["to_id"], frame["after"] / 60, strict=True))


@pytest.mark.parametrize(
    "scenario, expected",
    [
        ('[[remove_route]]\nroute = "1"', {"B": math.nan, "C": 50}),
        ('[[close_stop]]\nstop = "B"', {"B": math.nan}),
        ('[[speed]]\nroute = "1"\nfactor = 2', {"B": 15, "C": 20}),
        ('[[speed]]\nroute = "1"\nfactor = 1', {}),
        ('[[headway]]\nroute = "1"\nevery = "4m"\nbetween = "07:58-09:00"', {"B": 12, "C": 22}),
        ('[[add_line]]\nname = "X"\nstops = ["C", "A"]\nevery = "10m"\nminutes = [7]', {"C": 7}),
        (
            '[[add_line]]\nname = "X"\nstops = ["A", "B"]\nevery = "1h"\nspeed = 29.999',
            {"B": 601 / 60},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_each_kind_of_change(town, tmp_path, scenario, expected):
    (file := tmp_path / "plan.toml").write_text(scenario)
    assert minutes_after(town, scenario=file) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    "scenario, message",
    [
        ('[[headway]]\nroute = "1"\nevery = "5m"\nbetween = "7:00-8:00,9:00-10:00"', "one band"),
        ('[[add_line]]\nname = "X"\nstops = ["A", [8, 50]]\nevery = "5m"', "km apart"),
        ("[[remove_route]", "not valid TOML"),
        ('[[paint]]\nroute = "1"', "no kind of change"),
        ('[[remove_route]]\nroute = "9"', "remove_route number 1"),
        ('[[speed]]\nroute = "1"', "needs factor"),
        ('[[headway]]\nroute = "1"\nevery = 10', "needs a unit"),
    ],
)
def test_a_bad_scenario_is_refused(town, tmp_path, scenario, message):
    (file := tmp_path / "plan.toml").write_text(scenario)
    with pytest.raises(planner.FeedError, match=rf"plan\.toml.*{message}"):
        town.compare(at=AT, scenario=file)


def test_two_feeds_show_who_gains_and_who_loses(town, tmp_path):
    after = build(
        write(tmp_path / "after", gtfs("1/t | A 08:30 | B 08:40\n3/u | B 08:00 | C 08:05"))
    )
    jobs = pd.DataFrame({"id": ["C"], "jobs": [7]})
    frame = town.compare(after, at=AT, destinations=jobs, weight="jobs", max_time="1h")
    assert frame["outcome"].tolist() == ["loses", "gains", "same"]
    assert frame["change"].tolist() == [1800, -1500, 0]
    assert frame["reached_after"].tolist() == [0, 7, 7]


def test_two_dates_are_compared_at_the_same_time_of_day(tmp_path):
    trips = "1/t | A 08:10 | B 08:30\n2/extra days=thu | A 08:00 | B 08:12"
    town = build(write(tmp_path / "town", gtfs(trips)))
    assert minutes_after(town, "B", after_at="2026-03-05") == {"B": 12}


def test_one_can_walk_from_a_closed_stop_to_the_next(tmp_path):
    town = build(write(tmp_path / "town", gtfs(TOWN, metres={"B": 599.5})))
    assert minutes_after(town, "C", scenario={"close_stop": ["A"]}) == {}
    assert minutes_after(town, "C", scenario={"close_stop": ["A", "B"]}) == pytest.approx(
        {"C": math.nan}, nan_ok=True
    )


def test_a_band_after_midnight_finds_the_trips_of_a_night_route(tmp_path):
    town = build(write(tmp_path / "town", gtfs("N/t | A 25:10 | B 25:20")))
    scenario = {"headway": {"route": "N", "every": "45m", "between": "00:00-03:00"}}
    frame = town.compare(at="2026-03-04 01:00", scenario=scenario, by_pair=True)
    assert frame[["before", "after"]].to_numpy().tolist() == [[1200, 2400]]


def trips_of(network, route="1", day="2026-03-04"):
    """Each trip of a route as `A 08:10 B 08:20`, with departures."""
    feed = network._service.planned.feed
    net, found = feed.network, []
    for one in vehicles_on(feed, date.fromisoformat(day)).sort_values("start").itertuples():
        if feed.routes.id[one.route] == route:
            calls = range(*net.first_call[one.pattern : one.pattern + 2])
            times = [one.start + net.departure[net.trip_row[one.vehicle] + call] for call in calls]
            names = [feed.stops.id[net.call_stop[call]] for call in calls]
            clocks = [clock_text(int(time)).removesuffix(":00") for time in times]
            found.append(" ".join(f"{n} {c}" for n, c in zip(names, clocks, strict=True)))
    return found


BOTH_WAYS = """
1/out dir=0 | A 08:00 | B 08:10 | C 08:20 | D 08:30
1/back dir=1 | D 09:00 in | C 09:10 | B 09:20 | A 09:30 out
2/x | X 08:00 | Y 08:30
"""
OUT, BACK = "A 08:00 B 08:10 C 08:20 D 08:30", "D 09:00 C 09:10 B 09:20 A 09:30"
ONE = {"route": "1"}


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    return build(write(tmp_path_factory.mktemp("line"), gtfs(BOTH_WAYS, types={"2": 0})))


@pytest.mark.parametrize(
    "kind, entry, expected",
    [
        ("speed", {"mode": "bus", "factor": 2, "from": "B", "to": "C"},
         ["A 08:00 B 08:10 C 08:15 D 08:25", "D 09:00 C 09:10 B 09:15 A 09:25"]),
        ("speed", {**ONE, "factor": 2, "from": "C", "to": "B", "both_ways": False},
         [OUT, "D 09:00 C 09:10 B 09:15 A 09:25"]),
        ("speed", {"mode": "tram", "factor": 2}, [OUT, BACK]),
        ("dwell", {**ONE, "time": "1m", "direction": 0}, ["A 08:00 B 08:11 C 08:22 D 08:32", BACK]),
        ("dwell", {**ONE, "extra": "-2m", "stop": "B", "between": "08:30-10:00"},
         [OUT, "D 09:00 C 09:10 B 09:20 A 09:28"]),
        ("reroute", {**ONE, "from": "A", "to": "C", "via": ["X", "Y"], "minutes": [10, 20, 30]},
         ["A 08:00 X 08:10 Y 08:30 C 09:00 D 09:10", "D 09:00 C 09:10 Y 09:40 X 10:00 A 10:10"]),
        ("reroute", {**ONE, "from": "B", "to": "D", "via": [], "direction": 0},
         ["A 08:00 B 08:10 D 08:30", BACK]),
        ("extend", {**ONE, "from": "D", "stops": ["X", "Y"], "minutes": [4, 1]},
         [f"{OUT} X 08:34 Y 08:35", f"Y 08:55 X 08:56 {BACK}"]),
        ("remove_trips", {"trip": "out"}, [BACK]),
        ("remove_trips", {**ONE, "between": "09:00-10:00"}, [OUT]),
        ("frequency", {**ONE, "factor": 2, "direction": 0},
         [OUT, "A 08:30 B 08:40 C 08:50 D 09:00", BACK]),
    ],
)  # fmt: skip
def test_the_trips_after_each_edit(line, kind, entry, expected):
    assert trips_of(line.with_scenario({kind: entry})) == expected


def test_an_edit_that_no_vehicle_can_keep_is_not_repaired_in_silence(line):
    entry = {**ONE, "from": "A", "to": "C", "via": ["X", "Y"], "minutes": [0.5, 2, 3]}
    with pytest.warns(planner.PlannerWarning, match="gives rows that were repaired"):
        line.with_scenario({"reroute": entry})


def test_one_can_ride_through_a_former_terminus(line):
    longer = line.with_scenario({"extend": {**ONE, "from": "D", "stops": ["X"], "minutes": [4]}})
    assert ask(longer, "D", "X", "08:00", k=1) == ["08:30 out 08:34"]
    assert ask(longer, "X", "D", "08:00", k=1) == ["08:56 back 09:00"]


@pytest.mark.parametrize(
    "entry",
    [
        '[[speed]]\nmode = "ferry"\nfactor = 2',
        '[[speed]]\nroute = "1"\nfactor = 2\nfrom = "A"\nto = "X"',
        '[[remove_trips]]\nroute = "1"\nbetween = "12:00-13:00"',
        '[[remove_trips]]\ntrip = "none"',
        '[[frequency]]\nroute = "1"\nfactor = 2\nbetween = "12:00-13:00"',
        '[[extend]]\nroute = "1"\nfrom = "B"\nstops = ["X"]',
    ],
)
def test_an_edit_that_matches_nothing_is_refused_with_its_line(line, tmp_path, entry):
    (file := tmp_path / "plan.toml").write_text(f"# A plan\n\n{entry}")
    with pytest.raises(planner.FeedError, match=r"plan\.toml, line 3, \w+ number 1: No trip"):
        line.with_scenario(file)


@pytest.mark.parametrize("edit", [{"headway": {"every": "5m"}}, {"frequency": {"factor": 4}}])
def test_more_trips_keep_the_branches_in_proportion(tmp_path, edit):
    trips = [
        f"1/t{n} | A {8 + n // 3}:{n % 3 * 20:02} | {'BXB'[n % 3]} {8 + n // 3}:{n % 3 * 20 + 9:02}"
        for n in range(9)
    ]
    town = build(write(tmp_path / "town", gtfs("\n".join(trips))))
    after = trips_of(town.with_scenario({kind: ONE | own for kind, own in edit.items()}))
    assert len(after) >= 33
    assert sum("X" in trip for trip in after) / len(after) == pytest.approx(1 / 3, abs=0.04)


def test_a_headway_holds_on_days_that_combine_several_services(tmp_path):
    trips = "1/t | A 08:00 | B 08:10\n1/extra days=wed | A 08:30 | B 08:45"
    town = build(write(tmp_path / "town", gtfs(trips)))
    after = town.with_scenario({"headway": {**ONE, "every": "30m", "between": "08:00-09:00"}})
    assert trips_of(after) == ["A 08:00 B 08:10", "A 08:30 B 08:45"]
    assert trips_of(after, day="2026-12-31") == ["A 08:00 B 08:10", "A 08:30 B 08:40"]


def test_a_line_that_keeps_only_a_headway_still_does(tmp_path):
    rows = "trip_id,start_time,end_time,headway_secs\nf,08:00:00,09:00:00,1200\n"
    town = build(write(tmp_path / "town", gtfs("1/f | A 00:00 | B 00:10", frequencies=rows)))
    after = town.with_scenario({"speed": {**ONE, "factor": 2}, "frequency": {**ONE, "factor": 2}})
    assert trips_of(after) == [f"A 08:{n}0 B 08:{n}5" for n in range(6)]
    assert after._service.planned.feed.details.is_inexact.all()


def test_the_change_in_hours_kilometres_and_vehicles(line, run):
    plan = {"frequency": {**ONE, "factor": 4, "direction": 0}, "remove_route": "2"}
    frame = line.service_changes(date="2026-03-04", scenario=plan).set_index("route")
    assert frame.filter(like="_change").round().T.to_dict("list") == {
        "all routes": [2, 1, 40, 0],
        "1": [3, 2, 45, 1],
        "2": [-1, 0, -5, -1],
    }
    assert "vehicle hours" in run("compare", "--scenario", "demo-plan.toml")[1]
    assert "all routes" in run("stats", "changes", "--scenario", "demo-plan.toml")[1]


def test_a_scenario_of_joined_feeds_keeps_their_short_ids(tmp_path):
    parts = {"bus": gtfs(TOWN), "rail": gtfs("R/r | P 08:00 | Q 08:30")}
    both = build(*(write(tmp_path / name, files) for name, files in parts.items()))
    once = both.with_scenario({"add_line": {"name": "X", "stops": ["A", "Q"], "every": "1h"}})
    twice = once.with_scenario({"speed": {"route": ["R", "X"], "factor": 3}})
    assert ask(twice, "P", "Q", "07:50", k=1, avoid_route="X") == ["08:00 rail:r 08:10"]


@pytest.mark.parametrize(
    "command, word",
    [
        ("journeys --from Saltings --to A --date 2026-03-04 --time 08:00", "Saltings"),
        ("departures Saltings --date 2026-03-04 --time 08:00", "Market Square"),
        ("stats stops", "scenario-stop-0"),
        ("paths --from Saltings --to A --date 2026-03-04", "Saltings"),
    ],
)
def test_commands_take_a_scenario(run, command, word):
    status, text, _ = run(*command.split(), "--scenario", "demo-plan.toml", "--format", "json")
    assert status == 0 and word in text


def test_the_server_takes_a_scenario():
    served = ServedFeed(Settings(["demo"], scenario="demo-plan.toml"))
    assert served.service.planned.places.routes_at("Saltings") == ["S"]


def test_the_examples_of_the_docs_apply_and_export_cleanly(run, tmp_path):
    page = (Path(__file__).parents[2] / "docs/scenarios.md").read_text("utf-8")
    (plan := tmp_path / "plan.toml").write_text(page.split("```toml")[1].split("```")[0], "utf-8")
    assert run("extract", "--feed", "demo", "--scenario", plan, "-o", tmp_path / "p.zip")[0] == 0
    assert [
        one for one in planner.check(tmp_path / "p.zip").findings if one.action != "unused"
    ] == []


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@pytest.mark.parametrize("seed", range(6))
def test_a_scenario_answers_like_its_export_and_a_neutral_one_like_the_feed(tmp_path, seed):
    town = RandomTown(random.Random(seed))
    network = build(write(tmp_path / "town", town.files))
    places, at, horizon, options = next(
        filter(None, (random_query(town, network) for _ in range(20)))
    )

    def times(timetable):
        return timetable.travel_times(places, places, at, max_time=horizon, **options)

    every = {"mode": list(MODES)}
    assert times(network.with_scenario({"speed": every | {"factor": 1}})).equals(times(network))
    plan = {"speed": every | {"factor": 1.5}, "frequency": every | {"factor": 2}}
    network.extract(tmp_path / "plan.zip", scenario=plan)
    assert times(network.with_scenario(plan)).equals(times(build(tmp_path / "plan.zip")))


def test_check_diff_and_import_take_a_scenario(run):
    plan = ("--scenario", "demo-plan.toml")
    trips = planner.load("demo").with_scenario(plan[1]).info.trips
    assert trips != planner.load("demo").info.trips
    assert f"{trips:,}" in run("check", "demo", *plan)[1]
    assert "Saltings" in run("diff", "demo", *plan)[1]
    assert run("diff", "demo", *plan)[1] == run("diff", "demo", "demo", *plan)[1]
    assert "--scenario" in run("diff", "demo")[2]
    assert "--name" in run("import", "demo", *plan)[2]
    assert run("import", "demo", *plan, "--name", "plan")[0] == 0
    assert planner.load("plan").info.trips == trips
    assert "Saltings" in run("stops", "Saltings")[1]


def test_every_command_that_reads_a_feed_takes_a_scenario(run):
    """`observe` only adds to what is stored."""
    commands = [[name] for name in COMMANDS if name not in ("feeds", "observe", "stats")]
    views = ("routes", "stops", "changes", "journeys", "punctuality")
    commands += [["stats", name] for name in views]
    assert [one for one in commands if "--scenario" not in run(*one, "--help")[1]] == []
