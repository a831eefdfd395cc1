import doctest
import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import planner

AT = datetime(2026, 3, 4, 8)


@pytest.fixture
def demo():
    return planner.load("demo")


def test_the_demo_has_five_good_journeys_at_any_hour(demo):
    assert demo.info.findings == ()
    for hours in range(7 * 24):
        at = datetime(2071, 3, 25, tzinfo=UTC) + timedelta(hours=hours, minutes=hours % 60)
        found = demo.journeys("A", "B", at)
        assert len(found) == 5
        assert all(j.transfers > 0 and j.duration < timedelta(hours=1) for j in found)
        assert found[0].departure - at <= timedelta(minutes=40)


def test_times_durations_and_places_come_in_many_types(demo):
    expected = demo.journeys("A", "B", AT, slack=timedelta(minutes=10))
    for at in (
        "2026-03-04 8:00",
        "2026-03-04T09:00+01:00",
        pd.Timestamp(AT),
        AT.replace(tzinfo=UTC),
    ):
        assert demo.journeys(demo.stop("A"), "beacon sands", at, np.int64(5), slack=600) == expected
    assert demo.journeys("A", "B", at=AT, k=5, slack="10m") == expected


@pytest.mark.parametrize(
    "options",
    [
        {"k": 1.5},
        {"k": True},
        {"at": 8},
        {"at": pd.NaT},
        {"at": datetime.max},
        {"horizon": None},
        {"modes": 5},
    ],
)
def test_a_wrong_value_is_a_planner_error(demo, options):
    with pytest.raises(planner.PlannerError):
        demo.journeys("A", "B", **options)


def test_frames_and_statistics(demo):
    found = demo.journeys("A", "B", AT)
    frame = found.to_frame()
    assert list(frame["arrival"]) == [journey.arrival for journey in found]
    assert (frame["waiting"] + frame["walking"] + frame["riding"]).equals(frame["duration"])
    assert len(found.to_frame(legs=True)) == sum(len(journey.legs) for journey in found)
    arrivals = [(journey.arrival - found.at).total_seconds() for journey in found]
    row = found.statistics().loc["arrival", ["mean", "variance", "range", "p50"]]
    assert list(row) == pytest.approx(
        [np.mean(arrivals), np.var(arrivals), np.ptp(arrivals), arrivals[2]]
    )
    assert list(demo.departures("A", AT, 2).to_frame()["route"]) == ["1", "3"]


def test_an_empty_answer_has_the_same_columns(demo):
    empty, full = demo.journeys("A", "A", AT), demo.journeys("A", "B", AT)
    assert list(empty.to_frame()) == list(full.to_frame())
    assert empty.statistics().loc["arrival", "count"] == 0


def test_a_journey_can_be_sent_to_another_process(demo):
    found, board = demo.journeys("A", "B", AT), demo.departures("A", AT)
    copy, board_copy = pickle.loads(pickle.dumps((found, board)))
    assert (copy.to_dict(), board_copy.to_dict()) == (found.to_dict(), board.to_dict())
    assert copy[0].legs[0].calls == found[0].legs[0].calls


def test_threads_share_a_timetable(demo):
    def plan(n):
        at = AT + timedelta(hours=7 * n)
        return demo.journeys("A", "B", at, arrive_by=n % 2 == 0, max_transfers=2 + n % 3)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(plan, range(300))) == [plan(n) for n in range(300)]


def test_every_public_name_exists():
    assert all(getattr(planner, name).__name__ == name for name in planner.__all__)


@pytest.mark.parametrize(
    "module",
    [
        "planner",
        "planner.api.timetable",
        "planner.api.networks",
    ],
)
def test_the_examples_in_docstrings_run(module):
    result = doctest.testmod(import_module(module))
    assert result.attempted
    assert not result.failed
