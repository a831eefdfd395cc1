"""`arrive_by` in isochrones, assignments, journey statistics and the report."""

import json
import random

import pandas as pd
import pytest
import shapely

import planner
from tests.analysis.test_demand import DEMO, assert_conserved, by, demand
from tests.analysis.test_report import page_of
from tests.analysis.test_travel_times import LINE, north_of_a
from tests.notation import METRES_PER_DEGREE, timetable

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
AT = "2026-03-04 08:40"


def test_an_isochrone_holds_the_places_from_which_one_arrives_in_time():
    town = timetable(LINE)
    (area,) = town.isochrones("C", AT, "30m", arrive_by=True)["geometry"]
    assert area.contains(north_of_a(5290)) and not area.contains(north_of_a(5310))
    assert not town.isochrones("C", AT, "30m")["geometry"][0].contains(north_of_a(5000))
    many = town.isochrones(None, AT, "30m", origins=["A", "C"], arrive_by=True)
    assert many["geometry"][1].equals(area)


@pytest.mark.parametrize("window, margin", [(None, 10), ("30m", 120)])
def test_isochrones_agree_with_the_matrix(window, margin):
    demo, rng, how = planner.load("demo"), random.Random(2), {"window": window, "arrive_by": True}
    (shape,) = demo.isochrones("A", AT, "30m", **how)["geometry"]
    points = [(rng.uniform(52.89, 52.95), rng.uniform(0.70, 0.81)) for _ in range(400)]
    seconds = demo.travel_times(points, "A", AT, **how)["travel_time"]
    spots = shapely.points([(lon, lat) for lat, lon in points])
    is_clear = shapely.distance(shape.boundary, spots) > 1.7 * margin / METRES_PER_DEGREE
    assert shape.contains(spots)[is_clear].sum() > 20
    assert (shape.contains(spots) == (seconds <= 1800))[is_clear].all()


def test_the_command_takes_the_place_to_arrive_at(run):
    command = ["isochrones", "--date", "2026-03-04", "--cutoffs", "20m", "--format", "json"]
    arriving = json.loads(run(*command, "--to", "A")[1])
    assert arriving == json.loads(run(*command, "--from", "A", "--arrive-by")[1])
    assert arriving != json.loads(run(*command, "--from", "A")[1])
    assert "only one of" in run(*command, "--from", "A", "--to", "B")[2]


def test_trips_take_the_last_vehicle_that_is_in_time():
    town = timetable("1/t | A 08:09 | B 08:20 | C 08:21\n2/u | A 08:39 | B 08:50 | C 08:51")
    question = {"demand": demand(("A", "C", 60), ("C", "A", 5)), "k": 1, "arrive_by": True}
    question["at"] = "2026-03-04 09:00"
    assert by(town.assign(**question), "route", "boardings") == {"1": 30, "2": 10}
    stops, pairs = assert_conserved(town, **question)
    assert by(stops, "stop_id", "boardings") == {"A": 40, "B": 0, "C": 0}
    assert pairs["served"].tolist() == [40, 0]
    assert pairs["travel_time"][0] == 60 * (30 * 26.5 + 10 * 16.5) / 40


def test_load_factors_count_the_vehicles_before_the_time():
    rows = "trip_id,start_time,end_time,headway_secs,exact_times\nf,06:00:00,08:00:00,600,1\n"
    town = timetable("1/f | A 00:00 | B 00:25 | C 00:50", frequencies=rows)
    how = {"at": AT, "capacity": 50, "view": "segments", "arrive_by": True, "k": 1}
    frame = town.assign(demand(("A", "C", 300)), **how)[["from_id", "load", "vehicles"]]
    assert frame.to_numpy().tolist() == [["A", 300, 6], ["B", 300, 6]]


def test_a_pair_of_zones_takes_the_time_of_the_matrix():
    demo, how = planner.load("demo"), {"arrive_by": True, "window": "1m", "max_direct": 0}
    model = {"k": 1, "wait_weight": 1, "walk_weight": 1, "change_penalty": 0, "sensitivity": 100}
    _, pairs = assert_conserved(demo, **DEMO, **how, **model)
    times = demo.travel_times(DEMO["zones"], DEMO["zones"], DEMO["at"], **how)
    both = pd.merge(pairs, times, on=["from_id", "to_id"]).query("walked == 0")
    assert both["travel_time_x"].count() > 100
    assert both["travel_time_x"].tolist() == pytest.approx(both["travel_time_y"], nan_ok=True)


def test_journey_statistics_count_back_from_the_time():
    town, how = timetable(LINE), {"pairs": [("A", "C")], "at": AT, "arrive_by": True}
    assert town.journey_stats(**how, horizon="2h")["count"][0] == 1
    day = town.journey_stats(**how, view="day", horizon="2h").set_index("hour")
    assert day.loc["08:00", "min"] == 1800 and day.loc["09:00", "min"] == 35 * 60
    assert day.loc["07:00"].isna()["min"]


def test_the_report_says_that_people_arrive(tmp_path):
    page = page_of(timetable(LINE), tmp_path, AT, origin="C", arrive_by=True)
    assert "Arriving by 08:40" in page and "Stop A to Stop C" in page
