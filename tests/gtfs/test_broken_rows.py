"""Broken rows never end an import, and are never dropped in silence."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from tests.notation import ask, from_files, gtfs, timetable, transfers

TRIPS = "1/good | P 09:00 | Q 09:10 | R 09:20"
FILES = gtfs(
    TRIPS,
    transfers=transfers("Q Q 2 60"),
    frequencies="trip_id,start_time,end_time,headway_secs\n",
    calendar_dates="service_id,date,exception_type\n",
    pathways="from_stop_id,to_stop_id,pathway_mode,is_bidirectional\n",
    shapes="shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n",
)


@pytest.mark.parametrize(
    ("file", "row", "action", "words"),
    [
        ("stops", "Again,P,51,8", "skipped", "same stop_id"),
        ("stops", "Stop P,P,50.00000000,8", "repaired", "the same row twice"),
        ("stops", "Nameless,,51,8", "skipped", "no stop_id"),
        ("stops", "Null Island,Z,0,0", "skipped", "no usable position"),
        ("stops", "Far,Z,north,8", "skipped", "no usable position"),
        ("stops", "Mill, rear,Z,51,8", "skipped", "more fields than the header"),
        ("stops", '"Mill,Z,51,8', "repaired", "quote is never closed"),
        ("routes", "9,9,99", "repaired", "unknown route_type"),
        ("trips", "9,other,daily", "skipped", "route_id is not in routes.txt"),
        ("trips", "1,other,never", "skipped", "service_id is not in calendar"),
        ("trips", "1,empty,daily", "skipped", "fewer than two"),
        ("calendar", "odd,1,1,1,1,1,1,1,20260230,20261231", "skipped", "not YYYYMMDD"),
        ("calendar", "odd,1,1,1,1,1,1,1,20261231,20260101", "skipped", "ends before it starts"),
        ("calendar_dates", "daily,20260304,3", "skipped", "exception_type"),
        ("stop_times", "ghost,1,P,09:00:00,09:00:00", "skipped", "trip_id is not in trips.txt"),
        ("stop_times", "good,4,Nowhere,09:30:00,09:30:00", "skipped", "stop_id is not in stops"),
        ("stop_times", "good,3,P,09:25:00,09:25:00", "skipped", "same trip_id and stop_sequence"),
        ("stop_times", "good,last,P,09:30:00,09:30:00", "skipped", "stop_sequence"),
        ("stop_times", "good,4,P,08:00:00,08:00:00", "skipped", "runs backwards"),
        ("stop_times", "good,4,P,,", "skipped", "no time at the start or the end"),
        ("stop_times", "good,4,P,9:61:00,09:30:00", "skipped", "not HH:MM:SS"),
        ("stop_times", "good,4,P,09:30:00,09:30:00,7", "repaired", "pickup_type"),
        ("frequencies", "ghost,09:00:00,10:00:00,600", "skipped", "not in trips.txt"),
        ("transfers", "2,60,Q,,,Nowhere,,", "skipped", "to_stop_id"),
        ("transfers", "9,,P,,,P,,", "skipped", "transfer_type"),
        ("transfers", "4,,P,,,P,,", "skipped", "needs both trips"),
        ("transfers", "2,soon,P,,,P,,", "repaired", "min_transfer_time"),
        ("pathways", "P,Nowhere,1,1", "skipped", "to_stop_id"),
        ("shapes", "s,95,8,1", "skipped", "position"),
    ],
)
def test_a_broken_row_is_reported_where_it_is_and_the_rest_runs(file, row, action, words):
    town = from_files(FILES | {file: f"{FILES[file]}{row}\n"})
    (finding,) = town.info.findings
    assert (finding.action, finding.file, finding.count) == (action, f"{file}.txt", 1)
    assert finding.row == FILES[file].count("\n") + 1
    assert words in finding.problem
    assert ask(town, "P", "R", "08:30") == ["09:00 good 09:20"]


def test_row_numbers_count_titles_empty_rows_and_line_breaks():
    stops = 'Title\n\nstop_id,stop_name,stop_lat,stop_lon\nP,"Two\nlines",50,8\n\nQ,Q,50,8\nR,R,,\n'
    (finding,) = from_files(FILES | {"stops": stops}).info.findings
    assert (finding.row, finding.example) == (8, 'stop_id "R", stop_lat "", stop_lon ""')


def test_two_stray_quotes_swallow_no_rows():
    stops = 'stop_id,stop_lat,stop_lon,stop_name\nP,50,8,"Mill\nQ,50.1,8,Quay\nR,50.2,8,Pipe 12"\n'
    assert ask(from_files(FILES | {"stops": stops}), "Quay", "R", "09:00") == ["09:10 good 09:20"]


def test_times_that_wrap_at_midnight_are_repaired():
    town = timetable("1/owl | P 23:50 | Q 23:59-00:01 | R 00:20")
    assert ask(town, "P", "R", "23:00") == ["23:50 owl 00:20+1"]
    assert [(one.action, one.count) for one in town.info.findings] == [("repaired", 2)]


def test_one_wild_time_costs_one_stop():
    town = timetable("1/t | P 09:00 | Q 19:10 | R 09:20 | S 09:30")
    assert ask(town, "P", "S", "09:00") == ["09:00 t 09:30"]
    assert ask(town, "P", "Q", "09:00") == []


def test_stops_without_a_position_are_served_but_not_each_others_neighbours():
    nowhere = {"stop_lat": 0, "stop_lon": 0}
    town = timetable(
        "1/a | P 09:00 | Q 09:10\n2/b | R 09:20 | S 09:30", stops={"Q": nowhere, "R": nowhere}
    )
    assert town.journeys("P", "Q", "2026-03-04 09:00")[0].legs[0].to_stop.lat is None
    assert ask(town, "P", "S", "09:00") == []


@pytest.mark.parametrize(("apart", "expected"), [(600, ["09:00 a b 09:50"]), (9000, [])])
def test_a_missing_parent_is_a_station_only_if_its_stops_are_close(apart, expected):
    town = timetable(
        "1/a | P 09:00 | Q 09:10\n2/b | R 09:40 | S 09:50",
        metres={"Q": 50_000, "R": 50_000 + apart},
        stops={"Q": {"parent_station": "0"}, "R": {"parent_station": "0"}},
    )
    assert ask(town, "P", "S", "09:00") == expected
    assert town.info.findings[0].count == 2


def test_what_is_not_used_is_named():
    findings = from_files(FILES | {"attributions": "x\n"}).info.findings
    assert [(one.action, one.file) for one in findings] == [("unused", "attributions.txt")]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"stops": None}, "has no stops.txt"),
        ({"calendar": None, "calendar_dates": None}, "calendar.txt or calendar_dates.txt"),
        ({"stop_times": FILES["stop_times"].replace("stop_id", "halt")}, "no column stop_id"),
        ({"stops": "stop_id,stop_lat,stop_lon,a,b\nP,50,01,8,02\n"}, "row 2: .* decimal comma"),
        ({"stop_times": ""}, "stop_times.txt has no usable rows"),
        ({"agency": "agency_timezone\nMars/Olympus\n"}, "agency.txt, row 2: .* not a time zone"),
        ({"routes": "route_id\nother\n"}, "(?s)No trip .*trips.txt, row 2: route_id is not in"),
    ],
)
def test_a_feed_with_nothing_to_run_is_an_error(files, words):
    with pytest.raises(planner.FeedError, match=words):
        from_files(FILES | files)


RICH = gtfs(
    """
    1/a block=x | P 09:00 | Q ? | R 09:20
    2/b block=x | R 09:30 | S 09:40
    3/c | S 10:00 | P 10:30
    """,
    stations={"Hub": "Q R"},
    transfers=transfers("Hub Hub:2 2 60", "/b /c 4"),
    frequencies="trip_id,start_time,end_time,headway_secs\nc,10:00:00,11:00:00,600\n",
    calendar_dates="service_id,date,exception_type\ndaily,20260305,2\n",
    pathways="from_stop_id,to_stop_id,pathway_mode,is_bidirectional,length\nQ,R,1,1,20\n",
)
JUNK = [
    "",
    "0",
    "1",
    "4",
    "-1",
    "P",
    "Hub",
    "a",
    "1e99",
    "nan",
    "99:99",
    "999:00:00",
    '"',
    "é",
    "9" * 30,
]


@given(st.randoms(use_true_random=True))
def test_any_damage_to_cells_gives_an_answer_or_a_clear_error(rng):
    tables = {name: [line.split(",") for line in text.splitlines()] for name, text in RICH.items()}
    for _ in range(rng.randint(1, 8)):
        row = rng.choice(rng.choice(list(tables.values()))[1:])
        row[rng.randrange(len(row))] = rng.choice(JUNK)
    try:
        town = from_files({name: "\n".join(map(",".join, rows)) for name, rows in tables.items()})
        for listing in ("distinct", "all"):
            found = town.journeys("P", "S", "2026-03-04 08:00", list=listing)
            assert found.to_geojson()["features"] or found.reason
    except planner.PlannerError as error:
        assert str(error)


@pytest.mark.parametrize(
    ("calls", "expected", "action"),
    [
        ("P 18:00 | Q 18:10 | R 18:20-00:00", ["18:00 t 18:20"], "repaired"),
        ("P 18:05-18:00 | Q 18:10 | R 18:20", ["18:00 t 18:20"], "repaired"),
        ("P 18:00 | Q 00:00 | R 18:20", ["18:00 t 18:20"], "skipped"),
        ("P 18:00 | Q 18:10 | R 00:00", [], "skipped"),
        ("P 23:40 | Q 23:50 | R 00:00", ["23:40 t 00:00+1"], "repaired"),
    ],
)
def test_a_filler_or_an_unneeded_time_costs_no_good_row(calls, expected, action):
    town = timetable(f"1/t | {calls}")
    assert ask(town, "P", "R", "17:00") == expected
    assert [(one.action, one.count) for one in town.info.findings] == [(action, 1)]


def test_a_frequency_that_ends_after_midnight_is_repaired():
    town = from_files(FILES | {"frequencies": FILES["frequencies"] + "good,22:00:00,00:30:00,7200"})
    assert ask(town, "P", "R", "21:00") == ["22:00 good 22:20", "00:00+1 good 00:20+1"]


def test_a_far_ordinary_stop_is_no_parent():
    town = timetable(TRIPS, stops={"P": {"parent_station": "R"}})
    assert ask(town, "P", "R", "09:00") == ["09:00 good 09:20"]
    assert "cannot be this stop's parent" in town.info.findings[0].problem


def test_a_rule_for_a_trip_that_does_not_call_there_is_reported():
    town = timetable(f"{TRIPS}\n2/other | R 10:00 | S 10:10", transfers=transfers("P/other P 3"))
    assert "does not call" in town.info.findings[0].problem


@pytest.mark.parametrize("text", ["trip_id\n", ",,,\n", "", "\n\n"])
def test_the_columns_of_a_file_without_rows_do_not_matter(text):
    assert from_files(FILES | {"frequencies": text, "transfers": text}).info.findings == ()
