"""Travel times from origins to destinations, on all cores, by the rules of a journey."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from planner import limits
from planner.arguments import Progress
from planner.engine.arrays import IntArray, ints, offsets
from planner.engine.buffers import NEVER
from planner.engine.loading import load_kernels
from planner.engine.schedule.request import End, Targets
from planner.errors import QueryError
from planner.geo import great_circle
from planner.journeys.clock import local_time
from planner.journeys.options import Options
from planner.journeys.question import Context
from planner.places.finder import Place
from planner.reports.points import Points, warn_out_of_reach

CELLS_A_BLOCK = 1 << 18
MOST_ORIGINS_A_BLOCK = 64


class Sampling(NamedTuple):
    at: int  # seconds since 1970
    minutes: int  # departures, one a minute
    percentiles: tuple[int, ...]
    zone: str | None = None  # if given, each origin leaves at the clock time that `at` has here


class Travel:
    """`options.horizon` is the longest travel time. NEVER stands for none within it."""

    def __init__(self, context: Context, options: Options, sampling: Sampling) -> None:
        self.context, self.options, self.sampling = context, options, sampling
        self.walking = context.views.walking(options.walk)
        span = context.clock.span(
            sampling.at, sampling.at + 60 * sampling.minutes + options.horizon
        )
        self._first = span.days.end + 1 - (sampling.at - span.zero)
        self._setting = (
            context.views.router(options.filters, True).network,
            context.views.changes(options.walk, options.min_transfer, True),
            span.mirrored_days,
            options.max_transfers + 1,
        )
        self._local = threading.local()
        self._by_zone: dict[str, Travel] = {}

    def local_to(self, origin: Place) -> Travel:
        sampling, zone = self.sampling, origin.stop.time_zone
        if sampling.zone in (None, zone):
            return self
        if zone not in self._by_zone:
            moment = local_time(sampling.at, sampling.zone or zone).replace(tzinfo=ZoneInfo(zone))
            moved = sampling._replace(at=int(moment.timestamp()), zone=zone)
            self._by_zone[zone] = Travel(self.context, self.options, moved)
        return self._by_zone[zone]

    def ends(self, place: Place, is_origin: bool) -> list[End]:
        return self.context.views.ends(
            place, self.options.walk, self.options.max_access, is_origin
        ).as_list

    def each_minute(self, origin: Sequence[End], targets: Targets) -> IntArray:
        """[minute, target]."""
        shape = self.sampling.minutes, len(targets.first) - 1
        if shape[0] * shape[1] > limits.WINDOW_CELLS:
            raise QueryError(
                "That is too many destinations for so long a window. Shorten --window."
            )
        if not hasattr(self._local, "search"):
            self._local.search = load_kernels("planner.engine.schedule").OneToMany(*self._setting)
        seconds = np.empty(shape, dtype=np.int32)
        if seconds.size:
            self._local.search.travel_times(
                origin, targets, self._first, self.options.horizon, seconds.ravel().data
            )
        return seconds

    def percentiles(self, seconds: IntArray) -> IntArray:
        """[percentile, target], by nearest rank, so that each is the time of a real journey."""
        ranks = [max(-(-share * len(seconds) // 100), 1) - 1 for share in self.sampling.percentiles]
        return (np.sort(seconds, axis=0) if len(seconds) > 1 else seconds)[ranks]

    def blocks(
        self, origins: Points, destinations: Points, threads: int | None, progress: Progress | None
    ) -> Iterator[tuple[slice, IntArray]]:
        """Some origins at a time, in order, with their [origin, percentile, destination]."""
        targets, lost = Destinations(self, destinations), list[int]()
        count = len(origins.ids)
        size = int(np.clip(CELLS_A_BLOCK // len(destinations.ids), 1, MOST_ORIGINS_A_BLOCK))
        workers = threads or _cores()

        def block(rows: slice) -> tuple[slice, IntArray]:
            lost.extend(
                i for i in range(count)[rows] if not self.reaches_a_stop(origins.places[i], True)
            )
            return rows, targets.block(origins.places[rows])

        with ThreadPoolExecutor(workers) as pool:
            starts = iter(range(0, count, size))
            running: deque[Future[tuple[slice, IntArray]]] = deque()
            while True:
                # No more are in hand than keeps the cores busy, which bounds the memory.
                while len(running) < 2 * workers and (start := next(starts, None)) is not None:
                    running.append(pool.submit(block, slice(start, min(start + size, count))))
                if not running:
                    break
                yield (done := running.popleft().result())
                if progress:
                    progress("Travel times", done[0].stop / count)
        if origins.label != destinations.label:
            warn_out_of_reach(self.context, origins, sorted(lost), self.options.max_access)

    def reaches_a_stop(self, place: Place, is_origin: bool) -> bool:
        is_served = self.context.views.feed.ground.index.is_served
        return any(is_served[end.stop] for end in self.ends(place, is_origin))


class Destinations:
    def __init__(self, travel: Travel, points: Points) -> None:
        self.travel = travel
        ends, lost = [], []
        for number, place in enumerate(points.places):
            ends.append(ints(travel.ends(place, False)).reshape(-1, len(End._fields)))
            lost += [] if travel.reaches_a_stop(place, False) else [number]
        stop, seconds, _, is_inside = map(ints, np.concatenate(ends).T)
        self.targets = Targets(offsets([len(own) for own in ends]), stop, seconds, is_inside)
        self._unserved = np.flatnonzero([not self._is_served(place) for place in points.places])
        self._lat, self._lon = points.positions()[:, self._unserved]
        self._is_stop = np.array(
            [points.places[i].stop.id is not None for i in self._unserved], bool
        )
        warn_out_of_reach(travel.context, points, lost, travel.options.max_access)

    def _is_served(self, place: Place) -> bool:
        return bool(place.numbers and self.travel.walking.ground.index.is_served[place.numbers[0]])

    def block(self, origins: Sequence[Place]) -> IntArray:
        """[origin, percentile, destination]. Any number of threads may call it."""
        return np.stack([self.travel.percentiles(self.seconds_from(place)) for place in origins])

    def seconds_from(self, origin: Place) -> IntArray:
        """[minute, destination]."""
        travel, options, start = self.travel, self.travel.options, origin.stop
        seconds = travel.local_to(origin).each_minute(travel.ends(origin, True), self.targets)
        if not self._is_served(origin) and start.lat is not None and start.lon is not None:
            # Where neither end is a served stop, the search knows nothing of the walk between them.
            metres = great_circle(start.lat, start.lon, self._lat, self._lon)
            limit = np.where(
                self._is_stop & (start.id is not None), options.walk.max_walk, options.max_access
            )
            near = np.flatnonzero(metres <= limit)
            walks = travel.walking.seconds_for(metres[near])
            at = self._unserved[near]
            seconds[:, at] = np.minimum(
                seconds[:, at], np.where(walks <= options.horizon, walks, NEVER)
            )
        return seconds


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
