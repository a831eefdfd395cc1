"""What each kind of trip update and alert does to a small timetable."""

import pickle
from datetime import timedelta

import pytest

import planner
from tests.notation import DAY, as_csv, ask, build, from_files, gtfs, timetable, transfers, write
from tests.updates import alert, at, live, message, stop, update

LINE = "1/t1 dir=0 | A 08:00 | B 08:10-08:12 | C 08:20 | D 08:30"
TOWN = f"""
    {LINE}
    1/t2 dir=0 | A 09:00 | B 09:10-09:12 | C 09:20 | D 09:30
    2/u1 dir=1 | D 08:29 | E 08:40
    2/u2 dir=1 | D 08:33 | E 08:45
    2/u3 dir=1 | D 08:50 | E 09:00
"""
TO_B = "A 08:00 B 08:10-08:12"
TOMORROW = DAY + timedelta(1)
EARLY = f"{DAY} 07:30"


@pytest.fixture(scope="module")
def town():
    return timetable(TOWN, types={"2": 109}, stations={"S": "D F"}, metres={"F": 15_050})


def first_leg(network, origin="A", destination="D"):
    return network.journeys(origin, destination, EARLY, k=1)[0].legs[0]


def course(leg):
    times = (dict.fromkeys(f"{t:%H:%M}" for t in (c.arrival, c.departure)) for c in leg.calls)
    return " ".join(f"{c.stop.id} {'-'.join(t)}" for c, t in zip(leg.calls, times, strict=True))


def headway(exact):
    row = ["t1", "08:00:00", "09:00:00", 1200, exact]
    rows = as_csv("trip_id start_time end_time headway_secs exact_times", [row])
    return timetable(LINE, frequencies=rows)


@pytest.mark.parametrize(
    ("stops", "delay", "expected"),
    [
        ([stop(2, 5)], None, "A 08:00 B 08:15-08:17 C 08:25 D 08:35"),
        ([stop("B", "08:15")], None, "A 08:00 B 08:15-08:17 C 08:25 D 08:35"),
        ([stop(2, None, 5)], None, "A 08:00 B 08:15-08:17 C 08:25 D 08:35"),
        ([stop(1, 0), stop(2, None, 5)], None, "A 08:00 B 08:10-08:17 C 08:25 D 08:35"),
        ([stop(2, 2, 0)], None, "A 08:00 B 08:12 C 08:20 D 08:30"),
        ([stop(4, {"delay": 60, "time": at("08:34")})], None, f"{TO_B} C 08:20 D 08:34"),
        ([], 120, "A 08:02 B 08:12-08:14 C 08:22 D 08:32"),
        ([stop(3, 0)], 120, "A 08:02 B 08:12-08:14 C 08:20 D 08:30"),
        ([stop(1, -3)], None, "A 07:57 B 08:07-08:09 C 08:17 D 08:27"),
        ([stop(1, 4), stop(2, kind="SKIPPED")], None, "A 08:04 C 08:24 D 08:34"),
        ([stop(1, 4), stop(3, kind="NO_DATA")], None, "A 08:04 B 08:14-08:16 C 08:20 D 08:30"),
        ([stop(1, 4), stop(3)], None, "A 08:04 B 08:14-08:16 C 08:20 D 08:30"),
        # Times that would run backwards.
        ([stop(1, 10), stop(3, kind="NO_DATA")], None, "A 08:10 B 08:20-08:22 C 08:30 D 08:40"),
        ([stop(3, -10)], None, "A 07:50 B 08:00-08:02 C 08:10 D 08:20"),
        ([stop(1, 10), stop(3, 0)], None, "A 08:10 B 08:10-08:12 C 08:20 D 08:30"),
        ([stop(2, 10, 10), stop(3, 0)], None, "A 08:00 B 08:20-08:22 C 08:22 D 08:30"),
        # Numbers and ids that disagree, and stops that the trip lacks.
        ([stop(2, "08:23", stop_id="C")], None, "A 08:00 B 08:10-08:12 C 08:23 D 08:33"),
        ([stop(1, "08:01", stop_id="D"), stop(3, 1)], None, f"{TO_B} C 08:21 D 08:31"),
        ([stop(9, 7), stop("E", 7), stop("F", 1)], None, "A 08:00 B 08:10-08:12 C 08:20 F 08:31"),
    ],
)
def test_expected_times(town, stops, delay, expected):
    assert course(first_leg(live(town, update("t1", *stops, delay=delay)))) == expected


