"""Where a layer's rows are: from its geometry or its columns, in longitude and latitude."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from planner.analysis.inputs.columns import is_missing, is_mostly_numbers
from planner.analysis.inputs.layer import Layer, column_named, gis_library
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray
from planner.errors import FeedError
from planner.tables.header import plain_name
from planner.tables.table import Table
from planner.tables.user_tables import finite_numbers, refuse_row
from planner.text import printable, quoted

LATS = ("lat", "latitude", "stop_lat", "y")
LONS = ("lon", "lng", "long", "longitude", "stop_lon", "x")
GEOMETRIES = ("geometry", "wkt", "geom", "the_geom")
# Two columns are a position if their names differ only like this, as POINT_Y and POINT_X do.
_NORTH_AND_EAST = (
    *(("latitude", "longitude"), ("latitud", "longitud"), ("breite", "laenge")),
    *(("lat", "lon"), ("lat", "lng"), ("lat", "long")),
    *(("northing", "easting"), ("north", "east"), ("y", "x")),
)
_IS_DEGREES = re.compile(r".*(CRS:?84|EPSG:+4326)|4326|WGS ?84", re.I)


class Axes(NamedTuple):
    """The names of the columns of a position."""

    north: str
    east: str


class Positions(NamedTuple):
    lat: FloatArray
    lon: FloatArray
    zones: Array | None = None  # the shapes, if any is more than a point


def find_axes(table: Table) -> Axes | None:
    north, east = column_named(table, *LATS), column_named(table, *LONS)
    if north and east:
        return Axes(north, east)
    plain = {plain_name(name): name for name in table.columns}
    for one, other in _NORTH_AND_EAST:
        for name, own in plain.items():
            for match in re.finditer(one, name):
                twin = plain.get(name[: match.start()] + other + name[match.end() :])
                if twin and is_mostly_numbers(table[own]) and is_mostly_numbers(table[twin]):
                    return Axes(own, twin)
    return None


def with_text_shapes(layer: Layer) -> Layer:
    """A column of WKT becomes the layer's shapes."""
    name = column_named(layer.table, *GEOMETRIES)
    if layer.shapes is not None or name is None:
        return layer
    shapes = shapely.from_wkt([text or None for text in layer.table[name].texts()], "ignore")
    return layer if shapely.is_missing(shapes).all() else layer._replace(shapes=shapes)


def shapes_in_degrees(layer: Layer, crs: str | None) -> Array:
    """`crs` is for a layer that states none."""
    assert layer.shapes is not None
    shapes = shapely.transform(layer.shapes, _to_degrees(layer.crs or crs))
    west, south, east, north = shapely.bounds(shapes).T
    is_off = (np.maximum(-south, north) > 90) | (np.maximum(-west, east) > 360)
    if is_off.any():
        _refuse_position(layer.table, int(is_off.argmax()), "its geometry is", layer.crs or crs)
    return shapes


def of_shapes(layer: Layer, crs: str | None) -> Positions:
    """A zone is at its centroid, or at a point inside it if the centroid is not."""
    shapes = shapes_in_degrees(layer, crs)
    if (is_absent := shapely.is_missing(shapes) | shapely.is_empty(shapes)).any():
        refuse_row(
            layer.table, int(is_absent.argmax()), "it has no geometry. Add it, or delete it."
        )
    are_zones = bool(shapely.get_dimensions(shapes).any())
    points = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapely.make_valid(shapes), points)
    points[outside] = shapely.point_on_surface(shapes[outside])
    lon, lat = shapely.get_coordinates(points).T
    if are_zones or layer.crs or crs:
        lon, lat = lon.round(7), lat.round(7)
    return Positions(lat, unwrapped(lon, 0), shapes if are_zones else None)


def of_columns(table: Table, axes: Axes, crs: str | None) -> Positions:
    """Latitudes and longitudes stay as they are, so `crs` may be meant for another file."""
    for name in axes:
        if (blank := is_missing(table[name])).any():
            problem = f"{printable(name)} is blank. Give the position, or delete the row."
            refuse_row(table, int(blank.argmax()), problem)
    lat, lon = (finite_numbers(table, name, table[name], has_thousands=False) for name in axes)
    if crs and not ("lat" in axes.north.lower() and _is_on_earth(lat, lon).all()):
        lon, lat = _to_degrees(crs)(np.stack((lon, lat), axis=1)).round(7).T
    # Swapped ones get a notice of their own.
    if not (fits := _is_on_earth(lat, lon) | _is_on_earth(lon, lat)).all():
        row = int(fits.argmin())
        shown = " and ".join(f"{printable(name)} {quoted(table[name][row])}" for name in axes)
        _refuse_position(table, row, f"{shown} are", crs)
    return Positions(lat, unwrapped(lon, 0))


def _is_on_earth(lat: FloatArray, lon: FloatArray) -> Array:
    return (np.abs(lat) <= 90) & (np.abs(lon) <= 360)


def _refuse_position(table: Table, row: int, subject: str, crs: str | None) -> None:
    if crs:
        refuse_row(table, row, f"{subject} not on Earth in {quoted(crs)}. Check that, and `crs`.")
    refuse_row(
        table,
        row,
        f"{subject} not in degrees. If the positions are projected, give their coordinate system, "
        "as in `crs=EPSG:25832`.",
    )


def _to_degrees(crs: str | None) -> Callable[[FloatArray], FloatArray]:
    """For [point, (x, y)]."""
    if not crs or _IS_DEGREES.fullmatch(crs):
        return lambda points: points
    pyproj = gis_library("pyproj", f"The coordinate system {quoted(crs)}")
    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise FeedError(
            f"{quoted(crs)} is no known coordinate system. Give `crs` a code such as EPSG:25832."
        ) from None
    return lambda points: np.stack(transformer.transform(*points.T.tolist()), axis=1)
