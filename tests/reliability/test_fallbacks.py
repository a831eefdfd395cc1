"""The next way on from each change, which needs no observations."""

from datetime import datetime

from tests.notation import timetable, transfers
from tests.reliability.running import CHANGE


def ways_on(trips, time="07:30", options=None, **details):
    at = datetime.fromisoformat(f"2026-03-04 {time}")
    journey = timetable(trips, **details).journeys("A", "C", at, fallbacks=True, **options or {})[0]
    assert journey.chance is None
    return [
        (
            one.fallback and f"{' '.join(one.fallback.routes)} {one.fallback.arrival:%d %H:%M}",
            one.is_last_connection,
        )
        for one in journey.changes
    ]


def test_it_is_the_way_that_arrives_first():
    assert ways_on(CHANGE) == [("R2 04 09:30", False)]
    other = CHANGE + "R3/t4 | B 08:40 | D 08:50\n R4/t5 | D 09:00 | C 09:10"
    assert ways_on(other) == [("R3 R4 04 09:10", False)]


def test_it_keeps_to_the_filters_and_the_transfer_rules():
    other = CHANGE + "R3/t4 | B 08:40 | C 09:10"
    assert ways_on(other, options={"avoid_route": "R3"}) == [("R2 04 09:30", False)]
    assert ways_on(other, transfers=transfers("B:R1 B:R3 3")) == [("R2 04 09:30", False)]
    assert ways_on(other, transfers=transfers("B/t1 B/t2 1")) == [("R3 04 09:10", False)]


def test_a_via_place_that_is_still_ahead_is_kept():
    trips = (
        CHANGE.replace("t2 | B 08:32", "t2 | B 08:32 | V 08:45")
        + "R3/t4 | B 10:00 | V 10:10 | C 10:30"
    )
    assert ways_on(trips, options={"via": "V"}) == [("R3 04 10:30", False)]
    assert ways_on(trips, options={"via": "B"}) == [("R2 04 09:30", False)]


def test_it_may_start_with_a_walk_or_be_one():
    assert ways_on(CHANGE + "R3/t4 | D 08:40 | C 09:10", metres={"D": 5200}) == [
        ("R3 04 09:10", False)
    ]
    short = "R1/t1 | A 08:00 | B 08:30\n R2/t2 | B 08:31 | C 08:32"
    assert ways_on(short, metres={"C": 5390}) == [(" 04 08:36", False)]


def test_the_last_connection_of_the_day():
    last = "R1/t1 | A 22:00 | B 22:30\n R2/t2 | B 22:40 | C 23:00\n R2/t0 | B 06:00 | C 06:20"
    assert ways_on(last, "21:00") == [("R2 05 06:20", True)]
    assert ways_on(last + "\n R2/t3 | B 00:10 | C 00:30", "21:00") == [("R2 05 00:30", False)]
    assert ways_on("R1/t1 | A 08:00 | B 08:30\n R2/t2 days=wed | B 08:32 | C 09:00") == [
        (None, True)
    ]


def test_a_way_on_that_strands_one_overnight_is_no_later_connection():
    trips = """
        R1/t1 | A 20:00 | B 20:30
        R2/t2 | B 20:40 | C 22:00
        R3/t3 | B 21:00 | D 21:30
        R4/t4 | D 05:00 | C 05:30
    """
    assert ways_on(trips, "19:00") == [("R3 R4 05 05:30", True)]


def test_staying_seated_is_no_change():
    assert ways_on("R1/t1 block=b | A 08:00 | B 08:30\n R2/t2 block=b | B 08:32 | C 09:00") == []
