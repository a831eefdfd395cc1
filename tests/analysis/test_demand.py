"""Assignment, against a model that is computed from the lists of journeys."""

import json
import math
import random
from collections import Counter
from datetime import timedelta
from itertools import permutations

import pandas as pd
import pytest

import planner
from tests.analysis.test_headway_draws import two_lines
from tests.analysis.test_travel_times import random_query
from tests.notation import METRES_PER_DEGREE, as_csv, from_files, gtfs, timetable
from tests.random_feeds import RandomTown

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
AT = "2026-03-04 08:00"
DEMO = {"demand": "demo-demand.csv", "zones": "demo-zones.geojson", "at": AT}


def demand(*rows):
    return pd.DataFrame(rows, columns=["from", "to", "trips"])


def by(frame, key, column):
    return frame.groupby(key)[column].sum().to_dict()


def test_a_change_is_weighed_against_a_slower_direct_ride():
    town = timetable("D/d | A 08:00 | C 08:30\n1/t | A 08:00 | B 08:10\n2/u | B 08:12 | C 08:20")
    frame = town.assign(demand(("A", "C", 100)), at=AT, window="1m")
    changing = 100 / (1 + math.exp(-0.2 * (30 - (18 + 2 * 2 + 5))))
    expected = {"1": changing, "2": changing, "D": 100 - changing}
    assert by(frame, "route", "boardings") == pytest.approx(expected)


def test_trips_are_spread_over_the_window_and_the_late_ones_are_not_served():
    town = timetable("1/t | A 08:09 | B 08:20\n2/u | A 08:39 | B 08:50")
    question = {"demand": demand(("A", "B", 60), ("B", "A", 5)), "at": AT, "k": 1}
    with pytest.warns(planner.PlannerWarning, match="25 of the 65 trips have no journey"):
        assert by(town.assign(**question), "route", "boardings") == {"1": 10, "2": 30}
    pairs = town.assign(**question, view="pairs")
    assert pairs[["from_id", "trips", "served"]].to_numpy().tolist() == [["A", 60, 40], ["B", 5, 0]]
    assert pairs["travel_time"][0] == 60 * (10 * 15.5 + 30 * 25.5) / 40


def test_load_factors_count_the_vehicles_of_one_window():
    rows = "trip_id,start_time,end_time,headway_secs,exact_times\nf,06:00:00,12:00:00,600,1\n"
    town = timetable("1/f | A 00:00 | B 00:25 | C 00:50", frequencies=rows)
    trips = demand(("A", "C", 300), ("A", "B", 60))
    frame = town.assign(trips, at=AT, capacity="bus=50", view="segments")
    shown = frame[["from_id", "to_id", "load", "vehicles", "load_factor"]]
    assert shown.to_numpy().tolist() == [["A", "B", 360, 6, 1.2], ["B", "C", 300, 6, 1]]
    assert town.assign(trips, at=AT, capacity=50)["max_load_factor"].tolist() == [1.2]