def test_a_delay_breaks_a_change_or_makes_one_on_its_date_alone(town):
    assert ask(town, "A", "E", "07:55", k=1) == ["08:00 t1 u2 08:45"]
    late = live(town, update("t1", delay=300))
    assert ask(late, "A", "E", "07:55", k=1) == ["08:05 t1 u3 09:00"]
    assert ask(late, "A", "E", "09:00", k=1, arrive_by=True) == ["08:05 t1 u3 09:00"]
    assert ask(late, "A", "E", "07:50", TOMORROW, k=1) == ["08:00 t1 u2 08:45"]
    assert ask(live(town, update("u1", delay=120)), "A", "E", "07:55", k=1) == ["08:00 t1 u1 08:42"]
    assert ask(town, "A", "E", "07:55", k=1) == ["08:00 t1 u2 08:45"]
    assert ask(late.with_realtime([]), "A", "E", "07:55", k=1) == ["08:00 t1 u2 08:45"]


def test_legs_calls_frames_and_copies_have_both_times(town):
    found = live(town, update("t1", stop(2, 5)), alert("Hi", {"route_id": "1"})).journeys(
        "A", "D", EARLY, k=2
    )
    for journeys in (found, pickle.loads(pickle.dumps(found))):
        late, unknown = (journey.legs[0] for journey in journeys)
        assert (late.is_live, f"{late.planned_arrival:%H:%M}") == (True, "08:30")
        assert [(c.arrival - c.planned_arrival).seconds for c in late.calls] == [0, 300, 300, 300]
        assert (unknown.is_live, unknown.planned_arrival) == (False, None)
        assert (journeys.realtime.matched, late.alerts[0].header) == (1, "Hi")
    row = found.to_frame(legs=True).iloc[0]
    assert (row.arrival - row.planned_arrival).seconds == row.arrival_delay == 300
    assert found.earlier().realtime == found.realtime
    assert "arrival_delay" not in town.journeys("A", "D", EARLY).to_frame(legs=True)


def test_a_loop_is_matched_by_sequence_by_order_and_by_time():
    files = gtfs("1/t1 | A 08:00 | B 08:10 | C 08:20 | B 08:30 | D 08:40")
    files["stop_times"] = files["stop_times"].replace("t1,5", "t1,90").replace("t1,4", "t1,70")
    loop = from_files(files)
    for stops in ([stop(70, 2)], [stop("C", 0), stop("B", 2)], [stop("B", "08:32")]):
        leg = first_leg(live(loop, update("t1", *stops)))
        assert course(leg) == "A 08:00 B 08:10 C 08:20 B 08:32 D 08:42"
    leg = first_leg(live(loop, update("t1", stop("B", "08:25"), stop("C", "08:35"))))
    assert course(leg) == "A 08:00 B 08:25 C 08:35 B 08:45 D 08:55"


@pytest.mark.parametrize(("kind", "told"), [("CANCELED", ["t1"]), ("DELETED", [])])
def test_a_cancelled_trip(town, kind, told):
    cut = live(town, update("t1", kind=kind))
    assert ask(cut, "A", "D", "07:55") == ["09:00 t2 09:30"]
    board = cut.departures("B", EARLY, k=1)
    assert [one.trip_id for one in board] == ["t2"]
    assert [one["trip_id"] for one in board.to_dict()["cancelled"]] == told


def test_a_skipped_stop_is_not_used_and_is_told(town):
    cut = live(town, update("t1", stop("B", kind="SKIPPED")))
    for origin, destination, options in (("A", "B", {}), ("B", "D", {}), ("A", "D", {"via": "B"})):
        assert "t2" in ask(cut, origin, destination, "07:55", **options)[0]
    assert [len(cut.departures(place, EARLY).cancelled) for place in "AB"] == [0, 1]


def test_the_date_is_that_of_the_nearest_run_unless_it_is_given():
    night = timetable("1/n | A 23:50 | B 24:20 | C 24:40")
    just_after = at("00:10", TOMORROW)
    late = live(night, update("n", stop(2, 5)), stamp=just_after)
    assert ask(late, "B", "C", "00:10", TOMORROW, horizon="26h") == [
        "00:25 n 00:45",
        "00:20+1 n 00:40+1",
    ]
    late = live(night, update("n", stop(2, 5), start_date="20260305"), stamp=just_after)
    assert ask(late, "B", "C", "00:10", TOMORROW, horizon="26h") == [
        "00:20 n 00:40",
        "00:25+1 n 00:45+1",
    ]


def test_a_run_may_leave_before_its_day_or_end_after_the_latest():
    night = timetable("1/n | A 00:02 | B 00:20")
    early = live(night, update("n", delay=-300, start_date="20260305"))
    assert ask(early, "A", "B", "23:50") == ["23:57 n 00:15+1"]
    late = live(night, update("n", delay=25 * 3600, start_date="20260304"))
    assert ask(late, "A", "B", "00:30", TOMORROW) == ["01:02 n 01:20"]


