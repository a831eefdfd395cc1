"""How long it takes to walk between stops, for one set of walking options."""

from __future__ import annotations

import math
from bisect import bisect_left
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressByStop, walks_by_stop
from planner.geo import great_circle
from planner.model.feed import TransferModel, Walks
from planner.streets.street_router import Lengths, Pairs, StreetRouter
from planner.transfers.pathways import search_pathways

DEFAULT_MAX_WALK = 400.0
DEFAULT_MIN_TRANSFER = 60


class WalkOptions(NamedTuple):
    max_walk: float = DEFAULT_MAX_WALK  # metres
    speed: float | None = None  # km/h; by default as `outdoors.py` has it
    wheelchair: bool = False


class WalkRouter:
    def __init__(
        self, transfer_model: TransferModel, options: WalkOptions, stored: Walks | None = None
    ) -> None:
        self.transfer_model, self.options, self._stored = transfer_model, options, stored
        self.is_served = transfer_model.index.is_served.data
        self.street_router = StreetRouter(transfer_model, options.speed, options.wheelchair)
        speed = self.street_router.speed
        self._indoors = cache(
            lambda stop: search_pathways(transfer_model, stop, speed, options.wheelchair)
        )

    @cached_property
    def table(self) -> Walks:
        return self._stored or self._make_table()

    @cached_property
    def _columns(self) -> list[memoryview]:
        """Which hand out a few numbers several times as fast as arrays."""
        return [column.data for column in vars(self.table).values()]

    def _make_table(self) -> Walks:
        one, other, lengths = self._neighbours()
        served = self.transfer_model.index.platforms
        start, end = np.concatenate((one, other, served)), np.concatenate((other, one, served))
        order = np.argsort(start.astype(np.int64) << 32 | end)
        start, end = start[order], end[order]
        stays = Lengths(np.zeros(len(served)), np.zeros(len(served), dtype=bool))
        lengths = Lengths.joined(lengths, lengths, stays).take(order)
        there, back = self._timed(start, end, lengths), self._timed(end, start, lengths)
        return Walks(first_of(start, len(self.is_served)), end, *there, *back)

    def _neighbours(self) -> tuple[IntArray, IntArray, Lengths]:
        """Each pair once: the platforms of a station, and other stops within `max_walk`."""
        pairs, radius, spots = (
            self.transfer_model.neighbours,
            self.options.max_walk,
            self.street_router.stops,
        )
        if radius > pairs.radius:
            from planner.transfers.neighbours import find_neighbours

            pairs = find_neighbours(self.transfer_model.stops, self.transfer_model.index, radius)
        are_mates = (
            self.transfer_model.stops.station[pairs.one]
            == self.transfer_model.stops.station[pairs.other]
        )
        mates = np.flatnonzero(are_mates)
        inside = self.street_router.however_far(
            spots.take(pairs.one[mates]), spots.take(pairs.other[mates])
        )
        near = np.flatnonzero(~are_mates & (pairs.metres <= (radius or -1)))
        close = Pairs(pairs.one[near], pairs.other[near], pairs.metres[near])
        outside = self.street_router.lengths(spots, spots, close, radius)
        is_short = outside.metres <= radius
        kept = np.concatenate((mates, near[is_short]))
        return pairs.one[kept], pairs.other[kept], Lengths.joined(inside, outside.take(is_short))

    def between(self, start: Array, end: Array) -> tuple[IntArray, IntArray]:
        """Seconds and metres from each start to its end, however far. NEVER if there is no way."""
        spots = self.street_router.stops
        return self._timed(
            start, end, self.street_router.however_far(spots.take(start), spots.take(end))
        )

    def _timed(self, start: Array, end: Array, street_router: Lengths) -> tuple[IntArray, IntArray]:
        """Pathways hold within their station. Where a position is missing, a walk has no length."""
        stops, mapped = self.transfer_model.stops, self.transfer_model.pathways.is_mapped
        station, seconds, metres = (
            stops.station,
            self.street_router.seconds(street_router),
            street_router.metres.copy(),
        )
        one, other = start[np.isinf(metres)], end[np.isinf(metres)]
        metres[np.isinf(metres)] = great_circle(
            stops.lat[one], stops.lon[one], stops.lat[other], stops.lon[other]
        )
        rows = np.flatnonzero(mapped[start] & mapped[end] & (start != end))
        for i in rows[station[start[rows]] == station[end[rows]]].tolist():
            time, metres[i] = self._indoors(int(start[i])).get(int(end[i]), (NEVER, metres[i]))
            seconds[i] = min(math.ceil(time - 1e-9), NEVER)
        return seconds, ints(np.rint(metres))

    def for_change(self, start: int, end: int) -> tuple[int, int]:
        """Seconds and metres of one walk that a journey makes, if only by a rule's leave."""
        _, _, seconds, metres, _, _ = self._columns
        row = self._row(start, end)
        if row is not None and seconds[row] < NEVER:
            return seconds[row], metres[row]
        time, length = self.between(np.array([start]), np.array([end]))
        by_leave = math.ceil(length[0] / self.street_router.straight_speed)
        return int(time[0]) if time[0] < NEVER else by_leave, int(length[0])

    def is_indoors(self, start: int, end: int) -> bool:
        station, mapped = self.transfer_model.stops.station, self.transfer_model.pathways.is_mapped
        return bool(mapped[start] and mapped[end] and station[start] == station[end])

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
        index, stops = self.transfer_model.index, self.transfer_model.stops
        station = stops.station[stop]
        others = index.platforms[index.first_platform[station] : index.first_platform[station + 1]]
        own = np.full_like(others, stop)
        walks = others, *(self.between(own, others) if is_leaving else self.between(others, own))
        if not self.options.max_walk:
            return [column.tolist() for column in walks]
        spot = self.street_router.stops.take(slice(stop, stop + 1))
        reach = self.street_router.within(spot, self.street_router.served, self.options.max_walk)
        nearby = reach.end, reach.seconds, ints(np.rint(reach.metres))
        outside = stops.station[reach.end] != station
        return [a.tolist() + b[outside].tolist() for a, b in zip(walks, nearby, strict=True)]
