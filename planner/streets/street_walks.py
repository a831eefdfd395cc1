"""The lengths and the geometry of walks on streets, in metres and degrees."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import Array, FloatArray, IntArray, ints
from planner.engine.loading import load_kernels
from planner.engine.streets.grid import ANCHOR_SIZE
from planner.engine.streets.network import FOOT, WHEELCHAIR, Direction, Streets
from planner.engine.streets.search import EVERY_EDGE
from planner.engine.structures.buffers import NEVER
from planner.geo import METRES_PER_DEGREE

if TYPE_CHECKING:
    from planner.engine.streets.search import StreetSearch
    from planner.streets.lines import Piece

MAX_LINK_METRES = 300  # a position farther from any street is outside the map
MAX_WALK_METRES = 1_000_000


class Linker:
    """Links positions to edges. `penalty` is by edge, as in `Streets.link_penalty`."""

    def __init__(self, streets: Streets, penalty: IntArray) -> None:
        kernels = load_kernels("planner.engine.streets")
        self._grid = kernels.Grid(streets, penalty, METRES_PER_DEGREE / 1e5)

    def anchors(self, lat: ArrayLike, lon: ArrayLike, metres: int = MAX_LINK_METRES) -> IntArray:
        """[position, ANCHOR_SIZE]: where each is linked to a street within `metres`."""
        north, east = (np.ascontiguousarray(degrees, dtype=np.float64) for degrees in (lat, lon))
        anchors = np.zeros((len(north), ANCHOR_SIZE), dtype=np.int32)
        self._grid.attach(north.data, east.data, 100 * metres, anchors.reshape(-1).data)
        return anchors

    def anchor(self, lat: float, lon: float, metres: int = MAX_LINK_METRES) -> list[int]:
        anchor: list[int] = self._grid.attach_one(lat, lon, 100 * metres)
        return anchor


class StreetWalks(threading.local):
    """Calls the street kernels. Each thread gets its own scratch space."""

    def __init__(self, streets: Streets, wheelchair: bool) -> None:
        self._mode = WHEELCHAIR if wheelchair else FOOT
        self._linker = Linker(
            streets, streets.step_free_link_penalty if wheelchair else streets.link_penalty
        )
        self._search: StreetSearch = load_kernels("planner.engine.streets").StreetSearch(streets)

    def anchors(self, lat: ArrayLike, lon: ArrayLike) -> IntArray:
        return self._linker.anchors(lat, lon)

    def anchor(self, lat: float, lon: float) -> list[int]:
        return self._linker.anchor(lat, lon)

    def _face(self, direction: Direction) -> None:
        along, against = self._mode, self._mode << 1
        if direction is Direction.ANY:
            along = against = EVERY_EDGE
        elif direction is Direction.REVERSE:
            along, against = against, along
        self._search.use_access(along, against)

    def metres(
        self,
        starts: IntArray,
        limits: ArrayLike,
        start_of: Array,
        ends: IntArray,
        direction: Direction,
    ) -> FloatArray:
        """By end: the length of the walk from its start, or infinity past that start's limit.

        `starts` and `ends` are anchors, `limits` is by start, and `start_of` is by end.
        The ends of one start should follow each other, as they then share a search.
        """
        lengths, longest = np.empty(len(ends), dtype=np.int32), np.empty(len(starts), np.int32)
        longest[:] = np.minimum(limits, MAX_WALK_METRES) * 100
        given = starts, longest, ints(start_of), ends, lengths
        self._face(direction)
        self._search.measure(*(array.reshape(-1).data for array in given))
        return np.where(lengths == NEVER, np.inf, lengths / 100)

    def pieces(self, start: list[int], end: list[int], limit: float) -> list[Piece]:
        """From one anchor's street to the other's. Empty if there is no way."""
        self._face(Direction.FORWARD)
        return self._search.pieces(start, end, int(100 * limit))
