"""Arrival boards, a trip with all its calls, and the stops in a box."""

import json
import pickle
import random
from datetime import date

import pytest

import planner
from tests.notation import DAY, as_csv, gtfs, timetable, write
from tests.updates import alert, assigned, live, message, no_service, stop, update

EARLY = f"{DAY} 07:30"
LINES = """
1/t1 | A 08:00 | B 08:10-08:12 | C 08:20 in | D 08:30
1/t2 | A 09:00 | B 09:10-09:12 | C 09:20 in | D 09:30
2/back | D 08:00 | B 08:11
N/night days=tue | A 23:50 | B 24:10 | D 24:30
F/often | A 00:00 | D 00:25
"""
OFTEN = as_csv(
    "trip_id start_time end_time headway_secs", [["often", "10:00:00", "11:00:00", 1200]]
)
T1 = "20260304_08:00:00_t1"


@pytest.fixture(scope="module")
def town():
    return timetable(LINES, frequencies=OFTEN, types={"2": 0})


def arrivals(network, place, at=EARLY, **options):
    found = network.arrivals(place, at, **{"horizon": "2h"} | options)
    listed = sorted([*found, *found.cancelled], key=lambda one: one.arrival)
    return [f"{'x' * a.is_cancelled}{a.arrival:%H:%M} {a.trip_id} {a.origin.id}" for a in listed]


def calls(trip):
    return [f"{'x' * c.is_cancelled}{c.stop.id} {c.departure:%H:%M}" for c in trip.calls]


def test_arrivals_are_the_calls_at_which_one_can_alight(town):
    assert arrivals(town, "B") == ["08:10 t1 A", "08:11 back D", "09:10 t2 A"]
    assert arrivals(town, "B", f"{DAY} 08:11", k=1) == ["08:11 back D"]
    assert arrivals(town, "B", modes="tram") == ["08:11 back D"]
    assert arrivals(town, "B", f"{DAY} 00:00") == ["00:10 night A"]
    assert arrivals(town, "A") == arrivals(town, "C") == []
    empty = town.arrivals("B", f"{DAY} 12:00", horizon="1h")
    assert "Nothing arrives here" in empty.reason
    assert f"{empty.next_service:%d %H:%M}" == "05 08:10"


def test_boards_list_what_the_trips_say():
    rng, lines, expected = random.Random(1), [], {"departure": [], "arrival": []}
    for number in range(60):
        minute, texts = rng.randrange(26 * 60), []
        stops = rng.choice(["ABCA", "BACB", "CBAC", "BABA"])
        for at, name in enumerate(stops):
            times, ban = (minute, minute + rng.randrange(3)), rng.choice(["", "", "in", "out"])
            minute = times[1] + rng.randrange(1, 30)
            texts.append(f"{name} {'-'.join(f'{t // 60}:{t % 60:02}' for t in times)} {ban}")
            if name == "A" and at > 0 and ban != "in":
                expected["arrival"].append((times[0] % 1440, f"t{number}"))
            if name == "A" and at < 3 and ban != "out":
                expected["departure"].append((times[1] % 1440, f"t{number}"))
        lines.append(" | ".join([f"1/t{number}", *texts]))
    network = timetable("\n".join(lines), metres={"A": 0, "B": 500, "C": 1000})
    for event, wanted in expected.items():
        board = getattr(network, f"{event}s")("A", f"{DAY} 00:00", 1000, horizon=86399)
        times = [getattr(one, event) for one in board]
        found = [(60 * t.hour + t.minute, one.trip_id) for t, one in zip(times, board, strict=True)]
        assert sorted(found) == sorted(wanted) and times == sorted(times) and len(found) > 30


def test_arrivals_have_live_times_and_cancellations(town):
    network = live(town, update("t1", stop("B", 5)), update("t2", kind="CANCELED"))
    assert arrivals(network, "B") == ["08:11 back D", "08:15 t1 A", "x09:10 t2 A"]
    late = pickle.loads(pickle.dumps(network.arrivals("B", EARLY)))[1].to_dict()
    assert (late["arrival_delay"], late["planned_arrival"][11:16]) == (300, "08:10")
    short = live(town, update("t1", stop("C", kind="SKIPPED"), stop("D", kind="SKIPPED")))
    assert arrivals(short, "B", k=1) == ["08:10 t1 A"]
    assert arrivals(short, "D") == ["x08:30 t1 A", "09:30 t2 A"]


def test_legs_and_boards_name_the_same_run(town):
    leg = town.journeys("B", "D", EARLY)[0].legs[0]
    entries = town.departures("B", EARLY)[0], town.arrivals("D", EARLY)[0]
    assert {one.run_id for one in (leg, pickle.loads(pickle.dumps(leg)), *entries)} == {T1}
    trip = town.trip(T1)
    assert calls(trip) == ["A 08:00", "B 08:12", "C 08:20", "D 08:30"]
    assert [call.can_board for call in trip.calls] == [True, True, True, False]
    assert [call.can_alight for call in trip.calls] == [False, True, False, True]
    assert pickle.loads(pickle.dumps(trip)) == trip
    assert list(trip.to_frame()["stop_id"]) == [*"ABCD"]


