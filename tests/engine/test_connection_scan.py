"""The connection scan gives what the Dijkstra gives. Brute force checks the scan itself."""

from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.engine.transit import shortcuts
from tests.notation import ask, from_files, timetable, transfers
from tests.random_feeds import BusyTown, RandomTown

towns = st.builds(
    lambda kind, rng: kind(rng),
    st.sampled_from([RandomTown, BusyTown]),
    st.randoms(use_true_random=True),
)


def answers(town, queries, most_connections):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortcuts, "MOST_CONNECTIONS", most_connections)
        network = from_files(town.files)
        return [
            network.journeys(origin, destination, datetime.fromtimestamp(at, UTC), **options)
            for origin, destination, at, options in queries
        ]


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@settings(max_examples=settings().max_examples // 3)
@given(towns)
def test_the_scan_and_the_dijkstra_give_the_same_journeys(town):
    queries = [town.query() for _ in range(10)]
    for (*_, options), page in zip(queries, (-1, -1, -2, 1), strict=False):
        options["page"] = page
    assert answers(town, queries, 1 << 20) == answers(town, queries, 0)


def test_a_full_pool_is_emptied_and_filled_again(monkeypatch):
    monkeypatch.setattr(shortcuts, "MOST_CONNECTIONS", 8)
    trips = [
        f"1/a{hour} | A {hour}:00 | B {hour}:20\n2/b{hour} | B {hour}:50 | C {hour + 1}:10"
        for hour in (10, 12, 14, 16)
    ]
    network = timetable("\n".join(trips))
    for day in ("2026-03-04", "2026-03-04", "2026-03-07"):
        found = network.journeys("A", "C", f"{day} 11:00", k=3)
        assert [journey.legs[-1].trip_id for journey in found] == ["b12", "b14", "b16"]


@pytest.mark.parametrize("lines", ["123", "321", "213"])
def test_changes_within_seconds_are_found_in_any_order(lines):
    hops = "A 08:10:01 | B 08:10:02", "B 08:10:02 | C 08:10:03", "C 08:10:03 | E 08:20"
    trips = sorted(f"{line}/t{line} | {hop}" for line, hop in zip(lines, hops, strict=True))
    network = timetable("\n".join(trips), metres={"A": 0, "B": 20, "C": 40, "E": 5000})
    (journey,) = network.journeys("A", "E", "2026-03-04 08:00", k=1, min_transfer=0, max_walk=0)
    assert [leg.route for leg in journey.legs] == list(lines)


def test_a_trip_is_boarded_before_the_call_at_which_another_joins_it():
    trips = """
    1/a | X 08:00 | M 08:30
    2/b | P 08:20 | Q 08:25 | M 08:30 | Z 08:40
    3/c | X 08:01 | P 08:10
    """
    network = timetable(trips, transfers=transfers("M/a M/b 4"))
    assert ask(network, "X", "Q", "07:50") == ["08:01 c b 08:25"]


@pytest.mark.parametrize("via", [None, "B"])
def test_journeys_past_the_reach_of_the_scan_are_found(via):
    network = timetable("""
        1/soon days=wed | A 08:05 | B 08:10 | C 08:20
        1/late days=tue | A 09:00 | B 09:05 | C 09:15
    """)
    found = network.journeys("A", "C", "2026-03-04 08:00", horizon="160h", via=via)
    assert [journey.legs[0].trip_id for journey in found] == ["soon", "late"]
