"""Queries and analyses on the times of one observed date."""

import json
import pickle

import pytest

import planner
from tests.notation import ask, summary, transfers
from tests.reliability.running import CANCELLED, CHANGE, FIRST_DAY, history, observed

DELAYS = {"days": 3, "t1": [10, 0, 0], "t2": [0, CANCELLED, 0], "t3": [2, 0, 0]}


def test_each_date_has_its_own_times(stored):
    stored(CHANGE)
    town = observed(**DELAYS)
    found = [
        town.journeys("A", "C", "07:00", as_run=day)[0] for day in town._service.history.dates[:1]
    ]
    found += [
        town.journeys("A", "C", f"2026-01-0{n} 07:00", as_run=f"2026-01-0{n}")[0] for n in (6, 7)
    ]
    shown = [summary(one, one.departure.date()) for one in found]
    assert shown == ["08:10 t1 t3 09:32", "08:00 t1 t3 09:30", "08:00 t1 t2 09:00"]
    assert found[0].legs[0].arrival_delay.total_seconds() == 600 and found[0].chance is None


def test_analyses_boards_and_pickles_use_them_too(stored):
    stored(CHANGE)
    real = observed(**DELAYS).as_run(FIRST_DAY)
    for own in (real, pickle.loads(pickle.dumps(real))):
        assert list(own.travel_times(["A"], ["C"], "2026-01-05 08:00")["travel_time"]) == [92 * 60]
    assert f"{real.departures('A', '2026-01-05 07:00')[0].departure:%H:%M}" == "08:10"
    assert list(real.route_stats()["first"]) == ["08:10:00", "08:32:00"]


def test_gaps_keep_the_delay_and_unobserved_runs_their_plan(stored):
    trips = "R1/t1 | A 08:00 | X 08:10 | Y 08:20 | B 08:30\n" + CHANGE.split("\n", 2)[2]
    stored(trips, transfers=transfers("B/t1 B/t3 2 1500"))
    seen = history(1, t1=[5])
    seen.loc[1, "cancelled"] = True
    planner.observe(seen)
    with pytest.warns(planner.PlannerWarning, match="1 of its 3 runs"):
        real = planner.load("town").as_run(FIRST_DAY)
    assert ask(real, "A", "C", "07:00", FIRST_DAY) == ["08:05 t1 t3 09:30"]
    assert ask(real, "A", "B", "07:00", FIRST_DAY) == ["08:05 t1 08:35"]
    assert ask(real, "A", "X", "07:00", FIRST_DAY) == []


def test_what_cannot_be_done_says_why(stored, tmp_path):
    stored(CHANGE)
    with pytest.raises(planner.QueryError, match="planner observe"):
        planner.load("town").as_run(FIRST_DAY)
    town = observed(**DELAYS)
    with pytest.raises(planner.QueryError, match="2026-01-05 to 2026-01-07"):
        town.as_run("2026-02-01")
    with pytest.raises(planner.QueryError, match="Leave out the other one"):
        town.journeys("A", "C", "2026-01-06 07:00", as_run=FIRST_DAY)
    with pytest.raises(planner.FeedError, match="no GTFS files"):
        town.as_run(FIRST_DAY).extract(tmp_path / "part.zip", routes="R1")


def test_the_flag_gives_the_date_and_a_comparison_its_side_after(stored, tmp_path, run):
    stored(CHANGE)
    observed(**DELAYS)
    common = "--as-run", "2026-01-05", "--time", "08:00", "--format", "json"
    journeys = json.loads(run("journeys", "--from", "A", "--to", "C", *common)[1])["journeys"]
    assert journeys[0]["arrival"].startswith("2026-01-05T09:32")
    assert '"A","C",5520' in run("matrix", *common[:-1], "csv")[1]
    assert '"A","C",3600,5520' in run("compare", "--by-pair", *common[:-1], "csv")[1]


def test_trips_with_new_ids_keep_their_times_and_lost_calls_are_counted(stored):
    stored(CHANGE)
    observed(**DELAYS)
    stored(
        "R1/back | B 08:00 | A 08:30"
        + CHANGE.replace("t1", "n1").replace("t2 | B 08:32", "n2 | B 08:33")
    )
    with pytest.warns(planner.PlannerWarning, match="2 of its 4 runs.*2 observed calls no longer"):
        real = planner.load("town").as_run(FIRST_DAY)
    assert ask(real, "A", "C", "07:00", FIRST_DAY) == ["08:10 n1 t3 09:32"]