def test_a_run_has_its_service_date_and_its_own_start(town):
    night = town.departures("B", f"{DAY} 00:00")[0]
    assert night.run_id == "20260303_23:50:00_night"
    assert town.trip(night.run_id) == town.trip("night", f"{DAY} 00:05")
    assert town.trip(night.run_id).service_date == date(2026, 3, 3)
    for one in town.departures("A", f"{DAY} 10:00", k=3):
        assert town.trip(one.run_id).calls[0].departure == one.departure
    starts = [calls(town.trip("often", f"{DAY} {time}"))[0] for time in ("6:00", "10:30", "23:00")]
    assert starts == ["A 10:00", "A 10:20", "A 10:40"]


def test_a_run_on_the_day_that_the_clocks_change(town):
    (one,) = town.departures("A", "2026-03-29 07:00", k=1)
    assert one.run_id == "20260329_08:00:00_t1"
    assert town.trip(one.run_id).calls[0].departure == one.departure


@pytest.mark.parametrize(
    ("trip", "cause"),
    [
        ("t9", 'no timed trip "t9"'),
        ("night", "does not run on 2026-03-04. Its nearest date is 2026-03-03"),
        ("20260304_10:05:00_often", 'nearest run is "20260304_10:00:00_often"'),
        ("20300304_08:00:00_t1", "does not run on 2030-03-04"),
        ("00010101_08:00:00_t1", "no timed trip"),
    ],
)
def test_a_wrong_trip_is_explained(town, trip, cause):
    with pytest.raises(planner.QueryError, match=cause):
        town.trip(trip, EARLY)


def test_a_live_trip_keeps_its_id_and_shows_what_it_skips(town):
    changes = stop("A", departure=4), stop("B", kind="SKIPPED")
    network = live(town, update("t1", *changes), alert("Lift", {"stop_id": "C"}))
    assert network.departures("A", EARLY)[0].run_id == T1
    trip = network.trip(T1)
    assert [one.split()[0] for one in calls(trip)] == ["A", "xB", "C", "D"]
    assert (calls(trip)[-1], trip.to_dict()["calls"][-1]["arrival_delay"]) == ("D 08:34", 240)
    assert (trip.is_live, trip.is_cancelled, trip.alerts[0].stops[0].id) == (True, False, "C")
    assert not network.trip("20260305_08:00:00_t1").is_live


def test_cancelled_closed_hidden_and_added_trips(town):
    assert live(town, update("t1", kind="CANCELED")).trip(T1).is_cancelled
    assert calls(live(town, no_service({"stop_id": "B"})).trip(T1))[1] == "xB 08:12"
    with pytest.raises(planner.QueryError, match="does not run"):
        live(town, update("t1", kind="DELETED")).trip(T1)
    extra = stop("A", "08:40", "08:40"), stop("D", "08:55", "08:55")
    network = live(town, update("more", *extra, kind="ADDED", route_id="1"))
    trip = network.trip(network.departures("A", f"{DAY} 08:30")[0].run_id)
    assert (calls(trip), trip.is_added) == (["A 08:40", "D 08:55"], True)
    network = live(town, update("t1", *extra, kind="REPLACEMENT"))
    assert calls(network.trip(T1)) == ["A 08:40", "D 08:55"]


def test_the_commands(run, tmp_path):
    feed = write(tmp_path / "town", gtfs(LINES, stations={"Main": "B C"}))
    source = tmp_path / "live.pb"
    source.write_bytes(message(update("t1", assigned(2, "C"), stop("D", 3))))
    options = "--feed", feed, "--date", DAY, "--time", "07:58", "--realtime", source
    table = run("trip", "t1", *options)[1]
    assert "moved from Stop B" in table and "3 min late, planned 08:30" in table
    assert "no alighting" in table
    assert "Bus 1  Stop A  3 min late" in run("arrivals", "D", *options)[1]
    assert "origin_name" in run("arrivals", "D", *options, "--format", "csv")[1]
    features = json.loads(run("trip", T1, *options, "--format", "geojson")[1])["features"]
    assert [one["geometry"]["type"] for one in features] == ["LineString", *["Point"] * 4]
    assert "Stop A" in run("stops", "--feed", feed, "--box", "49,7,50.01,9")[1]


def test_the_stops_in_a_box_come_busiest_first(town):
    def inside(*box, text="", limit=None):
        return [one.id for one in town.stops(text, limit, box=box)]

    assert inside(50.01, 7, 50.1, 9) == ["B", "C"]
    assert inside(50.01, 7, 50.1, 9, limit=1) == ["B"]
    assert inside(50.01, 7, 50.1, 9, text="stop c")[0] == "C"
    assert inside(50.01, 7, 50.1, -170) == ["B", "C"]  # over the 180th meridian
    assert inside(50.01, 9, 50.1, 7) == []
    for wrong in [(1, 2, 3), (51, 7, 50, 9), (50, 7, float("nan"), 9), (50, 7, 51, 200)]:
        with pytest.raises(planner.QueryError, match="SOUTH,WEST,NORTH,EAST"):
            inside(*wrong)
