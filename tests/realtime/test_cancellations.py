"""Cancelled and skipped rides are shown, in results and in the commands' tables."""

import pickle

import pytest

from tests.notation import DAY, gtfs, summary, timetable, write
from tests.updates import alert, assigned, board, live, message, no_service, stop, update

EARLY = f"{DAY} 07:30"
HOURLY = "\n".join(f"1/t{h} | A {h:02}:00 | B {h:02}:10 | C {h:02}:20" for h in range(5, 14))
ONWARD = f"{HOURLY}\n2/u8 | C 08:30 | D 08:40\n2/u9 | C 09:30 | D 09:40"


@pytest.fixture(scope="module")
def line():
    return timetable(ONWARD)


def cancelled(*trips):
    return [update(trip, kind="CANCELED") for trip in trips]


def lost(found):
    return [leg.trip_id for one in found.cancelled for leg in one.legs if leg.is_cancelled]


def test_a_journey_whose_second_train_is_cancelled_is_kept_apart_with_its_alert(line):
    network = live(line, *cancelled("u8"), alert("Staff", {"trip": {"trip_id": "u8"}}))
    found = network.journeys("A", "D", EARLY, k=1)
    for result in (found, pickle.loads(pickle.dumps(found))):
        assert [summary(one) for one in (*result, *result.cancelled)] == [
            "09:00 t9 u9 09:40",
            "08:00 t8 u8 08:40",
        ]
    first, second = found.to_dict()["cancelled"][0]["legs"]
    assert (first["is_cancelled"], second["is_cancelled"], second["skipped_stop"]) == (
        False,
        True,
        None,
    )
    assert second["alerts"][0]["header"] == "Staff"
    assert "cancelled" not in line.journeys("A", "D", EARLY).to_dict()


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (stop("A", kind="SKIPPED"), ["A"]),
        (stop("C", kind="SKIPPED"), ["C"]),
        (stop("B", kind="SKIPPED"), []),
        (stop("A", stop_time_properties={"pickup_type": "NONE"}), ["A"]),
        (stop("A", stop_time_properties={"drop_off_type": "NONE"}), []),
    ],
)
def test_a_skipped_end_of_a_ride_is_named(line, given, expected):
    found = live(line, update("t8", given)).journeys("A", "C", EARLY, k=1)
    assert [one.legs[0].skipped_stop.id for one in found.cancelled] == expected


def test_a_train_that_turns_short_is_cancelled_beyond_that(line):
    short = update("t8", stop("A", "08:00"), stop("B", "08:10"), kind="REPLACEMENT")
    for given in (short, update("t8", stop("C", kind="SKIPPED"))):
        network = live(line, given)
        assert [lost(network.journeys("A", end, EARLY, k=1)) for end in "BC"] == [[], ["t8"]]
        assert board(network, "A", k=1) == ["08:00 t8"]
        assert board(network, "B", k=1) == ["x08:10 t8", "09:10 t9"]


@pytest.mark.parametrize("arrive_by", [False, True])
def test_each_cancellation_is_on_one_page(line, arrive_by):
    network = live(line, *cancelled("t5", "t7", "t10", "t12"))
    pages = {
        page: network.journeys(
            "A", "C", f"{DAY} 08:30", k=1, page=page, horizon="6h", arrive_by=arrive_by
        )
        for page in range(-3, 4)
    }
    shown = [
        [leg.trip_id for one in found for leg in one.legs] + lost(found) for found in pages.values()
    ]
    expected = [["t5"], ["t6", "t7"], ["t8"], ["t9"], ["t11", "t10"], ["t13", "t12"]]
    assert [one for one in shown if one] == expected


def test_a_deleted_train_and_one_that_nobody_would_take_are_not_shown():
    planned = timetable(f"{HOURLY}\n1/slow | A 07:50 | C 08:50")
    network = live(planned, update("t9", kind="DELETED"), *cancelled("slow"))
    assert lost(network.journeys("A", "C", EARLY, k=3)) == []


