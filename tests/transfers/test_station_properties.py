"""Walks through random stations, against the brute force."""

import random
from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.engine.streets import kernels
from planner.transfers import pathways
from tests.analysis.test_travel_times import assert_cells_are_journeys
from tests.journeys.test_brute_force import both_readings, compare_with_brute_force
from tests.notation import build, write
from tests.reference.feed import RawFeed
from tests.reference.rules import Rules
from tests.transfers.random_stations import StationTown

towns = st.randoms(use_true_random=True).map(StationTown)
pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


def moment(town):
    return f"{town.day} {town.start // 60:02}:{town.start % 60:02}"


@pytest.mark.parametrize(("seeds", "is_compiled"), [(range(30), True), (range(40, 50), False)])
def test_every_walk_is_as_defined(tmp_path, monkeypatch, seeds, is_compiled):
    if not is_compiled:
        monkeypatch.setattr(pathways, "load_kernels", lambda package: kernels)
    seen = Counter()
    for seed in seeds:
        town = StationTown(random.Random(seed))
        folder = write(tmp_path / str(seed), town.files)
        timetable, feed = build(folder), RawFeed(folder)
        options = {
            "wheelchair": seed % 3 == 0,
            "walk_speed": town.rng.choice((3.6, 2, 5)),
            "max_walk": town.rng.choice((400, 400, 0, 700)),
        }
        rules = Rules(feed, **options)
        lat, lon = feed.position("S")
        for start, end in product([*town.stops, (lat + 0.002, lon), (lat - 0.012, lon)], repeat=2):
            if start != end:
                found = timetable.journeys(start, end, moment(town), k=1, modes="ferry", **options)
                legs = [journey.legs[0] for journey in found]
                walks = [(leg.duration.total_seconds(), leg.metres) for leg in legs]
                expected = rules.direct_walk({start}, {end})
                assert walks == [expected] * bool(expected), (seed, start, end)
                seen.update((bool(leg.exit), bool(leg.entrance), leg.approximate) for leg in legs)
    # On pathways alone, and in a straight line with a gate at neither, either or both ends.
    assert len(seen) == 5 and min(seen.values()) >= len(seeds) // 10, seen


def test_journeys_are_as_defined():
    tally = Counter()
    settings(max_examples=16)(given(towns)(lambda town: compare_with_brute_force(town, tally)))()
    assert tally["compared"] > 140 and tally["with a change"] > 10, tally


@settings(max_examples=8)
@given(towns)
def test_a_matrix_has_the_times_of_journeys(town):
    timetable, feed = both_readings(town)
    lat, lon = feed.position("S")
    points = [(lat + north, lon) for north in (0.002, -0.004, -0.012)]
    options = {"wheelchair": town.rng.random() < 0.3, "walk_speed": town.rng.choice((3.6, 5))}
    for places in (points, [*town.stops[:4], "S", *points]):
        assert assert_cells_are_journeys(timetable, places, places, moment(town), "3h", **options)
