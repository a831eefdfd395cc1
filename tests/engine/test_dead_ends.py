"""Leaving out the towns that are dead ends changes no journey."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.engine.arrays import ints
from planner.engine.transit import landmarks
from planner.engine.transit.dead_ends import dead_end_of_patterns
from tests.notation import from_files, timetable
from tests.random_feeds import RandomTown

# The trains change at G, whose town has a bus to X and one back.
LINES = """
    rail/in  | A 08:00 | G 08:30
    rail2/on | G 08:50 | B 09:20
    out/out  | G 08:32 | X 08:36
    back/back | X 08:40 | G 08:44
    east/east | B 09:25 | Y 09:30
"""


@pytest.fixture(autouse=True, scope="module")
def small_towns():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(landmarks, "SMALLEST_TOWN", 2)
        yield


def closable_routes(network):
    feed = network._service.planned.feed
    lines = feed.network.pattern_line[dead_end_of_patterns(feed.network, feed.transfers) != 0]
    return {feed.routes.id[line] for line in lines}


def routes(network, origin, destination, **options):
    (journey,) = network.journeys(origin, destination, "2026-03-04 07:50", k=1, **options)
    return [leg.route for leg in journey.legs]


def test_a_dead_end_is_used_only_by_those_who_go_there():
    network = timetable(LINES)
    assert closable_routes(network) == {"out", "back", "east"}
    assert routes(network, "A", "Y") == ["rail", "rail2", "east"]
    assert routes(network, "X", "B") == ["back", "rail2"]
    assert routes(network, "A", "B", via="X") == ["rail", "out", "back", "rail2"]


def test_a_town_with_two_stations_is_crossed():
    network = timetable(LINES.replace("G 08:50", "X 08:50"))
    assert closable_routes(network) == {"east"}
    assert routes(network, "A", "B") == ["rail", "out", "rail2"]


def test_a_loop_is_taken_where_the_change_at_the_gate_is_forbidden():
    rules = "from_stop_id,to_stop_id,from_route_id,to_route_id,transfer_type\nG,G,rail,rail2,3\n"
    network = timetable(LINES, transfers=rules)
    assert routes(network, "A", "B") == ["rail", "out", "back", "rail2"]


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@settings(max_examples=settings().max_examples // 3)
@given(st.randoms(use_true_random=True).map(RandomTown), st.sampled_from([0, 60, 120]))
def test_random_towns_give_the_same_journeys_with_all_open(town, longest_hop):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(landmarks, "SMALLEST_TOWN", 1)
        patch.setattr(landmarks, "LONGEST_HOP_IN_TOWN", longest_hop)
        closing = from_files(town.files)
    feed = closing._service.planned.feed
    plain = planner.Timetable(
        "plain", replace(feed, transfers=replace(feed.transfers, town=ints([])))
    )
    for _ in range(6):
        origin, destination, at, options = town.query()
        question = origin, destination, datetime.fromtimestamp(at, UTC)
        assert closing.journeys(*question, **options) == plain.journeys(*question, **options)
