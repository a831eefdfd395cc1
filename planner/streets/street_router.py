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
    from planner.streets.walks import StreetWalks

# km/h. The first allows for the detours that a straight line leaves out.
STRAIGHT_SPEED, STREET_SPEED = 3.6, 4.8
PAIRS_AT_ONCE = 1 << 20
# A walk that must exist, as between two platforms, is sought on streets up to this length.
DETOUR_FACTOR, DETOUR_METRES = 3, 500
# Two positions lie beside each other if they are so close, or closer than one is to its street. A
# detour of more than the second figure between them means that the map lacks a crossing or a path.
ACROSS_A_STREET, DETOUR_BESIDE = 30, 150

Position: TypeAlias = tuple[float, float]


class LinkedPoints(NamedTuple):
    lat: FloatArray
    lon: FloatArray
    anchors: IntArray  # without a map, they have no columns

    def take(self, rows: Array | slice) -> LinkedPoints:
        return LinkedPoints(self.lat[rows], self.lon[rows], self.anchors[rows])

    @staticmethod
    def joined(*parts: LinkedPoints) -> LinkedPoints:
        return LinkedPoints(*_end_to_end(parts))


class Goals(NamedTuple):
    """Spots to walk to, which are found by their latitude."""

    spots: LinkedPoints
    northwards: IntArray  # those that count, in order of latitude
    northwards_lat: FloatArray

    @staticmethod
    def of(spots: LinkedPoints, among: Array) -> Goals:
        among = among[~np.isnan(spots.lat[among])]
        order = ints(among[np.argsort(spots.lat[among], kind="stable")])
        return Goals(spots, order, spots.lat[order])


class Pairs(NamedTuple):
    """Those of one start follow each other, so that they share a search."""

    start: Array
    end: Array
    straight: FloatArray  # metres


class Lengths(NamedTuple):
    metres: FloatArray  # infinite where there is no way within the limit
    is_straight: Mask

    def take(self, rows: Array) -> Lengths:
        return Lengths(self.metres[rows], self.is_straight[rows])

    @staticmethod
    def joined(*parts: Lengths) -> Lengths:
        return Lengths(*_end_to_end(parts))


class Reach(NamedTuple):
    """Walks, in order of their starts."""

    start: IntArray
    end: IntArray
    metres: FloatArray
    seconds: IntArray

    def take(self, rows: Array) -> Reach:
        return Reach(self.start[rows], self.end[rows], self.metres[rows], self.seconds[rows])

    @staticmethod
    def joined(*parts: Reach) -> Reach:
        return parts[0] if len(parts) == 1 else Reach(*_end_to_end(parts))


def _end_to_end(parts: Sequence[Sequence[Array]]) -> list[Array]:
    return [np.concatenate(columns) for columns in zip(*parts, strict=True)]


