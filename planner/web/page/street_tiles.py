"""The stored street map in square tiles, numbered as on web maps, for the page to draw."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import TypedDict

import numpy as np
import shapely

from planner.atlas.map_view import MapFeature, map_view, tile_box
from planner.engine.arrays import Array, FloatArray
from planner.model.atlas import Basemap

MAX_ZOOM = 18
PIXELS = 512  # of a tile's side, so it shows the detail of the next zoom
UNITS_PER_PIXEL = 4
MARGIN = 0.04  # as a share of the side, so that wide lines just outside a tile are drawn in it
STRAIGHT_PIXELS = 4  # how far a line may bend away under its name
SHORTEST_NAMED_PIXELS = 40
SPOTS_PER_NAME = 2


class Shape(TypedDict):
    layer: str
    kind: str
    path: str  # SVG path data, in quarters of a pixel from the tile's top left corner


class Label(TypedDict):
    kind: str
    name: str
    lat: float
    lon: float


class LineLabel(Label):
    """The middle of a straight stretch of a street or a river."""

    angle: int  # degrees, clockwise from east; from -90 to 90, so that the name is upright
    length: int  # pixels


class StreetTile(TypedDict):
    shapes: list[Shape]  # in drawing order
    places: list[Label]  # in both lists, the most important first
    lines: list[LineLabel]


def tile_numbers(text: str) -> tuple[int, int, int] | None:
    """Of `ZOOM/X/Y`, if there is such a tile."""
    if not re.fullmatch(r"\d\d?/\d{1,6}/\d{1,6}", text, re.ASCII):
        return None
    zoom, x, y = map(int, text.split("/"))
    return (zoom, x, y) if zoom <= MAX_ZOOM and max(x, y) < 1 << zoom else None


def street_tile(basemap: Basemap, zoom: int, x: int, y: int) -> StreetTile:
    plane = _TilePlane(zoom, x, y)
    paths: dict[tuple[str, str], list[str]] = {}
    places, lines = [], list[LineLabel]()
    for feature in map_view(basemap, tile_box(zoom, x, y, MARGIN), zoom + 1):
        layer, kind, name, geometry = feature
        if layer == "label":
            lon, lat = shapely.get_coordinates(geometry)[0].round(6).tolist()
            places.append(Label(kind=kind, name=name, lat=lat, lon=lon))
            continue
        paths.setdefault((layer, kind), []).extend(_path_data(geometry, plane))
        if name and layer in ("street", "waterway"):
            lines += _line_labels(feature, plane)
    shapes = [Shape(layer=key[0], kind=key[1], path="".join(own)) for key, own in paths.items()]
    return StreetTile(shapes=shapes, places=places, lines=lines[::-1])


class _TilePlane:
    """Between (lon, lat) and a tile's pixels, in the web Mercator projection."""

    def __init__(self, zoom: int, x: int, y: int) -> None:
        self._per_radian = PIXELS * 2**zoom / math.tau
        self._origin = PIXELS * (2**zoom / 2 - np.array([x, y]))

    def pixels(self, degrees: FloatArray) -> FloatArray:
        lon, lat = np.radians(degrees).T
        flat: FloatArray = np.stack((lon, -np.arcsinh(np.tan(lat))), axis=1) * self._per_radian
        return np.asarray(flat + self._origin)

    def degrees(self, pixel: FloatArray) -> tuple[float, float]:
        east, south = ((pixel - self._origin) / self._per_radian).tolist()
        return math.degrees(east), math.degrees(math.atan(math.sinh(-south)))


def _path_data(geometry: shapely.Geometry, plane: _TilePlane) -> Iterator[str]:
    parts: Array = shapely.get_parts(geometry)
    if isinstance(geometry, shapely.MultiPolygon):
        parts = shapely.get_rings(shapely.normalize(parts))  # so that holes wind the other way
    points = np.rint(plane.pixels(shapely.get_coordinates(parts)) * UNITS_PER_PIXEL)
    numbers = [str(number) for number in points.astype(int).ravel().tolist()]
    ends = (2 * np.cumsum(shapely.get_num_coordinates(parts))).tolist()
    for start, end in zip([0, *ends], ends, strict=False):
        yield "M" + " ".join(numbers[start:end])


def _line_labels(feature: MapFeature, plane: _TilePlane) -> Iterator[LineLabel]:
    """The longest straight stretches that have their middle in the tile, the longest last."""
    line = shapely.line_merge(shapely.transform(feature.geometry, plane.pixels))
    parts = shapely.get_parts(shapely.simplify(line, STRAIGHT_PIXELS, preserve_topology=False))
    points, part = shapely.get_coordinates(parts, return_index=True)
    steps, middles = np.diff(points, axis=0), (points[1:] + points[:-1]) / 2
    is_usable = (part[1:] == part[:-1]) & ((middles >= 0) & (middles < PIXELS)).all(axis=1)
    lengths = np.hypot(*steps.T) * is_usable
    for stretch in np.argsort(lengths)[-SPOTS_PER_NAME:].tolist():
        if lengths[stretch] >= SHORTEST_NAMED_PIXELS:
            lon, lat = plane.degrees(middles[stretch])
            angle = math.degrees(math.atan2(steps[stretch, 1], steps[stretch, 0]))
            yield LineLabel(
                kind=feature.kind,
                name=feature.name,
                lat=round(lat, 6),
                lon=round(lon, 6),
                angle=round((angle + 90) % 180 - 90),
                length=round(lengths[stretch]),
            )
