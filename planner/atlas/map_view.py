"""The shapes of the stored map that lie in a box, simplified for a zoom."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from planner.atlas.styles import AREA, LINE, POINT, STYLES
from planner.engine.arrays import Array, IntArray, ranges, run_starts
from planner.model.atlas import BLOCK, UNITS_PER_DEGREE, Basemap

if TYPE_CHECKING:
    from planner import json_types

TILE_PIXELS = 256
MAX_POINTS = 20_000
NAME_ZOOM = 14  # below it, lines and areas have no names
TOLERANCE_PIXELS = 0.5
LEAST_POINTS = 2  # that a shape is assumed to keep, when choosing how many to simplify
_DIMENSIONS = np.array([style.dimension for style in STYLES])


class Box(NamedTuple):
    """In degrees."""

    west: float
    south: float
    east: float
    north: float


class MapFeature(NamedTuple):
    layer: str  # these two are those of a style in styles.py
    kind: str
    name: str
    geometry: BaseGeometry  # in lon and lat: a Point, a MultiLineString or a MultiPolygon


def pixel_degrees(zoom: float) -> float:
    """Of longitude."""
    return 360 / TILE_PIXELS / math.pow(2, zoom)


def tile_box(zoom: int, x: int, y: int, margin: float = 0.0) -> Box:
    """Of a web map's tile. `margin` is added all round, as a share of its side."""

    def corner(column: float, row: float) -> tuple[float, float]:
        lat = math.atan(math.sinh(math.pi * (1 - 2 * row / 2**zoom)))
        return 360 * column / 2**zoom - 180, math.degrees(lat)

    return Box(*corner(x - margin, y + 1 + margin), *corner(x + 1 + margin, y - margin))


