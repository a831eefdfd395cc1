"""The HTTP API, in this process."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
import typer

import planner
from planner.cli.application import application
from planner.journeys.pipeline import plan_journeys
from planner.web import limits
from planner.web.api import documents
from planner.web.page import basemap
from planner.web.server import load_balancing as balancing
from planner.web.server import served_feed as current
from tests.notation import as_csv, gtfs, write

WHEN = "date=2026-03-04&time=08:00"
A_TO_B = f"/api/journeys?from=A&to=B&{WHEN}"
EARLY, LATE = "1/t1 | A 08:10 | B 08:20", "1/t2 | A 08:30 | B 08:40"


def trips(client):
    return [one["legs"][0]["trip_id"] for one in client.get(f"{A_TO_B}&k=1").json()["journeys"]]


def settle(client):
    """A change is loaded when it has been seen twice."""
    client.app.state.current.refresh()
    client.app.state.current.refresh()


@pytest.mark.parametrize(
    ("route", "query", "command"),
    [
        ("journeys", "from=A&to=B&k=5", "--from A --to B --k 5"),
        ("journeys", "from=A&to=B&format=geojson", "--from A --to B --format geojson"),
        ("journeys", "from=A&to=A", "--from A --to A"),
        (
            "journeys",
            "from=52.91,0.72&to=B&arrive_by&page=-1&list=best&max-walk=100&walk_speed=5&via=",
            "--from 52.91,0.72 --to B --arrive-by --page -1 --list best --max-walk 100 "
            "--walk-speed 5",
        ),
        (
            "journeys",
            "from=A&to=B&modes=bus,tram&avoid_route=2&avoid_route=N2&via=corn&stay_seated=false",
            "--from A --to B --modes bus,tram --avoid-route 2 --avoid-route N2 --via corn "
            "--no-stay-seated",
        ),
        ("departures", "stop=central&k=3&modes=rail", "central --k 3 --modes rail"),
        ("arrivals", "stop=central&k=3&modes=rail", "central --k 3 --modes rail"),
        ("trip", "trip=T-out-mon-sat", "T-out-mon-sat"),
        ("trip", "trip=T-out-mon-sat&format=geojson", "T-out-mon-sat --format geojson"),
        ("stops", "box=52,0,53,1&limit=500", "--box 52,0,53,1 --limit 500"),
        ("stops", "text=mar&limit=2", "mar --limit 2"),
        ("stops", "text=mar&format=geojson", "mar --format geojson"),
        ("isochrones", "from=A&cutoffs=9m,20m", "--from A --cutoffs 9m,20m"),
        ("isochrones", "from=A&window=5m&format=geojson", "--from A --window 5m --format geojson"),
    ],
)
def test_the_json_is_that_of_the_command(client, run, route, query, command):
    if route != "stops":
        query, command = f"{query}&{WHEN}", f"{command} --date 2026-03-04 --time 08:00"
    status, printed, _ = run(route, "--feed", "demo", "--format", "json", *command.split())
    assert status == 0
    assert client.get(f"/api/{route}?{query}").json() == json.loads(printed)


@pytest.mark.parametrize(
    "route", ["journeys", "departures", "arrivals", "trip", "stops", "isochrones"]
)
def test_a_route_takes_every_option_of_its_command_except_files(client, route):
    command = typer.main.get_command(application([route])).commands[route]
    flags = {option.opts[0].lstrip("-").replace("-", "_") for option in command.params}
    described = client.get("/openapi.json").json()["paths"][f"/api/{route}"]["get"]["parameters"]
    taken = {parameter["name"] for parameter in described}
    of_many_origins = {"origins", "id_column", "crs", "threads", "scheduler", "parts"}
    local = {"feed", "encoding", "output", "scenario", "header"}
    local |= flags & {"realtime", "directions", *of_many_origins}
    local |= {"to"} if route == "isochrones" else set()  # short for --from with --arrive-by
    local |= {"as_run"} if route in ("trip", "isochrones") else set()
    assert flags - taken - {"format"} == local


def test_details_add_each_legs_calls_and_line(client):
    plain, detailed = (client.get(f"{A_TO_B}&details={flag}").json() for flag in ("0", "1"))
    leg = detailed["journeys"][0]["legs"][0]
    assert [call["stop"]["id"] for call in leg["calls"]][:2] == ["abbey", "orchard"]
    assert leg["coordinates"][0] == [leg["from"]["lon"], leg["from"]["lat"]]
    for leg in (leg for journey in detailed["journeys"] for leg in journey["legs"]):
        assert (leg.pop("departure_zone"), leg.pop("arrival_zone")) == ("GMT", "GMT")
        del leg["calls"], leg["coordinates"]
    assert detailed == plain


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("journeys?from=A", "to is needed."),
        ("journeys?from=A&to=B&wheelchar=1", "Did you mean wheelchair?"),
        ("journeys?from=A&to=B&k=1&k=2", "k is given more than once."),
        ("journeys?from=A&to=B&max_walk=1&max-walk=2", "max_walk is given more than once."),
        ("journeys?from=A&to=B&k=few", "k must be a whole number"),
        ("journeys?from=A&to=B&k=0", "k must be at least 1"),
        ("journeys?from=A&to=B&max_walk=nan", "max_walk must be a number"),
        ("journeys?from=A&to=B&date=someday", "is not a date"),
        ("journeys?from=A&to=B&date=1990-01-01", "covers 2000-01-01 to"),
        ("journeys?from=A&to=B&horizon=8", "horizon needs a unit"),
        ("journeys?from=A&to=B&slack=-1", "slack must be a duration"),
        ("journeys?from=A&to=B&modes=rocket", "is not a mode"),
        ("journeys?from=A&to=B&k=51", "k must be at most 50 on this server"),
        ("journeys?from=A&to=B&k=50&page=4", "limit of 200 journeys"),
        ("journeys?from=A&to=B&k=50&page=-5", "limit of 200 journeys"),
        ("journeys?from=A&to=B&horizon=7d1s", "at most 7d"),
        ("journeys?from=A&to=B&slack=1801", "at most 30m"),
        ("journeys?from=A&to=B&change_cost=1h", "at most 30m"),
        ("journeys?from=A&to=B&max_transfers=9", "at most 8"),
        ("journeys?from=A&to=B&max_walk=1001", "at most 1,000"),
        ("journeys?from=A&to=B&max_access=2001", "at most 2,000"),
        ("journeys?from=A&to=B" + "&avoid_stop=mill" * 21, "at most 20 times"),
        ("journeys?from=A&to=" + "x" * 201, "at most 200 characters"),
        ("departures?stop=A&k=51", "at most 50"),
        ("stops?limit=101", "at most 100"),
        ("isochrones?from=A&cutoffs=25h", "at most 24h"),
        ("isochrones?from=A&cutoffs=1m,2m,3m,4m,5m,6m,7m", "at most 6 travel times"),
        ("isochrones?from=A&window=61m", "at most 60m"),
        ("isochrones?from=A&cell=99", "at least 100"),
    ],
    ids=lambda value: value[:45],
)
def test_a_wrong_request_is_told_why(client, address, message):
    response = client.get(f"/api/{address}")
    assert response.status_code == 400
    assert message in response.json()["message"]


def test_a_request_at_every_limit_is_answered(client):
    most = "k=50&page=3&horizon=7d&slack=30m&max_transfers=8&max_walk=1000&max_access=2000"
    assert len(client.get(f"{A_TO_B}&{most}").json()["journeys"]) == 50


def test_other_refusals_are_json_too(client):
    responses = {
        404: client.get("/api/trains"),
        405: client.post(A_TO_B, json={}),
        413: client.request("GET", A_TO_B, content="from=A"),
        414: client.get("/api/stops?text=" + "x" * limits.ADDRESS_BYTES),
        431: client.get(A_TO_B, headers={"Cookie": "x" * limits.HEADER_BYTES}),
    }
    for status, response in responses.items():
        assert (response.status_code, list(response.json())) == (status, ["message"])


def test_an_ambiguous_place_lists_its_candidates(serve, tmp_path):
    twins = {stop: {"stop_name": "Church"} for stop in "BC"}
    client = serve(write(tmp_path / "town", gtfs(f"{EARLY} | C 08:30", stops=twins)))
    error = client.get("/api/journeys?from=A&to=church").json()
    assert error["parameter"] == "to"
    assert [(one["id"], one["routes"]) for one in error["candidates"]] == [
        ("B", ["1"]),
        ("C", ["1"]),
    ]


def test_no_parameter_names_a_file(client, tmp_path):
    file = tmp_path / "points.csv"
    file.write_text("id\nabbey\n")
    needed = {"from": "A", "to": "B", "stop": "A"}
    for path, item in client.get("/openapi.json").json()["paths"].items():
        names = [parameter["name"] for parameter in item["get"].get("parameters", [])]
        base = {name: needed[name] for name in names if name in needed}
        for name in {*names, "feed", "output", "realtime"} - {"text"} if names else ():
            assert client.get(path, params=base | {name: str(file)}).status_code == 400, name
    assert client.get("/static/%2e%2e/app.py").status_code == 404


def test_notes_reach_only_the_request_that_caused_them(client, monkeypatch):
    """Both requests are held inside the search until both have warned."""
    together = threading.Barrier(2, timeout=30)

    def noisy(service, request, notices):
        together.wait()
        notices.add("test", f"Café {request.k}\n")
        together.wait()
        return plan_journeys(service, request, notices)

    monkeypatch.setattr(documents, "plan_journeys", noisy)
    with ThreadPoolExecutor(2) as pool:
        responses = pool.map(client.get, [f"{A_TO_B}&k=1", f"{A_TO_B}&k=2"])
    notes = [json.loads(response.headers["Planner-Notes"]) for response in responses]
    assert notes == [["Café 1\n"], ["Café 2\n"]]


def test_a_note_is_given_every_time(serve, tmp_path):
    files = gtfs(EARLY)
    files["calendar"] = files["calendar"].replace("2026", "2019")
    client = serve(write(tmp_path / "old", files))
    for _ in range(2):
        notes = client.get("/api/journeys?from=A&to=B").headers["Planner-Notes"]
        assert "does not cover today" in notes
    assert "Planner-Notes" not in client.get("/api/journeys?from=A&to=B&date=2019-03-04").headers


def test_requests_past_the_waiting_line_are_refused_at_once(serve, monkeypatch):
    monkeypatch.setattr(limits, "QUERY_THREADS", 1)
    monkeypatch.setattr(limits, "QUERIES_WAITING", 2)
    client, release = serve("demo"), threading.Event()

    def held(service, request, notices):
        if request.list != "all":
            release.wait(30)
        return plan_journeys(service, request, notices)

    monkeypatch.setattr(documents, "plan_journeys", held)
    with ThreadPoolExecutor(4) as pool:
        requests = [pool.submit(client.get, A_TO_B) for _ in range(4)]
        refused = next(as_completed(requests)).result()
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
        assert client.get("/api/health").status_code == 200
        assert client.get("/api/isochrones?from=A&date=2026-03-04").status_code == 200
        assert client.get(f"{A_TO_B}&list=all").status_code == 200
        release.set()
    assert sorted(request.result().status_code for request in requests) == [200, 200, 200, 503]
    assert client.get(A_TO_B).status_code == 200


@pytest.mark.parametrize(("busy", "closed"), [(0, 2), (1, 0)])
def test_only_a_busy_worker_sends_some_clients_to_connect_anew(client, monkeypatch, busy, closed):
    monkeypatch.setattr(balancing, "BUSY", busy)
    responses = [client.get("/api/health") for _ in range(2 * balancing.CLOSE_EVERY)]
    assert [response.headers.get("Connection") for response in responses].count("close") == closed


@pytest.mark.parametrize("feeds", [["town"], [], ["town", "demo"]])
def test_a_feed_imported_again_is_served_without_a_failed_request(serve, tmp_path, feeds):
    def imported(trip):
        trip = trip.replace("A", "P").replace("B", "Q")
        planner.import_feed(write(tmp_path / trip[2:4], gtfs(trip)), name="town")

    def ask():
        response = client.get(f"/api/journeys?from=P&to=Q&k=1&{WHEN}")
        return response.json()["journeys"][0]["departure"][11:16]

    def keep_asking():
        return [ask() for _ in iter(done.is_set, True)]

    imported(EARLY)
    client, done = serve(*feeds), threading.Event()
    before, drawn = ask(), client.get("/basemap").headers["ETag"]
    with ThreadPoolExecutor(1) as pool:
        meanwhile = pool.submit(keep_asking)
        try:
            imported(f"{LATE} | R 08:50")
            settle(client)
        finally:
            done.set()
    answers = [before, *meanwhile.result(), ask()]
    assert answers == sorted(answers)
    assert (answers[0], answers[-1]) == ("08:10", "08:30")
    assert client.get("/basemap").headers["ETag"] != drawn


def test_a_changed_path_is_imported_and_a_broken_one_is_not(serve, tmp_path):
    folder = write(tmp_path / "town", gtfs(EARLY))
    client = serve(folder)
    (folder / "stop_times.txt").unlink()
    settle(client)
    health = client.get("/api/health").json()
    assert (trips(client), health["problems"]) == (["t1"], [current.NOT_LOADED])
    write(folder, gtfs(LATE))
    client.app.state.current.refresh()
    assert trips(client) == ["t1"]  # it may still be being written
    client.app.state.current.refresh()
    assert (trips(client), client.get("/api/health").json()["problems"]) == (["t2"], [])


def test_a_removed_feed_is_still_served(serve, tmp_path):
    planner.import_feed(write(tmp_path / "source", gtfs(EARLY)), name="town")
    client = serve("town")
    planner.remove_feed("town")
    settle(client)
    assert trips(client) == ["t1"]
    assert client.get("/api/health").json()["feed"]["name"] == "town"


def test_a_feed_without_shapes_is_drawn_from_stop_to_stop_without_shortcuts(serve, tmp_path):
    trips = "1/slow | A 08:00 | B 08:10 | C 08:20\n2/fast | A 08:00 | C 08:10"
    client = serve(write(tmp_path / "town", gtfs(trips, stops={"B": {"stop_lon": 8.01}})))
    drawn = client.get("/basemap")
    ((path,),) = [line["paths"] for line in drawn.json()["lines"]]
    assert [lon for lon, _ in path] == [8, 8.01, 8]
    assert [stop[0] for stop in drawn.json()["stops"]] == ["A", "C", "B"]  # the busiest first
    again = client.get("/basemap", headers={"If-None-Match": drawn.headers["ETag"]})
    assert again.status_code == 304
    assert client.get("/basemap", headers={"Accept-Encoding": "identity"}).json() == drawn.json()


@pytest.mark.parametrize(("most", "points"), [(1000, 100), (50, 2)])
def test_shapes_lose_detail_until_they_fit(serve, tmp_path, monkeypatch, most, points):
    monkeypatch.setattr(basemap, "MOST_POINTS", most)
    zigzag = [["s", i, 50 + i * 0.00045, 8 + i % 2 * 0.0002] for i in range(100)]
    files = gtfs(
        EARLY, shapes=as_csv("shape_id shape_pt_sequence shape_pt_lat shape_pt_lon", zigzag)
    )
    files["trips"] = "route_id,trip_id,service_id,shape_id\n1,t1,daily,s\n"
    (line,) = serve(write(tmp_path / "town", files)).get("/basemap").json()["lines"]
    assert len(line["paths"][0]) == pytest.approx(points, abs=most / 20)


def test_the_policy_admits_only_this_server_and_the_tiles(serve):
    client = serve("demo", tiles="https://{s}.tiles.example.org/{z}/{x}/{y}.png?key=1")
    policy = client.get("/").headers["Content-Security-Policy"].split("; ")
    assert policy[:2] == ["default-src 'self'", "img-src 'self' data: https://*.tiles.example.org"]
