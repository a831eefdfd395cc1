"""The figures of routes, stops and sets of journeys, on small worked examples."""

import csv
import json

import pandas as pd
import pytest

import planner
from tests.notation import WEEKDAYS, gtfs, timetable, write

DAY, AT = "2026-03-04", "2026-03-04 08:00"
LINE = """
1/t1 dir=0 | A 08:00 | B 08:15 | C 08:30
1/t2 dir=0 | A 08:10 | B 08:25 pass | C 08:40
1/t3 dir=0 | A 08:40 | B 08:55 | C 09:10
1/back dir=1 | C 24:30 | A 25:00
"""


def row(frame, **keys):
    (found,) = [r for r in frame.to_dict("records") if all(r[k] == v for k, v in keys.items())]
    return found


def assert_has(found, **expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-3)


def test_the_figures_of_a_route():
    frame = timetable(LINE).route_stats(DAY)
    out = row(frame, direction=0)
    assert_has(out, trips=3, first="08:00:00", last="08:40:00", last_arrival="09:10:00")
    assert_has(out, mean_headway=1200, min_headway=600, max_headway=1800, expected_wait=750)
    assert_has(out, service_km=30, service_hours=1.5, speed_kmh=20, peak_vehicles=2)
    assert_has(row(frame, direction=1), trips=1, first="24:30:00", last_arrival="25:00:00")


def test_a_band_may_cross_midnight():
    frame = timetable(LINE).route_stats(DAY, bands="08:00-08:40,23:00-02:00")
    assert frame["trips"].tolist() == [2, 0, 0, 1]


def test_frequencies_count_as_their_trips():
    frequencies = "trip_id,start_time,end_time,headway_secs\nf,23:00:00,25:00:00,600\n"
    network = timetable("1/f | A 00:00 | B 00:25", frequencies=frequencies)
    assert_has(row(network.route_stats(DAY)), trips=12, last="24:50:00", peak_vehicles=3)
    assert_has(row(network.stop_stats(DAY), stop_id="A"), departures=12, expected_wait=300)


def test_headways_at_a_stop_are_between_vehicles_that_can_be_boarded():
    frame = timetable(LINE).stop_stats(DAY)
    assert_has(row(frame, stop_id="B"), trips=2, departures=2, mean_headway=2400)
    assert_has(row(frame, stop_id="C", direction=0), trips=3, departures=0)


def test_the_default_date_is_a_busy_weekday_however_long_the_calendar_trails():
    calendar = (
        f"service_id,{WEEKDAYS.replace(' ', ',')},start_date,end_date\n"
        "daily,1,1,1,1,1,1,1,20190101,20991231\n"
        "tue,0,1,0,0,0,0,0,20190101,20190331\n"
        "wed,0,0,1,0,0,0,0,20190102,20190102\n"
        "sun,0,0,0,0,0,0,1,20190101,20190331\n"
    )
    kinds = ["daily", "tue", "wed", "wed", "sun", "sun"]
    trips = "\n".join(f"1/t{i} days={days} | A 08:0{i} | B 09:00" for i, days in enumerate(kinds))
    assert_has(row(timetable(trips, calendar=calendar).route_stats()), date="2019-03-26", trips=2)


@pytest.mark.parametrize(
    "command",
    ["stats routes", "stats stops", "stats journeys --from A --to B", "matrix", "report"],
)
def test_a_date_without_service_is_an_error(run, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    feed = write(tmp_path / "feed", gtfs("1/t days=wed | A 08:00 | B 08:30"))
    status, out, err = run(*command.split(), "--feed", feed, "--date", "2026-03-05")
    assert (status, out) == (2, "")
    assert "2026-03-05" in err


def test_journeys_as_a_set():
    network = timetable(
        """
        1/a | A 08:00 | C 08:30
        2/b | A 08:20 | B 08:30
        1/c | B 08:40 | C 09:10
        """
    )

    def view(name):
        return network.journey_stats([("A", "C")], AT, 2, view=name, horizon="3h")

    assert_has(row(view("summary"), measure="duration"), mean=2400, variance=600**2, range=1200)
    assert_has(row(view("lines"), route="1"), share=1, riding_share=60 / 70)
    assert_has(row(view("split"), part="waiting"), mean=300, share=1 / 8)
    assert_has(row(view("day"), hour="07:00"), min=31 * 60, median=60 * 60, max=90 * 60)


def test_a_file_of_pairs_names_the_row_of_an_unknown_place(tmp_path):
    network, file = timetable(LINE), tmp_path / "pairs.csv"
    file.write_text("from,to\nA,B\nA,C\n")
    assert set(network.journey_stats(file, AT)["to_id"]) == {"B", "C"}
    file.write_text("from,to\nA,B\nA,Nowhere\n")
    with pytest.raises(planner.PlaceError, match=r"pairs\.csv, row 3"):
        network.journey_stats(file, AT)


def test_every_format_holds_the_same_rows_and_a_name_is_no_formula(run, tmp_path):
    feed = write(tmp_path / "feed", gtfs(LINE, stops={"A": {"stop_name": "=1+1"}}))
    files = {kind: tmp_path / f"out.{kind}" for kind in ("csv", "json", "geojson", "parquet")}
    for file in files.values():
        assert run("stats", "stops", "--feed", feed, "--date", DAY, "--output", file)[0] == 0
    names = pd.read_parquet(files["parquet"])["name"].tolist()
    assert names[0] == "=1+1"
    assert [one["name"] for one in json.loads(files["json"].read_text())["stops"]] == names
    features = json.loads(files["geojson"].read_text())["features"]
    assert [one["properties"]["name"] for one in features] == names
    assert features[0]["geometry"]["coordinates"] == [8, 50]
    rows = csv.DictReader(files["csv"].read_text().splitlines())
    assert [one["name"] for one in rows] == [name.replace("=", "'=") for name in names]


@pytest.mark.parametrize(
    "command, expected",
    [
        ("stats routes --bands 07:00-09:00", "07:00-09:00"),
        ("stats stops", "Abbey Gardens"),
        ("stats journeys --from A --to B", "20 journeys"),
        ("matrix --window 10m --percentiles 25,75", "abbey"),
        ("isochrones --from A", "km"),
        ("compare --after-date 2026-03-08", "lose"),
    ],
)
def test_each_command_draws_a_table_of_the_demo(run, command, expected):
    status, out, _ = run(*command.split(), "--date", DAY)
    assert status == 0
    assert expected in out


def test_without_direction_ids_the_stops_tell_the_directions():
    """The way back has stops of its own, across the street."""
    out = "1/o{0} | A {0}:00 | B {0}:05 | C {0}:10"
    back = "1/b{0} | C2 {0}:30 | B2 {0}:35 | A2 {0}:40"
    trips = [line.format(hour) for hour in (10, 11) for line in (out, back)]
    metres = {"A": 0, "A2": 20, "B": 900, "B2": 920, "C": 1800, "C2": 1820}
    town = timetable("\n".join([*trips, "1/short | B2 12:30 | A2 12:35"]), metres=metres)
    frame = town.route_stats("2026-03-04")
    assert frame[["direction", "trips", "mean_headway"]].to_numpy().tolist() == [
        [0, 2, 3600],
        [1, 3, 3600],
    ]


def test_a_vehicle_that_passes_through_does_not_serve_the_stop():
    town = timetable("1/t | A 08:00 | B 08:05 | C 08:10\nX/x | A 09:00 | B 09:02 pass | C 09:04")
    row = town.stop_stats("2026-03-04").set_index("stop_id").loc["B"]
    assert (row["routes"], row["trips"]) == (1, 1)