def test_vehicles_of_a_frequency_are_told_apart_by_start_time():
    exact = live(
        headway(1), *(update("t1", delay=60, start_time=t) for t in ("08:20:00", "08:21:00", None))
    )
    assert ask(exact, "A", "B", "07:55") == ["08:00 t1 08:10", "08:21 t1 08:31", "08:40 t1 08:50"]
    assert (exact.realtime.matched, exact.realtime.unmatched) == (1, 2)
    starts = ("08:17:00", "08:26:00")
    rough = live(headway(0), *(update("t1", kind="UNSCHEDULED", start_time=t) for t in starts))
    rides = ["08:00 t1 08:10", "08:17 t1 08:27", "08:26 t1 08:36", "08:40 t1 08:50"]
    assert ask(rough, "A", "B", "07:55") == rides


@pytest.mark.parametrize("step", [1, -1])
def test_the_order_of_a_headways_updates_does_not_matter(step):
    updates = (
        update("t1", kind="CANCELED", start_time="08:20:00"),
        update("t1", kind="UNSCHEDULED", start_time="08:22:00"),
    )
    board = live(headway(0), *updates[::step]).departures("A", EARLY, horizon="12h")
    assert [f"{one.departure:%H:%M}" for one in board] == ["08:00", "08:22", "08:40"]
    assert [f"{one.departure:%H:%M}" for one in board.cancelled] == ["08:20"]


@pytest.mark.parametrize(
    ("starts", "kind", "expected"),
    [
        ("08:00 08:15 08:30 08:45", "UNSCHEDULED", "08:00 08:15 08:30 08:45"),
        ("08:02 08:02", "UNSCHEDULED", "08:02 08:20 08:40"),
        ("09:30", "UNSCHEDULED", "08:00 08:20 08:40 09:30"),
        ("15:00", "CANCELED", "08:00 08:20 08:40"),
    ],
)
@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_a_vehicle_of_a_headway_takes_only_a_place_near_its_start(starts, kind, expected):
    updates = (update("t1", kind=kind, start_time=f"{start}:00") for start in starts.split())
    board = live(headway(0), *updates).departures("A", EARLY, horizon="12h")
    assert " ".join(f"{one.departure:%H:%M}" for one in board) == expected


def test_a_copy_that_is_also_listed_as_added_runs_once(town):
    copy = {"trip_id": "again", "start_time": "08:05:00", "start_date": "20260304"}
    twins = (
        update("t1", kind="ADDED", start_time="08:05:00", start_date="20260304"),
        update("t1", kind="DUPLICATED", properties=copy),
    )
    board = live(town, *twins).departures("A", EARLY, k=2)
    assert [one.trip_id for one in board] == ["t1", "again"]


def test_a_trip_is_found_by_route_direction_and_start(town):
    named = {"route_id": "1", "start_time": "08:00:00", "start_date": "20260304", "delay": 60}
    network = live(town, *(update(None, direction_id=way, **named) for way in (0, 1)))
    assert ask(network, "A", "D", "07:55", k=1) == ["08:01 t1 08:31"]
    assert network.realtime.unmatched == 1


@pytest.mark.parametrize("kind", ["ADDED", "NEW", "UNSCHEDULED"])
@pytest.mark.parametrize(
    ("route", "end", "name"), [("2", "D", "2"), (None, "D", "1"), (None, "E", "Extra")]
)
def test_an_added_trip(town, kind, route, end, name):
    calls = stop("A", None, "07:58"), stop("nowhere", "08:00"), stop(end, "08:02")
    network = live(town, update("x", *calls, kind=kind, route_id=route))
    leg = first_leg(network, "A", end)
    assert (leg.trip_id, leg.route, leg.is_added, leg.is_live) == ("x", name, True, True)
    assert (course(leg), leg.headsign) == (f"A 07:58 {end} 08:02", f"Stop {end}")
    assert len(leg.coordinates) == 2
    assert list(network.realtime.ignored.values()) == [1]


def test_an_added_trip_may_serve_a_new_stop_and_beat_every_planned_ride():
    planned = timetable(TOWN, metres={"N": 20_100})
    network = live(planned, update("x", stop("A", "07:58"), stop("N", "07:59"), kind="NEW"))
    assert ask(network, "A", "N", "07:55", k=1) == ["07:58 x 07:59"]
    assert ask(network, "A", "E", "07:55", k=1, walk_speed=6.1) == ["07:58 x 08:00"]


@pytest.mark.parametrize("options", [{}, {"min_transfer": 30}, {"arrive_by": True}])
def test_a_run_that_is_quicker_than_planned_is_not_ruled_out(options):
    slow = timetable("1/a | A 08:00 | B 08:05\n2/b | B 08:10 | C 11:00\n3/c | C 08:30 | D 08:40")
    network = live(slow, update("b", stop(1, 0), stop(2, "08:20")))
    time = "08:45" if options.get("arrive_by") else "07:55"
    assert ask(network, "A", "D", time, horizon="1h", **options) == ["08:00 a b c 08:40"]