def test_the_time_given_at_a_skipped_stop_is_shown_but_not_passed_on(line):
    network = live(line, update("t8", stop(2, 6, 6, kind="SKIPPED")))
    assert board(network, "B", "08:12", k=1) == ["x08:16 t8", "09:10 t9"]
    assert summary(network.journeys("A", "C", EARLY, k=1)[0]) == "08:00 t8 08:20"
    late = live(line, update("t8", stop(1, 4), stop(2, {"time": 1}, kind="SKIPPED")))
    assert board(late, "B", "08:12", k=1) == ["x08:14 t8", "09:10 t9"]


@pytest.mark.filterwarnings("error")
def test_a_new_or_replaced_trip_is_called_off_by_skipping_its_stops(line):
    timed = stop("A", "08:30", kind="SKIPPED"), stop("C", "08:40", kind="SKIPPED")
    bare = stop("A", kind="SKIPPED"), stop("C", kind="SKIPPED")
    for given, expected in (
        (update("x", *timed, kind="NEW", route_id="1"), ["08:00 t8", "x08:30 x", "09:00 t9"]),
        (update("x", *bare, kind="NEW", route_id="1"), ["08:00 t8", "09:00 t9"]),
        (update("t8", *bare, kind="REPLACEMENT"), ["x08:00 t8", "09:00 t9"]),
    ):
        assert board(live(line, given), "A", horizon="2h") == expected


def test_a_skipped_stop_of_a_new_trip_does_not_hold_it_back(line):
    calls = stop("A", "08:30"), stop("B", "08:45", kind="SKIPPED"), stop("C", "08:40")
    network = live(line, update("x", *calls, kind="NEW", route_id="1"))
    assert summary(network.journeys("A", "C", f"{DAY} 08:20", k=1)[0]) == "08:30 x 08:40"
    assert board(network, "B", "08:20", k=1) == ["x08:45 x", "09:10 t9"]


def test_a_delay_tells_early_from_on_time_and_from_unknown(line):
    network = live(line, update("t8", stop(2, -2)), update("t9", delay=0))
    legs = [one["legs"][0] for one in network.journeys("A", "C", EARLY, k=3).to_dict()["journeys"]]
    delays = [(leg["departure_delay"], leg["arrival_delay"]) for leg in legs]
    assert delays == [(None, -120), (0, 0), (None, None)]


def test_the_tables_show_what_has_changed(run, tmp_path):
    platforms = {"C": {"platform_code": 1}, "C2": {"platform_code": 2}}
    files = gtfs(HOURLY, metres={"C2": 10_010}, stations={"S": "C C2"}, stops=platforms)
    entities = (
        *cancelled("t8"),
        no_service({"stop_id": "A", "trip": {"trip_id": "t9"}}),
        update("t10", stop(2, -2), assigned(3, "C2")),
        alert("Lift", {"stop_id": "S"}),
        update("v2", delay=0, route_id="1", start_time="11:00:00"),
    )
    (tmp_path / "live.pb").write_bytes(message(*entities))
    options = "--feed", write(tmp_path / "town", files), "--realtime", tmp_path / "live.pb"
    options += "--date", DAY, "--time", "07:55", "--k", 1
    _, out, err = run("journeys", "--from", "A", "--to", "S", *options)
    assert "Cancelled: 08:00 from Stop A, Bus 1 to Stop C (alert 1)" in out
    assert "Does not stop at Stop A: 09:00 Bus 1 to Stop C (alert 2, alert 1)" in out
    assert "platform changed from 1; alert 1" in out and "on time" not in out
    assert out.count("Lift (at S)") == 1 and "Matched by route and start" in err
    assert "cancelled: does not stop here; alert 1" in run("departures", "A", *options)[1]
    assert "2 min early, planned 10:10" in run("departures", "B", *options, "--k", 2)[1]


def test_a_trip_that_skips_its_end_still_leaves_if_it_goes_on_as_another():
    through = timetable("1/a block=x | A 08:00 | B 08:10\n2/b block=x | B 08:15 | C 08:30")
    assert board(live(through, update("a", stop("B", kind="SKIPPED"))), "A") == ["08:00 a"]
