"""Fares in Python, the command and the API."""

import csv
import io
import json
import pickle
from datetime import datetime
from decimal import Decimal

import pytest

import planner
from tests import updates
from tests.fares.feeds import CHAIN, fare_files, first, price, town
from tests.notation import gtfs, timetable, write

AT = datetime(2026, 3, 4, 8)
TO_HARBOUR = [
    "--feed",
    "demo",
    "--from",
    "abbey",
    "--to",
    "harbour",
    "--date",
    "2026-03-04",
    "--time",
    "08:00",
    "-k",
    "1",
]


def test_the_json_has_the_fare_and_the_legs_of_each_ticket(run):
    _, out, _ = run("journeys", *TO_HARBOUR, "--rider", "child", "--format", "json")
    journey = json.loads(out)["journeys"][0]
    fare = journey["fare"]
    assert (fare["amount"], fare["currency"], journey["partial_tickets"]) == ("1.30", "GBP", [])
    assert [
        (t["id"], t["amount"], t["medium"], [journey["legs"][i]["route"] for i in t["legs"]])
        for t in fare["tickets"]
    ] == [("town", "1.00", "contactless", ["1"]), ("tram-upgrade", "0.30", "contactless", ["T"])]


def test_the_table_and_the_csv_show_the_fare(run):
    _, out, _ = run("journeys", *TO_HARBOUR, "--fare-medium", "card", "--format", "table")
    assert "on foot, 2.20 GBP" in out
    assert "0.50 GBP for tram T: Tram upgrade, Adult, Alder Card" in out
    rows = csv.DictReader(io.StringIO(run("journeys", *TO_HARBOUR, "--format", "csv")[1]))
    cells = [(row["journey_fare"], row["tickets"]) for row in rows]
    assert cells == [("2.60", "town"), ("2.60", ""), ("2.60", "tram-upgrade")]


def test_the_table_says_which_ride_has_no_price(run, tmp_path):
    write(tmp_path, gtfs(CHAIN, **fare_files(fare_attributes="f 2", fare_rules="f 1")))
    ends = [
        "--from",
        "A",
        "--to",
        "C",
        "--date",
        "2026-03-04",
        "--time",
        "08:00",
        "--format",
        "table",
    ]
    _, out, _ = run("journeys", "--feed", tmp_path, *ends)
    assert "total fare unknown" in out and "No fare is known for bus 2" in out


def test_an_unknown_rider_lists_those_of_the_feed(run):
    status, _, error = run("journeys", *TO_HARBOUR, "--rider", "dog")
    assert status == 2 and "--rider" in error and "child (Child)" in error


def test_a_feed_without_fares_has_no_price_and_no_column():
    journeys = timetable(CHAIN).journeys("A", "C", AT)
    assert journeys[0].fare is None and journeys.to_dict()["journeys"][0]["fare"] is None
    assert "fare" not in journeys.to_frame() and "fare" not in journeys.statistics().index


def test_a_walk_is_free():
    network = town(details={"metres": {"A": 0, "B": 100}}, fare_attributes="f 2")
    assert first(network, "A", "B").fare == planner.Fare(Decimal("0.00"), "EUR", ())


def test_the_statistics_count_the_journeys_that_have_a_fare():
    trips = "\n".join(f"{n}/t{n} | A 0{n + 5}:00 | B 0{n + 5}:30" for n in (1, 2, 3))
    network = town(trips, fare_attributes="f 2; g 3", fare_rules="f 1; g 2")
    row = network.journeys("A", "B", AT.replace(hour=5)).statistics().loc["fare"]
    assert (row["count"], row["mean"], row["max"]) == (2, 2.5, 3)
    assert "fare" in set(network.journey_stats(("A", "B"), AT.replace(hour=5))["measure"])


def test_a_pickle_keeps_the_fare():
    network = town(fare_attributes="f 2 1")
    assert str(pickle.loads(pickle.dumps(network.journeys("A", "E", AT)))[0].fare) == "4.00 EUR"
    assert str(first(pickle.loads(pickle.dumps(network)), "A", "E").fare) == "4.00 EUR"


def test_live_times_decide_a_time_limit():
    network = town(fare_attributes="f 2 - 1200")
    late = updates.live(network, updates.update("t2", updates.stop(1, 1, 1)))
    assert [price(one, "A", "C", "07:58") for one in (network, late)] == ["2.00", "4.00"]


@pytest.mark.parametrize(("route", "expected"), [("1", "2.00"), ("new", None)])
def test_an_added_trip_has_the_fare_of_its_route(route, expected):
    calls = updates.stop("E", "08:00", "08:00"), updates.stop("A", "08:30", "08:30")
    added = updates.update("x", *calls, kind="ADDED", route_id=route, start_date="20260304")
    network = updates.live(town(fare_attributes="f 2"), added)
    assert price(network, "E", "A", "07:58") == expected
