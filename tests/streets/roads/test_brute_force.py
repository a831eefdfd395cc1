"""Routes and matrices on random maps, against a Dijkstra that shares no code with them."""

import math
import os
import random
from collections import Counter
from itertools import pairwise, product

import numpy as np

from planner.engine.structures.buffers import NEVER
from planner.streets.lines import line_of
from planner.streets.roads.router import RoadTargets
from planner.streets.street_walks import Linker
from tests.reference.roads import KINDS, PlainRoads
from tests.street_maps import at, write_map
from tests.streets.roads.maps import roads_of, router_of

MAPS = int(os.environ.get("PLANNER_TEST_EXAMPLES", 25))
ONE_WAYS = {"": "", "car": " oneway=yes oneway:bicycle=no", "car bike": " oneway=yes"}
NODES = {"bollard": "barrier=bollard", "wall": "barrier=wall", "signals": "highway=traffic_signals"}
SCOPES = {"car bike": "restriction={}", "car": "restriction={} except=psv;bicycle"}
SCOPES["bike"] = "restriction:bicycle={}"


def random_map(rng, path):
    grid = {
        cell: tuple(200 * index + rng.randrange(-60, 60) for index in cell)
        for cell in product(range(5), range(4))
    }
    pairs = [(grid[x, y], grid.get(to)) for x, y in grid for to in ((x + 1, y), (x, y + 1))]
    ways = []
    for pair in pairs:
        if pair[1] and rng.random() < 0.92:
            kind = rng.choice([*KINDS, *[*KINDS][:3] * 5])
            one_way = (
                "" if "motorway" in kind or "foot" in kind else rng.choice([*ONE_WAYS, *[""] * 7])
            )
            ways.append((kind, one_way, *rng.sample(pair, 2)))
    number = {step: i for i, (_, _, a, b) in enumerate(ways) for step in ((a, b), (b, a))}
    nodes = {a: rng.choice([*NODES, "signals"]) for a, _ in rng.sample(sorted(number), 3)}
    restrictions, relations = [], []
    for _ in range(25):
        points = rng.choice(sorted(number))
        for _ in range(rng.choice([1, 1, 2, 2, 3, 4])):
            onward = [b for a, b in number if a == points[-1] and b not in points]
            points += tuple(rng.sample(onward, min(len(onward), 1)))
        if len(points) > 2:
            is_only, scope = rng.random() < 0.15, rng.choice([*SCOPES, "car bike"])
            start, *via, end = map(number.get, pairwise(points))
            rng.shuffle(via)
            members = [("from", start), *(("via", one) for one in via or [points[1]]), ("to", end)]
            value = "only_straight_on" if is_only else "no_left_turn"
            relations.append((f"type=restriction {SCOPES[scope].format(value)}", *members))
            restrictions.append((is_only, scope, points))
    tagged = [(kind + ONE_WAYS[one_way], a, b) for kind, one_way, a, b in ways]
    write_map(path, tagged, [(NODES[kind], point) for point, kind in nodes.items()], relations)
    return ways, nodes, restrictions


def random_spots(rng, ways):
    """Some are junctions, and two are on one way."""
    chosen = rng.sample(ways, 6)
    shares = [0, 0, 0, *(rng.uniform(0.1, 0.9) for _ in range(4))]
    return [
        (a, b, share) for (_, _, a, b), share in zip([*chosen, chosen[-1]], shares, strict=True)
    ]


def anchors_of(roads, spots):
    positions = [
        at(*(p + share * (q - p) for p, q in zip(a, b, strict=True))) for a, b, share in spots
    ]
    return Linker(roads.streets, 0 * roads.streets.link_penalty).anchors(*np.transpose(positions))


def check(router, plain, spots, anchors, expected):
    limit, points = 100_000, {at(*point)[::-1]: point for point in {*sum(plain.speed, ())}}
    forwards = RoadTargets(router, anchors).seconds(anchors, limit)
    assert (forwards == RoadTargets(router, anchors, True).seconds(anchors, limit).T).all()
    assert ((forwards == NEVER) == np.isinf(expected)).all()
    assert (abs(forwards - 0.5 - expected)[forwards < NEVER] < 0.7).all()
    within = RoadTargets(router, anchors).seconds(anchors, 90)
    assert (within == np.where(forwards <= 90, forwards, NEVER)).all()
    for (i, j), seconds in np.ndenumerate(forwards):
        route = router.route(anchors[i].tolist(), anchors[j].tolist(), limit)
        assert (route.seconds if route else NEVER) == seconds
        if route and route.pieces and not (spots[i][2] or spots[j][2]):
            line = line_of(router.roads.streets, route.pieces)
            passed = [points[point] for point in (line[0], *line[1::2])]
            assert (passed[0], passed[-1]) == (spots[i][0], spots[j][0])
            assert abs(plain.seconds_along(passed) - expected[i, j]) < 0.2


def test_every_search_finds_the_quickest_legal_route(tmp_path):
    seen = Counter()
    for seed in range(MAPS):
        rng = random.Random(seed)
        ways, nodes, restrictions = random_map(rng, tmp_path / "map.osm")
        roads, spots = roads_of(tmp_path / "map.osm"), random_spots(rng, ways)
        at_nodes = [one for one in restrictions if len(one[2]) == 3]
        for mode, stress in (("car", 4), ("bike", rng.choice([1, 3, 4, 4]))):
            plain, *laxer = (
                PlainRoads(ways, nodes, own, mode, stress) for own in (restrictions, at_nodes, [])
            )
            expected, without_via_ways, free = (
                np.array([own.seconds(spot, spots) for spot in spots]) for own in (plain, *laxer)
            )
            router, anchors = router_of(roads, mode, stress), anchors_of(roads, spots)
            check(router, plain, spots, anchors, expected)
            router.contractor.work(0)  # one step of it, so that it is resumed
            router.contractor.work(math.inf)
            assert router.searches(1, False).hierarchy is router.contractor.hierarchy
            check(router, plain, spots, anchors, expected)
            seen[mode, "routes"] += np.isfinite(expected).sum()
            seen[mode, "none"] += (expected == math.inf).sum()
            seen[mode, "via ways"] += (expected > without_via_ways + 1).sum()
            seen[mode, "via nodes"] += (without_via_ways > free + 1).sum()
    assert len(seen) == 8 and min(seen.values()) >= MAPS // 2, seen
