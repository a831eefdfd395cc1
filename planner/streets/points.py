"""The points that walks start and end at, and the pairs of them that are close."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, ints, ranges
from planner.geo import METRES_PER_DEGREE, great_circle

PAIRS_AT_ONCE = 1 << 20


class LinkedPoints(NamedTuple):
    """Stops and coordinates, and where each is linked to a street."""

    lat: FloatArray  # by point, in degrees
    lon: FloatArray
    anchors: IntArray  # [point, 3] as in `StreetMap`, or [point, 0] without a map
    stop: IntArray  # by point; NONE for a coordinate

    def take(self, rows: Array | slice) -> LinkedPoints:
        return LinkedPoints(self.lat[rows], self.lon[rows], self.anchors[rows], self.stop[rows])

    @staticmethod
    def joined(*parts: LinkedPoints) -> LinkedPoints:
        return LinkedPoints(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class Targets(NamedTuple):
    """Points to walk to, indexed by latitude."""

    points: LinkedPoints
    northwards: IntArray  # the points that are targets, in order of latitude
    northwards_lat: FloatArray  # their latitudes

    @staticmethod
    def of(points: LinkedPoints) -> Targets:
        placed = np.flatnonzero(~np.isnan(points.lat))
        order = ints(placed[np.argsort(points.lat[placed], kind="stable")])
        return Targets(points, order, points.lat[order])


class Pairs(NamedTuple):
    """Pairs of points, grouped by start so that the pairs of one start share a search."""

    start: Array  # by pair: into the start points
    end: Array  # by pair: into the end points
    straight: FloatArray  # by pair: metres in a straight line

    @staticmethod
    def of(starts: LinkedPoints, ends: LinkedPoints, start: Array, end: Array) -> Pairs:
        """A pair with an unknown position has a straight line of length 0."""
        metres = great_circle(starts.lat[start], starts.lon[start], ends.lat[end], ends.lon[end])
        return Pairs(start, end, np.nan_to_num(metres))

    def take(self, rows: Array) -> Pairs:
        return Pairs(self.start[rows], self.end[rows], self.straight[rows])


def close_pairs(starts: LinkedPoints, targets: Targets, radius: float) -> Iterator[Pairs]:
    """The pairs within `radius` metres in a straight line, in batches that bound the memory."""
    reach = radius / METRES_PER_DEGREE + 1e-9
    first = np.searchsorted(targets.northwards_lat, starts.lat - reach)
    counts = np.searchsorted(targets.northwards_lat, starts.lat + reach) - first
    across = reach / np.cos(np.radians(np.minimum(np.abs(starts.lat) + reach, 90)))
    size = max(PAIRS_AT_ONCE // int(counts.max(initial=1) or 1), 1)
    for low in range(0, max(len(counts), 1), size):
        batch = slice(low, low + size)
        start = np.repeat(np.arange(len(counts), dtype=np.int32)[batch], counts[batch])
        end = targets.northwards[ranges(first[batch], counts[batch])]
        apart = np.abs(targets.points.lon[end] - starts.lon[start])
        close = np.flatnonzero(np.minimum(apart, 360 - apart) <= across[start])
        start, end = start[close], end[close]
        metres = great_circle(
            starts.lat[start], starts.lon[start], targets.points.lat[end], targets.points.lon[end]
        )
        yield Pairs(start[metres <= radius], end[metres <= radius], metres[metres <= radius])
