"""Requests to the MOTIS routes, and their answers in short."""

import json
from datetime import UTC, datetime

EIGHT = "2026-03-04T08:00:00Z"


def get(client, route, version=6, **query):
    response = client.get(f"/api/v{version}/{route}", params=query)
    assert response.status_code == 200, response.text
    return response.json()


def plan(client, origin, destination, time=EIGHT, **query):
    return get(client, "plan", fromPlace=origin, toPlace=destination, time=time, **query)


def notes(client, route, **query):
    response = client.get(f"/api/v6/{route}", params=query)
    assert response.status_code == 200, response.text
    return " ".join(json.loads(response.headers.get("Planner-Notes", "[]")))


def utc(text):
    return f"{datetime.fromisoformat(text).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def outline(itinerary):
    rides = [leg["tripId"] for leg in itinerary["legs"] if "tripId" in leg]
    return itinerary["startTime"], itinerary["endTime"], rides


def own_outlines(client, origin, destination, **query):
    """Of our own API, at 08:00 on the demo, whose time is UTC in March."""
    when = {"from": origin, "to": destination, "date": "2026-03-04", "time": "08:00"}
    journeys = client.get("/api/journeys", params=when | query).json()["journeys"]
    return [
        (
            utc(j["departure"]),
            utc(j["arrival"]),
            [leg["run_id"] for leg in j["legs"] if "run_id" in leg],
        )
        for j in journeys
    ]


def decoded(line):
    """(lon, lat), by the format's definition."""
    numbers, bits = [], ""
    for code in line["points"].encode():
        bits = f"{(code - 63) % 32:05b}{bits}"
        if code - 63 < 32:
            value, bits = int(bits, 2), ""
            numbers.append(-(value + 1) // 2 if value % 2 else value // 2)
    scale, ends = 10 ** line["precision"], range(2, len(numbers) + 1, 2)
    assert len(ends) == line["length"]
    return [(sum(numbers[1:end:2]) / scale, sum(numbers[:end:2]) / scale) for end in ends]
