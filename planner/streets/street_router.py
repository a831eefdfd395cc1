"""Walks between positions: on streets where both ends are on a map, and else in straight lines."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import Array, FloatArray, IntArray, Mask, ints, ranges
from planner.engine.structures.buffers import NEVER, NONE
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.model.feed import TransferModel

if TYPE_CHECKING:
    from planner.streets.street_walks import StreetWalks

# The first is lower, to allow for the detours that a straight line leaves out.
STRAIGHT_LINE_KMH, STREET_KMH = 3.6, 4.8
PAIRS_AT_ONCE = 1 << 20
# A walk that must exist, as between two platforms, is searched for up to this multiple of the
# straight line, plus these metres.
DETOUR_FACTOR, DETOUR_METRES = 3, 500
# Two positions are adjacent if they are this close, or closer than one is to its street.
ADJACENT_METRES = 30
# A longer detour between adjacent positions means that the map lacks a crossing or a path.
ADJACENT_DETOUR_METRES = 150

Position: TypeAlias = tuple[float, float]  # latitude, longitude


class LinkedPoints(NamedTuple):
    """Positions, and where each is linked to a street."""

    lat: FloatArray  # by point, in degrees
    lon: FloatArray
    anchors: IntArray  # [point, 3] as in `StreetMap`, or [point, 0] without a map

    def take(self, rows: Array | slice) -> LinkedPoints:
        return LinkedPoints(self.lat[rows], self.lon[rows], self.anchors[rows])

    @staticmethod
    def joined(*parts: LinkedPoints) -> LinkedPoints:
        return LinkedPoints(*_concatenated(parts))


class Goals(NamedTuple):
    """Points to walk to, indexed by latitude."""

    points: LinkedPoints
    northwards: IntArray  # the points that are targets, in order of latitude
    northwards_lat: FloatArray  # their latitudes

    @staticmethod
    def of(points: LinkedPoints, among: Array) -> Goals:
        among = among[~np.isnan(points.lat[among])]
        order = ints(among[np.argsort(points.lat[among], kind="stable")])
        return Goals(points, order, points.lat[order])


class Pairs(NamedTuple):
    """Pairs of points, grouped by start so that the pairs of one start share a search."""

    start: Array  # by pair: into the start points
    end: Array  # by pair: into the end points
    straight: FloatArray  # by pair: metres in a straight line


class WalkLengths(NamedTuple):
    metres: FloatArray  # by pair; infinite where there is no way within the limit
    is_straight: Mask  # by pair: it is a straight line, and not on streets

    def take(self, rows: Array) -> WalkLengths:
        return WalkLengths(self.metres[rows], self.is_straight[rows])

    @staticmethod
    def joined(*parts: WalkLengths) -> WalkLengths:
        return WalkLengths(*_concatenated(parts))


class Reach(NamedTuple):
    """The walks within a radius, in order of their starts. Each array is by walk."""

    start: IntArray  # into the start points
    end: IntArray  # into the target points
    metres: FloatArray
    seconds: IntArray

    def take(self, rows: Array) -> Reach:
        return Reach(self.start[rows], self.end[rows], self.metres[rows], self.seconds[rows])

    @staticmethod
    def joined(*parts: Reach) -> Reach:
        return parts[0] if len(parts) == 1 else Reach(*_concatenated(parts))


def _concatenated(parts: Sequence[Sequence[Array]]) -> list[Array]:
    return [np.concatenate(columns) for columns in zip(*parts, strict=True)]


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
        self._has_no_street = lru_cache(maxsize=1 << 14)(self._lacks_street)
        self.stops = LinkedPoints(transfer_model.stops.lat, transfer_model.stops.lon, anchors)
        self.served = Goals(
            self.stops, transfer_model.index.northwards, transfer_model.index.northwards_lat
        )

    def spots(self, lat: ArrayLike, lon: ArrayLike) -> LinkedPoints:
        """Link positions to their nearest streets."""
        north, east = np.array(lat, dtype=float), np.array(lon, dtype=float)
        if self.streets:
            return LinkedPoints(north, east, self.streets.anchors(north, east))
        return LinkedPoints(north, east, np.zeros((len(north), 0), dtype=np.int32))

    def seconds(self, lengths: WalkLengths) -> IntArray:
        speed = np.where(lengths.is_straight, self.straight_speed, self.speed)
        return ints(np.ceil(np.minimum(lengths.metres / speed, NEVER)))

    def within(self, starts: LinkedPoints, targets: Goals, radius: float) -> Reach:
        """Every walk of at most `radius` metres from a start to a target."""
        parts = []
        for pairs in _close_pairs(starts, targets, radius):
            lengths = self.lengths(starts, targets.points, pairs, radius)
            reach = Reach(pairs.start, pairs.end, lengths.metres, self.seconds(lengths))
            parts.append(reach.take(lengths.metres <= radius))
        return Reach.joined(*parts)

    def lengths(
        self, starts: LinkedPoints, ends: LinkedPoints, pairs: Pairs, limits: ArrayLike
    ) -> WalkLengths:
        """The length of each pair's walk. `limits` is in metres, by start."""
        start, end, straight = pairs
        if self.streets is None:
            return WalkLengths(straight, np.ones(len(start), dtype=bool))
        leaving, arriving = starts.anchors[start], ends.anchors[end]
        is_straight = (leaving[:, 0] == NONE) | (arriving[:, 0] == NONE)
        by_street = self.streets.metres(starts.anchors, limits, start, arriving)
        # Between equal positions there is no walk to the street and back.
        found = WalkLengths(
            np.where(is_straight | (straight == 0), straight, by_street), is_straight
        )
        gap = np.maximum(leaving[:, 2], arriving[:, 2]) / 100
        is_adjacent = straight <= np.maximum(gap, ADJACENT_METRES)
        unmapped = np.flatnonzero(is_adjacent & (found.metres > straight + ADJACENT_DETOUR_METRES))
        return self._with_straight_lines(found, unmapped, starts, ends, pairs)

    def unlimited_lengths(self, starts: LinkedPoints, ends: LinkedPoints) -> WalkLengths:
        """From each start to the end of the same index, for walks that are known to exist."""
        straight = np.nan_to_num(great_circle(starts.lat, starts.lon, ends.lat, ends.lon))
        every = np.arange(len(straight))
        pairs = Pairs(every, every, straight)
        found = self.lengths(starts, ends, pairs, DETOUR_FACTOR * straight + DETOUR_METRES)
        return self._with_straight_lines(
            found, np.flatnonzero(np.isinf(found.metres)), starts, ends, pairs
        )

    def _with_straight_lines(
        self,
        found: WalkLengths,
        unmapped: Array,
        starts: LinkedPoints,
        ends: LinkedPoints,
        pairs: Pairs,
    ) -> WalkLengths:
        """Use straight lines for the `unmapped` pairs, where the map seems to lack a way.

        A wheelchair gets no straight line where the map has a way with steps.
        """
        if self._wheelchair and len(unmapped):
            router = self._with_steps
            both = starts.take(pairs.start[unmapped]), ends.take(pairs.end[unmapped])
            on_foot = router.unlimited_lengths(
                *(router.spots(points.lat, points.lon) for points in both)
            )
            unmapped = unmapped[on_foot.is_straight]
        found.metres[unmapped], found.is_straight[unmapped] = pairs.straight[unmapped], True
        return found

    def is_straight(self, start: Position, end: Position, metres: int) -> bool:
        """Whether a walk of this length, on a feed with a map, is a straight line."""
        east = (start[1] - end[1]) * math.cos(math.radians(start[0]))
        roughly = math.hypot(start[0] - end[0], east) * METRES_PER_DEGREE
        return metres <= 1.01 * roughly + 1 and self._has_no_street(start, end)

    def _lacks_street(self, start: Position, end: Position) -> bool:
        found = self.unlimited_lengths(*(self.spots([lat], [lon]) for lat, lon in (start, end)))
        return bool(found.is_straight[0] or np.isinf(found.metres[0]))

    @cached_property
    def _with_steps(self) -> StreetRouter:
        return StreetRouter(self._transfer_model, None, False)


def _close_pairs(starts: LinkedPoints, targets: Goals, radius: float) -> Iterator[Pairs]:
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
