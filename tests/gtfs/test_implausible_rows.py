"""Rows that are well-formed but cannot be true, and rows that only look so."""

import pytest

from tests.notation import DAY, as_csv, ask, from_files, gtfs, timetable

SEA = {"stop_lat": 0.004, "stop_lon": -15.9}
ELSEWHERE = {"Y": -9000, "Z": -5000}
AIR, RAIL = 1100, 2


def found(town):
    return [(one.action, one.file.removesuffix(".txt"), one.count) for one in town.info.findings]


def line(*kilometres):
    return {stop: 1000 * km for stop, km in zip("PQRSTU", kilometres, strict=False)}


@pytest.mark.parametrize(
    "calls",
    [
        "P 09:00 | X 09:05 | Q 09:10",
        "P 09:00 | X ? | Q 09:10",
        "P 09:00 | Q 09:04 | X 09:05",
        "P 09:00 | X 09:05",
        "P 09:00 | V 09:01 | W 09:02 | X 09:05 | Q 09:10",  # most of the trip is at the filler
    ],
)
def test_a_filler_position_is_dropped_and_joins_no_towns(calls):
    filler = [stop for stop in "VWXY" if stop in calls + "Y"]
    town = timetable(
        f"1/a | {calls}\n2/b | R 09:05 | Y 09:10 | S 09:15\n3/c | P 10:00 | Q 10:10",
        metres=line(0, 2, 110, 112),
        stops=dict.fromkeys(filler, SEA),
    )
    assert found(town) == [("skipped", "stops", len(filler))]
    assert [stop for stop in filler if town.stop(stop).lat is not None] == []
    assert ask(town, "P", "S", "08:55") == []
    assert ask(town, "P", "X", "08:55") == ["09:00 a 09:05"]


@pytest.mark.parametrize(
    "position",
    [{"stop_lat": 8, "stop_lon": 50.01}, {"stop_lon": -8}, {"stop_lat": 50.5}],
    ids=["swapped", "sign", "digit"],
)
def test_a_mistyped_position_is_dropped(position):
    town = timetable(
        "1/t | P 09:00 | Q 09:02 | R 09:04", metres=line(0, 1, 2), stops={"Q": position}
    )
    assert (found(town), town.stop("Q").lat) == ([("skipped", "stops", 1)], None)


@pytest.mark.parametrize("misplaced", ["Q", "Hub", "Door"])
def test_a_misplaced_part_of_a_station_takes_the_position_of_another(misplaced):
    stops = {"Door": {"location_type": 2}}
    town = timetable(
        "1/t | P 09:00 | Q 09:10 | R 09:20",
        metres={"Door": 5000},
        stations={"Hub": "Q Door"},
        stops=stops | {misplaced: stops.get(misplaced, {}) | SEA},
    )
    assert found(town) == [("repaired", "stops", 1)]
    assert town.stop(misplaced).lat == pytest.approx(50.045, abs=0.001)


def test_a_stop_keeps_its_position_when_another_copies_it():
    town = timetable(
        "1/a | P 09:00 | X 09:02 | Q 09:04\n2/b | R 09:00 | S 09:05",
        metres=line(0, 2, 300, 302) | {"X": 300_000},
    )
    assert [town.stop(stop).lat is None for stop in "XR"] == [True, False]


