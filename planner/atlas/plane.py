"""Finding what is near what, among many points at once."""

from __future__ import annotations

import math

import numpy as np
import shapely

from planner.engine.arrays import Array, locate
from planner.geo import METRES_PER_DEGREE

_CELL_BITS = 20  # of a cell's column or row; enough for cells of 40 m around the Earth
_NEIGHBOURS = (1, (1 << _CELL_BITS) - 1, 1 << _CELL_BITS, (1 << _CELL_BITS) + 1)


class Plane:
    """Distances in metres that are true at one latitude. Points are rows of lon and lat."""

    def __init__(self, lat: float) -> None:
        self._scale = np.array([math.cos(math.radians(lat)), 1]) * METRES_PER_DEGREE

    def metres(self, points: Array) -> Array:
        scaled: Array = points * self._scale
        return scaled

    def cells(self, points: Array, metres: float) -> Array:
        column, row = (self.metres(points + np.array([180, 90])) // metres).astype(np.int64).T + 1
        cells: Array = column << _CELL_BITS | row
        return cells

    def nearest(self, points: Array, others: Array) -> tuple[Array, Array]:
        """By point: the nearest of `others` and its distance; -1 and infinity without any."""
        found, distance = np.full(len(points), -1), np.full(len(points), np.inf)
        tree = shapely.STRtree(np.asarray(shapely.points(self.metres(others))))
        (own, other), metres = tree.query_nearest(
            shapely.points(self.metres(points)), return_distance=True, all_matches=False
        )
        found[own], distance[own] = other, metres
        return found, distance

    def clusters(self, group: Array, points: Array, metres: float) -> Array:
        """Numbers from 0. Points of one group in adjoining cells of this size share one."""
        keys = group.astype(np.int64) << 2 * _CELL_BITS | self.cells(points, metres)
        cells, cell = np.unique(keys, return_inverse=True)
        other = np.concatenate([locate(cells, cells + step) for step in _NEIGHBOURS])
        one, other = np.tile(np.arange(len(cells)), len(_NEIGHBOURS))[other >= 0], other[other >= 0]
        root = np.arange(len(cells))
        while (root[one] != root[other]).any():
            ends = root[one], root[other]
            np.minimum.at(root, np.maximum(*ends), np.minimum(*ends))
            while (root[root] != root).any():
                root = root[root]
        numbers: Array = np.unique(root, return_inverse=True)[1][cell]
        return numbers

    def centres(self, cluster: Array, points: Array, is_preferred: Array) -> Array:
        """By cluster: its point that is nearest to the mean, among the preferred if it has any."""
        flat, size = self.metres(points), np.bincount(cluster)
        mean = np.stack([np.bincount(cluster, axis) / size for axis in flat.T], axis=1)
        order = np.lexsort((np.linalg.norm(flat - mean[cluster], axis=1), ~is_preferred, cluster))
        centres: Array = order[np.cumsum(size) - size]
        return centres
