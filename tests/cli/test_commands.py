import csv
import io
import json
import subprocess
import sys
from datetime import UTC, date, datetime

import pytest
from rich.cells import cell_len

from tests.notation import as_csv, gtfs, write

WHEN = ("--date", "2026-03-04", "--time", "08:00")
DEMO = ("journeys", "--from", "A", "--to", "B")
TOWN = ("journeys", "--from", "P", "--to", "R", *WHEN, "--k", 1)


@pytest.fixture
def town(tmp_path, run):
    files = gtfs(
        "1/in | P 09:00 | Q 09:10\n=2/out | Far 09:20 | R 09:45",
        metres={"Q": 5000, "Far": 5179.8},
        stops={
            "P": {"stop_name": "[red]Mill\x1b[2J :bus:"},
            "Far": {"platform_code": "3"},
            "R": {"stop_name": "=HYPERLINK(1)"},
        },
    )
    assert run("import", write(tmp_path / "town", files))[0] == 0
    return tmp_path / "town"


def test_the_table_shows_lines_platforms_walks_and_waits(run, town):
    assert run(*TOWN)[1].splitlines() == [
        "[red]Mill [2J :bus: → =HYPERLINK(1)",
        "Wednesday 4 March 2026, leaving from 08:00",
        "",
        "1  09:00 → 09:45   45 min, 1 change, 180 m on foot",
        "   09:00  [red]Mill [2J :bus:             Bus 1 to Stop Q",
        "   09:10  Stop Q                          1 stop, 10 min",
        "          ~walk 180 m, 3 min; wait 7 min",
        "   09:20  Stop Far, platform 3            Bus =2 to =HYPERLINK(1)",
        "   09:45  =HYPERLINK(1)                   1 stop, 25 min",
        "",
        "~ marks a walk estimated in a straight line.",
    ]


def test_long_and_wide_names_fit_80_columns(run, tmp_path):
    stops = {"P": {"stop_name": "甲府駅バスターミナル" * 5}, "R": {"stop_name": "Long Name " * 12}}
    out = run(
        *TOWN, "--feed", write(tmp_path / "wide", gtfs("1/t | P 9:00 | R 9:10", stops=stops))
    )[1]
    assert max(map(cell_len, out.splitlines())) <= 80
    assert "…" not in out


def test_json_has_the_fixed_names(run, town):
    (journey,) = json.loads(run(*TOWN, "--format", "json")[1])["journeys"]
    ride, walk, _ = journey.pop("legs")
    assert [(change["leg"], change["chance"]) for change in journey.pop("changes")] == [(2, None)]
    assert journey == {
        "departure": "2026-03-04T09:00:00+01:00",
        "arrival": "2026-03-04T09:45:00+01:00",
        "duration": 2700,
        "transfers": 1,
        "walk_metres": 180,
        "fare": None,
        "partial_tickets": [],
        **dict.fromkeys(["chance", "on_time_chance", "arrival_p90"]),
    }
    expected = {"mode": "bus", "route_id": "1", "route": "1", "trip_id": "in", "headsign": "Stop Q"}
    assert ride.items() >= (expected | {"stay_seated": False, "approximate": False}).items()
    assert ride["to"] == {"id": "Q", "name": "Stop Q", "lat": pytest.approx(50.044966), "lon": 8}
    assert (walk["mode"], "route_id" in walk) == ("walk", False)


def test_csv_has_a_row_for_each_leg_and_no_formula(run, town, tmp_path):
    assert run(*TOWN, "--output", tmp_path / "out.CSV")[:2] == (0, "")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.CSV").read_text("utf-8"))))
    assert [row["mode"] for row in rows] == ["bus", "walk", "bus"]
    assert (rows[2]["route"], rows[2]["to_name"]) == ("'=2", "'=HYPERLINK(1)")


def test_geojson_follows_the_right_pass_of_a_shape_that_doubles_back(run, tmp_path):
    points = [(50, 8), (50.1, 8), (50.15, 8.01), (50.1, 8.0001), (50.02, 8.02), (50, 8.0001)]
    files = gtfs(
        "1/t | S 9:00 | Q 9:05 | P 9:10 | Q 9:15 | R 9:20",
        stops={
            stop: {"stop_lat": lat, "stop_lon": lon}
            for stop, (lat, lon) in zip("SQPR", [*points[:3], points[5]], strict=True)
        },
        trips="route_id,trip_id,service_id,shape_id\n1,t,daily,s\n",
        shapes=as_csv(
            "shape_id shape_pt_sequence shape_pt_lat shape_pt_lon",
            [("s", i, *point) for i, point in enumerate(points)],
        ),
    )
    out = run(*TOWN, "--feed", write(tmp_path / "loop", files), "--format", "geojson")[1]
    line = [(lat, lon) for lon, lat in json.loads(out)["features"][0]["geometry"]["coordinates"]]
    assert list(dict.fromkeys(line)) == points[2:]


