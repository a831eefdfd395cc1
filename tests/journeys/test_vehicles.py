"""When and where vehicles run."""

from datetime import date, datetime, timedelta

import pytest

import planner
from tests.notation import as_csv, ask, timetable

FREQUENCIES = "trip_id start_time end_time headway_secs exact_times"


def test_yesterdays_late_trips_run_among_todays_early_ones():
    town = timetable("""
        N/owl days=tue    | P 26:50 | Q 27:10
        N/lark days=wed   | P 01:50 | Q 02:10
        N/second days=wed | P 03:20 | Q 03:40
    """)
    lark, owl = "01:50 lark 02:10", "02:50 owl 03:10"
    assert ask(town, "P", "Q", "01:00") == [lark, owl, "03:20 second 03:40"]
    assert ask(town, "P", "Q", "03:39:59", arrive_by=True) == [owl, lark]


def test_a_change_across_midnight():
    town = timetable("""
        1/last days=wed  | P 23:30 | Q 23:50
        2/first days=thu | Q 00:05 | R 00:25
    """)
    assert ask(town, "P", "R", "22:00") == ["23:30 last first 00:25+1"]


def test_times_count_from_noon_less_twelve_hours_when_the_clocks_change():
    town = timetable("""
        1/night | P 00:40 | Q 07:00
        2/early | R 20:10 | S 20:30
        2/late  | R 21:10 | S 21:30
    """)
    assert ask(town, "P", "Q", "23:00", date(2026, 3, 28)) == ["23:40 night 07:00+1"]
    assert ask(town, "R", "S", "21:00", date(2026, 3, 29)) == ["21:10 late 21:30"]
    autumn = town.journeys("P", "Q", datetime(2026, 10, 25, 0, 0))[0]
    assert autumn.departure.isoformat() == "2026-10-25T01:40:00+02:00"
    assert autumn.arrival - autumn.departure == autumn.duration == timedelta(hours=6, minutes=20)


def test_a_trip_overtaken_on_the_way_and_ahead_again_at_the_end():
    town = timetable("""
        1/steady | P 09:00 | Q 09:25 | R 09:35
        1/bursts | P 09:04 | Q 09:14 | R 09:39
    """)
    assert ask(town, "P", "Q", "09:00") == ["09:04 bursts 09:14"]
    assert ask(town, "P", "R", "09:00") == [
        "09:00 steady 09:35",
        "09:04 bursts steady 09:35",
        "09:04 bursts 09:39",
    ]


def test_a_line_that_calls_twice_at_one_stop():
    town = timetable("1/loop | P 09:00 | Q 09:05 | R 09:10 | Q 09:15 | S 09:20")
    assert ask(town, "R", "Q", "09:00") == ["09:10 loop 09:15"]
    assert ask(town, "Q", "S", "09:00") == ["09:15 loop 09:20"]


def test_riders_pass_through_where_they_may_not_board_or_alight():
    town = timetable("1/t | P 09:00 | Q 09:10 pass | R 09:20")
    assert ask(town, "P", "Q", "09:00") == ask(town, "Q", "R", "09:00") == []
    assert ask(town, "P", "R", "09:00") == ["09:00 t 09:20"]


@pytest.mark.parametrize(("exact", "approximate"), [(1, False), (0, True), ("", True)])
def test_frequencies_count_from_the_first_stop_and_end_before_end_time(exact, approximate):
    town = timetable(
        "1/t | P 05:00 | Q 05:20 | R 05:45",
        frequencies=as_csv(FREQUENCIES, [("t", "10:00:00", "10:40:00", 1200, exact)]),
    )
    assert ask(town, "Q", "R", "04:00") == ["10:20 t 10:45", "10:40 t 11:05"]
    assert town.journeys("Q", "R", "2026-03-04 04:00")[0].legs[0].approximate is approximate


@pytest.mark.parametrize(
    ("along", "arrival"),
    [((0, 3000, 4000), "09:15"), (("", "", ""), "09:05"), ((0, 5000, 4000), "09:05")],
)
def test_blank_times_follow_the_shape_where_usable_and_else_straight_lines(along, arrival):
    rows = zip("ttt", (1, 2, 3), "PQR", ("9:00:00", "", "9:20:00"), along, strict=True)
    town = timetable(
        "1/t | P 09:00 | Q ? | R 09:20",
        metres={"P": 0, "Q": 2000, "R": 8000},
        stop_times=as_csv("trip_id stop_sequence stop_id departure_time shape_dist_traveled", rows),
    )
    assert ask(town, "P", "Q", "09:00") == [f"09:00 t {arrival}"]
    assert town.journeys("P", "Q", "2026-03-04 09:00")[0].legs[0].approximate
    assert not town.journeys("P", "R", "2026-03-04 09:00")[0].legs[0].approximate


def test_service_from_calendar_dates_alone_and_a_date_outside_the_feed():
    town = timetable(
        "1/t | P 14:00 | Q 14:30",
        calendar=None,
        calendar_dates="service_id,date,exception_type\ndaily,20260304,1\n",
    )
    assert ask(town, "P", "Q", "09:00") == ["14:00 t 14:30"]
    with pytest.raises(planner.QueryError, match="covers 2026-03-04 to 2026-03-04"):
        ask(town, "P", "Q", "09:00", date(2027, 2, 1))


def test_a_calendar_without_end_with_a_day_taken_out():
    town = timetable(
        "1/t | P 14:00 | Q 14:30",
        calendar="service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,"
        "end_date\ndaily,1,1,1,1,1,0,0,00010101,99991231\n",
        calendar_dates="service_id,date,exception_type\ndaily,25000104,2\n",
    )
    runs = [bool(ask(town, "P", "Q", "09:00", date(2500, 1, day))) for day in range(1, 7)]
    assert runs == [True, False, False, False, True, True]


def test_a_trip_of_days_across_time_zones():
    town = timetable(
        "1/t days=tue | East 20:00 | Mid 49:00-49:30 | West 100:00",
        zone="America/New_York",
        stops={
            "Mid": {"stop_timezone": "America/Chicago"},
            "West": {"stop_timezone": "America/Los_Angeles"},
        },
    )
    (journey,) = town.journeys("Mid", "West", datetime(2026, 3, 5, 0, 30), horizon="3d")
    assert journey.departure.isoformat() == "2026-03-05T00:30:00-06:00"
    assert journey.arrival.isoformat() == "2026-03-07T01:00:00-08:00"
    assert not town.journeys("Mid", "West", datetime(2026, 3, 5, 0, 31), horizon="3d")


def test_a_journey_must_end_within_the_horizon():
    town = timetable("1/t | P 09:30 | Q 10:00")
    assert ask(town, "P", "Q", "09:00", horizon=3600) == ["09:30 t 10:00"]
    assert ask(town, "P", "Q", "09:00", horizon=3599) == []


def test_departures_leave_out_arrivals_and_stops_without_pickup():
    town = timetable("""
        1/ends   | P 09:00 | Q 09:10
        2/passes | P 09:00 | Q 09:11 out | R 09:20
        3/leaves | Q 09:12 | R 09:30
        4/owl days=tue | Q 33:05 | R 33:20
    """)
    board = town.departures("Q", "2026-03-04 09:00", k=3)
    assert [(f"{one.departure:%d %H:%M}", one.trip_id, one.headsign) for one in board] == [
        ("04 09:05", "owl", "Stop R"),
        ("04 09:12", "leaves", "Stop R"),
    ]
    assert "next departure is on Thu 2026-03-05 at 09:12" in (
        town.departures("Q", "2026-03-04 10:00", horizon="1h").reason
    )
