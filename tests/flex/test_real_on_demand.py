"""Published on-demand feeds, and journeys that were worked out from their rows."""

import json
from functools import cache

import pytest

from tests.conftest import SHARED
from tests.notation import build

FILE = SHARED / "cases/on-demand.jsonl"
CASES = [json.loads(line) for line in FILE.read_text().splitlines()] if FILE.exists() else []


@cache
def network(*names):
    return build(*(SHARED / "feeds" / name for name in names))


@pytest.mark.filterwarnings("ignore:.*feed_end_date")
@pytest.mark.parametrize("case", CASES)
def test_the_first_journey_takes_the_known_trip(case):
    at = f"{case['date']} {case['time']}"
    found = network(*case["feeds"]).journeys(case["from"], case["to"], at)
    if case["trip"] is None:
        assert not found
        assert found.reason
    else:
        (ride,) = (leg for leg in found[0].legs if leg.on_demand)
        assert ride.trip_id.endswith(case["trip"])
