"""Journeys all the way on streets, and to and from transit by bike and car."""

import json
import pickle
import shutil
from functools import partial
from itertools import pairwise
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

import planner
from planner.web.server.app import create_app
from planner.web.server.settings import Settings
from tests.journeys.roads.valley import AT, HOME, WORK, outline
from tests.notation import timetable
from tests.street_maps import at, line_metres
from tests.updates import live, update

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


def first(valley, origin=HOME, destination=WORK, at=AT, **options):
    return outline(valley.journeys(origin, destination, at, **options)[0])


@pytest.mark.parametrize(("mode", "kmh"), [("walk", 4.8), ("bike", 15), ("car", 25)])
def test_by_is_one_leg_with_its_metres_line_and_directions(valley, mode, kmh):
    found = valley.journeys(HOME, WORK, AT, by=mode)
    ((leg,),) = (journey.legs for journey in found)
    assert (leg.mode, leg.metres, leg.approximate) == (mode, 33_500, False)
    assert leg.duration.total_seconds() == pytest.approx(33_500 / kmh * 3.6, abs=1.5)
    assert found[0].walk_metres == 33_500 * (mode == "walk")
    assert line_metres(leg.coordinates) == pytest.approx(33_500, abs=1)
    assert [(step.text, step.metres) for step in leg.directions] == [
        ("Head south on Hill", 2000),
        ("Turn left onto Valley", 30_000),
        ("Turn left onto Works", 1500),
    ]
    assert pickle.loads(pickle.dumps(found))[0].legs[0].directions == leg.directions
    assert "only one journey" in found.later().reason and not found.earlier()
    (back,) = valley.journeys(HOME, WORK, AT, by=mode, arrive_by=True)
    assert (f"{back.arrival:%H:%M:%S}", back.duration) == ("08:00:00", leg.duration)
    assert "`horizon`" in valley.journeys(HOME, WORK, AT, by=mode, horizon="1h").reason


def test_a_bike_is_parked_at_the_stop(valley):
    assert first(valley, destination="D", access="bike") == [
        "08:01:00 bike 08:10:00 A",
        "08:10:00 first 08:35:00 D",
    ]
    assert "next" in first(valley, destination="D", access="bike", park_time="3m")[1]
    assert first(valley, destination="D", access="bike", bike_speed=30)[0].startswith("08:05:00")
    reason = valley.journeys(HOME, "D", AT, access="bike", max_bike="7m").reason
    assert "No stop is within 7 min by bike (`max_bike`)" in reason


def test_a_bike_that_is_taken_along_is_ridden_again(valley):
    expected = ["08:22:00 bike 08:30:00 A", "08:30:00 next 08:55:00 D", "08:55:00 bike 09:01:00 ."]
    assert first(valley, access="bike", bikes=True) == expected
    assert (
        first(valley, at="2026-03-04 09:05", egress="bike", bikes=True, arrive_by=True) == expected
    )
    assert not valley.journeys(HOME, WORK, AT, access="bike", egress="walk", bikes=True)


def test_a_car_is_left_at_a_park_and_ride_and_fetched_from_it(valley):
    (journey, *_) = valley.journeys(HOME, "D", AT, access="car")
    assert outline(journey) == [
        "08:11:42 car 08:33:45 Meadow",
        "08:33:45 walk 08:35:00 B",
        "08:35:00 next 08:55:00 D",
    ]
    assert (journey.walk_metres, journey.legs[0].metres) == (100, 7100)
    assert journey.to_dict()["legs"][0]["park_time"] == 300
    assert first(valley, "D", HOME, egress="car")[1:] == [
        "08:35:00 walk 08:36:15 Meadow",
        "08:36:15 car 08:58:18 .",
    ]
    for limit in ({"max_drive": "10m"}, {"max_access": 50}):
        assert "`drop_off`" in valley.journeys(HOME, "D", AT, access="car", **limit).reason


def test_one_is_dropped_off_at_any_stop(valley):
    assert first(valley, destination="D", access="car", drop_off=True)[0].endswith("car 08:10:00 A")


