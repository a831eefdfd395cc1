"""Step 4 of `distinct`, and the choice among journeys with the same times."""

import pytest

from tests.notation import ask, timetable, transfers

FEEDERS = """
    1/late   | Home 07:10 | Station 07:22
    2/early  | Home 07:08 | Station 07:20
    train/ic | Station 07:30 | City 08:00
"""


def changes(town, origin, destination, time, **options):
    """Where the first journey alights and boards again."""
    first = town.journeys(origin, destination, f"2026-03-04 {time}", **options)[0]
    rides = [leg for leg in first.legs if leg.trip_id]
    assert first.walk_metres == sum(leg.metres or 0 for leg in first.legs)
    return " ".join(stop.id for leg in rides for stop in (leg.from_stop, leg.to_stop))


@pytest.mark.parametrize("when", [{"time": "07:00"}, {"time": "08:10", "arrive_by": True}])
def test_another_line_to_the_same_train_is_a_variant(when):
    town, best = timetable(FEEDERS), "07:10 late ic 08:00"
    assert ask(town, "Home", "City", **when) == [best]
    assert ask(town, "Home", "City", **when, variants=True) == [best, "07:08 early ic 08:00"]


def test_an_earlier_page_holds_no_variant_of_a_later_one():
    town = timetable(FEEDERS)
    assert ask(town, "Home", "City", "07:09", page=-1) == []
    assert ask(town, "Home", "City", "07:09", page=-1, variants=True) == ["07:08 early ic 08:00"]


@pytest.mark.parametrize(("metres", "count"), [(100, 1), (101, 2)])
def test_a_variant_stays_if_it_saves_over_100_metres(metres, count):
    town = timetable(
        FEEDERS.replace("Station 07:22", "Corner 07:22"),
        metres={"Station": 40_000, "Corner": 40_000 + metres},
    )
    assert len(ask(town, "Home", "City", "07:00")) == count


@pytest.mark.parametrize(("metres", "count"), [(100, 2), (101, 1)])
def test_a_slower_line_goes_if_it_needs_over_100_metres_more(metres, count):
    town = timetable(
        "1/a | P 09:00 | Q 09:10\n2/b | P 09:00 | Near 09:10",
        metres={"Q": 40_000, "Near": 40_000 + metres},
    )
    assert len(ask(town, "P", "Q", "09:00")) == count


@pytest.mark.parametrize("when", [{"time": "09:00"}, {"time": "10:00", "arrive_by": True}])
@pytest.mark.parametrize("listing", ["distinct", "best"])
class TestTies:
    def test_the_change_is_made_where_it_has_most_time(self, when, listing):
        town = timetable("""
            1/a | P 09:00 | Q 09:10 | R 09:15 | S 09:25
            2/b | Q 09:12 | R 09:22 | S 09:27 | T 09:40
        """)
        assert changes(town, "P", "T", **when, list=listing) == "P R R T"

    def test_the_line_that_leaves_most_time_is_taken(self, when, listing):
        town = timetable("""
            1/tight | P 09:00 | Q 09:18
            2/easy  | P 09:00 | Q 09:12
            3/close | P 09:00 | Q 09:17
            4/train | Q 09:20 | R 09:40
        """)
        assert ask(town, "P", "R", **when, list=listing) == ["09:00 easy train 09:40"]

    def test_nobody_rides_past_the_change_and_back(self, when, listing):
        trips = """
            1/in  | P 09:00 | Upper 09:10 | Island 09:13
            2/out | Island 09:16 | Lower 09:19 | T 09:30
        """
        place = {"metres": {"Upper": 30_000, "Lower": 30_200}, "stations": {"X": "Upper Lower"}}
        town, options = timetable(trips, **place), when | {"list": listing}
        assert changes(town, "P", "T", **options) == "P Upper Lower T"
        assert changes(town, "P", "T", **options, via="Island") == "P Island Island T"
        barred = timetable(trips, **place, transfers=transfers("Upper Lower 3"))
        assert changes(barred, "P", "T", **options) == "P Island Island T"

    @pytest.mark.parametrize(("metres", "stops"), [(0, "P A B T"), (30, "P X X T")])
    def test_outside_a_station_the_least_walking_comes_first(self, when, listing, metres, stops):
        town = timetable(
            "1/in | P 09:00 | A 09:10 | X 09:13\n2/out | X 09:36 | B 09:39 | T 09:50",
            metres={"A": 30_000, "B": 30_000 + metres},
        )
        assert changes(town, "P", "T", **when, list=listing) == stops
