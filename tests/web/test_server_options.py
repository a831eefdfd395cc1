"""The matrix, the examples of /docs, and what an operator can switch on."""

import json
import re

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from planner.web.api.examples import examples
from tests.notation import gtfs, write
from tests.web.test_server import A_TO_B, WHEN
from tests.web.test_server_command import serving

SITE = "https://app.example.org"


def test_a_matrix_is_that_of_the_command(client, run, tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("id\nabbey\nmarket\nkingsthorpe\n")
    options = (
        "--date 2026-03-04 --time 08:00 --window 5m --percentiles 25 --max-time 20m --breakdown"
    )
    files = "--origins", points, "--destinations", points
    printed = run("matrix", "--feed", "demo", "--format", "json", *files, *options.split())[1]
    places = "origins=A&origins=market&origins=kingsthorpe"
    query = f"{places}&{WHEN}&window=5m&percentiles=25&max_time=20m&breakdown"
    assert client.get(f"/api/matrix?{query}").json() == json.loads(printed)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("origins=A&scheduler=x", 'no parameter "scheduler"'),
        ("origins=A&threads=9", 'no parameter "threads"'),
        ("origins=A&" * 51, "at most 50 times"),
        ("origins=A&max_time=25h", "at most 24h"),
        ("destinations=A", "origins is needed"),
    ],
)
def test_a_matrix_stays_small(client, query, message):
    response = client.get(f"/api/matrix?{query}")
    assert response.status_code == 400 and message in response.json()["message"]


def test_a_matrix_reads_no_file(client, tmp_path):
    (tmp_path / "points.csv").write_text("id\nabbey\n")
    refusal = client.get("/api/matrix", params={"origins": str(tmp_path / "points.csv")})
    assert (refusal.status_code, refusal.json()["parameter"]) == (400, "origins")


@pytest.mark.parametrize("is_demo", [True, False])
def test_each_example_has_an_answer_on_the_served_feed(serve, tmp_path, is_demo):
    night = gtfs("1/t1 days=tue | X 23:10 | Y 24:20", stops={"X": {"stop_name": '<i>"X'}})
    client = serve("demo" if is_demo else write(tmp_path / "night", night))
    found, page = examples(client.app.state.current.service), client.get("/docs").text
    paths = client.get("/openapi.json").json()["paths"]
    needy = {path for path, one in paths.items() if '"required": true' in json.dumps(one)}
    assert needy <= found.keys() and "<i>" not in page
    for path, query in found.items():
        response = client.get(path, params=query)
        assert response.status_code == 200 and f'action=".{path}"' in page
        body = response.json()
        lists = ("journeys", "departures", "arrivals", "stops", "itineraries", "stopTimes", "all")
        assert body and all(body[name] for name in lists if name in body)


def test_other_sites_may_call_only_if_they_are_named(serve):
    def allowed(client, origin, address=A_TO_B):
        return client.get(address, headers={"Origin": origin}).headers.get(
            "access-control-allow-origin"
        )

    assert allowed(serve("demo"), SITE) is None
    assert allowed(serve("demo", cors=["*"]), SITE) == "*"
    client = serve("demo", cors=[f"{SITE}/"])
    assert allowed(client, SITE) == allowed(client, SITE, "/api/v6/plan") == SITE
    assert allowed(client, f"{SITE}.example.com") is None
    asked = {
        "Origin": SITE,
        "Access-Control-Request-Method": "GET",
        "Access-Control-Request-Headers": "content-type",
    }
    assert client.options("/api/v6/plan", headers=asked).status_code == 200


def test_nothing_is_logged_or_counted_unless_asked(client, capsys):
    assert client.get("/metrics").status_code == 404
    assert capsys.readouterr().err == ""


def test_the_access_log_has_a_line_for_each_request_and_no_query(serve, capsys):
    client = serve("demo", access_log=True)
    client.get(A_TO_B)
    client.get("/a%0A%22b")
    first, second = capsys.readouterr().err.splitlines()
    assert re.fullmatch(r'\S+ - - \[.{26}\] "GET /api/journeys HTTP/1.1" 200 \d+ [\d.]+', first)
    assert '"GET /a%0A%22b HTTP/1.1" 404' in second


def test_the_metrics_are_those_of_all_workers(home):
    def samples():
        text = httpx.get(f"{address}/metrics", trust_env=False, timeout=120).text
        found = (one for family in text_string_to_metric_families(text) for one in family.samples)
        return {(one.name, *one.labels.values()): one.value for one in found}

    with serving(home, "--feed", "demo", "--workers", 2, "--metrics") as (_, address):
        for path in [A_TO_B] * 8 + ["/api/v6/plan", "/nothing"]:
            httpx.get(address + path, trust_env=False, timeout=120)
        found = samples()
    assert found["planner_requests_total", "/api/journeys", "200"] == 8
    assert found["planner_request_seconds_count", "/api/journeys"] == 8
    assert found["planner_requests_total", "/api/v{version}/plan", "400"] == 1
    assert found["planner_requests_total", "other", "404"] == 1
    assert found["planner_feed_end_timestamp_seconds",] > 1.7e9
