"""The traveller's least time for a change, and an open horizon."""

import json

import pytest

from tests.notation import ask, gtfs, timetable, transfers, write


@pytest.mark.parametrize(
    ("rule", "min_transfer", "caught"),
    [
        ("Q Q 2 30", 60, "soon"),
        ("Q Q 2 30", 61, "next"),
        ("Q Q 2 0", "10m", "late"),
        ("Q/in Q/soon 2 30", "10m", "late"),
        ("Q Q 2 600", "2m", "late"),
        ("Q Q 1", "10m", "soon"),
    ],
)
def test_only_a_timed_transfer_is_shorter_than_the_traveller_asks(rule, min_transfer, caught):
    trips = """
        1/in   | P 09:00 | Q 09:10
        2/soon | Q 09:10:30 | R 09:20
        2/next | Q 09:15 | R 09:25
        2/late | Q 09:20 | R 09:30
    """
    town = timetable(trips, transfers=transfers(rule))
    assert ask(town, "P", "R", "09:00", min_transfer=min_transfer)[0].split()[2] == caught


def test_an_empty_table_looks_beyond_the_default_horizon(tmp_path, run):
    feed = write(tmp_path / "feed", gtfs("1/weekly days=tue | P 12:00 | Q 12:30"))
    when = ("--feed", feed, "--date", "2026-03-04", "--time", "14:00")
    query = ("journeys", "--from", "P", "--to", "Q", *when)
    for command in (query, (*query, "--arrive-by", "--k=2"), ("departures", "P", *when)):
        _, table, notes = run(*command)
        assert "12:00" in table and "looked further" in notes
        assert "looked further" not in run(*command, "--horizon=24h")[2]
    assert "No journey" in run(*query, "--horizon", "24h")[1]
    document = json.loads(run(*query, "--format", "json")[1])
    assert not document["journeys"] and document["next_service"].startswith("2026-03-10")
