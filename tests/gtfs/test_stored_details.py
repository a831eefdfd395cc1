"""What an import keeps beside the timetable: notes on calls, and facts about each feed."""

import pytest

from planner.gtfs.sources import path_source
from planner.model import call_notes
from planner.store.importer import build_unstored
from tests.notation import DAY, as_csv, from_files, gtfs, write

FILES = gtfs("1/t | P 09:00 | Q 09:10 | R 09:20")
TIMES = "trip_id stop_sequence stop_id departure_time"


def stored(folder, files):
    return build_unstored([path_source(write(folder, files), None)], lambda step, done: None)


def test_a_time_with_timepoint_0_is_approximate_and_a_blank_timepoint_is_exact():
    rows = [("t", 1, "P", "9:00", 1), ("t", 2, "Q", "9:10", 0), ("t", 3, "R", "9:20", "")]
    town = from_files(FILES | {"stop_times": as_csv(f"{TIMES} timepoint", rows)})
    legs = [town.journeys(*ends, f"{DAY} 08:00", k=1)[0].legs[0] for ends in ("PQ", "QR", "PR")]
    assert [leg.approximate for leg in legs] == [True, True, False]


def test_the_need_to_phone_or_to_tell_the_driver_is_kept(tmp_path):
    rows = [("t", 1, "P", "9:00", 2, 0), ("t", 2, "Q", "9:10", 3, 2), ("t", 3, "R", "9:20", "", 3)]
    times = as_csv(f"{TIMES} pickup_type drop_off_type", rows)
    agency = "agency_timezone,agency_phone\nEurope/Berlin,555 0100\n"
    feed = stored(tmp_path, FILES | {"stop_times": times, "agency": agency})
    assert feed.details.call_notes.tolist() == [
        call_notes.PHONE_TO_BOARD,
        call_notes.TELL_DRIVER_TO_BOARD | call_notes.PHONE_TO_ALIGHT,
        call_notes.TELL_DRIVER_TO_ALIGHT,
    ]
    assert feed.routes.agency_phone[0] == "555 0100"


@pytest.mark.parametrize(
    ("rows", "valid", "findings"),
    [
        ("20260101,20260228", ("2026-01-01", "2026-02-28"), 0),
        (",28.02.2026", (None, "2026-02-28"), 0),
        ("20260101,20260228\n20260201,20260331", ("2026-01-01", "2026-03-31"), 0),
        ("20260301,20260228", (None, None), 1),
        ("01/02/2026,03/04/2026", (None, None), 1),
    ],
)
def test_the_dates_of_feed_info(tmp_path, rows, valid, findings):
    feed = stored(tmp_path, FILES | {"feed_info": f"feed_start_date,feed_end_date\n{rows}\n"})
    (member,) = feed.summary["members"]
    assert (member["valid_from"], member["valid_until"]) == valid
    assert len(feed.summary["findings"]) == findings


def test_a_feed_tells_whether_it_has_data_on_wheelchairs_and_bikes(tmp_path):
    (member,) = stored(tmp_path, gtfs("1/t wheelchair=1 | P 09:00 | Q 09:10")).summary["members"]
    assert (member["has_wheelchair_data"], member["has_bike_data"]) == (True, False)
