"""Sources that are stale, broken or slow, and the commands and the server that read them."""

import csv
import gc
import io
import json
import random
import subprocess
import sys
import threading
import time
import weakref
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient
from pydantic import TypeAdapter

import planner
from planner import json_types
from planner.journeys import live_network as live
from planner.realtime import sources
from planner.web.server import served_feed as current
from planner.web.server.app import create_app
from planner.web.server.settings import Settings
from tests.notation import DAY, ask, build, gtfs, timetable, write
from tests.updates import ZONE, alert, at, message, no_service, period, stop, update

TRIPS = "1/t1 | A 08:00 | B 08:20\n1/t2 | A 08:30 | B 08:50"
LATE = message(update("t1", delay=300))
QUERY = ("--date", DAY, "--time", "07:55")
A_TO_B = f"/api/journeys?from=A&to=B&date={DAY}&time=07:55&details=true"


@pytest.fixture(scope="module")
def town():
    return timetable(TRIPS)


@pytest.fixture(autouse=True)
def set_now(monkeypatch):
    def set_now(seconds):
        monkeypatch.setattr(live, "time", SimpleNamespace(time=lambda: seconds))

    set_now(at("07:56"))
    return set_now


@pytest.fixture
def feed(tmp_path):
    return write(tmp_path / "town", gtfs(TRIPS))


@pytest.fixture
def agency():
    """A server on this machine. It answers with `body` and `status` while `open` is set."""
    state = SimpleNamespace(body=LATE, status=200, missing=0, open=threading.Event())
    state.open.set()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.open.wait()
            self.send_response(state.status)
            self.send_header("Content-Length", len(state.body) + state.missing)
            self.end_headers()
            self.wfile.write(state.body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *arguments: None  # a client that has given up
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        state.url = f"http://me:secret@127.0.0.1:{server.server_port}/secret/rt?key=secret"
        yield state
        state.open.set()
        server.shutdown()


def assert_falls_back(network, problem, time="07:55", day=DAY):
    with pytest.warns(planner.PlannerWarning, match=f"{problem}.*planned times are used") as told:
        found = network.journeys("A", "B", f"{day} {time}", k=1)
    assert not found.realtime.is_live and not found[0].legs[0].is_live
    assert "secret" not in f"{told[0].message} {found.to_dict()}"


def test_a_source_that_has_stopped_is_not_used_for_now(town, set_now):
    network = town.with_realtime(message(update("t2", delay=300)))
    assert ask(network, "A", "B", "08:25") == ["08:35 t2 08:55"]
    set_now(at("08:06"))
    assert_falls_back(network, "out of date", "08:06")
    assert not network.realtime.is_live
    assert ask(network, "A", "B", "08:04") == ["08:35 t2 08:55"]


def test_a_recording_holds_for_a_day_after_it_was_made(town, set_now):
    set_now(at("08:00", DAY + timedelta(100)))
    network = town.with_realtime(message(update("t2", delay=300)))
    assert ask(network, "A", "B", "08:25") == ["08:35 t2 08:55"]
    assert_falls_back(network, "out of date", "08:00", DAY + timedelta(1))


def test_a_stale_source_leaves_a_fresh_one_in_use(town):
    network = town.with_realtime([message(update("t2", kind="CANCELED"), stamp=at("07:00")), LATE])
    with pytest.warns(planner.PlannerWarning, match="source 1 is out of date"):
        assert ask(network, "A", "B", "07:55") == ["08:05 t1 08:25", "08:30 t2 08:50"]
    assert network.realtime.timestamp == datetime.fromtimestamp(at("07:00"), ZONE)


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        (b"", "is empty"),
        (b"<html>Sign in</html>", "not GTFS-Realtime"),
        (LATE[:-3], "damaged"),
        (message(update("t1", delay=60), incrementality="DIFFERENTIAL"), "DIFFERENTIAL"),
        (message(stamp=at("07:55") * 1000), "not in seconds"),
        (message(update("other", delay=60)), "none fits"),
        ("secret/missing.pb", "cannot be read"),
        ("htp://me:secret@127.0.0.1/secret", "cannot be read"),
        ("http://127.0.0.1:secret/", "cannot be reached"),
    ],
    ids=range(9),
)
def test_a_broken_source(town, source, problem):
    assert_falls_back(town.with_realtime(source), problem)


def test_an_address_is_read_within_limits(town, agency, monkeypatch):
    assert ask(town.with_realtime(agency.url), "A", "B", "07:55", k=1) == ["08:05 t1 08:25"]
    agency.missing = 5
    assert_falls_back(town.with_realtime(agency.url), "cut short")
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    assert_falls_back(town.with_realtime(agency.url), "past the limit")
    agency.status = 403
    assert_falls_back(town.with_realtime(agency.url), "status 403")
    agency.open.clear()
    monkeypatch.setattr(sources, "TIMEOUT_SECONDS", 0.05)
    assert_falls_back(town.with_realtime(agency.url), "did not answer")


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_damaged_bytes_never_raise_or_turn_time_back(town):
    rng, copy = random.Random(8), {"trip_id": "c", "start_time": "08:10:00"}
    whole = message(
        update("t1", stop(1, 2, "08:03"), stop("B", "08:25"), start_date="20260304"),
        update("t2", stop(2, 1), kind="DUPLICATED", properties=copy),
        update("t2", stop("A", "08:31"), stop("B", "08:40"), kind="REPLACEMENT"),
        update("x", stop("A", "08:05"), stop("B", "08:15"), kind="NEW", route_id="1"),
        alert("Hello", {"trip": {"trip_id": "x"}}, active_period=[{"start": at("07:00")}]),
    )
    damaged = [whole[:length] for length in range(0, len(whole), 3)]
    for _ in range(600):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 2)):
            data[rng.randrange(len(data))] = rng.randrange(256)
        damaged.append(bytes(data))
    for data in damaged:
        found = town.with_realtime(data).journeys("A", "B", f"{DAY} 07:55")
        assert found and all(one.departure <= one.arrival for one in found)
        json.dumps(found.to_dict(), ensure_ascii=False).encode()


