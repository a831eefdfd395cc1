"""Live data for a vehicle that two feeds publish."""

import pytest

from tests.notation import DAY, ask, build, gtfs, write
from tests.updates import board, live, message, no_service, stop, update

METRES = {"A": 0, "B": 5000, "C": 10_000, "D": 15_000, "E": 20_000}
ONE = "1/t1 | A 8:00 | C 8:20 | D 8:30\n1/t2 | A 9:00 | C 9:20 | D 9:30"
OTHER = """
    9/u1 | A 8:00 | B 8:10 | C 8:20 | D 8:30 | E 8:40
    9/u2 | A 9:00 | B 9:10 | C 9:20 | D 9:30 | E 9:40
    8/v | A 8:30 | B 8:40 | C 8:50
"""


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    folder, texts = tmp_path_factory.mktemp("twins"), {"one": ONE, "other": OTHER}
    names = {stop: {"stop_name": f"{stop}town"} for stop in METRES}
    return build(
        *(write(folder / n, gtfs(text, metres=METRES, stops=names)) for n, text in texts.items())
    )


def times(network, origin="Atown", destination="Dtown"):
    found = ask(network, origin, destination, "07:40", horizon="3h", max_walk=0)
    return [f"{one[:5]}-{one[-5:]}" for one in found]


def test_a_board_has_a_vehicle_once_though_one_feed_omits_a_stop(both):
    assert board(both, "Atown") == ["08:00 other:u1", "08:30 other:v", "09:00 other:u2"]


@pytest.mark.parametrize(
    ("entity", "expected"),
    [
        (update("t1", kind="CANCELED"), ["09:00-09:30"]),
        (update("u1", kind="CANCELED"), ["09:00-09:30"]),
        (update("t1", delay=900), ["08:15-08:45", "09:00-09:30"]),
        (update("u1", stop("B", 5, 5)), ["08:00-08:35", "09:00-09:30"]),
        (update("t1", stop("C", -25, -25)), ["09:00-09:30"]),  # so it has left A already
        (update("t1", stop("D", kind="SKIPPED")), ["09:00-09:30"]),
        (no_service({"trip": {"trip_id": "t1"}}), ["09:00-09:30"]),
        (no_service({"route_id": "1"}), []),
        (no_service({"route_id": "1", "stop_id": "D"}), []),
        (no_service({"route_id": "1", "stop_id": "C"}), ["08:00-08:30", "09:00-09:30"]),
    ],
)
def test_news_in_one_feed_holds_for_the_copy(both, entity, expected):
    assert times(live(both, entity)) == expected


def test_a_cancelled_vehicle_is_shown_once_and_only_on_its_day(both):
    network = live(both, update("t1", kind="CANCELED"))
    assert board(network, "Atown")[:2] == ["x08:00 other:u1", "08:30 other:v"]
    assert len(network.journeys("Atown", "Dtown", f"{DAY} 07:40", 1).cancelled) == 1
    assert board(network, "Atown", day="2026-03-05")[0] == "08:00 other:u1"


def test_calls_that_only_the_copy_has_keep_the_delay(both):
    assert times(live(both, update("t1", delay=300)), "Btown", "Etown")[0] == "08:15-08:45"


def test_of_two_updates_a_cancellation_holds_or_else_the_later(both):
    late, later = message(update("t1", delay=300)), message(update("u1", delay=600))
    assert times(both.with_realtime([late, later])) == ["08:10-08:40", "09:00-09:30"]
    assert times(both.with_realtime([later, late])) == ["08:05-08:35", "09:00-09:30"]
    cancelled = message(update("t1", kind="CANCELED"))
    assert times(both.with_realtime([cancelled, later])) == ["09:00-09:30"]
