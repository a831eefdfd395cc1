"""Which journeys are listed."""

from tests.notation import ask, timetable


def test_an_earlier_feeder_to_the_same_train_counts_only_in_the_full_list():
    town = timetable("""
        bus/early | Home 07:00 | Station 07:12
        bus/late  | Home 07:10 | Station 07:22
        train/ic  | Station 07:30 | City 08:00
    """)
    assert ask(town, "Home", "City", "06:50") == ["07:10 late ic 08:00"]
    assert ask(town, "Home", "City", "06:50", list="all") == [
        "07:10 late ic 08:00",
        "07:00 early ic 08:00",
    ]


def test_another_line_is_listed_up_to_the_slack_and_not_a_second_beyond():
    town = timetable("""
        1/fast   | P 09:00 | Q 09:15
        2/near   | P 09:00 | Q 09:20
        3/beyond | P 09:00 | Q 09:20:01
    """)
    assert ask(town, "P", "Q", "09:00") == ["09:00 fast 09:15", "09:00 near 09:20"]
    assert ask(town, "P", "Q", "09:00", list="best") == ["09:00 fast 09:15"]
    assert len(ask(town, "P", "Q", "09:00", slack=301)) == 3


def test_a_slow_direct_line_stays_beside_a_quick_change():
    town = timetable("""
        1/a    | P 09:00 | Q 09:10
        2/b    | Q 09:12 | R 09:25
        3/slow | P 09:00 | R 10:10
    """)
    assert ask(town, "P", "R", "09:00") == ["09:00 a b 09:25", "09:00 slow 10:10"]
    assert ask(town, "P", "R", "09:00", max_transfers=0) == ["09:00 slow 10:10"]


def test_a_change_must_be_worth_its_cost_unless_it_heads_the_list():
    town = timetable("""
        1/first  | P 09:00 | R 09:20
        1/second | P 09:30 | R 09:50
        2/a      | P 09:30 | Q 09:38
        3/b      | Q 09:40 | R 09:49
    """)
    change, direct = "09:30 a b 09:49", "09:30 second 09:50"
    assert ask(town, "P", "R", "09:00") == ["09:00 first 09:20", direct]
    assert ask(town, "P", "R", "09:00", change_cost=60) == ["09:00 first 09:20", change, direct]
    assert ask(town, "P", "R", "09:05") == [change, direct]


def test_of_journeys_with_the_same_times_the_one_that_walks_least_is_shown():
    town = timetable(
        """
        1/across | P 09:00 | Near 09:08
        2/same   | P 09:00 | Q 09:10
        3/onward | Q 09:20 | R 09:30
        """,
        metres={"Q": 40_000, "Near": 40_150},
    )
    assert ask(town, "P", "R", "09:00") == ["09:00 same onward 09:30"]


def test_nobody_leaves_a_vehicle_to_board_it_again():
    town = timetable("""
        1/through | P 09:00 | Q 09:10 | R 09:30-09:36 | S 10:00
        2/cut     | Q 09:12 | R 09:20
    """)
    assert ask(town, "P", "S", "09:00") == ["09:00 through 10:00"]
    assert ask(town, "P", "S", "09:00", list="all") == [
        "09:00 through 10:00",
        "09:00 through cut through 10:00",
    ]


def test_two_stops_near_the_destination_make_one_journey_and_a_short_walk_is_listed():
    town = timetable("1/t | P 09:00 | Q 09:10 | R 09:11", metres={"Q": 30_000, "R": 30_149.5})
    assert ask(town, "P", "R", "09:00") == ["09:00 t 09:11"]
    assert ask(town, "Q", "R", "09:00") == ["09:00 walk 09:02:30", "09:10 t 09:11"]


def test_a_ride_no_quicker_than_the_walk_is_not_listed():
    town = timetable("1/t | P 09:00 | Q 09:02:30", metres={"P": 0, "Q": 149.5})
    assert ask(town, "P", "Q", "09:00") == ["09:00 walk 09:02:30"]


def test_parallel_lines_on_many_rides_do_not_multiply():
    """20 lines on each of 12 rides are 20 ** 12 sequences of lines."""
    trips = [
        f"L{ride}x{n}/t{ride}x{n} | S{ride} {8 + ride}:{n:02} | S{ride + 1} {8 + ride}:{n + 20}"
        for ride in range(12)
        for n in range(20)
    ]
    town = timetable("\n".join(trips))
    for listing in ("distinct", "best", "all"):
        first = town.journeys("S0", "S12", "2026-03-04 08:00", max_transfers=11, list=listing)[0]
        assert f"{first.departure:%H:%M} {first.arrival:%H:%M}" == "08:19 19:20"


def test_a_long_list_outgrows_the_first_scratch_space():
    trips = [
        f"L{ride}/t{ride}x{n} | S{ride} {8 + ride}:{n:02} | S{ride + 1} {8 + ride}:{n + 9:02}"
        for ride in range(8)
        for n in range(4)
    ]
    town = timetable("\n".join(trips))
    found = town.journeys("S0", "S8", "2026-03-04 08:00", 10_000, max_transfers=7, list="all")
    assert len({tuple(leg.trip_id for leg in journey.legs) for journey in found}) == 10_000


def test_earlier_and_later_pages_meet():
    town = timetable("\n".join(f"1/t{h} | P {h}:00 | Q {h}:40" for h in range(6, 16)))
    for arrive_by, time in ((False, "10:00"), (True, "11:40")):
        page = town.journeys("P", "Q", f"2026-03-04 {time}", 2, arrive_by=arrive_by)
        pages = [page.earlier().earlier(), page.earlier(), page, page.later()]
        hours = [sorted(journey.departure.hour for journey in one) for one in pages]
        assert hours == [[6, 7], [8, 9], [10, 11], [12, 13]]
        assert page.later().earlier() == page
