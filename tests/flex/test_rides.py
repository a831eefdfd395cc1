"""One rule each. A kilometre takes 117 s, so 10 km take 19:30."""

import pickle
from datetime import timedelta

import pytest

from planner import QueryError
from tests.flex.feeds import at, network, ring, zone
from tests.notation import DAY, as_csv, ask

STOPS = {"A": 0, "B": 30, "C": 60}
ZONES = [zone("z", ring(-12, 1))]
DIAL = "dial | z 8:00-12:00 on | z 8:00-12:00 off"
BUSES = "\nout | A 9:00 | B 9:30\nlate | A 10:00 | B 10:30\nback | B 7:00 | A 7:30"
HOME, SHOP = at(-9.999), at(-5)


@pytest.fixture(scope="module")
def town():
    return network(DIAL + BUSES, STOPS, ZONES)


@pytest.mark.parametrize("draft", [False, True])
def test_zones_and_groups_in_both_forms(draft):
    feed = network("t | z 8:00-9:00 | g 8:00-10:00", STOPS, ZONES, {"g": "A B"}, draft=draft)
    assert ask(feed, HOME, "A", "07:00") == ["08:00 t 08:19:30"]
    assert ask(feed, "A", HOME, "07:00") == ask(feed, HOME, "C", "07:00") == []
    assert not feed.info.findings


@pytest.mark.parametrize("stops", [None, "stop_id\n"])
def test_a_feed_needs_no_stops(stops):
    feed = network(DIAL, {}, ZONES, stops=stops)
    assert ask(feed, HOME, at(0), "09:00") == ["09:00 dial 09:19:30"]
    assert feed.journeys(HOME, at(20), f"{DAY} 09:00").reason


def test_a_ride_ends_inside_its_window(town):
    assert ask(town, HOME, "A", "11:40") == ["11:40 dial 11:59:30"]
    assert ask(town, HOME, "A", "11:41") == []
    assert ask(town, HOME, "A", "13:00", arrive_by=True) == ["11:40:30 dial 12:00"]


def test_rides_join_timed_trips(town):
    both = ["08:39:30 dial out 09:30", "09:39:30 dial late 10:30"]
    assert ask(town, HOME, "B", "07:00") == both
    assert ask(town, HOME, "B", "11:00", arrive_by=True) == both[::-1]
    assert ask(town, "B", HOME, "06:00") == ["07:00 back dial 08:19:30"]


def test_pages_have_no_gap_and_no_repeat(town):
    assert ask(town, HOME, "B", "07:00", k=1, page=1) == ["09:39:30 dial late 10:30"]
    assert ask(town, HOME, "B", "09:00", page=-1) == ["08:39:30 dial out 09:30"]
    assert ask(town, HOME, "B", "10:00", page=1, arrive_by=True) == ["09:39:30 dial late 10:30"]
    assert ask(town, HOME, "A", "09:00", page=-1) == []
    assert ask(town, HOME, "A", "13:00", page=-1) == ["11:40:30 dial 12:00"]


@pytest.mark.parametrize(
    "option",
    [{"on_demand": False}, {"avoid_route": "dial"}, {"avoid_stop": "A"}, {"max_transfers": 0}],
)
def test_options_leave_rides_out(town, option):
    assert ask(town, HOME, "B", "07:00", **option) == []


def test_one_walks_to_and_from_the_stops_of_a_group():
    stops = STOPS | {"P": -10.1, "Q": -0.1001}
    feed = network("t | g 8:00-12:00 | g 8:00-12:00" + BUSES, stops, (), {"g": "P Q"})
    journey = feed.journeys(HOME, "B", f"{DAY} 07:00")[0]
    assert [leg.trip_id for leg in journey.legs] == [None, "t", None, "out"]
    assert journey.walk_metres == sum(leg.metres or 0 for leg in journey.legs) > 200
    assert sum((leg.duration + leg.wait for leg in journey.legs), timedelta()) == journey.duration


def test_a_hole_is_not_served():
    feed = network(
        DIAL, STOPS, [zone("z", ring(-12, 1), [[7.95, 49.94], [8.05, 49.94], [8, 49.97]])]
    )
    assert ask(feed, HOME, "A", "09:00")
    assert "in no on-demand zone" in feed.journeys(SHOP, "A", f"{DAY} 09:00").reason


def test_a_deviated_route_keeps_its_stops_and_is_listed_once():
    feed = network("t | A 8:00 | z 8:00-9:30 | B 9:30", STOPS, [zone("z", ring(-1, 31))])
    assert ask(feed, "A", "B", "07:00") == ["08:00 t 09:30"]
    assert ask(feed, "A", at(9.999), "07:00") == ["08:00 t 08:19:30"]
    assert ask(feed, at(20.001), "B", "07:00") == ["09:10:30 t 09:30"]
    assert len(ask(feed, "A", at(29.5), "07:00")) == 1


def test_safe_durations_lengthen_a_ride():
    feed = network(DIAL, STOPS, ZONES, trip={"safe_duration_factor": 2, "safe_duration_offset": 60})
    assert ask(feed, HOME, "A", "09:00") == ["09:00 dial 09:40"]


