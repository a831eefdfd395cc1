import json
import math
import random

import osmium
import pytest
import shapely

from planner.atlas.map_view import Box, map_view, pixel_degrees, tile_box, to_geojson
from tests.atlas.maps import Map, read_atlas
from tests.street_maps import METRES_PER_DEGREE, at


def box(west, south, east, north):
    return Box(*at(west, south)[::-1], *at(east, north)[::-1])


WHOLE = box(-9000, -9000, 9000, 9000)


@pytest.fixture
def town():
    town = Map()
    town.way("highway=primary|name=High Street", (-1000, -1000), (0, -1000), (1000, -1000))
    return town


def covers(view, kind, east, north):
    point = shapely.Point(at(east, north)[::-1])
    return any(one.kind == kind and one.geometry.contains(point) for one in view)


def test_each_zoom_has_its_classes_and_names(town, tmp_path):
    town.way("highway=residential|name=Side Street", (0, -1000), (0, 0))
    town.way("highway=footway", (0, 0), (100, 0))
    town.way("railway=rail", (-500, 500), (500, 500))
    town.way("railway=subway|tunnel=yes", (-500, 600), (500, 600))
    town.way("waterway=river|name=Alder", (-500, 700), (500, 700))
    town.area("leisure=park|name=Green", 100, 100, 400, 400)
    town.area("natural=water", 200, 200, 210, 210)
    town.node("place=town|name=Newtown", (50, 50))
    basemap = town.atlas(tmp_path).basemap

    def drawn(zoom):
        return [(one.kind, one.name) for one in map_view(basemap, WHOLE, zoom)]

    assert drawn(9) == [("river", ""), ("primary", ""), ("rail", ""), ("town", "Newtown")]
    assert drawn(16) == [
        *(("park", "Green"), ("water", ""), ("river", "Alder"), ("path", "")),
        *(("minor", "Side Street"), ("primary", "High Street"), ("rail", "")),
        *(("town", "Newtown"), ("place", "Green")),
    ]


def test_a_multipolygon_is_joined_from_its_ways_and_keeps_its_island(town, tmp_path):
    halves = [town.way("", (0, 0), corner, (900, 900)) for corner in ((900, 0), (0, 900))]
    island = town.area("", 300, 300, 600, 600)
    town.relation("type=multipolygon|natural=water", outer=halves, inner=[island])
    view = map_view(town.atlas(tmp_path, copies=2).basemap, WHOLE, 15)
    wet = [covers(view, "water", east, 450) for east in (-100, 100, 450, 800)]
    assert wet == [False, True, False, True]


def test_a_river_that_the_extract_cuts_lies_between_its_banks(town, tmp_path):
    banks = [town.way("", None, (0, y), (400, y + 50), (900, y), None) for y in (0, 200)]
    town.relation("type=multipolygon|natural=water", outer=[*banks, ("way", 999)])
    view = map_view(town.atlas(tmp_path).basemap, WHOLE, 15)
    assert [covers(view, "water", 400, north) for north in (25, 150, 300)] == [False, True, False]


@pytest.mark.parametrize("gap", [0, 40])
def test_the_sea_is_on_the_right_of_a_coast(town, tmp_path, gap):
    town.way("highway=path", (0, 1900), (0, 2000))
    town.way("natural=coastline", (900, 0), (gap, 100))
    town.way("natural=coastline", (0, 100), (-900, 0))
    town.area("natural=coastline", -200, 800, 200, 1200)
    view = map_view(town.atlas(tmp_path).basemap, WHOLE, 15)
    points = (0, -500), (20, 500), (0, 1000), (950, 1500)
    assert [covers(view, "sea", *point) for point in points] == [False, True, False, True]


def test_coasts_that_contradict_each_other_are_drawn_as_lines(town, tmp_path):
    for north in (0, 500):
        town.way("natural=coastline", (1000, north), (-1000, north))
    town.way("highway=path", (0, 1900), (0, 2000))
    kinds = {one.kind for one in map_view(town.atlas(tmp_path).basemap, WHOLE, 15)}
    assert kinds == {"coast", "path", "primary"}


