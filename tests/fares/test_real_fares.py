"""Known prices on published feeds."""

import json
from functools import cache

import pytest

from tests.conftest import SHARED
from tests.notation import build

CASES = SHARED / "cases" / "fares.jsonl"
KNOWN = [json.loads(line) for line in CASES.read_text().splitlines()] if CASES.exists() else []

# This case changes at the terminus and rides back. The same two buses meet sooner, for nothing.
VIA = {("110", "200"): "121"}

timetable_of = cache(lambda name: build(SHARED / "feeds" / name))


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: f"{case['feed']} {case['from']}")
def test_known_price(case):
    """A price is that of the first listed journey on the case's trips."""
    ends, at = (case["from"], case["to"]), f"{case['date']} {case['time']}"
    options = {"rider": case.get("rider"), "fare_medium": case.get("medium")}
    journeys = timetable_of(case["feed"]).journeys(*ends, at, via=VIA.get(ends), **options)
    fare = next(
        journey.fare
        for journey in journeys
        if [leg.trip_id for leg in journey.legs if leg.trip_id] == case["trips"]
    )
    assert (str(fare.amount), fare.currency) == (case["amount"], case["currency"])
