"""The parts of a travel time, and matrices that arrive by a time."""

import math
import random
from collections import Counter
from datetime import datetime, timedelta
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest

import planner
from planner.analysis import tree_describer
from tests.analysis.test_headway_draws import two_lines
from tests.analysis.test_travel_times import random_query
from tests.notation import METRES_PER_DEGREE, from_files, timetable
from tests.random_feeds import RandomTown

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
AT = "2026-03-04 08:00"
PARTS = ["access_time", "wait_time", "ride_time", "transfer_time", "egress_time"]


def test_each_part_of_a_journey_with_a_change():
    metres = {"A": 0, "B": 5000, "B2": 5119.5, "C": 9000}
    town = timetable("1/t | A 08:05 | B 08:15\n2/u | B2 08:20 | C 08:40", metres=metres)
    home, work, shop = ((50 + m / METRES_PER_DEGREE, 8.0) for m in (-59.5, 9029.5, -99))
    frame = town.travel_times([home], [work, shop, (55.0, 8.0)], AT, breakdown=True)
    ride, walk, _ = frame[["travel_time", *PARTS, "rides", "routes"]].to_numpy().tolist()
    assert ride == [2430, 60, 240 + 180, 1800, 120, 30, 2, "1|2"]
    assert walk == [40, 40, 0, 0, 0, 0, 0, ""]
    assert frame.iloc[2, 2:].isna().all()


def test_a_vehicle_is_boarded_at_the_nearer_stop():
    town = timetable("1/t | A 08:20 | B 08:21 | C 08:40", metres={"A": 0, "B": 699.5, "C": 9000})
    home = (50 + 600 / METRES_PER_DEGREE, 8.0)
    assert town.travel_times([home], "C", AT, breakdown=True)["access_time"][0] == 100


def parts_of(journey):
    """The seconds of access, riding, changing and egress, and the routes boarded."""
    legs = journey.legs
    seconds = [leg.duration.total_seconds() for leg in legs]
    rides = [n for n, leg in enumerate(legs) if leg.trip_id]
    if not rides:
        return sum(seconds), 0, 0, 0, ""
    riding = sum(seconds[n] for n in rides)
    changing = sum(seconds[rides[0] : rides[-1] + 1]) - riding
    routes = "|".join(legs[n].route for n in rides if not legs[n].stay_seated)
    return sum(seconds[: rides[0]]), riding, changing, sum(seconds[rides[-1] + 1 :]), routes


def time_of(journey, at, arrive_by):
    return (at - journey.departure if arrive_by else journey.arrival - at).total_seconds()


@pytest.mark.parametrize("arrive_by", [False, True])
def test_a_breakdown_is_that_of_a_real_journey_with_the_fewest_vehicles(arrive_by):
    seen = Counter()
    for seed in range(8, 20):
        town = RandomTown(random.Random(seed))
        network = from_files(town.files)
        if not (query := random_query(town, network)):
            continue
        places, at, horizon, options = query
        at += timedelta(hours=arrive_by)
        options["arrive_by"] = arrive_by
        frame = network.travel_times(
            places, places, at, max_time=horizon, breakdown=True, **options
        )
        for pair, row in zip(product(places, places), frame.itertuples(), strict=True):
            best = network.journeys(*pair, at, 1, list="best", horizon=horizon, **options)
            if not best:
                assert math.isnan(row.travel_time) or "same place" in best.reason
                continue
            assert row.travel_time == time_of(best[0], at, arrive_by) and row.wait_time >= 0
            assert row.rides == sum(bool(g.trip_id and not g.stay_seated) for g in best[0].legs)
            own = row.access_time, row.ride_time, row.transfer_time, row.egress_time, row.routes
            every = network.journeys(*pair, at, 500, list="all", horizon=horizon, **options)
            as_quick = [one for one in every if time_of(one, at, arrive_by) == row.travel_time]
            if len(as_quick) < 500:
                assert own in map(parts_of, [*as_quick, best[0]]), (seed, pair)
                seen[min(row.rides, 2)] += 1
    assert seen[1] > 20 and seen[2] > 2, seen


