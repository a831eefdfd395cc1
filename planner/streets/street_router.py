"""Walks between positions: on streets where both ends are on a map, and else in straight lines."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import FloatArray, IntArray, Mask, ints
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER, NONE
from planner.geo import METRES_PER_DEGREE
from planner.model.feed import TransferModel
from planner.streets.points import LinkedPoints, Pairs, Targets

if TYPE_CHECKING:
    from planner.streets.street_walks import StreetWalks

# The first is lower, to allow for the detours that a straight line leaves out.
STRAIGHT_LINE_KMH, STREET_KMH = 3.6, 4.8
# A walk that must exist, as between two platforms, is searched for up to this multiple of the
# straight line, plus these metres.
DETOUR_FACTOR, DETOUR_METRES = 3, 500
# Two positions are adjacent if they are this close, or closer than one is to its street.
ADJACENT_METRES = 30
# A longer detour between adjacent positions means that the map lacks a crossing or a path.
ADJACENT_DETOUR_METRES = 150

Position: TypeAlias = tuple[float, float]  # latitude, longitude


class WalkLengths(NamedTuple):
    metres: FloatArray  # by pair; infinite where there is no way within the limit
    is_straight: Mask  # by pair: it is a straight line, and not on streets


def whole_seconds(seconds: FloatArray) -> IntArray:
    """Rounded up, but not for an error of floating point. Infinity becomes NEVER."""
    return ints(np.ceil(np.minimum(seconds - 1e-9, NEVER)))


class StreetRouter:
    """Finds walks between points. `speed` is in km/h, or None for the defaults above."""

    def __init__(
        self, transfer_model: TransferModel, speed: float | None, wheelchair: bool
    ) -> None:
        self._transfer_model, self._wheelchair = transfer_model, wheelchair
        self.straight_speed = (speed or STRAIGHT_LINE_KMH) / 3.6  # metres per second
        self.speed = (speed or STREET_KMH) / 3.6 if transfer_model.map else self.straight_speed
        self.streets: StreetWalks | None = None
        anchors = np.zeros((len(transfer_model.stops.lat), 0), dtype=np.int32)
        if transfer_model.map:
            from planner.streets import street_walks

            self.streets = street_walks.StreetWalks(transfer_model.map.streets, wheelchair)
            anchors = (
                transfer_model.map.step_free_anchors if wheelchair else transfer_model.map.anchors
            )
        self.has_one_ways = bool(transfer_model.map and transfer_model.map.streets.has_one_ways)
        self._has_no_street = lru_cache(maxsize=1 << 14)(self._lacks_street)
        stops, index = transfer_model.stops, transfer_model.index
        self.stops = LinkedPoints(
            stops.lat, stops.lon, anchors, np.arange(len(anchors), dtype=np.int32)
        )
        self.served = Targets(self.stops, index.northwards, index.northwards_lat)

    def link(self, lat: ArrayLike, lon: ArrayLike) -> LinkedPoints:
        """Link coordinates to their nearest streets."""
        north, east = np.array(lat, dtype=float), np.array(lon, dtype=float)
        no_stop = np.full(len(north), NONE, dtype=np.int32)
        if self.streets:
            return LinkedPoints(north, east, self.streets.anchors(north, east), no_stop)
        return LinkedPoints(north, east, np.zeros((len(north), 0), dtype=np.int32), no_stop)

    def exact_seconds(self, lengths: WalkLengths) -> FloatArray:
        return lengths.metres / np.where(lengths.is_straight, self.straight_speed, self.speed)

    def seconds(self, lengths: WalkLengths) -> IntArray:
        return whole_seconds(self.exact_seconds(lengths))

    def lengths(
        self,
        starts: LinkedPoints,
        ends: LinkedPoints,
        pairs: Pairs,
        limits: ArrayLike,
        direction: Direction = Direction.FORWARD,
    ) -> WalkLengths:
        """The length of each pair's walk. `limits` is in metres, by start."""
        start, end, straight = pairs
        if self.streets is None:
            return WalkLengths(straight, np.ones(len(start), dtype=bool))
        leaving, arriving = starts.anchors[start], ends.anchors[end]
        is_straight = (leaving[:, 0] == NONE) | (arriving[:, 0] == NONE)
        by_street = self.streets.metres(starts.anchors, limits, start, arriving, direction)
        # Between equal positions there is no walk to the street and back.
        found = WalkLengths(
            np.where(is_straight | (straight == 0), straight, by_street), is_straight
        )
        gap = np.maximum(leaving[:, 2], arriving[:, 2]) / 100
        is_adjacent = straight <= np.maximum(gap, ADJACENT_METRES)
        unmapped = np.flatnonzero(is_adjacent & (found.metres > straight + ADJACENT_DETOUR_METRES))
        if direction is not Direction.ANY:
            unmapped = unmapped[self._lacks_way(starts, ends, pairs.take(unmapped), Direction.ANY)]
        found.metres[unmapped], found.is_straight[unmapped] = straight[unmapped], True
        return found

    def unlimited_lengths(
        self,
        starts: LinkedPoints,
        ends: LinkedPoints,
        pairs: Pairs,
        direction: Direction = Direction.FORWARD,
    ) -> WalkLengths:
        """For walks that are known to exist, and so are straight lines if the map lacks them."""
        if self.streets is None:
            return self.lengths(starts, ends, pairs, math.inf)
        longest, limits = DETOUR_FACTOR * pairs.straight + DETOUR_METRES, np.zeros(len(starts.lat))
        np.maximum.at(limits, pairs.start, longest)
        found = self.lengths(starts, ends, pairs, limits, direction)
        unmapped = np.flatnonzero(found.metres > longest)
        found.metres[unmapped] = np.inf
        if self._wheelchair:
            unmapped = unmapped[self._lacks_way(starts, ends, pairs.take(unmapped), direction)]
        found.metres[unmapped], found.is_straight[unmapped] = pairs.straight[unmapped], True
        return found

    def _lacks_way(
        self, starts: LinkedPoints, ends: LinkedPoints, pairs: Pairs, direction: Direction
    ) -> Mask:
        """Whether the map lacks a way on foot, in this direction.

        A straight line may stand in for a missing way, but not for one that is barred.
        """
        if not len(pairs.start):
            return np.zeros(0, dtype=bool)
        router, every = self._on_foot if self._wheelchair else self, np.arange(len(pairs.start))
        starts = router.link(starts.lat[pairs.start], starts.lon[pairs.start])
        ends = router.link(ends.lat[pairs.end], ends.lon[pairs.end])
        pairs = Pairs(every, every, pairs.straight)
        return router.unlimited_lengths(starts, ends, pairs, direction).is_straight

    def is_straight(self, start: Position, end: Position, metres: int) -> bool:
        """Whether a walk that was found to have this length is a straight line."""
        if self.streets is None:
            return True
        east = (start[1] - end[1]) * math.cos(math.radians(start[0]))
        roughly = math.hypot(start[0] - end[0], east) * METRES_PER_DEGREE
        return metres <= 1.01 * roughly + 1 and self._has_no_street(start, end)

    def _lacks_street(self, start: Position, end: Position) -> bool:
        points = self.link(*zip(start, end, strict=True))
        found = self.unlimited_lengths(
            points, points, Pairs.of(points, points, ints([0]), ints([1]))
        )
        return bool(found.is_straight[0] or np.isinf(found.metres[0]))

    @cached_property
    def _on_foot(self) -> StreetRouter:
        return StreetRouter(self._transfer_model, None, False)