class StreetRouter:
    def __init__(
        self, transfer_model: TransferModel, speed: float | None, wheelchair: bool
    ) -> None:
        self._ground, self._wheelchair = transfer_model, wheelchair
        self.straight_speed = (speed or STRAIGHT_SPEED) / 3.6  # metres a second
        self.speed = (speed or STREET_SPEED) / 3.6 if transfer_model.map else self.straight_speed
        self.streets: StreetWalks | None = None
        anchors = np.zeros((len(transfer_model.stops.lat), 0), dtype=np.int32)
        if transfer_model.map:
            from planner.streets import walks

            self.streets = walks.StreetWalks(transfer_model.map.streets, wheelchair)
            anchors = (
                transfer_model.map.step_free_anchors if wheelchair else transfer_model.map.anchors
            )
        self._has_no_street = lru_cache(maxsize=1 << 14)(self._lacks_street)
        self.stops = LinkedPoints(transfer_model.stops.lat, transfer_model.stops.lon, anchors)
        self.served = Goals(
            self.stops, transfer_model.index.northwards, transfer_model.index.northwards_lat
        )

    def spots(self, lat: ArrayLike, lon: ArrayLike) -> LinkedPoints:
        north, east = np.array(lat, dtype=float), np.array(lon, dtype=float)
        if self.streets:
            return LinkedPoints(north, east, self.streets.anchors(north, east))
        return LinkedPoints(north, east, np.zeros((len(north), 0), dtype=np.int32))

    def seconds(self, lengths: Lengths) -> IntArray:
        speed = np.where(lengths.is_straight, self.straight_speed, self.speed)
        return ints(np.ceil(np.minimum(lengths.metres / speed, NEVER)))

    def within(self, starts: LinkedPoints, goals: Goals, radius: float) -> Reach:
        """Every walk of at most `radius` metres from a start to a goal."""
        parts = []
        for pairs in _close_pairs(starts, goals, radius):
            lengths = self.lengths(starts, goals.spots, pairs, radius)
            reach = Reach(pairs.start, pairs.end, lengths.metres, self.seconds(lengths))
            parts.append(reach.take(lengths.metres <= radius))
        return Reach.joined(*parts)

    def lengths(
        self, starts: LinkedPoints, ends: LinkedPoints, pairs: Pairs, limits: ArrayLike
    ) -> Lengths:
        """`limits` are by start."""
        start, end, straight = pairs
        if self.streets is None:
            return Lengths(straight, np.ones(len(start), dtype=bool))
        leaving, arriving = starts.anchors[start], ends.anchors[end]
        is_straight = (leaving[:, 0] == NONE) | (arriving[:, 0] == NONE)
        by_street = self.streets.metres(starts.anchors, limits, start, arriving)
        # Nobody walks to the street and back to stay where they are.
        found = Lengths(np.where(is_straight | (straight == 0), straight, by_street), is_straight)
        gap = np.maximum(leaving[:, 2], arriving[:, 2]) / 100
        is_beside = straight <= np.maximum(gap, ACROSS_A_STREET)
        doubted = np.flatnonzero(is_beside & (found.metres > straight + DETOUR_BESIDE))
        return self._mended(found, doubted, starts, ends, pairs)

    def however_far(self, starts: LinkedPoints, ends: LinkedPoints) -> Lengths:
        """Pair by pair, for walks that are known to exist."""
        straight = np.nan_to_num(great_circle(starts.lat, starts.lon, ends.lat, ends.lon))
        every = np.arange(len(straight))
        pairs = Pairs(every, every, straight)
        found = self.lengths(starts, ends, pairs, DETOUR_FACTOR * straight + DETOUR_METRES)
        return self._mended(found, np.flatnonzero(np.isinf(found.metres)), starts, ends, pairs)

    def _mended(
        self, found: Lengths, doubted: Array, starts: LinkedPoints, ends: LinkedPoints, pairs: Pairs
    ) -> Lengths:
        """With straight lines where the map seems to lack a way. A way by steps is no such lack."""
        if self._wheelchair and len(doubted):
            walker, own = (
                self._with_steps,
                (starts.take(pairs.start[doubted]), ends.take(pairs.end[doubted])),
            )
            on_foot = walker.however_far(*(walker.spots(spots.lat, spots.lon) for spots in own))
            doubted = doubted[on_foot.is_straight]
        found.metres[doubted], found.is_straight[doubted] = pairs.straight[doubted], True
        return found

    def is_straight(self, start: Position, end: Position, metres: int) -> bool:
        """Whether a walk of this length, on a feed with a map, is a straight line."""
        east = (start[1] - end[1]) * math.cos(math.radians(start[0]))
        roughly = math.hypot(start[0] - end[0], east) * METRES_PER_DEGREE
        return metres <= 1.01 * roughly + 1 and self._has_no_street(start, end)

    def _lacks_street(self, start: Position, end: Position) -> bool:
        found = self.however_far(*(self.spots([lat], [lon]) for lat, lon in (start, end)))
        return bool(found.is_straight[0] or np.isinf(found.metres[0]))

    @cached_property
    def _with_steps(self) -> StreetRouter:
        return StreetRouter(self._ground, None, False)


def _close_pairs(starts: LinkedPoints, goals: Goals, radius: float) -> Iterator[Pairs]:
    """Those within `radius` in a straight line, and that distance; some starts at a time."""
    reach = radius / METRES_PER_DEGREE + 1e-9
    first = np.searchsorted(goals.northwards_lat, starts.lat - reach)
    counts = np.searchsorted(goals.northwards_lat, starts.lat + reach) - first
    across = reach / np.cos(np.radians(np.minimum(np.abs(starts.lat) + reach, 90)))
    size = max(PAIRS_AT_ONCE // int(counts.max(initial=1) or 1), 1)
    for low in range(0, max(len(counts), 1), size):
        own = slice(low, low + size)
        start = np.repeat(np.arange(len(counts), dtype=np.int32)[own], counts[own])
        end = goals.northwards[ranges(first[own], counts[own])]
        apart = np.abs(goals.spots.lon[end] - starts.lon[start])
        close = np.flatnonzero(np.minimum(apart, 360 - apart) <= across[start])
        start, end = start[close], end[close]
        metres = great_circle(
            starts.lat[start], starts.lon[start], goals.spots.lat[end], goals.spots.lon[end]
        )
        yield Pairs(start[metres <= radius], end[metres <= radius], metres[metres <= radius])