def test_a_short_way_is_walked(valley):
    assert first(valley, at(0, 40), "D", access="bike")[0] == "08:09:30 walk 08:10:00 A"


def test_a_station_with_pathways_is_entered_by_its_entrance(valley):
    assert first(valley, at(19_000, 0), "D", access="bike")[:2] == [
        "08:18:00 bike 08:23:00 Gate",
        "08:23:00 walk 08:25:00 C",
    ]
    assert [leg.split()[1] for leg in first(valley, "A", at(19_000, 0), egress="bike")] == [
        *("first", "walk", "bike")
    ]


def test_a_notice_says_when_transit_is_the_slower_way(valley):
    found = valley.journeys(at(0, 500), at(900, 0), AT, access="bike", max_direct=0, max_bike="30m")
    assert "`by=bike`" in found.notices[-1].text
    assert "`drop_off` needs" in valley.journeys("A", "D", AT, drop_off=True).notices[-1].text


def test_a_place_off_the_map_is_named(valley):
    assert (
        "no way for a car within 500 m" in valley.journeys(at(0, -900), WORK, AT, by="car").reason
    )


@pytest.mark.parametrize(
    "options", [{"by": "walk"}, {"access": "bike"}, {"egress": "car"}, {"bike_stress": 2}]
)
def test_without_a_map_the_error_says_what_to_import(options):
    plain = timetable("1/t | A 08:00 | B 08:10")
    with pytest.raises(planner.QueryError, match=f"`{next(iter(options))}` needs a .* --streets"):
        plain.journeys("A", "B", AT, **options)
    assert plain.journeys("A", "B", AT, by="transit", access="walk", egress="walk")


def test_options_that_contradict_each_other_are_refused(valley):
    with pytest.raises(planner.QueryError, match="`by=car`"):
        valley.journeys(HOME, WORK, AT, by="car", access="bike")
    with pytest.raises(planner.QueryError, match="B comes twice in a row"):
        valley.journeys(HOME, "B", AT, by="car", via="B")


def test_an_option_without_effect_is_named(valley):
    found = valley.journeys(HOME, WORK, AT, by="car", bike_stress=2, max_drive="5m", park_time="1m")
    assert [one.text.split()[0] for one in found.notices] == ["`bike_stress`", "`max_drive`"]


@pytest.mark.parametrize("mode", ["walk", "bike", "car"])
def test_by_has_a_leg_to_each_via(valley, mode):
    places = "A", at(0, 500), "B", "A"
    options = {"by": mode, "via": places[1:3], "via_stay": [0, "20m"]}
    (journey,) = valley.journeys("A", "A", AT, **options)
    alone = [valley.journeys(*pair, AT, by=mode)[0].legs[0] for pair in pairwise(places)]
    assert [(leg.metres, leg.duration, leg.directions) for leg in journey.legs] == [
        (leg.metres, leg.duration, leg.directions) for leg in alone
    ]
    assert [leg.wait.total_seconds() for leg in journey.legs] == [0, 0, 1200]
    assert all(a.arrival + b.wait == b.departure for a, b in pairwise(journey.legs))
    assert journey.arrival == journey.legs[-1].arrival
    assert journey.walk_metres == 11_000 * (mode == "walk")
    (back,) = valley.journeys("A", "A", AT, arrive_by=True, **options)
    assert (back.arrival, back.duration) == (journey.departure, journey.duration)
    short = journey.duration.total_seconds() - 1
    assert "`horizon`" in valley.journeys("A", "A", AT, horizon=short, **options).reason


def test_the_table_shows_vias_stays_and_rough_ends(valley, run):
    line = "journeys", "--from", "A", "--to", "{},{}".format(*at(200, 1500)), "--date", "2026-03-04"
    line += "--via", "B", "--via-stay", "20m"
    table = run(*line, "--by", "car", "--park-time", "2m")[1]
    assert table.count("2 min to park") == 2 and "stay 20 min" in table
    assert "~ marks a way with over 100 m on foot" in table
    assert run(*line, "--by", "walk")[1].count("Walk ") == 2
    off_the_map = valley.journeys("A", "B", AT, by="car", via=at(0, -900))
    assert "no way for a car within 500 m of -0.008" in off_the_map.reason


