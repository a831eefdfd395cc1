"""Maps with careless geometry and tags must not stop an import, a view or a search."""

import os
import random

import pytest

from planner.atlas.map_view import Box, map_view, to_geojson
from planner.places.gazetteer.finder import MapFinder
from tests.atlas.maps import Map
from tests.street_maps import at

TAGS = (
    *("natural=water", "natural=coastline", "leisure=park", "highway=primary", "building=yes"),
    *("place=town", "place=suburb", "boundary=administrative|admin_level=8", "population=many"),
    *("name=Old Road", "name=?", "name= ", "name=1", "alt_name=;;", "addr:street=Old Road"),
    *("addr:housenumber=1", "addr:housenumber=9", "addr:housenumber=?", "addr:place=-"),
    *("addr:interpolation=all", "addr:interpolation=alphabetic", "addr:city=Town"),
)
SEEDS = int(os.environ.get("PLANNER_TEST_EXAMPLES", "100")) // 10


def odd_map(rng):
    town, ways = Map(), []

    def tags():
        return "|".join({tag.partition("=")[0]: tag for tag in rng.sample(TAGS, 4)}.values())

    def point():
        return rng.choice((0, 0.01, 100, 200, 300, 40_000)), rng.choice((0, 100, 200, 300))

    town.way("highway=corridor", (0, 0), (100, 0))
    for _ in range(rng.randrange(25)):
        points = [point() if rng.random() < 0.95 else None for _ in range(rng.randrange(7))]
        ways.append(town.way(tags(), *points, *points[: rng.randrange(2)]))
        town.node(tags(), (point()[0], rng.randrange(300)))
    for _ in range(rng.randrange(6)):
        kind = rng.choice(("multipolygon", "boundary", "associatedStreet"))
        town.relation(f"type={kind}|{tags()}", outer=rng.sample(ways, min(len(ways), 3)))
    return town


@pytest.mark.parametrize("seed", [*range(SEEDS), 453])  # the last has a sliver
def test_an_odd_map_is_drawn_within_the_box_and_searched(tmp_path, seed):
    rng = random.Random(seed)
    atlas = odd_map(rng).atlas(tmp_path)
    for zoom in (3, 12, 19):
        east, north = rng.choice((-50, 0, 100)), rng.choice((-50, 0, 100))
        box = Box(*at(east, north)[::-1], *at(east + 200, north + 200)[::-1])
        view = map_view(atlas.basemap, box, zoom)
        assert len(to_geojson(view, zoom)["features"]) == len(view)
        assert all(box.west <= one.geometry.bounds[0] <= box.east for one in view)
    finder = MapFinder(atlas.gazetteer, "UTC")
    for text in ("Old Road 1", "1", "town", "9 old"):
        assert len(finder.suggest(text, 3).places) <= 3
        assert all(place.name for place in finder.choose(text).places)
    assert len(finder.around(*at(0, 0), 3, ())) <= 3
