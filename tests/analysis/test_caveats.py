"""Figures that would mislead without a word, and input that is likely to be a slip."""

import re

import pandas as pd
import pytest

import planner
from tests.analysis.test_report import HEADER, page_of
from tests.notation import as_csv, build, gtfs, timetable, write
from tests.random_feeds import clock

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
DAY, AT = "2026-03-04", "2026-03-04 08:00"
LINES = "1/t | A 08:05 | B 08:15 | C 08:35\n2/u | A 08:05 | D 08:30"


def every_quarter_hour(first_minutes):
    """Route 1 from A to B, and route 2 back."""
    return "\n".join(
        f"{route}/{route}-{at} | {a} {clock(at)} | {b} {clock(at + 5)}"
        for route, (a, b), first in zip("12", ("AB", "BA"), first_minutes, strict=True)
        for at in range(360 + first, 600, 15)
    )


@pytest.fixture
def stored(tmp_path):
    """A scenario needs the feed's files."""
    return lambda trips, name="town", **more: build(write(tmp_path / name, gtfs(trips, **more)))


def starts(town, band="07:00-08:00"):
    return town.route_stats(DAY, bands=band)["first"].str[:5].tolist()


def test_a_headway_keeps_the_phase_of_the_old_trips(stored):
    town, band = stored(every_quarter_hour((4, 11))), {"between": "07:00-09:00"}
    same = town.with_scenario({"headway": {"route": "1", "every": "15m", **band}})
    assert town.diff(same)["kind"].tolist() == ["network"]
    halved = town.with_scenario({"headway": {"mode": "bus", "every": "30m", **band}})
    assert starts(halved) == ["07:04", "07:11"]
    chosen = {"route": "1", "every": "30m", "first": "07:20", **band}
    assert starts(town.with_scenario({"headway": chosen})) == ["07:20", "07:11"]
    with pytest.raises(planner.FeedError, match="first must be a time within"):
        town.with_scenario({"headway": chosen | {"first": "10:00"}})


def test_a_lost_destination_is_told_apart_from_the_other_trips(stored):
    plan = {"remove_route": "2", "speed": {"route": "1", "factor": 2}}
    town, zones = stored(LINES), pd.DataFrame({"id": ["A"], "people": [100]})
    said = "No longer reached: Stop D. On the trips that are possible on both sides, 1 gain and 0"
    with pytest.warns(planner.PlannerWarning, match=said):
        row = town.compare(at=AT, scenario=plan, origins=["A"]).iloc[0]
    assert (row["outcome"], row["no_longer_reached"], row["newly_reached"]) == ("loses", 1, 0)
    assert row["change_where_reached"] == -(300 + 900) / 3
    for longest in ("1h", "3h"):
        how = {"origins": zones, "population": "people", "max_time": longest}
        group = town.compare(at=AT, scenario=plan, **how).iloc[0]
        assert (group["change_where_reached"], group["people_no_longer_reaching"]) == (-400, 100)


def test_the_default_points_include_new_stops(stored):
    line = {"name": "X", "stops": ["A", [50.0, 8.1, "Estate"]], "every": "10m"}
    frame = stored(LINES).compare(at=AT, scenario={"add_line": line}).set_index("name")
    assert len(frame) == 5 and frame.loc["Estate", "outcome"] == "gains"
    assert frame.loc["Stop A", "newly_reached"] == 1


@pytest.mark.parametrize("analysis", ["travel_times", "isochrones", "access", "journey_stats"])
def test_every_analysis_says_that_nothing_runs_at_the_default_time(analysis):
    first = {"isochrones": "A", "journey_stats": [("A", "B")]}.get(analysis, ["A"])
    with pytest.warns(planner.PlannerWarning, match=r"At 08:00, almost nothing .* from 13:00"):
        getattr(timetable("1/t | A 13:10 | B 13:30"), analysis)(first, at=DAY)


def test_a_table_says_which_time_it_is_for(run):
    shown = run("matrix", "--date", DAY, "--window", "30m", "--arrive-by")[1]
    assert shown.startswith("Arriving in the 30 minutes up to 08:00 on Wednesday 2026-03-04.")