def modelled(network, pair, at, minutes, options):
    """The served share and the mean seconds of a pair whose riders weigh all time alike."""
    served = seconds = 0
    for start in (at + timedelta(minutes=minute) for minute in range(minutes)):
        found = network.journeys(*pair, start, 200, list="best", **options)
        if any(not any(leg.trip_id for leg in journey.legs) for journey in found):
            return None
        kinds = {((j.departure - at).total_seconds() // 60, j.arrival, j.transfers) for j in found}
        best = [
            one
            for one in kinds
            if not any(
                o != one and o[0] >= one[0] and o[1] <= one[1] and o[2] <= one[2] for o in kinds
            )
        ]
        offered = sorted(((end - start).total_seconds(), changes) for _, end, changes in best)[:3]
        odds = [math.exp(-0.2 / 60 * (time + 300 * changes)) for time, changes in offered]
        served += bool(offered)
        seconds += sum(time * own / sum(odds) for (time, _), own in zip(offered, odds, strict=True))
    return served / minutes, seconds / served if served else math.nan


def assert_conserved(network, **question):
    stops, segments, pairs = (
        network.assign(**question, view=v) for v in ("stops", "segments", "pairs")
    )
    leaving, arriving = (by(segments, end, "load") for end in ("from_id", "to_id"))
    for stop in stops.itertuples():
        came, went = arriving.get(stop.stop_id, 0), leaving.get(stop.stop_id, 0)
        assert came + stop.boardings == pytest.approx(went + stop.alightings, abs=1e-6)
    assert stops["boardings"].sum() >= (pairs["served"] - pairs["walked"]).sum() - 1e-6
    return stops, pairs


def test_riders_follow_the_best_journeys_and_are_conserved_at_every_stop(monkeypatch):
    monkeypatch.setattr("planner.analysis.demand.job.LATER_MINUTES", 180)
    seen = Counter()
    for seed in range(12):
        town = RandomTown(random.Random(seed))
        network = from_files(town.files)
        if not (query := random_query(town, network)):
            continue
        places, at, _, options = query
        ends = list(permutations([place for place in places if isinstance(place, str)], 2))
        if not ends:
            continue
        model = {"window": "3m", "k": 3, "wait_weight": 1, "walk_weight": 1, "max_time": "2h"}
        trips = demand(*((*pair, 1) for pair in ends))
        _, pairs = assert_conserved(network, demand=trips, at=at, **model, **options)
        for pair, row in zip(ends, pairs.itertuples(), strict=True):
            if not row.walked and (
                expected := modelled(network, pair, at, 3, options | {"horizon": "2h"})
            ):
                assert (row.served, row.travel_time) == pytest.approx(expected, nan_ok=True), seed
                seen[row.served > 0] += 1
    assert seen[True] > 15, seen


def test_on_the_demo_every_boarding_is_a_trip_or_a_change():
    stops, pairs = assert_conserved(planner.load("demo"), **DEMO, stay_seated=False)
    boardings = (pairs["served"] * (1 + pairs["transfers"].fillna(0)) - pairs["walked"]).sum()
    assert stops["boardings"].sum() == pytest.approx(boardings) and boardings > 2000


def test_threads_and_parts_change_nothing(tmp_path):
    demo = planner.load("demo")
    expected = demo.assign(**DEMO, view="segments", threads=1)
    for how in ({"threads": 3}, {"parts": tmp_path / "parts"}):
        pd.testing.assert_frame_equal(demo.assign(**DEMO, view="segments", **how), expected)


def test_draws_share_the_riders_among_timetables():
    question = {"demand": demand(("A", "C", 60)), "at": AT, "draws": 40, "k": 1}
    town = two_lines("06:10")
    assert by(town.assign(**question), "route", "boardings") == pytest.approx({"1": 60, "2": 60})
    assert town.assign(**question, view="pairs")["travel_time"][0] == pytest.approx(2400, abs=150)


@pytest.mark.parametrize(
    "text, message",
    [
        ("from,to,trips\nz01,z02,1\nz02,z01,-3\n", 'row 3: trips "-3" is negative'),
        ("from,to,trips\nz01,z02,1\nz02,moon,3\n", 'row 3: .* has no zone "moon"'),
        ("from,to,trips\nz01,z02,many\n", 'row 2: trips "many"'),
        ("from,to,people\nz01,z02,1\n", "needs the columns from, to and trips"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(tmp_path, text, message):
    (file := tmp_path / "od.csv").write_text(text)
    with pytest.raises(planner.FeedError, match=rf"od\.csv.*{message}"):
        planner.load("demo").assign(**DEMO | {"demand": file})


def test_the_command_writes_segments_as_lines(run):
    command = ["assign", "--demand", "demo-demand.csv", "--zones", "demo-zones.geojson"]
    assert "Boardings" in run(*command)[1]
    feature = json.loads(run(*command, "--format", "geojson")[1])["features"][0]
    assert feature["geometry"]["type"] == "LineString" and feature["properties"]["load"] > 100
    assert "no position" in run(*command, "--view", "pairs", "--format", "geojson")[2]
    assert "give their positions as --zones" in run(*command[:3])[2]


def test_segments_and_passenger_kilometres_follow_the_shape():
    files = gtfs("1/t | A 08:05 | B 08:15 | C 08:35")
    header, row = files["trips"].splitlines()
    north = [50 + metres / METRES_PER_DEGREE for metres in (0, 2500, 5000, 10_000)]
    points = zip("ssss", north, (8, 8.05, 8, 8), range(4), strict=True)
    files["trips"] = f"{header},shape_id\n{row},s\n"
    files["shapes"] = as_csv("shape_id shape_pt_lat shape_pt_lon shape_pt_sequence", points)
    town, question = from_files(files), {"demand": demand(("A", "C", 10)), "at": AT, "window": "1m"}
    bent, straight = town.assign(**question, view="segments")["geometry"]
    assert bent.bounds == pytest.approx((8, 50, 8.05, north[2]))
    assert straight.bounds == pytest.approx((8, north[2], 8, north[3]))
    expected = 50 + 20 * math.hypot(2.5, 0.05 * 111.195 * math.cos(math.radians(50)))
    assert town.assign(**question)["passenger_km"][0] == pytest.approx(expected, rel=0.01)
