"""Before and after."""

import math

import pandas as pd
import pytest

import planner
from tests.notation import build, gtfs, write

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
        ('[[speed]]\nroute = "1"', "needs route, factor"),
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
