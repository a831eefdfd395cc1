"""/api/vehicles, and the same list in Python and from the command."""

import json

import pytest
from fastapi.testclient import TestClient

import planner
from planner.web.server.app import create_app
from planner.web.server.settings import Settings
from tests.notation import gtfs, write
from tests.updates import at, message, update
from tests.vehicle_positions import position

TRIPS = "1/t1 | A 07:50 | B 08:20\n2/t2 | B 07:40 | C 08:20"


@pytest.fixture
def serve(tmp_path):
    """Gives a function that asks a server of these messages for its vehicles."""

    def serve(*messages, feeds=(TRIPS,), **files):
        sources = [tmp_path / f"{number}.pb" for number in range(len(messages))]
        for source, content in zip(sources, messages, strict=True):
            source.write_bytes(content)
        paths = [
            str(write(tmp_path / f"feed{n}", gtfs(trips, **files))) for n, trips in enumerate(feeds)
        ]
        client = TestClient(create_app(Settings(paths, realtime=[*map(str, sources)])))

        def ask(route="vehicles", **parameters):
            timed = {"date": "2026-03-04", "time": "08:00"} | parameters
            return client.get(f"/api/{route}", params=timed).json()

        return ask

    return serve


def ids(answer):
    return [one["id"] for one in answer["vehicles"]]


def test_a_vehicle_has_its_line_and_the_run_that_a_journey_names(serve):
    ask = serve(message(position("bus", 52.001, 8.002, bearing=-90, label="17", trip_id="t1")))
    (found,) = ask()["vehicles"]
    assert (found["lat"], found["lon"]) == pytest.approx((52.001, 8.002), abs=1e-5)
    assert (found["bearing"], found["label"], found["route"]) == (270, "17", "1")
    assert (found["headsign"], found["timestamp"]) == ("Stop B", "2026-03-04T07:55:00+01:00")
    assert found["run_id"] == ask("departures", stop="A", time="07:45")["departures"][0]["run_id"]


def test_what_cannot_be_placed_or_named_is_left_out(serve):
    ask = serve(
        message(
            position("only a route", 52, 8, bearing=float("nan"), trip_id="new", route_id="2"),
            position("out of service", 52, 8),
            position("unknown", 52, 8, trip_id="new"),
            position("no fix", 0, 0, trip_id="t1"),
            position("off the earth", 95, float("nan"), trip_id="t1"),
            position("silent", 52, 8, trip_id="t1", made=at("07:40")),
            position("wrong clock", 52, 8, trip_id="t1", start_date="soon", made=2**63),
            position("deleted", 52, 8, trip_id="t1") | {"is_deleted": True},
        )
    )
    found = [
        (one["id"], one["trip_id"], one["run_id"], one["bearing"]) for one in ask()["vehicles"]
    ]
    assert found == [("only a route", None, None, None), ("wrong clock", "t1", None, None)]
    assert ids(ask(date="2026-03-09")) == []


def test_the_newer_of_two_positions_holds_and_vehicles_without_ids_stay_apart(serve):
    newer = message(position("a", 52.5, 8, trip_id="t1"), position("", 52, 8, trip_id="t2"))
    older = message(
        position("a", 52.25, 8, trip_id="t1", made=at("07:50")), position("", 52, 8, trip_id="t1")
    )
    assert [one["lat"] for one in serve(newer, older)()["vehicles"]] == [52, 52, 52.5]


def test_a_box_routes_and_a_limit_select(serve):
    ask = serve(message(position("a", 52, 8, trip_id="t1"), position("b", 53, 8, trip_id="t2")))
    assert ids(ask(box="52.5,7,54,9")) == ids(ask(route_id="2")) == ["b"]
    assert ids(ask(route_id=["1", "2"])) == ["a", "b"]
    assert (len(ids(ask(limit=1))), ask(limit=1)["total"]) == (1, 2)
    assert "no route" in ask(route_id="3")["message"]
    assert "four numbers" in ask(box="1,2")["message"]


def test_positions_alone_find_their_feed(serve):
    ask = serve(
        message(position("a", 52, 8, trip_id="t9")), feeds=(TRIPS, "9/t9 | X 07:50 | Y 08:20")
    )
    assert [(one["id"], one["trip_id"]) for one in ask()["vehicles"]] == [("feed1:a", "feed1:t9")]


def test_python_and_the_command_list_the_same(serve, tmp_path, run):
    live = message(position("a", 52, 8, trip_id="t1"), position("b", 53, 8, trip_id="t2"))
    answer, feed = serve(live)(), tmp_path / "feed0"
    timetable = planner.load(feed).with_realtime(live)
    found = timetable.vehicles("2026-03-04 08:00")
    assert (found.to_dict(), found.reason) == (answer, None)
    assert timetable.trip(found[1].run_id).trip_id == "t2"
    assert list(found.to_frame()["timestamp"]) == [one.timestamp for one in found]
    assert found.to_geojson()["features"][1]["geometry"]["coordinates"] == [8, 53]
    assert "`box`" in timetable.vehicles("2026-03-04 08:00", box=(0, 0, 1, 1), route_id=2).reason
    with pytest.warns(planner.PlannerWarning):
        assert "replay" in timetable.vehicles("2026-03-09 08:00").reason
    command = ["vehicles", "--feed", str(feed), "--date", "2026-03-04", "--time", "08:00"]
    assert "Give one as --realtime" in run(*command)[1]
    command += ["--realtime", tmp_path / "0.pb"]
    assert json.loads(run(*command, "--format", "json")[1]) == answer
    _, row = run(*command, "--route-id", "2")[1].splitlines()
    assert row.startswith("Bus 2  Stop C")


def test_without_sources_there_are_none(serve):
    assert serve()() == {"vehicles": [], "total": 0}


@pytest.mark.parametrize("has_update", [False, True])
def test_the_trip_of_a_vehicle_that_keeps_a_headway_can_be_opened(serve, has_update):
    run = {"trip_id": "t1", "start_date": "20260304", "start_time": "07:52:00"}
    updates = [update(delay=0, **run)] * has_update
    headway = "trip_id,start_time,end_time,headway_secs\nt1,07:00:00,09:00:00,600\n"
    ask = serve(message(position("a", 52, 8, **run), *updates), frequencies=headway)
    trip = ask("trip", trip=ask()["vehicles"][0]["run_id"])
    assert trip["calls"][0]["departure"][11:16] == ("07:52" if has_update else "07:50")
