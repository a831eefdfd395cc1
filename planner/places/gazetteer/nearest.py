"""The points of an index that are nearest to a position."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ranges
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.model.atlas import ROW_UNITS, UNITS_PER_DEGREE, PointIndex, point_key

FIRST_RADIUS = 100  # metres
MAX_RADIUS = 25_600  # beyond it a position is off the map
_MAX_LON = 180 * UNITS_PER_DEGREE


class Nearby(NamedTuple):
    metres: float
    item: int
    lat: float  # of the item's nearest point
    lon: float


def nearest(index: PointIndex, lat: float, lon: float, count: int) -> list[Nearby]:
    """Up to `count` items, each once, the nearest first."""
    radius = FIRST_RADIUS
    while len(found := _within(index, lat, lon, radius, count)) < count and radius < MAX_RADIUS:
        radius *= 2
    return found


def _within(index: PointIndex, lat: float, lon: float, radius: float, count: int) -> list[Nearby]:
    north = radius / METRES_PER_DEGREE
    east = north / math.cos(math.radians(min(abs(lat) + north, 89.9)))
    low, high = (int((lat + side * north) * UNITS_PER_DEGREE // ROW_UNITS) for side in (-1, 1))
    rows = np.arange(low, high + 1, dtype=np.int64)
    start, end = (
        index.key.searchsorted(point_key(rows, int(np.clip(edge, -_MAX_LON, _MAX_LON + 1))))
        for edge in ((lon - east) * UNITS_PER_DEGREE - 1, (lon + east) * UNITS_PER_DEGREE + 1)
    )
    points = ranges(start, end - start)
    lats = index.lat[points] / UNITS_PER_DEGREE
    lons = (index.key[points] - point_key(index.key[points] >> 32, 0)) / UNITS_PER_DEGREE
    metres = great_circle(lat, lon, lats, lons)
    order = np.argsort(metres, kind="stable")[: np.count_nonzero(metres <= radius)]
    items = index.item[points[order]]
    first = np.sort(np.unique(items, return_index=True)[1])[:count]
    columns = metres[order[first]], items[first], lats[order[first]], lons[order[first]]
    return [*map(Nearby._make, zip(*(column.tolist() for column in columns), strict=True))]
