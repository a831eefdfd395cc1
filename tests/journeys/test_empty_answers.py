"""An empty answer says why, and when the next service runs."""

import pytest

from tests.notation import timetable


@pytest.fixture(scope="module")
def town():
    return timetable("""
        1/a                | P 09:00 | Q 09:10
        2/b wheelchair=2   | Q 09:20 | R 09:30
        3/weekly days=tue  | R 12:00 | S 12:30
    """)


@pytest.mark.parametrize(
    ("origin", "destination", "options", "words", "next_service"),
    [
        ("R", "S", {}, "next leaves on Tue 2026-03-10 at 12:00", "2026-03-10 12:00"),
        ("R", "S", {"arrive_by": True, "horizon": "1h"}, "last before", "2026-03-03 12:00"),
        ("P", "R", {"max_transfers": 0}, "With `max_transfers=1`", "2026-03-04 09:00"),
        ("P", "R", {"horizon": "10m"}, "Try `horizon=2h`", "2026-03-04 09:00"),
        ("P", "R", {"wheelchair": True, "bikes": True}, "with `wheelchair`.", None),
        ("S", "P", {}, "up to the feed's last date, 2026-12-31", None),
        ("P", "P", {}, "the same place", None),
        ((50, 8.1), "Q", {}, "The nearest is Stop P, 7.1 km away", None),
        ((8, 50), "Q", {}, "did you mean 50.0,8.0?", None),
        ("P", "Q", {"page": 1}, "no more journeys", None),
    ],
)
def test_the_reason(town, origin, destination, options, words, next_service):
    found = town.journeys(origin, destination, "2026-03-04 08:00", **options)
    assert not found
    assert words in found.reason
    assert (found.next_service and f"{found.next_service:%Y-%m-%d %H:%M}") == next_service


def test_an_answer_with_journeys_has_no_reason(town):
    assert town.journeys("P", "Q", "2026-03-04 08:00").reason is None
