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
from planner.streets.street_router import Pairs, StreetRouter, WalkLengths
from planner.transfers.pathways import search_pathways

DEFAULT_MAX_WALK = 400.0  # metres
DEFAULT_MIN_TRANSFER = 60  # seconds


class WalkOptions(NamedTuple):
    max_walk: float = DEFAULT_MAX_WALK  # metres
    speed: float | None = None  # km/h; None for the defaults in streets/street_router.py
    wheelchair: bool = False


class WalkRouter:
    """Walks between stops: by pathways within a station, else by streets or straight lines.

    `stored` is the table of walks for these options, if the feed has it already.
    """

    def __init__(
        self, transfer_model: TransferModel, options: WalkOptions, stored: Walks | None = None
    ) -> None:
        self.transfer_model, self.options, self._stored = transfer_model, options, stored
        self.is_served = transfer_model.index.is_served.data
        self.street_router = StreetRouter(transfer_model, options.speed, options.wheelchair)
        speed = self.street_router.speed
        self._pathway_walks = cache(
            lambda stop: search_pathways(transfer_model, stop, speed, options.wheelchair)
        )

    @cached_property
    def table(self) -> Walks:
        return self._stored or self._make_table()

    @cached_property
    def _columns(self) -> list[memoryview]:
        """The table's columns as memoryviews, which index several times as fast as arrays."""
        return [column.data for column in vars(self.table).values()]

    def _make_table(self) -> Walks:
        one, other, lengths = self._neighbours()
        served = self.transfer_model.index.platforms
        start, end = np.concatenate((one, other, served)), np.concatenate((other, one, served))
        order = np.argsort(start.astype(np.int64) << 32 | end)
        start, end = start[order], end[order]
        to_itself = WalkLengths(np.zeros(len(served)), np.zeros(len(served), dtype=bool))
        lengths = WalkLengths.joined(lengths, lengths, to_itself).take(order)
        there, back = (
            self._seconds_and_metres(start, end, lengths),
            self._seconds_and_metres(end, start, lengths),
        )
        return Walks(first_of(start, len(self.is_served)), end, *there, *back)

    def _neighbours(self) -> tuple[IntArray, IntArray, WalkLengths]:
        """Each pair once: the platforms of a station, and other stops within `max_walk`."""
        stops, pairs = self.transfer_model.stops, self.transfer_model.neighbours
        radius, points = self.options.max_walk, self.street_router.stops
        if radius > pairs.radius:
            from planner.transfers.neighbours import find_neighbours

            pairs = find_neighbours(stops, self.transfer_model.index, radius)
        is_same_station = stops.station[pairs.one] == stops.station[pairs.other]
        in_station = np.flatnonzero(is_same_station)
        inside = self.street_router.unlimited_lengths(
            points.take(pairs.one[in_station]), points.take(pairs.other[in_station])
        )
        near = np.flatnonzero(~is_same_station & (pairs.metres <= (radius or -1)))
        close = Pairs(pairs.one[near], pairs.other[near], pairs.metres[near])
        outside = self.street_router.lengths(points, points, close, radius)
        is_short = outside.metres <= radius
        kept = np.concatenate((in_station, near[is_short]))
        return (
            pairs.one[kept],
            pairs.other[kept],
            WalkLengths.joined(inside, outside.take(is_short)),
        )

    def between(self, start: Array, end: Array) -> tuple[IntArray, IntArray]:
        """Seconds and metres from each start to its end, however far. NEVER if there is no way."""
        points = self.street_router.stops
        return self._seconds_and_metres(
            start, end, self.street_router.unlimited_lengths(points.take(start), points.take(end))
        )

    def _seconds_and_metres(
        self, start: Array, end: Array, lengths: WalkLengths
    ) -> tuple[IntArray, IntArray]:
        """Within a station, pathways override `lengths`. A walk without a position has length 0."""
        stops, mapped = self.transfer_model.stops, self.transfer_model.pathways.is_mapped
        station = stops.station
        seconds, metres = self.street_router.seconds(lengths), lengths.metres.copy()
        one, other = start[np.isinf(metres)], end[np.isinf(metres)]
        metres[np.isinf(metres)] = great_circle(
            stops.lat[one], stops.lon[one], stops.lat[other], stops.lon[other]
        )
        rows = np.flatnonzero(mapped[start] & mapped[end] & (start != end))
        for i in rows[station[start[rows]] == station[end[rows]]].tolist():
            time, metres[i] = self._pathway_walks(int(start[i])).get(
                int(end[i]), (NEVER, metres[i])
            )
            seconds[i] = min(math.ceil(time - 1e-9), NEVER)
        return seconds, ints(np.rint(metres))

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

    def is_indoors(self, start: int, end: int) -> bool:
        """Whether the walk follows the pathways of one station."""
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
        """The other stops, the seconds and the metres, for a stop that the table lacks."""
        index, stops = self.transfer_model.index, self.transfer_model.stops
        station = stops.station[stop]
        others = index.platforms[index.first_platform[station] : index.first_platform[station + 1]]
        repeated = np.full_like(others, stop)
        walks = (
            others,
            *(self.between(repeated, others) if is_leaving else self.between(others, repeated)),
        )
        if not self.options.max_walk:
            return [column.tolist() for column in walks]
        point = self.street_router.stops.take(slice(stop, stop + 1))
        reach = self.street_router.within(point, self.street_router.served, self.options.max_walk)
        nearby = reach.end, reach.seconds, ints(np.rint(reach.metres))
        outside = stops.station[reach.end] != station
        return [a.tolist() + b[outside].tolist() for a, b in zip(walks, nearby, strict=True)]
