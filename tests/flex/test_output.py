"""The demo's dial-a-ride, in the command and the API."""

import csv
import io
import os
import subprocess
import sys

import pytest
from fastapi.testclient import TestClient

import planner
from planner.web.server.app import create_app
from planner.web.server.settings import Settings

QUERY = {"from": "52.84,0.61", "to": "Market Square", "date": "2026-03-04", "time": "9:00", "k": 1}


def run(*flags):
    line = [f"--{name}={value}" for name, value in QUERY.items()]
    command = [sys.executable, "-m", "planner", "journeys", "--feed=demo", "--feed=demo-villages"]
    environment = os.environ | {"COLUMNS": "200"}
    return subprocess.check_output([*command, *line, *flags], text=True, env=environment)


def test_the_command_says_how_to_book():
    table = " ".join(run().split())
    assert "on demand, pickups 07:00 to 19:00" in table
    assert "Book Village Link by Wed 2026-03-04 at 08:03" in table
    assert "phone 01632 960123" in table
    ride = next(csv.DictReader(io.StringIO(run("--format=csv", "--booked-at=8:30"))))
    assert ride["booking_deadline"].startswith("2026-03-04T08:33")


def test_the_command_says_where_to_hail():
    table = " ".join(run("--from=52.905,0.668").split())
    assert "Between Saltby Church and Station Approach" in table
    assert "no stop here: signal the driver to board" in table
    assert "Book" not in table


def test_the_api_gives_the_zone_with_details():
    with TestClient(create_app(Settings(["demo", "demo-villages"]))) as client:
        (journey,) = client.get("/api/journeys", params=QUERY | {"details": True}).json()[
            "journeys"
        ]
        without = client.get("/api/journeys", params=QUERY | {"on_demand": False}).json()
    ride, train = journey["legs"][:2]
    assert (ride["on_demand"], train["on_demand"]) == (True, False)
    assert ride["from_zone"]["polygons"][0][0][0] == [0.585, 52.835]
    assert ride["pickup_window"]["end"].startswith("2026-03-04T19:00")
    assert "without an on-demand ride" in without["reason"]


def test_an_extract_says_that_it_keeps_only_timed_service(tmp_path):
    with pytest.warns(planner.PlannerWarning, match="rides of 1 trip are left out"):
        planner.load(["demo", "demo-villages"]).extract(tmp_path / "rail.zip", routes="FC")
    assert all(one.action == "unused" for one in planner.check(tmp_path / "rail.zip").findings)


def test_the_map_has_the_zone():
    with TestClient(create_app(Settings(["demo-villages"]))) as client:
        lines = client.get("/basemap").json()["lines"]
    assert any([0.585, 52.835] in line["paths"][0] for line in lines)
