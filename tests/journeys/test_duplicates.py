"""A vehicle that two feeds publish is listed once."""

import pytest

from tests.notation import METRES_PER_DEGREE, ask, build, gtfs, write

TRAINS = "\n".join(f"RE/t{h} | A {h}:00 | B {h}:10 | C {h}:20" for h in range(8, 13))
WEST, EAST = ((50 + metres / METRES_PER_DEGREE, 8) for metres in (-100, 10_100))
SHIFTED = {"A": 15, "B": 5015, "C": 10_015, "D": 15_000}


@pytest.fixture
def network(tmp_path):
    def network(other, kind=2):
        one = write(tmp_path / "one", gtfs(TRAINS, types={"RE": 2}))
        files = gtfs(other.replace("/t", "/x"), metres=SHIFTED, types={"RE": kind})
        return build(one, write(tmp_path / "other", files))

    return network


def hours(found):
    return [next(leg for leg in one.legs if leg.trip_id).departure.hour for one in found]


def test_the_list_has_each_train_once(network):
    both = network(TRAINS)
    assert hours(both.journeys(WEST, EAST, "2026-03-04 07:50", 3)) == [8, 9, 10]
    assert hours(both.journeys(WEST, EAST, "2026-03-04 11:00", 3, arrive_by=True)) == [10, 9, 8]
    assert hours(both.journeys(WEST, EAST, "2026-03-04 07:50", 3, variants=True)) == [8, 8, 9]


@pytest.mark.parametrize("time", ["09:58:00", "09:58:10", "09:58:30"])  # around the two departures
def test_pages_have_each_train_once(network, time):
    both, at = network(TRAINS), f"2026-03-04 {time}"
    pages = [both.journeys(WEST, EAST, at, 2, page=page, horizon="9h") for page in range(-2, 3)]
    assert [hour for page in pages for hour in hours(page)] == [8, 9, 10, 11, 12]


def test_a_board_has_each_train_once_with_its_farthest_destination(network):
    longer = "\n".join(f"{line} | D {8 + i}:30" for i, line in enumerate(TRAINS.splitlines()))
    board = network(longer).departures(WEST, "2026-03-04 07:50", 3)
    assert [(one.departure.hour, one.headsign) for one in board] == [
        (hour, "Stop D") for hour in (8, 9, 10)
    ]


@pytest.mark.parametrize(
    ("other", "kind", "count"),
    [
        ("RE/t | A 8:00:30 | B 8:09-8:11 | C 8:20", 109, 1),  # rounded otherwise
        ("RE/t | D 7:40 | A 8:00 | B 8:10 | C 8:20", 2, 1),  # from further away
        ("RE/t | A 8:00 | B 8:10 | C 8:20", 3, 2),  # a bus
        ("RE/t | A 8:02 | B 8:12 | C 8:22", 2, 2),  # the next train
        ("RE/t | A 8:00 | D 8:10 | C 8:20", 2, 2),  # by another way
    ],
)
def test_what_counts_as_the_same_train(network, other, kind, count):
    assert len(ask(network(other, kind), WEST, EAST, "07:50", horizon="50m")) == count
