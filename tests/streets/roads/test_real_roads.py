"""Heidelberg's roads, against the routes of OSRM."""

import json
import statistics

import numpy as np
import pytest

from planner.streets.roads.router import RoadTargets
from tests.streets.roads.maps import roads_of, router_of


@pytest.fixture(scope="module")
def heidelberg(shared):
    lines = (shared / "cases" / "heidelberg-osrm.jsonl").read_text().splitlines()
    return roads_of(shared / "feeds" / "heidelberg.osm.pbf"), [*map(json.loads, lines)]


@pytest.mark.parametrize("mode", ["car", "bike"])
def test_distances_are_close_to_those_of_osrm(heidelberg, mode, monkeypatch):
    monkeypatch.setattr("planner.streets.roads.contractor.FEW_SEARCHES", 1000)
    roads, cases = heidelberg
    router, errors = router_of(roads, mode), []
    for case in cases:
        ends = router.anchor(*case["from"], True), router.anchor(*case["to"], False)
        errors.append(abs(router.route(*ends, 7200).metres / case[mode]["metres"] - 1))
    assert statistics.median(errors) < 0.03
    assert sum(error <= 0.25 for error in errors) >= 0.9 * len(cases)


def test_the_hierarchy_gives_the_times_of_the_plain_search(heidelberg, monkeypatch):
    monkeypatch.setattr("planner.streets.roads.contractor.FEW_SEARCHES", 1000)
    roads, cases = heidelberg
    router = router_of(roads, "car")
    starts, ends = (
        router.anchors(*np.transpose([case[end] for case in cases]), end == "from")
        for end in ("from", "to")
    )
    plain = RoadTargets(router, ends).seconds(starts, 7200)
    router.contractor.work(np.inf)
    assert plain.max() < 7200
    assert (RoadTargets(router, ends).seconds(starts, 7200) == plain).all()