def test_an_outline_that_crosses_itself_or_has_no_area_does_no_harm(town, tmp_path):
    town.way("natural=water|name=Bow", (0, 0), (400, 400), (400, 0), (0, 400), (0, 0))
    town.way("leisure=park|name=Flat", (0, 900), (100, 900), (200, 900), (0, 900))
    view = map_view(town.atlas(tmp_path).basemap, WHOLE, 16)
    assert covers(view, "water", 50, 200) and covers(view, "water", 350, 200)
    assert "park" not in {one.kind for one in view}


def test_a_view_has_what_lies_in_its_box_within_half_a_pixel(tmp_path):
    rng, town, lines = random.Random(1), Map(), {}
    for number in range(300):
        east, north = rng.randrange(-5000, 5000), rng.randrange(-5000, 5000)
        points = [(east + 40 * step, north + rng.randrange(30)) for step in range(12)]
        town.way(f"highway=residential|name={number}", *points)
        lines[str(number)] = shapely.LineString([at(*point)[::-1] for point in points])
    basemap, compared = town.atlas(tmp_path).basemap, 0
    for _ in range(20):
        east, north = rng.randrange(-5000, 3000), rng.randrange(-5000, 3000)
        wanted = box(east, north, east + 2000, north + 2000)
        cut = {name: line.intersection(shapely.box(*wanted)) for name, line in lines.items()}
        view = {one.name: one.geometry for one in map_view(basemap, wanted, 14)}
        assert view.keys() == {name for name, line in cut.items() if line.length}
        for name, line in view.items():
            assert line.hausdorff_distance(cut[name]) <= pixel_degrees(14) / 2
            compared += 1
    assert compared > 200


@pytest.mark.parametrize("most", [60, 200])
def test_a_full_view_drops_the_least_important(town, tmp_path, most):
    for north in range(150):
        town.way("highway=footway", (0, 10 * north), (100, 10 * north))
    shore = [
        (2000 + (900 + n % 2 * 30) * math.cos(n / 80), 900 * math.sin(n / 80)) for n in range(500)
    ]
    town.way("natural=water", *shore, shore[0])
    view = map_view(town.atlas(tmp_path).basemap, WHOLE, 16, max_points=most)
    assert most - 2 <= sum(shapely.get_num_coordinates(one.geometry) for one in view) <= most
    assert [one.kind for one in view] == ["water", "path", "primary"]


def test_tiles_and_geojson(town, tmp_path):
    town.area("natural=water", 0, -900, 400, -500)
    town.node("place=village|name=<b>", (50, -50))
    basemap = town.atlas(tmp_path).basemap
    assert tile_box(1, 1, 0) == pytest.approx((0, 0, 180, 85.0511), abs=1e-4)
    assert map_view(basemap, tile_box(12, 0, 0), 12) == []
    view = map_view(basemap, tile_box(12, 2161, 2048), 12)
    features = json.loads(json.dumps(to_geojson(view, 12)))["features"]
    assert features[-1]["properties"] == {"layer": "label", "kind": "village", "name": "<b>"}
    assert len(features) == 3
    for feature, exact in zip(features, view, strict=True):
        error = shapely.geometry.shape(feature["geometry"]).hausdorff_distance(exact.geometry)
        assert error * METRES_PER_DEGREE < 4


def test_a_map_with_nothing_to_draw_or_name(tmp_path):
    bare = Map()
    bare.way("highway=corridor", (0, 0), (100, 0))
    assert map_view(bare.atlas(tmp_path).basemap, WHOLE, 16) == []


@pytest.mark.parametrize("form", ["pbf", "pbf,locations_on_ways=true", "opl"])
def test_every_form_of_file_gives_the_same_shapes(town, tmp_path, form):
    town.way("highway=path", (0, 0), (50, 0), None, (90, 0), (99, 9))
    town.relation("type=multipolygon|natural=water", outer=[town.area("", 0, 100, 300, 400)])
    expected = map_view(town.atlas(tmp_path).basemap, WHOLE, 16)
    target = osmium.io.File(str(tmp_path / "other"), form)
    with osmium.SimpleWriter(target) as writer:
        for one in osmium.FileProcessor(str(tmp_path / "map.osm")).with_locations():
            if not (one.is_node() and "locations" in form):
                writer.add(one)
    assert map_view(read_atlas(tmp_path / "other").basemap, WHOLE, 16) == expected
    assert [one.kind for one in expected] == ["water", "path", "primary"]