def map_view(
    basemap: Basemap, box: Box, zoom: float, max_points: int = MAX_POINTS
) -> list[MapFeature]:
    """In drawing order, with the labels last and the most important of them first.

    The features have at most `max_points` points together: the least important shapes are left out.
    """
    if not (box.west < box.east and box.south < box.north):
        return []
    shapes = _shapes_in(basemap, box, zoom)
    shapes = shapes[np.argsort(basemap.rank[shapes])[: max_points // LEAST_POINTS]]
    shrinking = math.cos(math.radians(min(abs(box.south + box.north) / 2, 85)))
    tolerance = TOLERANCE_PIXELS * pixel_degrees(zoom) * shrinking
    drawn = _simplified(_clipped(_geometries(basemap, shapes), box), tolerance, max_points)
    fits = np.cumsum(shapely.get_num_coordinates(drawn)) <= max_points
    parts, owner = shapely.get_parts(drawn[fits], return_index=True)
    shapes = shapes[owner]
    is_whole = shapely.get_dimensions(parts) == _DIMENSIONS[basemap.style[shapes]]
    is_whole &= ~shapely.is_empty(parts)
    return _features(basemap, shapes[is_whole], parts[is_whole], has_names=zoom >= NAME_ZOOM)


def _clipped(shapes: Array, box: Box) -> Array:
    try:
        clipped: Array = shapely.clip_by_rect(shapes, *box)
    except shapely.errors.GEOSException:  # the quick way fails on some slivers
        clipped = shapely.intersection(shapely.make_valid(shapes), shapely.box(*box))
    return clipped


def _simplified(shapes: Array, tolerance: float, max_points: int) -> Array:
    """One shape, such as the sea, is made coarser before it takes over half of all points."""
    drawn: Array = shapely.simplify(shapes, tolerance, preserve_topology=False)
    while (is_heavy := shapely.get_num_coordinates(drawn) > max(max_points // 2, 5)).any():
        tolerance *= 2
        drawn[is_heavy] = shapely.simplify(drawn[is_heavy], tolerance, preserve_topology=False)
    return drawn


def _shapes_in(basemap: Basemap, box: Box, zoom: float) -> IntArray:
    west, south, east, north = (degrees * UNITS_PER_DEGREE for degrees in box)

    def overlapping(bounds: Array) -> Array:
        is_across = (bounds[:, 0] <= east) & (bounds[:, 2] >= west)
        return np.flatnonzero(is_across & (bounds[:, 1] <= north) & (bounds[:, 3] >= south))

    count = int(np.searchsorted(basemap.zoom, np.uint8(min(max(zoom, 0), 255)), side="right"))
    starts = overlapping(basemap.block_bounds[: -(-count // BLOCK)]) * BLOCK
    shapes = ranges(starts, np.minimum(BLOCK, count - starts))
    return shapes[overlapping(basemap.bounds[shapes])]


def _geometries(basemap: Basemap, shapes: IntArray) -> Array:
    found = np.empty(len(shapes), dtype=object)
    dimensions = _DIMENSIONS[basemap.style[shapes]]
    for dimension in np.unique(dimensions).tolist():
        is_own = dimensions == dimension
        parts, shape = _members(basemap.first_part, shapes[is_own])
        rows, part = _members(basemap.first_point, parts)
        points = basemap.points[rows] / UNITS_PER_DEGREE
        if dimension == AREA:
            rings = np.asarray(shapely.linearrings(points, indices=part))
            found[is_own] = shapely.polygons(rings, indices=shape)
        elif dimension == LINE:
            found[is_own] = shapely.linestrings(points, indices=part)
        else:
            found[is_own] = shapely.points(points)
    return found


def _members(first: IntArray, groups: IntArray) -> tuple[IntArray, Array]:
    """The rows of some groups, and for each row the position of its group among them."""
    counts = first[groups + 1] - first[groups]
    return ranges(first[groups], counts), np.repeat(np.arange(len(groups)), counts)


def _features(basemap: Basemap, shapes: Array, parts: Array, has_names: bool) -> list[MapFeature]:
    """Lines or areas of one style and name become one feature."""
    style = basemap.style[shapes]
    is_label = _DIMENSIONS[style] == POINT
    group = np.where(is_label, basemap.rank[shapes], basemap.name[shapes] * has_names)
    order = np.lexsort((group, np.where(is_label, len(STYLES), style)))
    starts = np.flatnonzero(run_starts(style[order], group[order])).tolist()
    features = []
    for start, end in zip(starts, [*starts[1:], len(order)], strict=False):
        shape, own = shapes[order[start]], parts[order[start:end]]
        layer, kind, dimension, *_ = STYLES[basemap.style[shape]]
        name = basemap.names[basemap.name.item(shape)] if has_names or dimension == POINT else ""
        join: Callable[[Array], Any] = (
            shapely.multipolygons if dimension == AREA else shapely.multilinestrings
        )
        features.append(MapFeature(layer, kind, name, own[0] if dimension == POINT else join(own)))
    return features


def to_geojson(features: list[MapFeature], zoom: float) -> json_types.FeatureCollection:
    """With as many decimals as place a point within a fifth of a pixel."""
    decimals = min(max(math.ceil(-math.log10(pixel_degrees(zoom) / 5)), 0), 7)
    return {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "geometry": _rounded(geometry, decimals),
                "properties": {"layer": layer, "kind": kind, "name": name},
            }
            for layer, kind, name, geometry in features
        ],
    }


def _rounded(geometry: BaseGeometry, decimals: int) -> dict[str, object]:
    def lines(parts: Array) -> list[list[list[float]]]:
        points = shapely.get_coordinates(parts).round(decimals).tolist()
        ends = np.cumsum(shapely.get_num_coordinates(parts)).tolist()
        return [points[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    parts, kind = shapely.get_parts(geometry), geometry.geom_type
    if kind == "MultiPolygon":
        return {"type": kind, "coordinates": [lines(shapely.get_rings(part)) for part in parts]}
    return {"type": kind, "coordinates": lines(parts)[0][0] if kind == "Point" else lines(parts)}
