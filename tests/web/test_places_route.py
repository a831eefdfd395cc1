import json

from fastapi.testclient import TestClient

from planner.web.server.app import create_app
from planner.web.server.settings import Settings

WHEN = {"date": "2026-03-04", "time": "08:00"}


def test_a_suggestion_or_a_candidate_is_a_place_for_a_journey(run):
    with TestClient(create_app(Settings(["demo"]))) as client:
        answer = client.get("/api/places", params={"text": "12 high st"}).json()
        assert answer == json.loads(run("places", "12 high st", "--format", "json")[1])
        home = answer["places"][0]["place_id"]

        error = client.get("/api/journeys", params={"from": home, "to": "red lion", **WHEN}).json()
        assert error["parameter"] == "to"
        assert [one["near"] for one in error["candidates"]] == ["Old Town, Alderhaven", "Fenby"]

        places = {"from": home, "to": error["candidates"][1]["place_id"]}
        legs = client.get("/api/journeys", params=places | WHEN).json()["journeys"][0]["legs"]
        assert legs[0]["from"]["name"] == "12 High Street, Alderhaven"
        assert legs[-1]["to"]["name"] == "The Red Lion, Fenby"

        mixed = client.get("/api/places?text=harbour&stops=true").json()["places"]
        assert (mixed[0]["place_id"], mixed[0]["kind"]) == ("place:harbour", "stop")
        assert "Harbour Road" in [one["name"] for one in mixed]
        (point,) = client.get("/api/places?text=52.931,0.75213&limit=1&format=geojson").json()[
            "features"
        ]
        assert point["properties"]["name"] == "11 Corn Street"
        assert client.get("/api/places?text=x&kind=shop").status_code == 400