@pytest.mark.parametrize("arrive_by", [False, True])
def test_in_a_window_it_is_a_journey_of_a_minute_with_the_median_time(arrive_by):
    demo, start = planner.load("demo"), datetime.fromisoformat(AT)
    how = {"breakdown": True, "arrive_by": arrive_by}
    window = demo.travel_times(at=start, window="7m", **how)
    step = timedelta(minutes=-1 if arrive_by else 1)
    single = [demo.travel_times(at=start + minute * step, **how) for minute in range(7)]
    times = np.array([frame["travel_time"] for frame in single])
    np.testing.assert_array_equal(window["travel_time"], np.sort(times, axis=0)[3])
    rides = np.array([frame["rides"] for frame in single])
    is_match = (times == window["travel_time"].to_numpy()) & (rides == window["rides"].to_numpy())
    assert (is_match.any(axis=0) == window["travel_time"].notna()).all()
    assert window[PARTS].sum(axis=1, min_count=1).equals(window["travel_time"])


def test_with_draws_it_is_a_journey_of_one_of_them():
    frame = two_lines("06:10").travel_times("A", "C", AT, window="20m", draws=5, breakdown=True)
    assert frame[["ride_time", "routes"]].to_numpy().tolist() == [[1140, "1|2"]]


@pytest.mark.parametrize("name, day", [("nyc-subway", "2018-09-12"), ("metro-north", "2026-09-01")])
def test_no_journey_is_missed_on_real_feeds(shared, name, day):
    network = planner.load(shared / f"feeds/{name}.zip")
    origins = [stop.id for stop in network.stops()[::15]]
    frame = network.travel_times(origins, None, f"{day} 08:00", window="10m", breakdown=True)
    assert frame.query("rides == 0")["travel_time"].max() < 900 and frame["wait_time"].min() >= 0


def test_a_preset_gives_way_to_the_options_that_are_given(run):
    rides = enumerate(pairwise("ABCDE"))
    town = timetable("\n".join(f"{n}/{n} | {a} 08:{n}0 | {b} 08:{n}5" for n, (a, b) in rides))
    assert town.travel_times("A", ["D", "E"], AT, preset="r5")["travel_time"].count() == 1
    assert town.travel_times("A", "E", AT, preset="r5", max_transfers=4)["travel_time"][0] == 2100
    command = ["matrix", "--origins", "demo-zones.geojson", "--date", "2026-03-04"]
    command += ["--format", "csv"]
    spelled = ["--walk-speed", "3.6", "--max-walk", "1000", "--max-transfers", "2"]
    assert run(*command, "--preset", "r5") == run(*command, *spelled, "--max-access", 1800)
    assert run(*command, "--preset", "r5", "--max-access", 1000) == run(*command, *spelled)


def test_the_r5_preset_agrees_with_the_figures_that_r5r_publishes(shared):
    feeds = [shared / f"feeds/porto-alegre-{part}.zip" for part in ("bus", "rail")]
    city = planner.import_feed(feeds, streets=shared / "feeds/porto-alegre.osm.pbf")
    zones = pd.read_csv(shared / "feeds/porto-alegre-zones.csv")
    frame = city.travel_times(zones[:1], zones[1:6], "2019-05-13 14:00", window="1h", preset="r5")
    assert (frame["travel_time"] / 60).tolist() == pytest.approx([78, 45, 60, 47, 38], abs=3)


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("rule", ["origin_id", "contains_id", "route_id"])
def test_journeys_that_share_a_fare_are_alike(monkeypatch, rule, arrive_by):
    trips = "1/t | A 08:00 | B 08:10 | C 08:20 | D 08:30\n2/u | C 08:25 | E 08:35 | F 08:45"
    zones = {stop: {"zone_id": zone} for stop, zone in zip("ABCDEF", "112122", strict=True)}
    town = timetable(
        trips,
        stops=zones,
        fare_attributes="fare_id,price,currency_type,payment_method,transfers\n"
        "a,1,EUR,0,0\nb,2.5,EUR,0,0\n",
        fare_rules=f"fare_id,{rule}\na,1\nb,2\n" + "b,1\n" * (rule == "contains_id"),
    )
    how = {"at": f"2026-03-04 0{8 + arrive_by}:00", "breakdown": True, "arrive_by": arrive_by}
    shared = town.travel_times(**how)
    monkeypatch.setattr(tree_describer, "_call_classes", lambda *_: np.zeros(0, dtype=np.int32))
    assert shared.equals(town.travel_times(**how)) and shared["fare"].nunique() > 2
