"""The tiles of the stored street map."""

import math

import pytest
from fastapi.testclient import TestClient

import planner
from planner.web.server.app import create_app
from planner.web.server.settings import Settings
from tests.notation import gtfs, write

ZOOM, X, Y = 15, 17112, 11113
TOWN = gtfs("1/t1 | A 08:00 | B 08:10", stops={"A": {"stop_lat": 49.995, "stop_lon": 8.006}})


def corner(x, y):
    """The lat and lon of a pixel of the tile."""
    across, down = (X + x / 512) / 2**ZOOM, (Y + y / 512) / 2**ZOOM
    return math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * down)))), 360 * across - 180


def osm(*ways):
    """Each way is its tags and its pixels."""
    pixels = list(dict.fromkeys(pixel for _, own in ways for pixel in own))
    nodes = [
        '<node id="{}" lat="{:.7f}" lon="{:.7f}"/>'.format(number, *corner(*pixel))
        for number, pixel in enumerate(pixels, 1)
    ]
    lines = [
        f'<way id="{number}">'
        + "".join(f'<nd ref="{pixels.index(pixel) + 1}"/>' for pixel in own)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        + "</way>"
        for number, (tags, own) in enumerate(ways, 1)
    ]
    return f'<osm version="0.6">{"".join(nodes + lines)}</osm>'


@pytest.fixture
def client(tmp_path):
    (streets := tmp_path / "map.osm").write_text(
        osm(
            ({"highway": "residential", "name": "Long Lane"}, [(400, 400), (100, 100)]),
            ({"highway": "residential", "name": "Stub"}, [(100, 100), (100, 90)]),
            ({"natural": "water"}, [(300, 20), (400, 20), (400, 120), (300, 20)]),
        )
    )
    planner.import_feed(write(tmp_path / "town", TOWN), streets=streets)
    return TestClient(create_app(Settings()))


def test_a_tile_has_its_shapes_in_pixels_and_a_place_for_each_name_that_fits(client):
    response = client.get(f"/map/{ZOOM}/{X}/{Y}")
    water, streets = response.json()["shapes"]
    assert (water["layer"], streets["kind"]) == ("water", "minor")
    assert "1600 1600 400 400" in streets["path"]
    (name,) = response.json()["lines"]
    assert (name["name"], name["angle"], name["length"]) == ("Long Lane", 45, 424)
    assert (name["lat"], name["lon"]) == pytest.approx(corner(250, 250), abs=1e-6)
    unchanged = client.get(response.url, headers={"If-None-Match": response.headers["ETag"]})
    assert unchanged.status_code == 304
    assert client.get("/map/3/0/0").json() == {"shapes": [], "places": [], "lines": []}
    for tile in ("0/1/0", "19/0/0", "-1/0/0", "a/b/c", f"{'9' * 5000}/0/0"):
        assert client.get(f"/map/{tile}").status_code == 404


def test_a_feed_without_a_map_has_no_tiles(tmp_path):
    client = TestClient(create_app(Settings([str(write(tmp_path / "town", TOWN))])))
    assert client.get("/map/0/0/0").json()["message"] == "This feed has no street map."
    assert "data-street-box" not in client.get("/").text