@pytest.mark.parametrize(
    ("calls", "kilometres", "findings", "to_r"),
    [
        ("P 09:00 | Q 09:01 | R 11:00", (0, 100, 200), [("repaired", 1)], ["09:00 t 11:00"]),
        ("P 09:00 | Q 09:10 | R 09:12", (0, 10, 120), [("skipped", 1)], []),
        ("P 09:00 | R 09:00", (0, 1, 8.9), [("skipped", 1), ("skipped", 1)], []),
        ("P 09:00 | R 09:01", (0, 1, 9.9), [("skipped", 1), ("skipped", 1)], []),
        ("P 09:00 | R 09:00 | S 09:10", (0, 1, 3, 6), [("repaired", 1)], ["09:00 t 09:05"]),
        (
            "P 09:00 | Q 09:00 | R 09:00 | S 09:10",
            (0, 2, 4, 6),
            [("repaired", 1)],
            ["09:00 t 09:05"],
        ),
        ("P 09:00 | R 09:10", (0, 5, 111), [("skipped", 1), ("skipped", 1)], []),
        (
            "P 09:00 | Q 09:00 | S 09:00 | R 09:00",
            (0, 1, 3.3, 2),
            [("skipped", 3), ("skipped", 1)],
            [],
        ),
        (
            "P 09:00 | Q 09:00 | R 09:00 | S 09:00 | T 09:10",
            (0, 2, 3, 4, 5),
            [("repaired", 3)],
            ["09:00 t 09:06"],
        ),
    ],
)
def test_no_journey_rests_on_an_impossible_time(calls, kilometres, findings, to_r):
    town = timetable(
        f"1/t | {calls}\n2/other | Y 09:00 | Z 09:30", metres=line(*kilometres) | ELSEWHERE
    )
    assert [(action, count) for action, _, count in found(town)] == findings
    assert town.stop("R").lat is not None
    assert ask(town, "P", "R", "08:55", max_walk=0) == to_r


def test_a_feed_with_only_impossible_trips_is_reported_and_still_runs():
    town = timetable("1/t | P 09:00 | Q 09:10", metres=line(0, 111))
    assert found(town) == [("repaired", "stop_times", 1)]
    assert ask(town, "P", "Q", "09:00") == ["09:00 t 09:10"]


def test_rough_times_that_repeat_the_timepoint_before_them_are_kept():
    times = ["9:00", "9:00", "9:00", "9:00", "9:10"]
    rows = [("t", i, stop, times[i], int(stop in "PT")) for i, stop in enumerate("PQRST")]
    town = timetable(
        "1/t | P 09:00 | T 09:10",
        metres=line(0, 2, 3, 4, 5),
        stop_times=as_csv("trip_id stop_sequence stop_id departure_time timepoint", rows),
    )
    assert (found(town), ask(town, "S", "T", "09:00")) == ([], ["09:00 t 09:10"])


def test_a_repaired_time_is_approximate():
    town = timetable("1/t | P 09:00 | Q 09:01 | R 11:00", metres=line(0, 100, 200))
    (leg,) = town.journeys("P", "Q", f"{DAY} 08:55", k=1)[0].legs
    assert (f"{leg.arrival:%H:%M}", leg.approximate) == ("10:00", True)


@pytest.mark.parametrize(
    ("calls", "kilometres", "route_type"),
    [
        ("P 09:00 | Q 10:00 | R 11:00", (0, 350, 700), RAIL),
        ("P 09:00 | Q 11:00 | R 15:00", (0, 1800, 10), AIR),
        ("P 09:00 | Q 09:00 | R 09:00 | S 09:00 | T 09:01", (0, 0.3, 0.6, 0.9, 1.2), 3),
        ("P 09:00 | Q 12:00 | R 15:00", (0, 300, 1), 3),
        ("P 09:00 | Q 09:00 | R 09:01", (0, 2.5, 5), 3),
        ("P 09:00 | Q 09:01", (0, 7), RAIL),
        ("P 09:00 | Q 10:00", (0, 250), 3),
    ],
    ids=[
        "high speed",
        "flight",
        "rounded minutes",
        "far turning point",
        "coach",
        "express",
        "train as bus",
    ],
)
def test_what_is_possible_raises_no_alarm(calls, kilometres, route_type):
    assert (
        found(timetable(f"1/t | {calls}", metres=line(*kilometres), types={"1": route_type})) == []
    )


