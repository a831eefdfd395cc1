"""Lines, isochrones and grids around the 180th meridian."""

import pytest
import shapely

from planner.antimeridian import line_geometry
from tests.notation import timetable

AT = "2026-03-04 08:00"
LONS = {"A": 179.97, "B": 179.999, "C": -179.97}


def ferry(turn=0):
    stops = {
        stop: {"stop_lat": -16.8, "stop_lon": round((lon + turn + 180) % 360 - 180, 6)}
        for stop, lon in LONS.items()
    }
    return timetable("1/t | A 08:05 | B 08:10 | C 08:20", stops=stops)


def test_a_line_is_cut_where_it_crosses():
    assert line_geometry([(179, 0), (-177, 4), (179, 8)])["coordinates"] == [
        [[179, 0], [180, 1]],
        [[-180, 1], [-177, 4], [-180, 7]],
        [[180, 7], [179, 8]],
    ]
    assert line_geometry([(1, 2), (3, 4)]) == {
        "type": "LineString",
        "coordinates": [[1, 2], [3, 4]],
    }


@pytest.mark.parametrize("window", [None, "3m"])
def test_an_isochrone_is_cut_and_keeps_its_area(window):
    here, away = (ferry(turn).isochrones("A", AT, "40m", window=window) for turn in (0, 90))
    shape = here["geometry"][0]
    assert shape.is_valid and (shape.bounds[0], shape.bounds[2]) == (-180, 180)
    assert shape.contains(shapely.Point(-179.997, -16.8))
    assert here["area_km2"][0] == pytest.approx(away["area_km2"][0], rel=0.02)


def test_a_grid_of_origins_stays_on_earth():
    lon = ferry().access(["C"], None, AT, cell=250)["lon"]
    assert lon.abs().between(179.9, 180).all() and lon.min() < -179.995
