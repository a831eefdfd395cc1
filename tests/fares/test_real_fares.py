"""Known prices on published feeds."""

import json
from functools import cache

import pytest

from tests.conftest import SHARED
from tests.notation import build

CASES = SHARED / "cases" / "fares.jsonl"
KNOWN = [json.loads(line) for line in CASES.read_text().splitlines()] if CASES.exists() else []

timetable_of = cache(lambda name: build(SHARED / "feeds" / name))


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: f"{case['feed']} {case['from']}")
def test_known_price(case):
    """A price is that of a journey on the case's trips with the least walking."""
    ends, at = (case["from"], case["to"]), f"{case['date']} {case['time']}"
    options = {"rider": case.get("rider"), "fare_medium": case.get("medium")}
    options |= {"list": "all", "k": 200, "max_transfers": len(case["trips"]) - 1}
    journeys = [
        journey
        for journey in timetable_of(case["feed"]).journeys(*ends, at, **options)
        if [leg.trip_id for leg in journey.legs if leg.trip_id] == case["trips"]
    ]
    least = min((journey.arrival, journey.walk_metres) for journey in journeys)
    fares = [j.fare for j in journeys if (j.arrival, j.walk_metres) == least]
    assert (case["amount"], case["currency"]) in {(str(f.amount), f.currency) for f in fares}
