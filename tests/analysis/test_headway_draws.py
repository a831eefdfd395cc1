"""Lines that keep only a headway."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.analysis.headway_draws import HeadwayDraws
from planner.analysis.travel_time_computer import TravelTimeComputer
from tests.analysis.test_travel_times import random_query
from tests.notation import from_files, timetable
from tests.random_feeds import RandomTown

AT = "2026-03-04 08:00"
HEADER = "trip_id,start_time,end_time,headway_secs,exact_times\n"


def two_lines(second_starts, exact=0):
    rows = f"f,06:00:00,12:00:00,1200,{exact}\ng,{second_starts}:00,12:00:00,1200,{exact}\n"
    return timetable("1/f | A 00:00 | B 00:09\n2/g | B 00:00 | C 00:10", frequencies=HEADER + rows)


def minutes(network, **how):
    frame = network.travel_times("A", "C", AT, window="1h", min_transfer=60, **how)
    return frame["travel_time"][0] / 60


def test_draws_remove_the_luck_of_the_starting_minutes():
    lucky, unlucky = two_lines("06:10"), two_lines("06:09")
    with pytest.warns(planner.PlannerWarning, match="36 of the day's 36 trips keep only a headway"):
        assert (minutes(lucky), minutes(unlucky)) == (29, 48)
    # Half a headway for each line, the two rides and the change.
    assert [minutes(one, draws=100) for one in (lucky, unlucky)] == pytest.approx([40, 40], abs=2)


def test_draws_are_seeded_and_leave_exact_times_alone():
    town = two_lines("06:10")
    assert minutes(town, draws=3) == minutes(town, draws=3) != minutes(town, draws=3, seed=1)
    assert minutes(two_lines("06:10", exact=1), draws=3) == 29


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@settings(max_examples=15)
@given(st.randoms(use_true_random=True).map(RandomTown))
def test_a_draw_without_delays_is_the_timetable(town):
    """So splitting the patterns loses no trip, rule or in-seat transfer."""
    network = from_files(town.files)
    if not (query := random_query(town, network)):
        return
    places, at, horizon, options = query
    expected = network.travel_times(places, places, at, max_time=horizon, **options)
    feed = network._service.planned.feed
    feed.details.is_inexact[:] = feed.details.trip % 2 == 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("planner.analysis.headway_draws._phases_of", lambda _, n, __: np.zeros(n))
        patch.setattr(TravelTimeComputer, "_draws", property(always_drawn))
        found = network.travel_times(places, places, at, max_time=horizon, draws=1, **options)
    assert found.equals(expected)


def always_drawn(travel):
    network = travel.context.networks.router(travel.options.filters, False).network
    return HeadwayDraws(travel.context.feed, network, 1, 0)
