"""Properties of the search on random timetables."""

import tempfile
from datetime import UTC, datetime

import pytest
from hypothesis import given, note
from hypothesis import strategies as st

from planner.engine.transit import kernels, router
from tests.notation import build, from_files, write
from tests.random_feeds import RandomTown
from tests.reference.brute_force import BruteForce, TooMany
from tests.reference.feed import RawFeed
from tests.reference.legs import check_journey, stamp
from tests.reference.rules import Rules

towns = st.randoms(use_true_random=True).map(RandomTown)
QUERIES_A_TOWN = 12


def both_readings(town):
    note("\n".join(town.files.values()))
    with tempfile.TemporaryDirectory() as folder:
        write(folder, town.files)
        return build(folder), RawFeed(folder)


def queries(town, feed, **fixed):
    for _ in range(QUERIES_A_TOWN):
        origin, destination, at, options = town.query(**fixed)
        rules = Rules(feed, **options)
        if not rules.stops_of(origin) & rules.stops_of(destination):
            note(f"{origin} to {destination} at {datetime.fromtimestamp(at, feed.zone)}: {options}")
            yield origin, destination, at, options


def answer(timetable, origin, destination, at, options, **changed):
    at = datetime.fromtimestamp(at, UTC)
    return timetable.journeys(origin, destination, at, **options | changed)


def outline(journeys):
    return [(stamp(j.departure), stamp(j.arrival), j.transfers, j.walk_metres) for j in journeys]


def compare_with_brute_force(town, **fixed):
    timetable, feed = both_readings(town)
    for origin, destination, at, options in queries(town, feed, **fixed):
        rules = Rules(feed, **options)
        journeys = answer(timetable, origin, destination, at, options)
        for journey in journeys:
            check_journey(rules, origin, destination, at, journey)
        try:
            expected = BruteForce(rules, origin, destination, at).listed()
        except TooMany:
            continue
        found = outline(journeys)
        if rules.list == "all":
            # Journeys with the same times and changes may come in any order, but only once.
            assert all(found.count(one) <= expected.count(one) for one in found)
            found, expected = ([one[:3] for one in both] for both in (found, expected))
        assert found == expected[: rules.k]


@pytest.mark.parametrize("listing", ["distinct", "best", "all"])
@pytest.mark.parametrize("arrive_by", [False, True])
@given(towns)
def test_each_list_is_as_defined(listing, arrive_by, town):
    compare_with_brute_force(town, list=listing, arrive_by=arrive_by)


@given(towns)
def test_a_longer_list_starts_with_the_shorter(town):
    timetable, feed = both_readings(town)
    for query in queries(town, feed):
        longest = list(answer(timetable, *query, k=12))
        for k in (1, 2, 3, 7):
            assert list(answer(timetable, *query, k=k)) == longest[:k]


@given(towns)
def test_pages_have_no_gap_and_no_repeat(town):
    """With no cost on changes, the pages together are the list that starts a horizon earlier."""
    timetable, feed = both_readings(town)
    for origin, destination, at, options in queries(town, feed, change_cost=0, k=2, horizon=3600):
        query, step = (origin, destination, at, options), 1 if options["arrive_by"] else -1
        paged = first = answer(timetable, *query)
        if options["list"] == "all":
            continue
        found = [*first]
        for turn in (type(first).earlier, type(first).later):
            paged = turn(first)
            while paged:
                found += paged
                paged = turn(paged)
        whole = answer(
            timetable, origin, destination, at + step * 3600, options, horizon=7200, k=999
        )
        rides = [[j for j in js if j.legs[-1].trip_id or len(j.legs) > 1] for js in (found, whole)]
        assert sorted(outline(rides[0])) == sorted(outline(rides[1]))


@given(towns)
def test_a_trip_added_never_makes_the_earliest_arrival_later(town):
    timetable, feed = both_readings(town)
    first = next(iter(town.trips))
    calls = [line for line in town.files["stop_times"].splitlines() if line.startswith(f"{first},")]
    extra = [
        f"extra,{n},{town.rng.choice(town.stops)},{call.split(',', 3)[3]}"
        for n, call in enumerate(calls)
    ]
    richer = from_files(
        town.files
        | {
            "trips": town.files["trips"] + f"{town.routes[0]},extra,daily,,,,\n",
            "stop_times": town.files["stop_times"] + "\n".join(extra),
        }
    )
    for query in queries(town, feed, arrive_by=False, k=1):
        if before := answer(timetable, *query):
            assert answer(richer, *query)[0].arrival <= before[0].arrival


@given(towns)
def test_the_kernels_run_as_plain_python_too(town):
    """Uncompiled, an index past the end of an array raises instead of reading on."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(router, "load_kernels", lambda package: kernels)
        compare_with_brute_force(town)
