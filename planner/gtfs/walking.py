"""How long it takes to walk between stops, for one set of walking options."""

from __future__ import annotations

import heapq
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, ints
from planner.engine.buffers import NEVER
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.gtfs.model import BOARDING_AREA, Ground

DEFAULT_MAX_WALK = 400.0
DEFAULT_WALK_SPEED = 3.6
DEFAULT_MIN_TRANSFER = 60


class WalkOptions(NamedTuple):
    max_walk: float = DEFAULT_MAX_WALK  # metres
    speed: float = DEFAULT_WALK_SPEED  # km/h
    wheelchair: bool = False


class Walking:
    def __init__(self, ground: Ground, options: WalkOptions) -> None:
        self.ground, self.options = ground, options
        self._metres_a_second = options.speed / 3.6
        self.for_change = lru_cache(maxsize=1 << 16)(self._for_change)
        self._indoors: dict[int, dict[int, tuple[float, float]]] = {}

    def seconds_for(self, metres: Array) -> IntArray:
        return ints(np.ceil(np.minimum(metres / self._metres_a_second, NEVER - 1)))

    def between(self, start: Array, end: Array) -> tuple[IntArray, IntArray]:
        """Seconds and metres from each start to its end, however far. NEVER where there is no way.

        Where a position is missing, the walk has no length.
        """
        stops, mapped = self.ground.stops, self.ground.pathways.is_mapped
        metres = np.nan_to_num(self.distances(start, end))
        seconds = self.seconds_for(metres)
        together = (stops.station[start] == stops.station[end]) & (start != end)
        for i in np.flatnonzero(together & mapped[start] & mapped[end]).tolist():
            ways = self._by_pathways(int(start[i]))
            time, metres[i] = ways.get(int(end[i]), (NEVER, metres[i]))
            seconds[i] = min(math.ceil(time - 1e-9), NEVER)
        return seconds, ints(np.rint(metres))

    def _for_change(self, start: int, end: int) -> tuple[int, int]:
        """Seconds and metres of one walk that a journey makes, if only by a rule's leave."""
        seconds, metres = self.between(np.array([start]), np.array([end]))
        return int(seconds[0] if seconds[0] < NEVER else self.seconds_for(metres)[0]), int(
            metres[0]
        )

    def distances(self, start: Array, end: Array) -> FloatArray:
        stops = self.ground.stops
        return great_circle(stops.lat[start], stops.lon[start], stops.lat[end], stops.lon[end])

    def near(self, lat: float, lon: float, radius: float) -> tuple[IntArray, FloatArray]:
        """The served stops within `radius` of a point, and their distances."""
        index, stops = self.ground.index, self.ground.stops
        reach = radius / METRES_PER_DEGREE + 1e-9
        start, end = np.searchsorted(index.northwards_lat, (lat - reach, lat + reach))
        band = index.northwards[start:end]
        metres = great_circle(lat, lon, stops.lat[band], stops.lon[band])
        within = metres <= radius
        return band[within], metres[within]

    def in_reach(self, stop: int) -> IntArray:
        """The served stops to which one may walk from `stop`."""
        index, stops = self.ground.index, self.ground.stops
        station = stops.station[stop]
        mates = index.platforms[index.first_platform[station] : index.first_platform[station + 1]]
        if not self.options.max_walk:
            return mates
        nearby, _ = self.near(stops.lat[stop], stops.lon[stop], self.options.max_walk)
        return np.concatenate((mates, nearby))

    def _by_pathways(self, start: int) -> dict[int, tuple[float, float]]:
        """Seconds and metres to the platforms that pathways reach from this one."""
        if start not in self._indoors:
            self._indoors[start] = self._search_pathways(start)
        return self._indoors[start]

    def _search_pathways(self, start: int) -> dict[int, tuple[float, float]]:
        ways, stops = self.ground.pathways, self.ground.stops
        queue = [(0.0, 0.0, node) for node in (start, *self._boarding_areas(start))]
        settled: set[int] = set()
        reached: dict[int, tuple[float, float]] = {}
        while queue:
            seconds, metres, node = heapq.heappop(queue)
            if node in settled:
                continue
            settled.add(node)
            platform = int(stops.parent[node]) if stops.kind[node] == BOARDING_AREA else node
            reached.setdefault(platform, (seconds, metres))
            for arc in range(ways.first[node], ways.first[node + 1]):
                if not (self.options.wheelchair and ways.has_steps[arc]):
                    length, time = float(ways.metres[arc]), float(ways.seconds[arc])
                    time = length / self._metres_a_second if math.isnan(time) else time
                    heapq.heappush(queue, (seconds + time, metres + length, int(ways.head[arc])))
        return reached

    def _boarding_areas(self, platform: int) -> list[int]:
        children: list[int] = np.flatnonzero(self.ground.stops.parent == platform).tolist()
        return sorted(children)