@pytest.mark.parametrize(
    ("calls", "arrives", "leaves"),
    [
        ("Q 09:05-09:05:30 | R 09:05:20-09:05:50", "09:05:30", "09:05:50"),
        ("Q 09:05:30 | R 09:05", "09:05:30", "09:05:30"),
        ("Q 09:05-09:15 | R 09:10-09:20", "09:15", "09:20"),
        ("Q 09:05 | R 09:06:30-09:06", "09:06:30", "09:06:30"),
    ],
)
def test_a_time_that_overlaps_the_one_before_keeps_its_stop_served(calls, arrives, leaves):
    town = timetable(f"1/t | P 09:00 | {calls} | S 09:30", metres=line(0, 2, 2.1, 6))
    assert found(town) == [("repaired", "stop_times", 1)]
    assert ask(town, "P", "R", "09:00", max_walk=0) == [f"09:00 t {arrives}"]
    assert ask(town, "R", "S", "09:00", max_walk=0) == [f"{leaves} t 09:30"]


@pytest.mark.parametrize(
    ("calls", "stops", "arrives", "leaves"),
    [
        ("P 09:00 | Q 09:10 | Q 09:12 | R 09:20", "PQR", "09:10", "09:12"),
        ("P 09:00 | Q 09:10 out | Q 09:11 pass | Q 09:12 in | R 09:20", "PQR", "09:10", "09:12"),
        ("P 09:00 | Q 09:10 | Q 09:12 pass | R 09:20", "PQR", "09:10", "09:10"),
        ("P 09:00 | Q 09:10 in | Q 09:12 out | R 09:20", "PQQR", "09:12", "09:10"),
        ("P 08:58 | P 09:00 | Q 09:10 | R 09:20 | R 09:25", "PQR", "09:10", "09:10"),
    ],
)
def test_a_stop_in_rows_running_is_one_call(calls, stops, arrives, leaves):
    town, at = timetable(f"1/t | {calls}"), f"{DAY} 08:00"
    assert {action for action, _, _ in found(town)} == {"unused"}
    assert ask(town, "P", "Q", "08:00", list="all") == [f"09:00 t {arrives}"]
    assert "".join(call.stop.id for call in town.journeys("P", "R", at)[0].legs[0].calls) == stops
    boards = [town.departures(stop, at, horizon="3h") for stop in "PQR"]
    times = [[f"{one.departure:%H:%M}" for one in board] for board in boards]
    assert times == [["09:00"], [leaves], []]


def running_days(town):
    days = (DAY.replace(day=day) for day in range(3, 7))
    days = (day for day in days if day <= town.info.last_date)
    return [f"{day:%a}" for day in days if ask(town, "P", "Q", "08:00", day)]


@pytest.mark.parametrize(
    ("rows", "days", "findings"),
    [
        (["1,t,wed", "1,t,thu", "1,t,tue"], ["Tue", "Wed", "Thu"], [("repaired", "trips", 2)]),
        (["1,t,wed", "1,t,thu,other-block"], ["Wed"], [("skipped", "trips", 1)]),
        (["1,t,wed", "1,t,unknown"], ["Wed"], [("skipped", "trips", 1)]),
    ],
)
def test_a_trip_in_rows_that_differ_only_in_service_runs_on_all_their_dates(rows, days, findings):
    trips = "route_id,trip_id,service_id,block_id\n" + "\n".join(rows) + "\n"
    town = from_files(gtfs("1/t | P 09:00 | Q 09:10") | {"trips": trips})
    assert (running_days(town), found(town)) == (days, findings)


@pytest.mark.parametrize(
    ("start", "days", "action"),
    [(20260306, ["Tue", "Wed", "Fri"], "repaired"), (20260304, ["Tue", "Wed"], "skipped")],
)
def test_a_service_may_have_a_row_for_each_period(start, days, action):
    week = "monday tuesday wednesday thursday friday saturday sunday"
    rows = [("daily", *"1111111", 20260301, 20260304), ("daily", *"1111111", start, 20260331)]
    calendar = as_csv(f"service_id {week} start_date end_date", rows)
    town = timetable("1/t | P 09:00 | Q 09:10", calendar=calendar)
    assert (running_days(town), found(town)) == (days, [(action, "calendar", 1)])