def test_a_duplicated_and_a_replaced_trip(town):
    copy = {"trip_id": "again", "start_date": "20260304", "start_time": "08:30:00"}
    network = live(town, update("t1", stop(2, 1), kind="DUPLICATED", properties=copy))
    assert ask(network, "A", "D", "07:55", k=2) == ["08:00 t1 08:30", "08:30 again 09:01"]
    network = live(town, update("t1", stop("A", "08:01"), stop("E", "08:21"), kind="REPLACEMENT"))
    leg = first_leg(network, "A", "E")
    assert (course(leg), f"{leg.planned_departure:%H:%M}") == ("A 08:01 E 08:21", "08:00")
    assert (leg.trip_id, leg.is_added, leg.planned_arrival) == ("t1", False, None)
    assert [one.trip_id for one in network.departures("B", EARLY).cancelled] == ["t1"]


def test_a_change_of_platform_headsign_and_boarding(town):
    moved = stop(4, kind="NO_DATA", stop_time_properties={"assigned_stop_id": "F"})
    closed = stop(2, stop_time_properties={"pickup_type": "NONE"})
    network = live(town, update("t1", closed, moved, properties={"trip_headsign": "Depot"}))
    legs = network.journeys("A", "E", EARLY)[0].legs
    assert [(leg.to_stop.id, leg.mode) for leg in legs] == [
        ("F", "bus"),
        ("D", "walk"),
        ("E", "rail"),
    ]
    assert first_leg(network, "A", "S").headsign == "Depot"
    assert first_leg(network, "B", "C").trip_id == "t2"


def test_seats_and_transfer_rules_follow_an_updated_trip():
    trips = "1/a block=x | A 08:00 | B 08:10\n2/b block=x | B 08:15 | C 08:30"
    block = timetable(trips, transfers=transfers("B/a B/b 3"))

    def answer(*updates, **options):
        return ask(live(block, *updates), "A", "C", "07:55", **options)

    assert answer(update("a", delay=120)) == ["08:02 a=b 08:30"]
    assert answer(update("a", delay=120), stay_seated=False) == []
    assert answer(update("a", delay=600)) == ["08:10 a=b 08:35"]
    assert answer(update("a", delay=600), update("b", delay=0)) == []
    assert answer(update("a", delay=600), update("b", delay=300)) == ["08:10 a=b 08:35"]
    assert answer(update("a", stop("B", kind="SKIPPED"))) == ["08:00 a=b 08:30"]
    assert answer(update("b", kind="CANCELED")) == []


def test_what_is_not_used_is_counted(town):
    network = live(
        town,
        update("t1", delay=60),
        update("t1", delay=120),
        update("unknown", delay=60),
        update("t2", delay=60, start_date="20300101"),
        update("t2", delay=60, start_date="tomorrow"),
        update("t2", stop(1, {"time": 1 << 60})),
        update("t2", stop(17, 1)),
        update("x", stop("A", "08:00"), kind="NEW"),
        update("t2", kind="CANCELED") | {"is_deleted": True},
        {"vehicle": {"stop_id": "A"}},
        alert("Lost", {"stop_id": "nowhere"}, {}),
    )
    state = network.realtime
    assert (state.matched, state.unmatched, state.alerts) == (2, 6, 0)
    assert list(state.ignored.values()) == [1] * 10
    assert ask(network, "A", "D", "07:55") == ["08:02 t1 08:32", "09:00 t2 09:30"]


def test_each_source_finds_its_feed_among_several(tmp_path):
    bus = write(tmp_path / "bus", gtfs(LINE))
    tram = write(tmp_path / "tram", gtfs("9/t1 | P 08:00 | Q 08:10", metres={"P": -9000}))
    both = build(bus, tram)
    network = live(both, update("t1", stop("Q", 3)), alert("Slow", {"route_type": 3}))
    assert ask(network, "P", "Q", "07:55") == ["08:00 tram:t1 08:13"]
    assert first_leg(network, "P", "Q").alerts and not first_leg(network).alerts
    (tmp_path / "late.pb").write_bytes(message(update("t1", delay=60)))
    assert (
        "fits bus and tram alike" in both.with_realtime(tmp_path / "late.pb").realtime.problems[0]
    )
    named = both.with_realtime(f"bus={tmp_path / 'late.pb'}")
    assert ask(named, "A", "D", "07:55") == ["08:01 bus:t1 08:31"]


def test_planning_says_that_it_uses_the_planned_times(town):
    with pytest.warns(planner.PlannerWarning, match="planned times"):
        times = live(town, update("t1", delay=300)).travel_times(["A"], ["D"], at=EARLY)
    assert times.equals(town.travel_times(["A"], ["D"], at=EARLY))
