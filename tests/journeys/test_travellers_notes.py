"""What a traveller must know beyond the times: request stops, estimates, and gaps in the feed."""

import json
import warnings

import pytest

import planner
from tests.notation import as_csv, from_files, gtfs, write

AT = "2026-03-04 07:55"
WHEN = ("--date", "2026-03-04", "--time", "07:55")


def on_request(pickup, drop_off, **more):
    files = gtfs("1/t1 | A 08:00 | B 08:10 | C 08:20", **more)
    files["agency"] = as_csv("agency_name agency_timezone agency_phone", [["Bus", "UTC", "555 01"]])
    rows = [
        ["A", "08:00:00", pickup, ""],
        ["B", "08:10:00", "", ""],
        ["C", "08:20:00", "", drop_off],
    ]
    files["stop_times"] = as_csv(
        "trip_id stop_sequence stop_id departure_time pickup_type drop_off_type",
        [["t1", number, *row] for number, row in enumerate(rows)],
    )
    return files


@pytest.mark.parametrize(
    ("types", "expected"),
    [
        ((2, 3), ("phone_agency", "tell_driver", "555 01")),
        ((3, 2), ("tell_driver", "phone_agency", "555 01")),
        ((3, 0), ("tell_driver", None, None)),
        ((0, 0), (None, None, None)),
    ],
)
@pytest.mark.parametrize("arrive_by", [False, True])
def test_a_leg_says_how_to_make_the_vehicle_stop(types, expected, arrive_by):
    town, at = from_files(on_request(*types)), "2026-03-04 09:00" if arrive_by else AT
    leg = town.journeys("A", "C", at, arrive_by=arrive_by)[0].legs[0]
    assert (leg.pickup, leg.drop_off, leg.agency_phone) == expected
    assert tuple(map(leg.to_dict().get, ("pickup", "drop_off", "agency_phone"))) == expected
    assert town.journeys("A", "B", AT)[0].legs[0].drop_off is None
    assert town.departures("A", AT)[0].to_dict()["pickup"] == expected[0]


def test_the_table_the_board_and_the_csv_say_so(run, tmp_path):
    feed = ("--feed", write(tmp_path / "town", on_request(2, 3)), *WHEN)
    table = run("journeys", "--from", "A", "--to", "C", *feed)[1]
    assert "phone ahead to board (555 01)" in table and "tell the driver to get off" in table
    assert "phone ahead to board" in run("departures", "A", *feed)[1]
    csv = run("journeys", "--from", "A", "--to", "C", *feed, "--format", "csv")[1]
    assert csv.splitlines()[1].endswith("phone_agency,tell_driver,555 01")


def test_one_who_stays_seated_need_not_ask():
    files = gtfs("1/t1 block=b | A 08:00 | B 08:10\n2/t2 block=b | B 08:10 | C 08:20")
    rows = [["t1", 1, "A", "08:00:00", 0], ["t1", 2, "B", "08:10:00", 3]]
    rows += [["t2", 1, "B", "08:10:00", 3], ["t2", 2, "C", "08:20:00", 0]]
    files["stop_times"] = as_csv(
        "trip_id stop_sequence stop_id departure_time pickup_type drop_off_type",
        [[*row, row[-1]] for row in rows],
    )
    first, second = from_files(files).journeys("A", "C", AT)[0].legs
    assert (first.drop_off, second.stay_seated, second.pickup) == (None, True, None)


@pytest.mark.parametrize(
    ("start", "end", "said"),
    [
        ("", "20260228", "after 2026-02-28, the feed_end_date"),
        ("20260305", "", "before 2026-03-05, the feed_start_date"),
        ("20260304", "20260304", None),
    ],
)
def test_a_date_outside_feed_info_is_answered_with_a_notice(start, end, said):
    info = as_csv("feed_publisher_name feed_start_date feed_end_date", [["Town", start, end]])
    town = from_files(gtfs("1/t1 | A 08:00 | B 08:10", feed_info=info))
    with warnings.catch_warnings(action="ignore"):
        results = town.journeys("A", "B", AT), town.departures("A", AT)
    for result in results:
        assert result[0].departure.hour == 8
        assert [said in notice.text for notice in result.notices] == ([True] if said else [])


@pytest.mark.parametrize("option", ["wheelchair", "bikes"])
def test_a_filter_on_a_feed_without_such_data_gets_a_notice(option):
    silent = from_files(gtfs("1/t1 | A 08:00 | B 08:10"))
    with pytest.warns(planner.PlannerWarning, match="does not say which"):
        silent.journeys("A", "B", AT, **{option: True})
    marked = from_files(gtfs(f"1/t1 {option}=1 | A 08:00 | B 08:10"))
    assert marked.journeys("A", "B", AT, **{option: True}).notices == ()


def test_the_minutes_of_a_change_add_up_to_its_clock_times(run, tmp_path):
    trips = "1/t1 | A 08:00 | B 08:10:50\n2/t2 | C 08:15:10 | D 08:30"
    feed = write(tmp_path / "town", gtfs(trips, metres={"B": 5000, "C": 5089.5}))
    query = ("journeys", "--from", "A", "--to", "D", "--feed", feed, *WHEN, "--k", 1)
    assert "walk 89 m, 2 min; wait 3 min" in run(*query)[1]
    assert json.loads(run(*query, "--format", "json")[1])["journeys"][0]["legs"][2]["wait"] == 170
