"""What follows from the vehicle of a trip: its next trips, its access and its number."""

from datetime import timedelta

import pytest

from tests.notation import DAY, ask, timetable, transfers
from tests.updates import assigned, board, live, message, stop, update

EARLY = f"{DAY} 07:30"


@pytest.fixture(scope="module")
def shuttle():
    """One vehicle turns back at each end, so nobody stays seated."""
    return timetable("""
        1/a block=x dir=0 | A 08:00 | B 08:10
        1/sunday block=x dir=1 days=sun | B 08:11 | A 08:12
        1/b block=x dir=1 | B 08:15 | A 08:25
        1/c block=x dir=0 | A 08:50 | B 09:00
        1/free dir=1 | B 08:16 | A 08:26
    """)


@pytest.mark.parametrize(
    ("updates", "b", "c"),
    [
        ([update("a", delay=300)], "08:15", "08:50"),
        ([update("a", delay=600)], "08:20", "08:50"),
        ([update("a", delay=2400)], "08:50", "09:00"),
        ([update("a", delay=2 * 3600)], "08:15", "08:50"),
        ([update("a", delay=600), update("b", delay=0)], "08:15", "08:50"),
        ([update("a", delay=600), update("b", assigned(1, "B"))], "08:20", "08:50"),
        ([update("a", delay=2400), update("b", kind="CANCELED")], "x08:15", "08:50"),
        ([update("a", stop(1, 20), stop(2, kind="NO_DATA"))], "08:15", "08:50"),
        (
            [update("a", delay=600, vehicle={"id": "7"}), update("b", vehicle={"id": "8"})],
            "08:15",
            "08:50",
        ),
    ],
)
def test_a_late_vehicle_makes_the_next_trips_of_its_block_late(shuttle, updates, b, c):
    network = live(shuttle, *updates)
    assert {f"{b} b", "08:16 free"} == {*board(network, "B")}
    assert f"{c} c" in board(network, "A")
    assert board(network, "B", day=DAY + timedelta(1)) == ["08:15 b", "08:16 free"]


def test_an_inferred_delay_is_approximate(shuttle):
    (leg,) = live(shuttle, update("a", delay=600)).journeys("B", "A", f"{DAY} 08:17", k=1)[0].legs
    assert (leg.is_live, leg.approximate, leg.arrival_delay) == (True, True, timedelta(minutes=5))


def test_the_vehicles_id_links_trips_without_a_block(shuttle):
    same = {"vehicle": {"id": "7"}}
    network = live(shuttle, update("a", delay=600, **same), update("free", **same))
    assert board(network, "B") == ["08:15 b", "08:20 free"]


def test_a_through_train_waits_for_each_of_its_parts_and_over_midnight():
    trips = """
        1/a | A 23:30 | B 23:55
        2/b | B 00:05 | C 00:20-00:25 | D 00:40
        3/wing | E 00:00 | C 00:18
    """
    planned = timetable(trips, transfers=transfers("B/a B/b 4", "C/wing C/b 4"))
    late = update("a", delay=2 * 3600, start_date="20260304")
    assert ask(live(planned, late), "A", "D", "23:00") == ["01:30+1 a=b 02:30+1"]
    network = live(planned, update("wing", delay=720, start_date="20260305"))
    assert ask(network, "B", "D", "23:00") == ["00:05+1 b 00:45+1"]


@pytest.fixture(scope="module")
def buses():
    return timetable(
        "1/yes wheelchair=1 | A 08:00 | B 08:10\n1/no wheelchair=2 | A 09:00 | B 09:10"
    )


@pytest.mark.parametrize(
    ("value", "usable"),
    [
        ("NO_VALUE", "yes"),
        ("UNKNOWN", "yes no"),
        ("WHEELCHAIR_ACCESSIBLE", "yes no"),
        ("WHEELCHAIR_INACCESSIBLE", ""),
    ],
)
@pytest.mark.parametrize("entity", ["trip_update", "vehicle"])
def test_live_wheelchair_access_replaces_the_planned_one_for_that_run(buses, entity, value, usable):
    vehicle = {"wheelchair_accessible": value}
    given = ({entity: {"trip": {"trip_id": trip}, "vehicle": vehicle}} for trip in ("yes", "no"))
    network = buses.with_realtime(
        [message(*given), *[message(update("no"))] * (entity == "vehicle")]
    )
    for found in (
        board(network, "A", wheelchair=True),
        ask(network, "A", "B", "07:30", wheelchair=True),
    ):
        assert " ".join(line.split()[1] for line in found) == usable
    assert len(board(network, "A")) == 2
    assert board(network, "A", day=DAY + timedelta(1), wheelchair=True) == ["08:00 yes"]


def test_added_trips_have_their_own_access(buses):
    steps = {"wheelchair_accessible": "WHEELCHAIR_INACCESSIBLE"}
    copy = {"trip_id": "copy", "start_time": "08:20:00"}
    calls = stop("A", "08:30"), stop("B", "08:40")
    network = live(
        buses,
        update("no", kind="DUPLICATED", properties=copy),
        update("steps", *calls, kind="NEW", vehicle=steps),
        update("unknown", *calls, kind="NEW"),
    )
    assert board(network, "A", wheelchair=True) == ["08:00 yes", "08:30 unknown"]


@pytest.mark.parametrize("kind", ["SCHEDULED", "REPLACEMENT", "CANCELED"])
def test_the_live_train_number_replaces_the_planned_one_for_that_run(buses, kind):
    calls = stop("A", "08:00"), stop("B", "08:10")
    network = live(buses, update("yes", *calls, kind=kind, properties={"trip_short_name": "2900"}))
    found = network.departures("A", EARLY, horizon="25h")
    names = [one.trip_name for one in (*found.cancelled, *found) if one.trip_id == "yes"]
    assert names == ["2900", None]


def test_a_live_pickup_type_says_what_to_arrange():
    planned = timetable("1/t | A 08:00 | B 08:10")
    phone = stop(1, 0, stop_time_properties={"pickup_type": "PHONE_AGENCY"})
    tell = stop(2, 0, stop_time_properties={"drop_off_type": "COORDINATE_WITH_DRIVER"})
    today, tomorrow = live(planned, update("t", phone, tell)).journeys(
        "A", "B", EARLY, horizon="2d"
    )
    assert (today.legs[0].pickup, today.legs[0].drop_off) == ("phone_agency", "tell_driver")
    assert (tomorrow.legs[0].pickup, tomorrow.legs[0].drop_off) == (None, None)


def test_a_delay_is_not_inferred_for_the_rest_of_the_day():
    circle = timetable(
        "\n".join(f"1/t{h} block=x | A {h}:00 | B {h}:30 | A {h + 1}:00" for h in range(8, 14))
    )
    found = board(live(circle, update("t8", delay=120)), "B", k=5)
    assert found == ["08:32 t8", "09:32 t9", "10:32 t10", "11:32 t11", "12:30 t12"]
