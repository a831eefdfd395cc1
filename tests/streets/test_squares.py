"""Walks across squares and platforms."""

import math
import random
from itertools import combinations

import networkx as nx
import pytest
import shapely

from tests.street_maps import at
from tests.streets.river_town import BRIDGE, STOPS, town_files, walk

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

SQUARE = "highway=pedestrian area=yes"
RELATION = "type=multipolygon highway=pedestrian"
# From bank to bank, between the stops W at (0, 0) and E at (200, 0).
OUTLINE = [(0, 0), (10, 150), (190, 150), (200, 0), (190, -150), (10, -150), (0, 0)]
ROUND = 481
FOUNTAIN = [(80, -40), (120, -40), (120, 40), (80, 40), (80, -40)]


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        (SQUARE, 200),
        ("highway=footway area=yes", 200),
        ("railway=platform", 200),
        ("highway=pedestrian", ROUND),
        ("railway=platform area=no", ROUND),
        (f"{SQUARE} access=private", 1000),
    ],
)
def test_an_area_is_crossed_and_a_loop_is_walked_round(town, tags, metres):
    assert walk(town(BRIDGE, (tags, *OUTLINE))).metres == pytest.approx(metres, rel=0.01)


def test_a_relation_has_several_ways_and_holes(town):
    ways = ("", *OUTLINE[:4]), ("", *OUTLINE[:2:-1]), ("", *FOUNTAIN)
    assert walk(town(BRIDGE, *ways, relations=[(RELATION, -3, -2)])).metres == 200
    past = walk(town(BRIDGE, *ways, relations=[(RELATION, -3, -2, -1)])).metres
    assert past == round(40 + 2 * math.hypot(80, 40))
    assert walk(town(BRIDGE, *ways, relations=[(RELATION, -3)])).metres == ROUND
    assert walk(town(BRIDGE, *ways, relations=[("type=route highway=path", -3)])).metres == 1000


def test_a_square_keeps_its_rules_and_a_gate_on_its_edge_does_not_cut_it(town):
    sandy = town(BRIDGE, (f"{SQUARE} surface=sand", *OUTLINE))
    assert [walk(sandy, wheelchair=flag).metres for flag in (False, True)] == [200, 1000]
    gated = town(BRIDGE, (SQUARE, *OUTLINE), barriers=[("entrance=yes access=no", (10, 150))])
    assert walk(gated, at(14, 150), at(9, 135)).metres < 25
    assert gated.info.street_metres == 12_200 + 2 * ROUND - 1


def test_two_squares_that_share_an_edge_are_crossed_as_one(town):
    west, east = ((SQUARE, (x, 0), (100, 95), (100, -95), (x, 0)) for x in (0, 200))
    assert walk(town(west, east)).metres == 200
    assert walk(town(west, (SQUARE, *east[:0:-1]))).metres == 200


def test_a_stop_in_a_square_is_walked_to_in_a_straight_line(town):
    square = town(BRIDGE, (SQUARE, *OUTLINE), files=town_files(STOPS | {"X": (120, 50)}))
    assert walk(square, "W", "X").metres == 130


def test_a_square_with_a_thousand_corners_is_still_crossed(town):
    angles = (math.pi * n / 500 for n in range(1000))
    ring = [(round(100 - 100 * math.cos(a), 3), round(100 * math.sin(a), 3)) for a in angles]
    assert walk(town(BRIDGE, (SQUARE, *ring, ring[0]))).metres <= 202


def shortest_inside(surface, start, end):
    """By the whole visibility graph."""
    graph, padded = nx.Graph(), surface.buffer(0.01)
    for one, other in combinations([start, end, *map(tuple, shapely.get_coordinates(surface))], 2):
        if padded.covers(shapely.LineString([one, other])):
            graph.add_edge(one, other, weight=math.dist(one, other))
    return nx.dijkstra_path_length(graph, start, end)


@pytest.mark.parametrize("seed", range(4))
def test_walks_in_a_square_are_nearly_the_shortest(town, seed):
    rng = random.Random(seed)
    rays = [(math.pi * n / 6, 100 if n % 6 == 0 else rng.uniform(35, 99)) for n in range(12)]
    ring = [(round(100 - r * math.cos(a), 3), round(r * math.sin(a), 3)) for a, r in rays]
    hole = [(85, -15), (115, -10), (100, 20)]
    ways = ("", *ring, ring[0]), ("", *hole, hole[0])
    square, surface = town(*ways, relations=[(RELATION, -2, -1)]), shapely.Polygon(ring, [hole])
    points = [(rng.uniform(10, 190), rng.uniform(-90, 90)) for _ in range(30)]
    inside = [point for point in points if surface.buffer(-3).contains(shapely.Point(point))]
    assert len(inside) > 3
    for start, end in combinations([(0, 0), (200, 0), *inside[:4]], 2):
        shortest = shortest_inside(surface, start, end)
        assert shortest - 1 <= walk(square, at(*start), at(*end)).metres <= 1.08 * shortest + 40
