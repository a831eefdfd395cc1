"""`planner stats punctuality`, and the report's section."""

import json

import pytest

import planner
from tests.notation import transfers
from tests.reliability.running import CANCELLED, CHANGE, observed

DELAYS = {"t1": [0] * 7 + [10] * 3, "t2": [CANCELLED] + [0] * 9, "t3": [5]}


def test_by_route_stop_and_hour(stored):
    stored(CHANGE)
    town = observed(**DELAYS)
    columns = ["calls", "on_time", "cancelled", "median_delay", "delay_p90"]
    routes = town.punctuality().set_index("route")[columns].to_numpy().tolist()
    assert routes == [[20, 0.7, 0, 0, 600], [40, 0.95, 0.05, 300, 300]]
    assert list(town.punctuality("stop")["calls"]) == [10, 30, 20]
    hours = town.punctuality("hour", on_time="4m", routes="R2", since="2026-01-06")
    assert hours[["hour", "calls", "on_time"]].to_numpy().tolist() == [[8, 9, 1], [9, 27, 1 / 3]]


def test_the_changes_that_fail(stored):
    stored(CHANGE + "R4/back | B 08:31 | A 09:00")
    town = observed(**DELAYS, back=[0])
    (row,) = town.punctuality("change").to_dict("records")
    shown = [row[name] for name in ("from_trip_id", "to_trip_id", "spare", "days", "failed")]
    assert shown == ["t1", "t2", 60, 10, 4] and row["arrival"] == "08:30:00"
    stored(CHANGE, transfers=transfers("B B 1"))
    with pytest.warns(planner.PlannerWarning) as said:
        assert planner.load("town").punctuality("change").empty
    assert "no longer has" in str(said[0].message) and "4 times" in str(said[1].message)
    assert "R4" in list(planner.load("town").punctuality()["route"])


def test_the_command(stored, run):
    stored(CHANGE)
    status, _, error = run("stats", "punctuality")
    assert status == 2 and "planner observe" in error
    observed(**DELAYS)
    assert "86.7% were at most 5 min late" in run("stats", "punctuality")[1]
    tables = json.loads(run("stats", "punctuality", "--format", "json")[1])
    assert list(tables) == ["routes", "stops", "hours", "changes"]
    assert len(json.loads(run("stats", "punctuality", "--format", "geojson")[1])["features"]) == 3


def test_the_report_has_a_section_only_with_observations(stored, tmp_path):
    stored(CHANGE)
    planner.load("town").report(file := tmp_path / "report.html", "2026-03-04 08:00")
    assert "Punctuality" not in file.read_text("utf-8")
    observed(**DELAYS).report(file, "2026-03-04 08:00")
    assert "<h2>Punctuality</h2>" in file.read_text("utf-8") and "4 of 10" in file.read_text(
        "utf-8"
    )
