"""Dates and times as people type them."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

import planner
from planner.options.dates import parse_date, parse_time, parse_when
from tests.notation import from_files, gtfs

NOW = datetime(2026, 3, 4, 14, 30)  # a Wednesday
TIMES = {
    "09:00": [
        "9am",
        "9 AM",
        "9a.m.",
        "9a",
        "9",
        "9h",
        "9:00",
        "09.00",
        "900",
        "9 Uhr",
        "9 o'clock",
    ],
    "18:45": ["6.45pm", "6:45 p.m.", "645pm", "18h45", "18 h 45", "1845", "18.45 Uhr"],
    "07:15": ["7h15", "0715", " 7:15 "],
    "00:00": ["12am", "0:00", "0000"],
    "00:30": ["12:30am"],
    "12:00": ["12pm", "noon"],
    "17:45:30": ["17:45:30", "5:45:30pm"],
}
DATES = {
    "2026-03-24": [
        *("2026-03-24", "20260324", "2026/3/24", "24.03.2026", "24. 3. 2026", "24.3.26"),
        *("3/24/2026", "24/3/2026", "24-03-2026", "3/24/26", "3/24", "24.3.", "24 March"),
        *("24 March 2026", "March 24, 2026", "24-Mar-2026", "24th of march", "Mar. 24th"),
        "Tuesday 24 March 2026",
    ],
    "2026-04-03": ["03.04.2026", "Fri 3/4/2026"],
    "2026-03-03": ["3/3/2026", "yesterday", "3 March"],
    "2026-03-04": ["today", "Wednesday", "4 March 2026"],
    "2026-03-05": ["Tomorrow", "thu", "Thurs", "on Thursday"],
    "2026-03-09": ["monday", "next Monday"],
    "2026-03-11": ["next wednesday"],
    "2027-01-05": ["5 January"],
}


def cases(table):
    return [(text, value) for value, texts in table.items() for text in texts]


@pytest.mark.parametrize(("text", "value"), cases(TIMES))
def test_a_time(text, value):
    assert parse_time(text) == time.fromisoformat(value)
    expected = datetime.fromisoformat(f"2026-03-24 {value}")
    for both in (f"24.03.2026 {text}", f"{text} 24 March 2026", f"March 24 2026 at {text}"):
        assert parse_when(both, NOW) == expected


@pytest.mark.parametrize(("text", "value"), cases(DATES))
def test_a_date(text, value):
    assert parse_when(text, NOW) == date.fromisoformat(value)
    assert parse_when(f"{text} 9:15pm", NOW) == datetime.fromisoformat(f"{value} 21:15")


@pytest.mark.parametrize("text", ["13pm", "0am", "24:00", "9:60", "9.5", "soon", "", "9" * 5000])
def test_what_is_no_time(text):
    with pytest.raises(planner.QueryError, match="is not a time of day"):
        parse_time(text)


@pytest.mark.parametrize(
    "text", ["31 April 2026", "29.02.2026", "13/13/2026", "4 Ma 2026", "mo", ""]
)
def test_what_is_no_date(text):
    for parse in (parse_date, parse_when):
        with pytest.raises(planner.QueryError, match="is not a date"):
            parse(text)


@pytest.mark.parametrize("text", ["03/04/2026", "3-4-26", "3/4/2026 9am", "9am 3/4/2026"])
def test_an_ambiguous_date_shows_both_readings(text):
    with pytest.raises(
        planner.QueryError, match=r"3 April 2026 or 4 March 2026\. Write 2026-04-03"
    ):
        parse_when(text, NOW)


def test_a_weekday_must_fit_its_date():
    with pytest.raises(planner.QueryError, match="2026-03-04 is a Wednesday"):
        parse_date("Monday 4 March 2026")


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_tomorrow_is_that_of_the_place(zone):
    files = gtfs("1/t1 | A 09:10 | B 09:20")
    files["agency"] = files["agency"].replace("Europe/Berlin", zone)
    files["calendar"] = files["calendar"].replace("20261231", "20991231")
    before = datetime.now(ZoneInfo(zone)).date()
    at = from_files(files).journeys("A", "B", "tomorrow 9am").at
    assert at.date() - timedelta(1) in (before, datetime.now(ZoneInfo(zone)).date())
    assert at.time() == time(9)


def test_a_weekday_on_an_old_feed_is_one_that_the_feed_covers():
    files = gtfs("1/t1 | A 09:10 | B 09:20")
    files["calendar"] = files["calendar"].replace("2026", "2019")
    old = from_files(files)
    with pytest.warns(planner.PlannerWarning, match="so this is for Friday 2019-12-27"):
        assert old.journeys("A", "B", "friday 9am")[0].departure.day == 27
    with pytest.raises(planner.QueryError, match="outside the feed"):
        old.journeys("A", "B", "4 March 2026 9am")


def test_the_commands_take_them(run):
    query = ("journeys", "--from", "A", "--to", "B")
    out = run(*query, "--date", "24.03.2026", "--time", "6.45pm")[1]
    assert "Tuesday 24 March 2026, leaving from 18:45" in out
    assert "Sunday" in run(*query, "--date", "sunday", "--time", "now")[1]
    assert "Sunday" in run("stats", "routes", "--date", "sun")[1]
