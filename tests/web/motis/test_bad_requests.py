"""Refusals, and that no request gives a 5xx."""

import random
from collections import Counter

import pytest
from hypothesis import settings

from planner.web.motis import parameters
from tests.web.motis.asking import EIGHT

A_TO_B = {"fromPlace": "A", "toPlace": "B", "time": EIGHT}
ROUTES = {
    "plan": (parameters.PlanQuery, {"fromPlace": "52.909,0.722", "toPlace": "B", "time": EIGHT}),
    "one-to-all": (parameters.OneToAllQuery, {"one": "52.909,0.722", "time": EIGHT}),
    "stoptimes": (parameters.StopTimesQuery, {"stopId": "central", "time": EIGHT}),
    "trip": (parameters.TripQuery, {"tripId": "T-out-mon-sat"}),
    "geocode": (parameters.GeocodeQuery, {"text": "mar"}),
    "reverse-geocode": (parameters.ReverseGeocodeQuery, {"place": "52.9,0.7"}),
    "map/stops": (parameters.MapStopsQuery, {"min": "52,0", "max": "53,1"}),
    "map/initial": (parameters.MotisQuery, {}),
}
WRONG = [
    "",
    ",",
    "\0",
    "x" * 300,
    "9" * 5000,
    "-1",
    "1e308",
    "nan",
    "inf",
    "²",
    "[]",
    "%",
    "1e999,0",
]
PLAUSIBLE = {
    "number": ["0", "1", "2", "8", "50", "0.5", "120", "1440", "86400", "9" * 30],
    "boolean": ["true", "false"],
    "time": ["1900-01-01T00:00Z", "2999-12-31T23:59:59-23:00", "2026-03-29T01:30", "0001-01-01"],
    "Cursor": [
        "LATER_1772611200_5",
        "EARLIER_1772611200_-3",
        "EARLIER_-9999999999_0",
        "LATER_0_199",
    ],
    "ode": ["WALK", "BIKE", "CAR,CAR_PARKING", "RENTAL", "FLEX", "RAIL,BUS", "OFF"],
    "Stay": ["0", "5,1440"],
    "tripId": ["20260304_08:00:00_T-out-mon-sat", "29991231_9999:00:00_T-out-mon-sat", "_"],
    "": ["A", "B", "central", "A,corn", "90,180", "-90,-180,3", "52.93,0.75", "STOP", "ADDRESS"],
}


@pytest.mark.parametrize(
    ("route", "query", "text"),
    [
        ("plan", {"fromPlace": "A"}, "toPlace is needed."),
        ("plan", A_TO_B | {"toPlace": "nowhere"}, "nowhere"),
        ("plan", A_TO_B | {"time": "soon"}, "time must be a date and time"),
        ("plan", A_TO_B | {"numItineraries": 51}, "at most 50 on this server"),
        ("plan", A_TO_B | {"maxTransfers": 9}, "at most 8 on this server"),
        ("plan", A_TO_B | {"pageCursor": "LATER_1772611200_199"}, "limit of 200 journeys"),
        ("plan", A_TO_B | {"pageCursor": "LATER|1"}, "pageCursor must be"),
        ("plan", A_TO_B | {"requireCarTransport": True}, "requireCarTransport is not supported"),
        ("plan", A_TO_B | {"fromPlace": "52.9,0.7", "preTransitModes": "RENTAL"}, "Add one of"),
        ("stoptimes", {"n": 1}, "stopId is needed"),
        ("stoptimes", {"stopId": "A", "n": 501}, "at most 500"),
        ("trip", {"tripId": "20260304_08:00:00_none"}, "no timed trip"),
        ("one-to-all", {"one": "A", "maxTravelTime": 1441}, "at most 1,440"),
        ("map/stops", {"min": "91,0", "max": "0,0"}, "min must be LAT,LON"),
    ],
)
def test_a_refusal_says_why(demo, route, query, text):
    response = demo.get(f"/api/v6/{route}", params=query)
    assert response.status_code == 400 and text in response.json()["error"]


def test_refusals_before_a_route_have_the_same_form(demo):
    addresses = "/api/v7/plan", "/api/v1/rentals", f"/api/v6/plan?x={'x' * 9000}"
    answers = [demo.get(address) for address in addresses]
    assert [one.status_code for one in answers] == [404, 404, 414]
    assert all(one.json()["error"] for one in answers)


def test_the_deadline_holds(serve):
    response = serve("demo", deadline=1e-9).get("/api/v6/plan", params=A_TO_B)
    assert response.status_code == 503 and "limit" in response.json()["error"]


def values_of(name, schema):
    schema = schema.get("anyOf", [schema])[0]
    kind = schema.get("type", "").replace("integer", "number")
    named = (values for part, values in PLAUSIBLE.items() if part in name)
    return schema.get("enum") or (kind and PLAUSIBLE.get(kind)) or next(named)


@pytest.mark.parametrize("route", ROUTES)
def test_no_request_fails(demo, route):
    (model, needed), rng, statuses = ROUTES[route], random.Random(route), Counter()
    schemas = model.model_json_schema()["properties"]
    for _ in range(settings().max_examples * len(schemas) // 10):
        query = dict(needed)
        for name in rng.choices(sorted(schemas), k=rng.randint(1, 3)):
            query[name] = rng.choice(
                WRONG if rng.random() < 0.2 else values_of(name, schemas[name])
            )
        response = demo.get(f"/api/v{rng.randint(1, 6)}/{route}", params=query)
        assert response.status_code < 500, query
        statuses[response.status_code] += 1
    assert statuses[200] > statuses.total() / 5