@pytest.mark.parametrize("form", ["table", "json", "csv", "geojson"])
def test_no_journey_is_an_answer_with_a_reason(run, town, form):
    status, out, err = run(*TOWN, "--horizon", "30m", "--format", form)
    assert status == 0
    assert "The next leaves on Wed 2026-03-04" in " ".join(
        (out if form == "table" else err).split()
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--from", "Abey Gardens"), "Abbey Gardens"),
        (("--date", "1999-01-01"), "covers 2000-01-01 to"),
        (("--date", "04/03/2026"), "4 March 2026 or 3 April 2026"),
        (("--time", "25:00"), "next date"),
        (("--feed", "missing.zip"), "no file or folder missing.zip"),
        (("--feed", "nowhere"), "imported feed"),
        (("--k", "0"), "from 1 to 10,000"),
        (("--k", "10001"), "from 1 to 10,000"),
        (("--horizon", "8"), "needs a unit"),
        (("--horizon", "31d"), "to 30d"),
        (("--slack", "soon"), "such as 90s"),
        (("--walk-speed", "nan"), "km/h"),
        (("--list", "some"), "distinct, best or all"),
        (("--format", "xml"), "table|json|csv|geojson"),
        (("--output", "out.xlsx"), "--format"),
        (("--output", "no/such/folder.json"), "cannot be written"),
    ],
)
def test_a_wrong_request_names_the_cause_and_exits_with_2(run, arguments, words):
    status, out, err = run(*DEMO, *arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert len(err.splitlines()) <= 6


def test_without_a_date_an_old_feed_uses_its_nearest_date_with_todays_weekday(run, tmp_path):
    files = gtfs("1/t | P 9:00 | R 9:10", zone="UTC")
    files["calendar"] = files["calendar"].replace("2026", "2001")
    arguments = ("--feed", write(tmp_path / "old", files), "--time", "08:00", "--format", "json")
    _, out, err = run("journeys", "--from", "P", "--to", "R", *arguments)
    day = date.fromisoformat(json.loads(out)["at"][:10])
    assert day >= date(2001, 12, 25)
    assert day.weekday() == datetime.now(UTC).weekday()
    assert f"does not cover today, so this is for {day:%A} {day}" in err


def test_import_summarises_and_feeds_lists_and_removes(run, town):
    assert run("import", town, "--name", "city")[1].split("\n")[:6] == [
        "Imported as city",
        "  Agencies  Town",
        "  Dates     2026-01-01 to 2026-12-31 (Europe/Berlin)",
        "  Stops     4",
        "  Routes    2",
        "  Trips     2, with 4 stop times",
    ]
    assert [line.split()[0] for line in run("feeds")[1].splitlines()] == ["Name", "city", "town"]
    assert run("feeds", "remove", "city")[0] == 0
    assert [f["name"] for f in json.loads(run("feeds", "--format", "json")[1])["feeds"]] == ["town"]


def test_check_reports_and_strict_fails_only_on_faults(run, town):
    write(town, {"fare_rules": "fare_id\n"})
    assert run("check", town, "--strict")[0] == 0
    write(town, {"transfers": "from_stop_id,to_stop_id\nP,Nowhere\nQ,Nowhere\n"})
    status, out, _ = run("check", town)
    assert status == 0
    assert "2 ×  transfers.txt, row 2: to_stop_id" in out
    assert "fare_rules.txt" in out
    assert run("check", town, "--strict")[0] == 2
    assert "No faults" in run("check", "town")[1]


def test_stops_and_departures(run):
    assert run("stops", "beacon")[1].splitlines()[1].split() == [
        *("beacon", "B", "Beacon", "Sands", "2,", "4,", "N2")
    ]
    assert json.loads(run("stops", "A", "--format", "geojson")[1])["features"][0]["geometry"]
    assert run("departures", "Alderhaven Central", *WHEN, "--modes", "rail", "--k", 1)[1].endswith(
        "Time   Line     To           Platform\n08:05  Rail FC  Kingsthorpe  2\n"
    )


def test_a_query_on_a_stored_feed_imports_no_heavy_library(run, town):
    code = (
        "import atexit, sys; from planner.cli import main;"
        "heavy = {'pandas', 'pyarrow', 'shapely', 'typer'};"
        "atexit.register(lambda: print(heavy & {*sys.modules})); main()"
    )
    arguments = [*map(str, TOWN), "--feed", town, "--min-transfer", "2m", "--arrive-by"]
    out = subprocess.check_output([sys.executable, "-c", code, *arguments], text=True)
    assert out.endswith("set()\n")


def test_a_southern_coordinate_is_no_option(run, tmp_path):
    south = {
        "P": {"stop_lat": -30.03, "stop_lon": -51.23},
        "R": {"stop_lat": -30.1, "stop_lon": -51.2},
    }
    feed = ("--feed", write(tmp_path / "south", gtfs("1/t | P 9:00 | R 9:10", stops=south)))
    _, out, err = run("departures", "-30.031,-51.23", *WHEN, *feed)
    assert "09:00  Bus 1" in out
    assert err == "Imported as south, which is now the default feed.\n"
    assert run("arrivals", "-30.031,-51.23", *WHEN, *feed)[0] == 0
    assert run("stops", "-30.09,-51.2")[1].splitlines()[1].startswith("R ")
    assert run("stops", "P", "--formt", "json")[0] == 2


def test_the_heading_says_which_side_of_the_time_a_page_is_on(run):
    assert "leaving before 08:00 (page -1)" in run(*DEMO, *WHEN, "--page", -1)[1]
