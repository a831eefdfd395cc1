import random
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest

from planner.geo import METRES_PER_DEGREE, great_circle
from planner.places.clusters import SAME_PLACE_METRES, clusters


def stops_at(points, lon=8):
    """From metres north and east of a point on the equator."""
    north, east = np.array(points, dtype=float).T / METRES_PER_DEGREE
    return SimpleNamespace(
        lat=north, lon=(lon + east + 180) % 360 - 180, station=np.arange(len(points))
    )


def test_a_row_of_stops_is_cut_at_its_gaps_and_not_between_the_sides_of_a_street():
    stops = stops_at([(north, 0) for north in (0, 20, 480, 510, 950)])
    assert clusters(stops, range(5)) == [[0, 1], [2, 3, 4]]


def test_a_stop_without_a_position_is_a_place_of_its_own():
    assert clusters(stops_at([(0, 0), (np.nan, np.nan), (9, 9)]), range(3)) == [[0, 2], [1]]


@pytest.mark.parametrize("lon", [8, 180])
def test_places_are_never_too_wide_and_separate_groups_stay_whole(lon):
    draw = random.Random(lon)
    for _ in range(30):
        centres = draw.sample([(3000 * i, 3000 * j) for i in range(3) for j in range(3)], 4)
        points = [
            (n + draw.uniform(-170, 170), e + draw.uniform(-170, 170)) for n, e in centres * 3
        ]
        expected = [[group, group + 4, group + 8] for group in range(4)]
        assert clusters(stops_at(points, lon), range(12)) == expected

        stops = stops_at([(draw.uniform(0, 900), draw.uniform(-450, 450)) for _ in range(12)], lon)
        places = clusters(stops, range(12))
        assert sorted(stop for place in places for stop in place) == list(range(12))
        for a, b in (pair for place in places for pair in combinations(place, 2)):
            apart = great_circle(stops.lat[a], stops.lon[a], stops.lat[b], stops.lon[b])
            assert apart <= SAME_PLACE_METRES
