"""The two npm clients against `planner serve` on loopback, with the times of our own API."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import httpx
import pytest

from tests.web.motis.asking import EIGHT, outline, own_outlines, utc
from tests.web.test_server_command import serving

NODE = Path(__file__).parents[1] / "node"
WHEN = {"date": "2026-03-04", "time": "08:00"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    if not (shutil.which("node") and (NODE / "node_modules/@motis-project").is_dir()):
        is_required = os.environ.get("PLANNER_TEST_NODE") == "required"
        (pytest.fail if is_required else pytest.skip)("needs `npm install` in tests/web/node")
    with (
        serving(tmp_path_factory.mktemp("home"), "--feed", "demo", "--workers", 1) as (_, address),
        httpx.Client(base_url=address, trust_env=False, timeout=120) as client,
    ):
        yield client


def test_both_clients_search_plan_page_and_read_boards_and_trips(server):
    """One test, so that the server starts once however the tests are shared out."""
    command = ["node", NODE / "motis_clients.mjs", str(server.base_url).rstrip("/"), EIGHT]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert ran.returncode == 0, ran.stderr
    answers = json.loads(ran.stdout)
    check_the_generated_client(server, answers["generated"])
    check_the_fptf_client(server, answers["fptf"])


def own_board(server, event, count):
    found = server.get(f"/api/{event}s", params=WHEN | {"stop": "central", "k": count}).json()
    return [(utc(one[event]), one["run_id"]) for one in found[f"{event}s"]]


def check_the_generated_client(server, got):
    assert [one["name"] for one in got["matches"]] == ["Abbey Gardens", "Beacon Sands"]
    for name, page in (("plan", 0), ("later", 1), ("earlier", -1)):
        own = own_outlines(server, "A", "B", page=page)
        assert sorted(map(outline, got[name]["itineraries"])) == sorted(own) != []
    board = [(one["place"]["departure"], one["tripId"]) for one in got["board"]["stopTimes"]]
    assert board == own_board(server, "departure", max(len(board), 6))
    (leg,) = got["trip"]["legs"]
    calls = server.get("/api/trip", params={"trip": board[0][1]}).json()["calls"]
    times = [one["departure"] for one in (leg["from"], *leg["intermediateStops"])]
    assert times == [utc(call["departure"]) for call in calls[:-1]]
    assert got["nearest"][0]["id"] == got["stops"][0]["stopId"] == "abbey"
    assert 52 < got["initial"]["lat"] < 53 and "nowhere" in got["refusal"]["error"]


def fptf_outline(journey):
    legs = journey["legs"]
    rides = [leg["tripId"] for leg in legs if "tripId" in leg]
    return utc(legs[0]["departure"]), utc(legs[-1]["arrival"]), rides


def check_the_fptf_client(server, got):
    stop, address = got["matches"]
    assert (stop["id"], address["address"]) == ("abbey", "12 High Street")
    here = f"{address['latitude']},{address['longitude']}"
    for name, origin, page in (("journeys", "A", 0), ("later", "A", 1), ("fromAddress", here, 0)):
        assert [*map(fptf_outline, got[name])] == own_outlines(server, origin, "B", page=page) != []
    leg = got["journeys"][0]["legs"][0]
    assert (leg["line"]["name"], leg["line"]["product"]) == ("1", "bus")
    assert leg["stopovers"][0]["stop"]["id"] == "orchard"
    assert leg["polyline"]["features"][0]["geometry"]["coordinates"] == [0.72165, 52.90842]
    for event in ("departure", "arrival"):
        listed = [(utc(one["when"]), one["tripId"]) for one in got[f"{event}s"]]
        assert listed == own_board(server, event, len(listed)) and len(listed) > 5
    assert got["stop"]["name"] == "Abbey Gardens"
    assert len(got["reachable"]) > 3
