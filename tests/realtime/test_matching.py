"""Which run an update is about, and whether it still holds."""

from datetime import timedelta

import pytest

from tests.notation import DAY, ask, timetable
from tests.updates import assigned, at, board, live, stop, update

YESTERDAY, TOMORROW = DAY - timedelta(1), DAY + timedelta(1)
TODAY = {"start_date": "20260304"}
BY_START = {"route_id": "1", "direction_id": 0, "start_time": "08:00:00"}


@pytest.fixture(scope="module")
def town():
    return timetable("""
        1/t1 dir=0 | A 08:00 | B 08:10 | C 08:20
        1/t2 dir=0 | A 08:30 | B 08:40 | C 08:50
        1/back dir=1 | C 08:00 | A 08:20
        1/sunday dir=0 days=sun | A 08:00 | C 08:20
    """)


@pytest.mark.parametrize(
    "given",
    [
        update("n", stop(2, None, "01:28"), **TODAY),
        update("n", stop("B", "01:28"), **TODAY),
        update("n", delay=480, start_time="01:10:00", **TODAY),
        update("other", delay=480, route_id="1", start_time="01:10:00", **TODAY),
        update(None, stop("B", "01:28"), route_id="1", start_time="25:10:00", **TODAY),
    ],
)
@pytest.mark.parametrize("days", ["daily", "tue"])
def test_the_calendars_date_after_midnight_means_the_run_of_the_day_before(given, days):
    night = timetable(f"1/n days={days} | A 25:10 | B 25:20 | C 25:30")
    found = ask(live(night, given, stamp=at("01:15")), "B", "C", "01:15", horizon="30h")
    assert found == ["01:28 n 01:38", "01:20+1 n 01:30+1"][: 1 + (days == "daily")]


def test_a_run_of_the_small_hours_may_be_given_the_evenings_date():
    night = timetable("1/n | A 00:10 | B 00:20")
    given = update("n", stop(1, "00:14"), start_date="20260303")
    assert board(live(night, given, stamp=at("00:05")), "A", "00:00") == ["00:14 n"]


def test_start_date_holds_for_a_train_that_is_a_day_late(town):
    given = update("t1", stop(1, "08:05"), start_date="20260303")
    assert board(live(town, given), "A") == ["08:00 t1", "08:05 t1", "08:30 t2"]


def test_a_time_picks_among_the_runs_of_a_train_that_takes_days():
    long = timetable("1/x | A 06:00 | B 32:00 | C 58:00 | D 59:00")
    network = live(long, update("x", stop("B", "08:20")))
    assert [board(network, place) for place in "BC"] == [["08:20 x"], ["10:00 x"]]
    assert board(network, "C", day=TOMORROW, time="07:00") == ["10:20 x"]


@pytest.mark.parametrize(
    ("given", "expected", "ignored"),
    [
        (update("t1", stop(1, 15), made=at("08:15", YESTERDAY)), "08:00 t1", "an earlier day"),
        (update("t1", kind="CANCELED", made=at("07:00", YESTERDAY)), "08:00 t1", "an earlier day"),
        (update("t1", delay=900, made=at("08:15", YESTERDAY), **TODAY), "08:00 t1", "an hour old"),
        (update("t1", stop(1, "08:15"), made=at("05:00")), "08:00 t1", "an hour old"),
        (update("t1", stop(1, 15), made=at("07:30")), "08:15 t1", ""),
        (update("t1", stop(1, 15), made=at("07:30") * 1000), "08:15 t1", ""),
        # Decisions do not age.
        (update("t1", kind="CANCELED", made=at("19:00", YESTERDAY)), "x08:00 t1", ""),
        (update("t1", kind="CANCELED", made=at("07:00", YESTERDAY), **TODAY), "x08:00 t1", ""),
        (update("t1", stop(1, kind="SKIPPED"), made=at("03:00")), "x08:00 t1", ""),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_old_update_in_a_fresh_message(town, given, expected, ignored):
    network = live(town, given)
    assert board(network, "A")[0] == expected
    assert [ignored in reason for reason in network.realtime.ignored] == [True] * bool(ignored)


def test_the_last_measure_of_a_train_under_way_holds_however_old():
    long = timetable("1/x | A 02:00 | B 07:30 | C 12:00")
    assert board(live(long, update("x", delay=3600, made=at("05:00"))), "B") == ["08:30 x"]


@pytest.mark.parametrize("step", [1, -1])
def test_of_two_updates_the_newer_holds_and_a_known_id_beats_a_guess(town, step):
    dated = update("t1", delay=60, made=at("07:54")), update("t1", delay=300, made=at("07:50"))
    guessed = update("t1", delay=60), update("other", kind="CANCELED", **BY_START)
    for updates in (dated, guessed):
        assert board(live(town, *updates[::step]), "A")[0] == "08:01 t1"


def test_an_unknown_trip_id_is_matched_by_route_and_start_and_counted_apart(town):
    network = live(
        town,
        update("v2-1", kind="CANCELED", **BY_START, **TODAY),
        update("t2", delay=60),
        update("v2-2", delay=60, **BY_START | {"direction_id": None}),  # two trips fit
        update("v2-3", delay=60, **BY_START | {"start_time": "08:01:00"}),
        update("v2-4", delay=60, **BY_START | {"route_id": "9"}),
    )
    assert board(network, "A") == ["x08:00 t1", "08:31 t2"]
    state = network.realtime.to_dict()
    assert (state["matched"], state["matched_by_start"], state["unmatched"]) == (2, 1, 3)


CALLS = stop("A", "08:15"), stop("C", "08:35")
COPY = {"trip_id": "x", "start_time": "08:15:00", **TODAY}


@pytest.mark.parametrize(
    "twins",
    [
        (update("x", *CALLS, kind="ADDED", start_time="08:15:00"), update("x", *CALLS, kind="NEW")),
        (update("x", *CALLS, kind="ADDED"), update("t1", kind="DUPLICATED", properties=COPY)),
        (update("t1", *CALLS, kind="ADDED"), update("t1", kind="DUPLICATED", properties=COPY)),
        (
            update("t1", kind="ADDED", start_time="8:15:00"),
            update("t1", kind="DUPLICATED", properties=COPY),
        ),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_trip_that_is_also_listed_as_added_runs_once(town, twins, step):
    assert board(live(town, *twins[::step]), "A") == ["08:00 t1", "08:15 x", "08:30 t2"]


def test_a_stop_id_of_a_second_call_at_a_station_is_told_from_a_change_of_platform():
    loop = timetable("1/t | P 08:00 | B 08:10 | Q 08:30 | C 08:40", stations={"S": "P Q"})

    def calls(*stops):
        found = live(loop, update("t", *stops)).departures("S", f"{DAY} 07:30", k=2)
        return [f"{one.departure:%H:%M} {one.stop.id}" for one in found]

    assert calls(stop(1, "08:01", stop_id="Q")) == ["08:01 Q", "08:31 Q"]
    assert calls(stop(1, "08:31", stop_id="Q")) == ["08:00 P", "08:31 Q"]
    assert calls(assigned(3, "P")) == ["08:00 P", "08:30 P"]
