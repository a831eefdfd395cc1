"""Published feeds with their street maps."""

import random
from itertools import pairwise

import networkx as nx
import osmium
import pytest
import shapely

import planner
from planner.streets.tags import CLOSED, node_rule, way_rule
from tests.analysis.test_travel_times import assert_cells_are_journeys
from tests.street_maps import PlainStreets, line_metres, metres_between

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

AT = "2016-11-23 08:00"
# On either bank of the Rhine, 1.5 km upstream of the bridge between the two city centres.
LINDENHOF, PARKINSEL = (49.4700, 8.4655), (49.4700, 8.4560)


@pytest.fixture(scope="module")
def mannheim(shared, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_HOME", str(tmp_path_factory.mktemp("home")))
        feeds = shared / "feeds"
        return planner.import_feed(
            feeds / "mannheim-rnv.zip", streets=feeds / "mannheim-rnv.osm.pbf"
        )


@pytest.fixture(scope="module")
def ways(shared):
    """The walkable ways, and which are bridges. A closed gate is a new node each time."""
    found, closed = [], set()
    things = osmium.FileProcessor(shared / "feeds/mannheim-rnv.osm.pbf").with_locations()
    for thing in things.with_filter(osmium.filter.EmptyTagFilter()):
        if thing.is_node() and node_rule(thing.tags) == (CLOSED, False):
            closed.add(thing.id)
        elif thing.is_way() and (rule := way_rule(thing.tags)) and rule.access:
            nodes = [(n.ref, (n.lat, n.lon)) if n.location.valid() else None for n in thing.nodes]
            pairs = filter(all, pairwise(nodes))
            own = [[(object() if n in closed else n, at) for n, at in pair] for pair in pairs]
            found.append((own, "bridge" in thing.tags))
    return found


def on_foot(timetable, origin, destination):
    found = timetable.journeys(origin, destination, AT, k=1, modes="ferry", max_access=6000)
    return found[0].legs[0]


@pytest.mark.slow
def test_the_rhine_is_crossed_by_a_bridge(mannheim, ways):
    leg = on_foot(mannheim, LINDENHOF, PARKINSEL)
    assert metres_between(LINDENHOF, PARKINSEL) < 700 and leg.metres > 3000 and not leg.approximate
    bridges = [[a[1][::-1], b[1][::-1]] for own, is_bridge in ways if is_bridge for a, b in own]
    shared_part = shapely.LineString(leg.coordinates) & shapely.MultiLineString(bridges).buffer(
        1e-6
    )
    assert sum(line_metres(part.coords) for part in shapely.get_parts(shared_part)) > 250
    (area,) = mannheim.isochrones(LINDENHOF, AT, "15m", modes="ferry")["geometry"]
    assert area.contains(shapely.Point(LINDENHOF[::-1]))
    assert area.distance(shapely.Point(PARKINSEL[::-1])) > 0.003


@pytest.mark.slow
def test_walks_agree_with_a_plain_dijkstra(mannheim, ways):
    segments = [segment for own, _ in ways for segment in own]
    graph = nx.Graph((a[0], b[0], {"weight": metres_between(a[1], b[1])}) for a, b in segments)
    parts = nx.connected_components(graph)
    big = set().union(*(p for p in parts if sum(d for _, d in graph.degree(p, "weight")) >= 10_000))
    near = (
        s for s in segments if s[0][0] in big and metres_between(s[0][1], (49.48, 8.478)) < 5000
    )
    plain, rng = PlainStreets(near), random.Random(1)
    for _ in range(25):
        origin, destination = (
            (rng.uniform(49.472, 49.488), rng.uniform(8.466, 8.49)) for _ in "ab"
        )
        leg = on_foot(mannheim, origin, destination)
        assert leg.metres == pytest.approx(plain.metres(origin, destination), abs=1.5)
        assert line_metres(leg.coordinates) == pytest.approx(leg.metres, abs=1.5)


def test_two_feeds_with_a_map_of_half_the_city(shared):
    feeds = [shared / f"feeds/porto-alegre-{mode}.zip" for mode in ("bus", "rail")]
    city = planner.import_feed(feeds, streets=shared / "feeds/porto-alegre.osm.pbf")
    assert 0.1 < city.info.stops_outside_map / city.info.stops < 0.9
    stops = random.Random(1).sample(list(city.stops()), 10)
    points, at = [(stop.lat + 0.001, stop.lon) for stop in stops], "2019-04-23 14:00"
    assert assert_cells_are_journeys(city, points, points, at, "3h") > 50
    legs = [leg for pair in pairwise(points) for j in city.journeys(*pair, at) for leg in j.legs]
    assert {leg.approximate for leg in legs if leg.mode == "walk"} == {False, True}