def test_notice_may_run_overnight():
    rule = {"booking_type": 1, "prior_notice_duration_min": 720, "phone_number": "555"}
    feed = network(DIAL, STOPS, ZONES, rule=rule)
    booked_at = f"{DAY - timedelta(1)} 21:00"
    (leg,) = feed.journeys(HOME, "A", f"{DAY} 07:00", booked_at=booked_at)[0].legs
    assert f"{leg.departure:%H:%M}" == "09:00"
    assert (f"{leg.booking.deadline:%F %R}", leg.booking.phone) == (booked_at, "555")
    assert pickle.loads(pickle.dumps(leg)) == leg
    assert leg.to_dict()["on_demand"] is True
    late = feed.journeys(HOME, "A", f"{DAY} 07:00", booked_at="07:00")
    assert "too late to book" in late.reason
    with pytest.raises(QueryError, match="booked_at"):
        feed.journeys(HOME, "A", f"{DAY} 07:00", booked_at="soonish")


def test_notice_may_count_service_days():
    office = DAY - timedelta(3)
    rule = {
        "booking_type": 2,
        "prior_notice_last_day": 1,
        "prior_notice_last_time": "15:00:00",
        "prior_notice_service_id": "office",
    }
    dates = as_csv("service_id date exception_type", [("office", f"{office:%Y%m%d}", 1)])
    feed = network(DIAL, STOPS, ZONES, rule=rule, calendar_dates=dates)
    assert ask(feed, HOME, "A", "09:00", booked_at=f"{office} 15:00")
    assert not ask(feed, HOME, "A", "09:00", booked_at=f"{office} 15:01")


@pytest.mark.filterwarnings("ignore:The feed does not cover")
def test_a_query_for_now_is_booked_now():
    rule = {"booking_type": 1, "prior_notice_duration_min": 120}
    found = network("t | z 0:00-30:00 | z 0:00-30:00", STOPS, ZONES, rule=rule).journeys(HOME, "A")
    assert found[0].departure - found.at == timedelta(hours=2)


def test_a_ride_has_a_fare():
    fares = as_csv("fare_id price currency_type payment_method transfers", [("f", 2, "EUR", 0, 0)])
    feed = network(DIAL + BUSES, STOPS, ZONES, fare_attributes=fares)
    assert feed.journeys(HOME, "B", f"{DAY} 07:00")[0].fare.amount == 4
    assert ask(feed, HOME, "B", "07:00", max_fare=4)
    assert not ask(feed, HOME, "B", "07:00", max_fare=3)


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        (zone("y", [[8, 50], [9, 51], [9, 50], [8, 51], [8, 50]]), "crosses itself"),
        (zone("y", [[8, 50], [9, 51]]), "three or more"),
        (zone("y", [[8, "x"], None]), "three or more"),
        (zone("y", [[8, 150], [9, 151], [9, 150]]), "longitude comes first"),
        (zone("y", 8, 50, kind="Point"), "not a Polygon"),
        (zone("z", ring(2, 3)), "same id"),
        (None, "no id"),
    ],
)
def test_a_broken_zone_is_reported_and_skipped(broken, words):
    feed = network(DIAL + "\nother | y 8:00-9:00 | y 8:00-9:00", STOPS, [*ZONES, broken])
    assert any(words in one.problem and one.action == "skipped" for one in feed.info.findings)
    assert ask(feed, HOME, "A", "08:00") == ["08:00 dial 08:19:30"]


@pytest.mark.parametrize(
    ("trip", "zones", "words"),
    [
        (DIAL, "{", "cannot be read"),
        ("t | z 8:00-9:00", ZONES, "a later one for the drop-off"),
        ("t | z 9:00-8:00 | z 8:00-x", ZONES, "ends before it starts"),
    ],
)
def test_timed_trips_outlive_broken_on_demand_ones(trip, zones, words):
    feed = network(trip + BUSES, STOPS, zones)
    assert any(words in one.problem for one in feed.info.findings)
    assert ask(feed, "A", "B", "09:30") == ["10:00 late 10:30"]


def test_a_zone_with_swapped_coordinates_is_turned_round():
    swapped = zone("z", [point[::-1] for point in ring(0, 9)])
    timetable = network("t | z 7:00-18:00 | z 7:00-18:00", {"A": 3}, [swapped])
    assert any("swapped" in one.problem for one in timetable.info.findings)
    (ride,) = timetable.journeys(at(1), at(8), "2026-03-04 08:00", 1)[0].legs
    assert ride.driving_time == ride.duration


def test_booked_now_is_the_present_whatever_the_date():
    rule = {"booking_type": 1, "prior_notice_duration_min": 1}
    days = "service_id,date,exception_type\ndaily,20200304,1\n"
    trips, zones = "t | z 7:00-18:00 | z 7:00-18:00", [zone("z", ring(0, 9))]
    timetable = network(trips, {}, zones, rule=rule, calendar_dates=days)
    assert not timetable.journeys(at(1), at(8), "2020-03-04 08:00", booked_at="now")
