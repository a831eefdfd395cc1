"""How long it takes to walk between stops, for one set of walking options."""

from __future__ import annotations

import math
from bisect import bisect_left
from functools import cache, cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, first_of, ints
from planner.engine.buffers import NEVER
from planner.engine.schedule.request import Ends
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.gtfs.indoors import search_pathways
from planner.gtfs.model import Ground, Walks

DEFAULT_MAX_WALK = 400.0
DEFAULT_WALK_SPEED = 3.6
DEFAULT_MIN_TRANSFER = 60


class WalkOptions(NamedTuple):
    max_walk: float = DEFAULT_MAX_WALK  # metres
    speed: float = DEFAULT_WALK_SPEED  # km/h
    wheelchair: bool = False


class Walking:
    def __init__(self, ground: Ground, options: WalkOptions, stored: Walks | None = None) -> None:
        self.ground, self.options, self._stored = ground, options, stored
        self.is_served = ground.index.is_served.data
        speed = self._metres_a_second = options.speed / 3.6
        self._indoors = cache(lambda stop: search_pathways(ground, stop, speed, options.wheelchair))

    @cached_property
    def table(self) -> Walks:
        return self._stored or self._make_table()

    @cached_property
    def _columns(self) -> list[memoryview]:
        """Which hand out a few numbers several times as fast as arrays."""
        return [column.data for column in vars(self.table).values()]

    def _make_table(self) -> Walks:
        one, other, metres = self._neighbours()
        served = self.ground.index.platforms
        start, end = np.concatenate((one, other, served)), np.concatenate((other, one, served))
        order = np.argsort(start.astype(np.int64) << 32 | end)
        start, end = start[order], end[order]
        metres = np.concatenate((metres, metres, np.zeros(len(served))))[order]
        there, back = self._timed(start, end, metres), self._timed(end, start, metres)
        return Walks(first_of(start, len(self.is_served)), end, *there, *back)

    def _neighbours(self) -> tuple[IntArray, IntArray, FloatArray]:
        pairs, radius = self.ground.neighbours, self.options.max_walk
        if radius > pairs.radius:
            from planner.gtfs.assemble.neighbours import find_neighbours

            pairs = find_neighbours(self.ground.stops, self.ground.index, radius)
        keep = self.ground.stops.station[pairs.one] == self.ground.stops.station[pairs.other]
        if radius:
            keep |= pairs.metres <= radius
        return pairs.one[keep], pairs.other[keep], pairs.metres[keep]

    def seconds_for(self, metres: Array) -> IntArray:
        return ints(np.ceil(np.minimum(metres / self._metres_a_second, NEVER - 1)))

    def between(self, start: Array, end: Array) -> tuple[IntArray, IntArray]:
        """Seconds and metres from each start to its end, however far. NEVER if there is no way."""
        stops = self.ground.stops
        metres = great_circle(stops.lat[start], stops.lon[start], stops.lat[end], stops.lon[end])
        return self._timed(start, end, metres)

    def _timed(self, start: Array, end: Array, outdoors: FloatArray) -> tuple[IntArray, IntArray]:
        """Pathways hold within their station. Where a position is missing, a walk has no length."""
        station, mapped = self.ground.stops.station, self.ground.pathways.is_mapped
        metres = np.nan_to_num(outdoors)
        seconds = self.seconds_for(metres)
        rows = np.flatnonzero(mapped[start] & mapped[end] & (start != end))
        for i in rows[station[start[rows]] == station[end[rows]]].tolist():
            time, metres[i] = self._indoors(int(start[i])).get(int(end[i]), (NEVER, metres[i]))
            seconds[i] = min(math.ceil(time - 1e-9), NEVER)
        return seconds, ints(np.rint(metres))

    def for_change(self, start: int, end: int) -> tuple[int, int]:
        """Seconds and metres of one walk that a journey makes, if only by a rule's leave."""
        first, other, seconds, metres, _, _ = self._columns
        row = bisect_left(other, end, first[start], first[start + 1] - 1)
        if other[row] == end and seconds[row] < NEVER:
            return seconds[row], metres[row]
        time, length = self.between(np.array([start]), np.array([end]))
        return int(time[0] if time[0] < NEVER else self.seconds_for(length)[0]), int(length[0])

    def around(self, stop: int, is_leaving: bool) -> Ends:
        """The walks from a stop to the served stops in reach, or from those to it."""
        if self.is_served[stop]:
            first, other, there, metres_there, back, metres_back = self._columns
            rows = slice(first[stop], first[stop + 1])
            others = other[rows].tolist()
            seconds = (there if is_leaving else back)[rows].tolist()
            metres = (metres_there if is_leaving else metres_back)[rows].tolist()
        else:
            others, seconds, metres = self._around_unserved(stop, is_leaving)
        ends = dict(zip(others, zip(seconds, metres, repeat(stop)), strict=True))
        return {k: end for k, end in ends.items() if end[0] < NEVER} if NEVER in seconds else ends

    def _around_unserved(self, stop: int, is_leaving: bool) -> list[list[int]]:
        index, stops = self.ground.index, self.ground.stops
        station = stops.station[stop]
        others = index.platforms[index.first_platform[station] : index.first_platform[station + 1]]
        if self.options.max_walk:
            nearby, _ = self.near(stops.lat[stop], stops.lon[stop], self.options.max_walk)
            others = np.concatenate((others, nearby))
        own = np.full_like(others, stop)
        walks = self.between(own, others) if is_leaving else self.between(others, own)
        return [column.tolist() for column in (others, *walks)]

    def near(self, lat: float, lon: float, radius: float) -> tuple[IntArray, FloatArray]:
        """The served stops within `radius` of a point, and their distances."""
        index, stops = self.ground.index, self.ground.stops
        reach = radius / METRES_PER_DEGREE + 1e-9
        start, end = np.searchsorted(index.northwards_lat, (lat - reach, lat + reach))
        band = index.northwards[start:end]
        metres = great_circle(lat, lon, stops.lat[band], stops.lon[band])
        within = metres <= radius
        return band[within], metres[within]