def test_the_commands_show_both_times_and_leave_the_store_alone(run, feed, tmp_path, home):
    run("import", feed)
    stored = {file: file.read_bytes() for file in home.rglob("feed.bin")}
    notice = alert("[bold]Works\x1b[2J", {"stop_id": "A"})
    (tmp_path / "a.pb").write_bytes(LATE)
    (tmp_path / "b.pb").write_bytes(message(notice, update("t2", kind="CANCELED"), update("lost")))
    options = (*QUERY, "--realtime", tmp_path / "a.pb", "--realtime", tmp_path / "b.pb")
    status, out, err = run("journeys", "--from", "A", "--to", "B", *options)
    assert (status, err) == (0, "Not used: updates of trips that are not in the timetable (1).\n")
    assert "5 min late, planned 08:00" in out and "Alert 1: [bold]Works [2J" in out
    assert "cancelled" in run("departures", "A", *options)[1]
    for command in (["departures", "A"], ["journeys", "--from", "A", "--to", "B"]):
        row = next(csv.DictReader(io.StringIO(run(*command, *options, "--format", "csv")[1])))
        assert (row["departure_delay"], row["alerts"][:11]) == ("300", "[bold]Works")
    assert stored and all(file.read_bytes() == data for file, data in stored.items())


def test_a_command_answers_without_its_source_but_not_without_the_extra(run, feed, monkeypatch):
    command = ("departures", "A", "--feed", feed, *QUERY, "--realtime", "missing.pb")
    status, out, err = run(*command)
    assert status == 0 and "08:00" in out and "(missing.pb) cannot be read" in err
    monkeypatch.setitem(sys.modules, "google.transit", None)
    status, _, err = run(*command)
    assert status == 2 and ".[realtime]" in err


def test_a_query_without_sources_loads_nothing_for_them():
    script = (
        "import sys, planner; planner.load('demo').departures('A', '2026-03-04 08:00').to_dict();"
        "import planner.cli.commands.journeys;"
        "print([name for name in sys.modules if 'protobuf' in name or '.realtime.' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_the_arrays_of_an_old_poll_are_freed_at_once(feed, tmp_path):
    town = build(feed, write(tmp_path / "tram", gtfs("9/x | P 08:00 | Q 08:10")))
    lost = message(
        update("t2", kind="CANCELED"), no_service({"stop_id": "A"}, active_period=period("09:00"))
    )
    gc.disable()
    try:
        network = town.with_realtime([LATE, lost, message(alert("Hi", {"route_id": "1"}))])
        found = network.journeys("A", "B", f"{DAY} 08:30", arrive_by=True)
        assert found[0].legs[0].alerts
        arrays = weakref.ref(found._query.context.feed.network.arrival)
        del network, found
        assert arrays() is None
    finally:
        gc.enable()


def eventually(holds):
    deadline = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_the_server_polls_swaps_and_falls_back(feed, agency, set_now, monkeypatch):
    monkeypatch.setattr(current, "POLL_SECONDS", 3600)
    agency.open.clear()
    app = create_app(Settings([str(feed)], realtime=[agency.url], realtime_interval=0.02))
    with TestClient(app) as client:

        def checked(json_type, answer):
            return TypeAdapter(json_type).validate_python(answer.json())

        def leaves():
            answer = client.get(A_TO_B)
            assert "secret" not in answer.text and "Planner-Notes" not in answer.headers
            return checked(json_types.Journeys, answer)["journeys"][0]["departure"][11:16]

        def state():
            answer = client.get("/api/health")
            assert "secret" not in answer.text
            return SimpleNamespace(**checked(json_types.Health, answer)["realtime"])

        assert leaves() == "08:00" and "not answered yet" in state().problems[0]
        agency.open.set()
        eventually(lambda: leaves() == "08:05")
        assert (state().is_live, state().matched, state().problems) == (True, 1, [])
        agency.body = message(update("t1", delay=420))
        eventually(lambda: leaves() == "08:07")
        agency.status = 500
        eventually(lambda: state().problems)
        assert leaves() == "08:07"

        write(feed, gtfs(TRIPS.replace("08:00", "08:01")))
        app.state.current.refresh()
        app.state.current.refresh()
        assert leaves() == "08:08"
        set_now(at("08:06"))
        assert not state().is_live and "out of date" in state().problems[1]
        assert client.get(f"{A_TO_B}&realtime=x.pb").status_code == 400
