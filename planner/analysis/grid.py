"""A regular grid of cells, in degrees, for isochrones and for default origins."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.engine.arrays import Array, FloatArray
from planner.errors import QueryError
from planner.geo import METRES_PER_DEGREE, great_circle

PAIRS_AT_ONCE = 1 << 17


class Tile(NamedTuple):
    """A square of cells."""

    row: int
    column: int
    side: int

    def cells(self, numbers: Array) -> Array:
        """[cell, (row, column)] of the cells with these numbers within the tile."""
        return np.stack((self.row + numbers // self.side, self.column + numbers % self.side), 1)


class CellPairs(NamedTuple):
    """Points and the cells in their reach, in order of point."""

    point: Array
    cell: Array  # its number within the tile
    metres: FloatArray  # in a straight line


class Grid:
    """The cells whose centres are within `reach` metres of some points.

    It is worked through in tiles, so that memory does not grow with the area. Longitudes may run
    past 180, and must not jump there.
    """

    def __init__(
        self,
        lat: FloatArray,
        lon: FloatArray,
        reach: float,
        size: float,
        square_at: float | None = None,
    ) -> None:
        """The cells are square at the latitude `square_at`, by default the points' median."""
        self._lat, self._lon, self._reach = lat, lon, reach
        narrowing = np.cos(np.radians(np.median(lat) if square_at is None else square_at))
        self.step = np.array([size / METRES_PER_DEGREE, size / METRES_PER_DEGREE / narrowing])
        widening = narrowing / np.cos(np.radians(min(np.abs(lat).max(), 85)))
        self._radius = np.array([int(reach / size) + 1, int(reach / size * widening) + 1])
        if len(lat) * np.prod(2.0 * self._radius + 1) > 50 * limits.GRID_POINTS:
            raise QueryError(
                f"A grid of {size:g} m is too fine here. Raise `cell`, or lower `max_access`."
            )
        self._own = np.rint(np.stack((lat, lon), axis=1) / self.step).astype(np.int64)

    def tiles(self, side: int) -> list[Tile]:
        low, high = (self._own - self._radius) // side, (self._own + self._radius) // side
        found = {
            (row, column)
            for top, left, bottom, right in np.unique(np.hstack((low, high)), axis=0).tolist()
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
        }
        return [Tile(row * side, column * side, side) for row, column in sorted(found)]

    def pairs(self, tile: Tile) -> Iterator[CellPairs]:
        """For a few points at a time."""
        corner = np.array([tile.row, tile.column])
        low = np.maximum(self._own - self._radius - corner, 0)
        high = np.minimum(self._own + self._radius - corner + 1, tile.side)
        near = np.flatnonzero((low < high).all(axis=1))
        height, width = np.minimum(2 * self._radius + 1, tile.side)
        offsets = np.mgrid[:height, :width].reshape(2, 1, -1)
        count = max(PAIRS_AT_ONCE // (height * width), 1)
        for start in range(0, len(near), count):
            some = near[start : start + count]
            row, column = low[some].T[..., None] + offsets
            centres = (tile.row + row) * self.step[0], (tile.column + column) * self.step[1]
            metres = great_circle(self._lat[some, None], self._lon[some, None], *centres)
            fits = (metres <= self._reach) & (row < tile.side) & (column < tile.side)
            if fits.any():
                point = some[np.nonzero(fits)[0]]
                yield CellPairs(point, (row * tile.side + column)[fits], metres[fits])

    def cells(self) -> Array:
        """[cell, (row, column)], row by row."""
        found = [np.zeros((0, 2), dtype=np.int64)]
        for tile in self.tiles(256):
            is_near = np.zeros(tile.side**2, dtype=bool)
            for pairs in self.pairs(tile):
                is_near[pairs.cell] = True
            found.append(tile.cells(np.flatnonzero(is_near)))
        cells = np.concatenate(found)
        return cells[np.lexsort(cells.T[::-1])]