def test_a_bike_catches_a_trip_that_is_late(valley):
    late = live(valley, update("first", delay=300))
    assert first(late, destination="D", at="2026-03-04 08:04", access="bike") == [
        "08:06:00 bike 08:15:00 A",
        "08:15:00 first 08:40:00 D",
    ]
    assert first(late, by="car") == first(valley, by="car")


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("access", ["bike", "car"])
def test_pages_chances_and_budgets_go_with_vehicles(access, arrive_by):
    demo = planner.load("demo")
    ask = partial(
        demo.journeys, "Holiday Park", "Kingsthorpe", "2026-03-04 12:00", access=access, list="best"
    )
    ask = partial(ask, arrive_by=arrive_by, horizon="5h")
    found, page = ask(k=4), ask(k=2)
    assert [*page, *(page.earlier() if arrive_by else page.later())] == list(found)
    assert len(found) == 4 and any(one.legs[0].mode == access for one in found)
    safe = ask(k=2, min_chance=0.8)
    assert safe and all(one.chance >= 0.8 for one in safe)
    cheapest = min(one.fare.amount for one in found)
    within = ask(k=2, max_fare=cheapest)
    assert within and all(one.fare.amount <= cheapest for one in within)
    assert not ask(max_fare=0.5)
    assert len(ask(access=None, by=access, max_fare=0, min_chance=0.99)) == 1


def test_the_command_shows_directions_on_request(valley, run):
    home, work = (f"{lat},{lon}" for lat, lon in (HOME, WORK))
    line = "journeys", "--from", home, "--to", work, "--date", "2026-03-04", "--time", "08:00"
    line += "--access", "car", "--egress", "bike", "-k", 1
    table = run(*line)[1]
    for text in ("7.1 km by car", "Meadow", "5 min to park", "walk 100 m", "Cycle 1.5 km"):
        assert text in table
    assert "Head" not in table and "Turn left onto Valley" in run(*line, "--directions")[1]
    legs = json.loads(run(*line, "--format", "json")[1])["journeys"][0]["legs"]
    assert [len(leg.get("directions", ())) for leg in legs] == [2, 1, 0, 1]
    assert [row.split(",")[2] for row in run(*line, "--format", "csv")[1].splitlines()[1:]] == [
        *("car", "walk", "bus", "bike")
    ]


def test_over_http(valley):
    home, work = (f"{lat},{lon}" for lat, lon in (HOME, WORK))
    when = {"from": home, "date": "2026-03-04", "time": "08:00"}
    with TestClient(create_app(Settings(["valley"]))) as client:
        found = client.get("/api/journeys", params=when | {"to": work, "by": "bike"}).json()
        assert found["journeys"] == valley.journeys(home, work, AT, by="bike").to_dict()["journeys"]
        by_car = {"by": "car", "cutoffs": "15m", "format": "geojson"}
        areas = client.get("/api/isochrones", params=when | by_car).json()
        assert areas["features"][0]["properties"]["area_km2"] > 0.5
        too_far = client.get("/api/journeys", params=when | {"to": work, "max_bike": "3h"})
        assert 400 <= too_far.status_code < 500


def test_a_feed_that_an_earlier_release_stored_gains_roads(home):
    shutil.copytree(Path(__file__).parents[2] / "store/stores/format-2", home)
    kept = planner.load("kept")
    start, end = (49.9995, 8.0), (50.0005, 8.0)
    assert kept.journeys(start, end, kept.info.first_date, by="bike")[0].legs[0].directions


def test_the_demo_has_a_map_for_these():
    demo = planner.load("demo")
    for mode in ("walk", "bike", "car"):
        ((leg,),) = (one.legs for one in demo.journeys("market", "harbour", AT, by=mode))
        assert leg.mode == mode and any(step.street for step in leg.directions)