def test_routes_are_paired_whatever_their_ids(stored):
    def with_ids(one, other, name):
        routes = as_csv("route_id route_short_name route_type", [(one, "X", 3), (other, "Y", 3)])
        return stored(
            LINES.replace("1/", f"{one}/").replace("2/u", f"{other}/u"), name, routes=routes
        )

    changes = with_ids("1", "2", "old").service_changes(with_ids("2", "1", "new"), date=DAY)
    assert changes["route"].tolist() == ["all routes"]


def test_negative_opportunities_are_refused():
    town, jobs = timetable(LINES), pd.DataFrame({"id": [*"BCD"], "jobs": [5, -999, 7]})
    for how in ({}, {"count": "jobs"}):
        with pytest.raises(planner.FeedError, match='jobs "-999" is negative'):
            town.access(jobs, ["A"], AT, **how)
    with pytest.warns(planner.PlannerWarning, match='"depth" is mostly negative'):
        town.access(jobs.assign(jobs=1, depth=-2), ["A"], AT)


def test_a_saving_cannot_use_up_the_running_time(stored):
    town = stored("1/t | A 08:05 | B 08:07 | C 08:12")
    with pytest.raises(planner.FeedError, match=r'dwell number 1: .* from "Stop B" to "Stop C"'):
        town.with_scenario({"dwell": {"route": "1", "extra": "-10m"}})
    with pytest.warns(planner.PlannerWarning, match="dwell number 1: It takes over a third"):
        town.with_scenario({"dwell": {"route": "1", "extra": "-3m"}})


def test_a_band_in_hours_of_the_afternoon_is_questioned(stored):
    town = stored(LINES)
    with pytest.warns(planner.PlannerWarning, match=r"for 20 hours.* write 17:00"):
        town.route_stats(DAY, bands="9:00-5:00")
    with pytest.warns(planner.PlannerWarning, match="remove_trips number 1: The band"):
        town.with_scenario({"remove_trips": {"route": "1", "between": "8:00-5:00"}})


def test_groups_have_names_of_their_own():
    zones = pd.DataFrame({"id": [*"ABC"], "people": 1, "income": ["all", "Low", "low"]})
    with pytest.warns(planner.PlannerWarning, match='both "Low" and "low"'):
        frame = timetable(LINES).access(["C"], zones, AT, "1h", population="people", group="income")
    assert sorted(frame["group"]) == ["Low", "all", "all (income)", "low"]


def test_the_default_date_is_one_that_the_feed_vouches_for(tmp_path):
    info = "feed_publisher_name,feed_publisher_url,feed_lang,feed_end_date\nX,x,en,20260302\n"
    rows = HEADER + "t,07:00:00,19:00:00,600,1\n"
    town = timetable("1/t | A 00:00 | B 00:10", frequencies=rows, feed_info=info)
    assert town.route_stats()["date"][0] <= "2026-03-02"
    assert "the feed_end_date" in page_of(town, tmp_path)


def test_the_report_says_what_the_plan_is_and_whom_it_concerns(tmp_path):
    how = {"zones": "demo-zones.geojson", "population": "population", "demand": "demo-demand.csv"}
    how |= {"scenario": "demo-plan.toml", "capacity": 60, "cutoffs": "45m", "max_time": "90m"}
    with pytest.warns(planner.PlannerWarning) as caught:
        page = page_of(planner.load("demo"), tmp_path, **how)
    assert sum("out of reach" in str(one.message) for one in caught) == 1
    assert not any("have no journey" in str(one.message) for one in caught)
    for words in (
        "The plan: A new line S runs from Saltings East to market every 10 minutes, 06:00 to 20:00",
        "Service ends on route 4.",
        "Within 90 minutes, 3,310 residents reach places",
        "jobs within 45 minutes",
        "no stop is within reach of 2 zones",
        "Removed route",
        "Palma after",
    ):
        assert words in page
    assert re.search(r"greatest gains are at Saltings, (?!Saltings,)", page)
    assert re.search(r"exceed the capacity on \d routes: \w", page)
    assert re.search(r'"text">4</td><td>[1-9]\d*</td><td>0</td>', page)
