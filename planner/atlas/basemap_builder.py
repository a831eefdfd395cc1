"""The arrays of the map to draw, from the shapes that were read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.atlas.map_view import pixel_degrees
from planner.atlas.outlines import sea_within
from planner.atlas.reader import AtlasReader
from planner.atlas.styles import AREA, COAST, DETAIL_ZOOM, SEA, STYLE_OF_KIND, STYLES
from planner.engine.arrays import Array, first_of, ints
from planner.model.atlas import BLOCK, Basemap, units
from planner.model.texts import Texts

MIN_AREA_PIXELS = 4  # across, for an area to be drawn
_STYLE_ZOOMS = np.array([style.zoom for style in STYLES])


class Label(NamedTuple):
    name: str
    kind: str  # of its style
    lon: float
    lat: float
    weight: float  # among labels of one zoom, the heavier comes first


class _Shapes(NamedTuple):
    """Each field is by shape."""

    geometry: Array
    style: Array
    zoom: Array
    name: Array
    weight: Array


def build_basemap(read: AtlasReader, labels: Sequence[Label]) -> Basemap:
    land = _joined([_lines(read), _areas(read), _labels(read, labels)])
    shapes = _joined([land, _coast(read, land)]) if read.coastlines else land
    bounds = units(shapely.bounds(shapes.geometry))
    order = np.lexsort((_z_order(bounds), shapes.zoom))
    shapes, bounds = _Shapes(*(field[order] for field in shapes)), bounds[order]
    used, name = np.unique(shapes.name, return_inverse=True)
    texts, blocks = list(read.texts), np.arange(0, len(bounds), BLOCK)
    parts, owner = _parts(shapes.geometry)
    points, part = shapely.get_coordinates(parts, return_index=True)
    return Basemap(
        style=shapes.style.astype(np.uint8),
        zoom=shapes.zoom.astype(np.uint8),
        rank=ints(np.argsort(np.lexsort((-shapes.weight, shapes.zoom)))),
        name=ints(name),
        names=Texts.of(texts[number] for number in used.astype(int).tolist()),
        bounds=bounds,
        block_bounds=np.hstack(
            (np.minimum.reduceat(bounds[:, :2], blocks), np.maximum.reduceat(bounds[:, 2:], blocks))
        ),
        first_part=first_of(owner, len(bounds)),
        first_point=first_of(part, len(parts)),
        points=units(points),
    )


def _joined(groups: list[_Shapes]) -> _Shapes:
    return _Shapes(*map(np.concatenate, zip(*groups, strict=True)))


def _objects(geometries: object) -> Array:
    return np.asarray(geometries, dtype=object)


def _lines(read: AtlasReader) -> _Shapes:
    """Ways of one style and name are joined, so that a line is long enough to simplify or name."""
    points, owner, rows = read.lines.arrays()
    groups, group = np.unique(rows, axis=0, return_inverse=True)
    lines, order = _objects(shapely.linestrings(points, indices=owner)), np.argsort(group.ravel())
    grouped = shapely.multilinestrings(lines[order], indices=group.ravel()[order])
    lines, group = shapely.get_parts(shapely.line_merge(grouped), return_index=True)
    style, zoom, name = groups[group].T
    return _Shapes(lines, style, zoom, name, shapely.length(lines))


def _areas(read: AtlasReader) -> _Shapes:
    points, owner, rows = read.rings.arrays()
    simple = shapely.make_valid(shapely.polygons(shapely.linearrings(points, indices=owner)))
    areas = np.concatenate((_objects(simple), _objects([one[0] for one in read.multipolygons])))
    rows = np.vstack((rows, ints([one[1:] for one in read.multipolygons]).reshape(-1, 2)))
    for _ in range(2):  # a collection may hold a multipolygon
        areas, owner = shapely.get_parts(areas, return_index=True)
        rows = rows[owner]
    has_area = shapely.area(areas) > 0
    return _sized(areas[has_area], *rows[has_area].T)


def _sized(areas: Array, style: Array, name: Array) -> _Shapes:
    across = np.sqrt(shapely.area(areas))
    zoom = np.ceil(np.log2(MIN_AREA_PIXELS * pixel_degrees(0) / across))
    return _Shapes(areas, style, np.clip(zoom, _STYLE_ZOOMS[style], DETAIL_ZOOM), name, across)


def _coast(read: AtlasReader, land: _Shapes) -> _Shapes:
    """The sea in the box around everything else, or else the coastlines themselves."""
    lines = _objects([shapely.LineString(line) for line in read.coastlines])
    extent = shapely.total_bounds(np.concatenate((land.geometry, lines)))
    south, north, west, east = read.box
    frame = [*np.maximum(extent[:2], (west, south)), *np.minimum(extent[2:], (east, north))]
    sea, unnamed = sea_within(frame, read.coastlines), read.texts[""]
    if sea is not None:
        return _sized(sea, np.full(len(sea), SEA), np.full(len(sea), unnamed))
    lines = shapely.get_parts(shapely.clip_by_rect(lines, *frame))
    style, zoom, name = (np.full(len(lines), value) for value in (COAST, 0, unnamed))
    return _Shapes(lines, style, zoom, name, shapely.length(lines))


def _labels(read: AtlasReader, labels: Sequence[Label]) -> _Shapes:
    """A label outranks the lines and areas of its zoom."""
    style = ints([STYLE_OF_KIND[label.kind] for label in labels])
    points = shapely.points(np.array([(one.lon, one.lat) for one in labels]).reshape(-1, 2))
    name = ints([read.texts[label.name] for label in labels])
    weight = 360 + np.array([label.weight for label in labels])
    return _Shapes(_objects(points), style, _STYLE_ZOOMS[style], name, weight)


def _z_order(bounds: Array) -> Array:
    """A key by which shapes that are close together mostly sort close together."""
    corner = bounds[:, :2].astype(np.int64) + (1 << 31) >> 12
    key = np.zeros(len(bounds), dtype=np.int64)
    for bit in range(20):
        key |= (corner[:, 0] >> bit & 1) << 2 * bit | (corner[:, 1] >> bit & 1) << 2 * bit + 1
    return key


def _parts(geometry: Array) -> tuple[Array, Array]:
    """The points, lines and rings, and the shape of each."""
    rings, ring_owner = shapely.get_rings(geometry, return_index=True)
    others = np.flatnonzero(shapely.get_dimensions(geometry) != AREA)
    owner = np.concatenate((ring_owner, others))
    order = np.argsort(owner, kind="stable")
    return np.concatenate((rings, geometry[others]))[order], owner[order]
