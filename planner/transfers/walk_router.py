"""How long it takes to walk between stops, for one set of walking options."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property, lru_cache
from operator import call
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from planner.engine.arrays import Array, IntArray, ints
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import AccessEgressByStop, walks_by_stop
from planner.model.feed import TransferModel, Walks
from planner.streets.points import LinkedPoints, Pairs
from planner.streets.street_router import Position, whole_seconds
from planner.transfers.walk_measurer import IN_A_STRAIGHT_LINE, ON_STREETS, WalkMeasurer
from planner.transfers.walk_table import build_walks

if TYPE_CHECKING:
    from planner.streets.step import Step

DEFAULT_MAX_WALK = 400.0  # metres
DEFAULT_MIN_TRANSFER = 60  # seconds

WalksCache: TypeAlias = Callable[[Callable[[], Walks]], Walks]


class WalkOptions(NamedTuple):
    max_walk: float = DEFAULT_MAX_WALK  # metres
    speed: float | None = None  # km/h; None for the defaults in streets/street_router.py
    wheelchair: bool = False


class WalkEnd(NamedTuple):
    stop: int  # NONE for a coordinate
    position: Position | None


class WalkRoute(NamedTuple):
    course: int  # between the gates; see walk_measurer.py
    exit: int = NONE  # the gate by which it leaves the station of its start
    entrance: int = NONE  # the gate by which it enters that of its end


_STRAIGHT_LINE, _ON_STREETS = WalkRoute(IN_A_STRAIGHT_LINE), WalkRoute(ON_STREETS)


class WalkRouter:
    """`cache` gives the table of walks for these options, and is passed a way to build it."""

    def __init__(
        self, transfer_model: TransferModel, options: WalkOptions, cache: WalksCache = call
    ) -> None:
        self.transfer_model, self.options, self._cache = transfer_model, options, cache
        self.is_served = transfer_model.index.is_served.data
        self.measurer = WalkMeasurer(transfer_model, options.speed, options.wheelchair)
        self.street_router = self.measurer.street_router
        self._station_route = lru_cache(maxsize=1 << 14)(self._find_station_route)
        self.known_directions: dict[tuple[WalkEnd, WalkEnd, WalkRoute], tuple[Step, ...]] = {}

    @cached_property
    def table(self) -> Walks:
        return self._cache(
            lambda: build_walks(self.transfer_model, self.measurer, self.options.max_walk)
        )

    @cached_property
    def _columns(self) -> list[memoryview]:
        """The table's columns as memoryviews, which index several times as fast as arrays."""
        return [column.data for column in vars(self.table).values()]

    def between(self, start: Array, end: Array) -> tuple[IntArray, IntArray]:
        """Seconds and metres from each start to its end, however far. NEVER if there is no way."""
        points = self.street_router.stops
        pairs = Pairs.of(points, points, start, end)
        return self.measurer.measure(points, points, pairs, None).rounded(pairs.straight)

    def for_change(self, start: int, end: int) -> tuple[int, int]:
        """Seconds and metres of the walk in a journey's transfer.

        Where a rule allows the transfer but no way is known, the walk is a straight line.
        """
        _, _, seconds, metres, _, _ = self._columns
        row = self._row(start, end)
        if row is not None and seconds[row] < NEVER:
            return seconds[row], metres[row]
        time, length = self.between(np.array([start]), np.array([end]))
        straight_seconds = math.ceil(length[0] / self.street_router.straight_speed)
        return int(time[0]) if time[0] < NEVER else straight_seconds, int(length[0])

    def _row(self, start: int, end: int) -> int | None:
        first, other = self._columns[:2]
        row = bisect_left(other, end, first[start], first[start + 1])
        return row if row < first[start + 1] and other[row] == end else None

    def around(self, stop: int, is_leaving: bool) -> AccessEgressByStop:
        """The walks from a stop to the served stops in reach, or from those to it."""
        if self.is_served[stop]:
            first, other, there, metres_there, back, metres_back = self._columns
            rows = slice(first[stop], first[stop + 1])
            others = other[rows].tolist()
            seconds = (there if is_leaving else back)[rows].tolist()
            metres = (metres_there if is_leaving else metres_back)[rows].tolist()
        else:
            others, seconds, metres = self._around_unserved(stop, is_leaving)
        walks = walks_by_stop(others, seconds, metres, stop)
        if NEVER in seconds:
            return {other: walk for other, walk in walks.items() if walk.seconds < NEVER}
        return walks

    def _around_unserved(self, stop: int, is_leaving: bool) -> list[list[int]]:
        """The other stops, the seconds and the metres, for a stop that the table lacks."""
        others = self._platforms_with(stop)
        own = np.full_like(others, stop)
        walks = others, *(self.between(own, others) if is_leaving else self.between(others, own))
        if not self.options.max_walk:
            return [column.tolist() for column in walks]
        reach = self.measurer.within(
            self.street_router.stops.take(slice(stop, stop + 1)),
            self.street_router.served,
            self.options.max_walk,
            Direction.FORWARD if is_leaving else Direction.REVERSE,
        )
        _, *nearby = reach.take(~np.isin(reach.end, others))
        return [a.tolist() + b.tolist() for a, b in zip(walks, nearby, strict=True)]

    def _platforms_with(self, stop: int) -> IntArray:
        """The served stops that may be walked to at any distance."""
        index, station = self.transfer_model.index, self.transfer_model.stops.station[stop]
        own = index.platforms[index.first_platform[station] : index.first_platform[station + 1]]
        if self.measurer.has_pathways and self.options.max_walk:
            return np.append(own, self.measurer.stations.platforms_joined_to(stop))
        return own

    def street_gates(
        self, stops: IntArray, is_leaving: bool
    ) -> tuple[IntArray, IntArray, IntArray]:
        """For each way to the street, or from it: the stop's index, its gate, and the seconds.

        A stop that is on the street is its own gate.
        """
        if not self.measurer.has_pathways:
            return np.arange(len(stops), dtype=np.int32), stops, np.zeros_like(stops)
        gates = self.measurer.stations.exits if is_leaving else self.measurer.stations.entrances
        index, rows = gates.rows(stops)
        gate = np.where(gates.gate[rows] == NONE, stops[index], gates.gate[rows])
        return index, gate, np.minimum(whole_seconds(gates.seconds[rows]), NEVER - 1)

    def route(self, start: WalkEnd, end: WalkEnd, metres: int, limit: float) -> WalkRoute:
        """How a walk of a journey goes. `limit` is the one under which it was found."""
        if self.measurer.has_pathways and (self._has_pathway(start) or self._has_pathway(end)):
            return self._station_route(start, end, limit)
        is_straight = (
            start.position is None
            or end.position is None
            or self.street_router.is_straight(start.position, end.position, metres)
        )
        return _STRAIGHT_LINE if is_straight else _ON_STREETS

    def _has_pathway(self, end: WalkEnd) -> bool:
        return end.stop != NONE and bool(
            self.transfer_model.pathways.is_mapped[end.stop]
            or self.measurer.stations.is_enclosed[end.stop]
        )

    def _find_station_route(self, start: WalkEnd, end: WalkEnd, limit: float) -> WalkRoute:
        """Measure the walk again, as the search keeps only its time and length."""
        points = LinkedPoints.joined(self._linked(start), self._linked(end))
        pair = Pairs.of(points, points, ints([0]), ints([1]))
        is_unlimited = NONE not in (start.stop, end.stop) and (
            pair.straight[0] > limit or end.stop in self._platforms_with(start.stop)
        )
        # transfers.txt may allow a walk that is past the limit, or one that has no known way.
        for own_limit in [None] if is_unlimited else [limit, None]:
            walk = self.measurer.measure(points, points, pair, own_limit)
            if np.isfinite(walk.seconds[0]):
                return WalkRoute(
                    int(walk.course[0]), int(walk.start_gate[0]), int(walk.end_gate[0])
                )
        return _STRAIGHT_LINE

    def _linked(self, end: WalkEnd) -> LinkedPoints:
        if end.stop == NONE and end.position:
            return self.street_router.link(end.position[:1], end.position[1:])
        return self.street_router.stops.take(ints([end.stop]))
