"""Requests made from the OpenAPI description, right and wrong, against that same description."""

import pytest
import schemathesis
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from planner.web.server.app import create_app
from planner.web.server.settings import Settings

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
ROUTES = [
    "journeys",
    "departures",
    "arrivals",
    "trip",
    "stops",
    "isochrones",
    "matrix",
    "places",
    "vehicles",
]
PLACES = ["A", "B", "central", "Market Square", "52.93,0.75", "90,180", "-90,0", "0,0"]
DURATIONS = ["0", "1s", "0.5s", "20m", "1h30m", "7d", "9" * 12]
# Random text seldom gets past the first check, so these lead further in.
PLAUSIBLE = {
    **dict.fromkeys(["from", "to", "stop", "via", "text", "avoid_stop"], PLACES),
    **dict.fromkeys(["horizon", "slack", "change_cost", "min_transfer"], DURATIONS),
    **dict.fromkeys(
        ["window", "via_stay", "cutoffs", "max_bike", "max_drive", "park_time"], DURATIONS
    ),
    "date": ["2026-03-29", "2000-01-01", "2999-12-31", "0001-01-01", "9999-12-31"],
    "time": ["00:00", "01:30", "08:00", "23:59:59"],
    "modes": ["bus", "walk", "rail,tram"],
    **{name: ["1", "T"] for name in ("avoid_route", "route_id")},
    "trip": [
        "20260304_08:00:00_T-out-mon-sat",
        "00010101_00:00:00_T-out-mon-sat",
        "T-out-mon-sat",
        "none",
    ],
    "box": ["52,0,53,1", "-90,180,90,-180", "nan,0,0,0", "1,2"],
    "kind": ["address", "street,stop", "nothing"],
    **dict.fromkeys(("near", "origins", "destinations"), PLACES),
    "max_time": DURATIONS,
    "percentiles": ["0", "25,100", "101", ","],
    "page": [-2, 1],
    "rider": ["child", "nobody"],
    "fare_medium": ["cash", "nothing"],
    "max_fare": ["0", "2.50", "1e9", "free"],
    "as_run": ["2026-03-04", "2026-01-01", "never"],
    "booked_at": ["07:00", "2026-03-03 12:00", "0001-01-01 00:00"],
}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setattr("planner.web.server.served_feed.POLL_SECONDS", 3600)
        yield schemathesis.openapi.from_asgi("/openapi.json", create_app(Settings(["demo"])))


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("mode", list(GenerationMode))
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_no_request_made_from_the_schema_fails(api, route, mode, data):
    case = data.draw(api[f"/api/{route}"]["GET"].as_strategy(generation_mode=mode))
    case.call_and_validate(checks=CHECKS)


@pytest.mark.parametrize("route", ROUTES)
@given(data=st.data())
def test_plausible_requests_get_answers_that_fit_the_schema(api, route, data):
    operation = api[f"/api/{route}"]["GET"]
    parameters = api.raw_schema["paths"][f"/api/{route}"]["get"]["parameters"]
    needed = [one for one in parameters if one["required"]]
    more = data.draw(st.lists(st.sampled_from(parameters), max_size=4))
    query = {one["name"]: data.draw(st.sampled_from(values_of(one))) for one in needed + more}
    operation.Case(query=query).call_and_validate(checks=CHECKS)


def values_of(parameter):
    schema = parameter["schema"]
    if schema["type"] == "boolean":
        return ["true", "false"]
    known = PLAUSIBLE.get(parameter["name"]) or schema.get("enum")
    return known or [schema["minimum"], schema["maximum"]]


@pytest.mark.parametrize(
    ("route", "query"),
    [
        ("health", {}),
        ("journeys", {"from": "52.93,0.75", "to": "kingsthorpe", "details": "true"}),
        ("journeys", {"from": "A", "to": "A"}),
        ("journeys", {"from": "A", "to": "nowhere"}),
        ("departures", {"stop": "central"}),
        ("arrivals", {"stop": "central"}),
        ("trip", {"trip": "T-out-mon-sat", "date": "2026-03-04", "details": "true"}),
    ],
)
def test_the_schema_names_every_field_of_an_answer(api, route, query):
    body = api[f"/api/{route}"]["GET"].Case(query=query).call_and_validate(checks=CHECKS).json()
    schemas = api.raw_schema["components"]["schemas"].values()
    assert keys_in(body) <= {name for schema in schemas for name in schema["properties"]}


def keys_in(value):
    if isinstance(value, dict):
        return set(value) | keys_in(list(value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()
