"""Travel times from origins to destinations, by the rules of a journey."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from planner import limits
from planner.engine.arrays import IntArray, Mask, first_of, owners_of
from planner.engine.buffers import NEVER
from planner.engine.schedule.many_to_many import ManyToMany, Setting
from planner.engine.schedule.request import ManyEnds
from planner.errors import QueryError
from planner.geo import great_circle
from planner.journeys.clock import local_time
from planner.journeys.options import Options
from planner.journeys.question import Context
from planner.places.ends import find_many_ends, is_served
from planner.places.finder import Place
from planner.reports.points import Points, warn_out_of_reach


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

    def search(self, targets: ManyEnds, zone: str) -> ManyToMany:
        """For one thread, and the origins in one time zone."""
        sampling, options, views = self.sampling, self.options, self.context.views
        if sampling.minutes * (len(targets.first) - 1) > limits.WINDOW_CELLS:
            raise QueryError(
                "That is too many destinations for so long a window. Shorten --window."
            )
        at = sampling.at
        if sampling.zone not in (None, zone):
            moment = local_time(at, sampling.zone or zone).replace(tzinfo=ZoneInfo(zone))
            at = int(moment.timestamp())
        days = self.context.clock.span(at, at + 60 * sampling.minutes + options.horizon)

        def setting(mirrored: bool) -> Setting:
            network = views.router(options.filters, mirrored).network
            changes = views.changes(options.walk, options.min_transfer, mirrored)
            return network, changes, days.mirrored if mirrored else days

        vehicles = options.max_transfers + 1
        return ManyToMany(setting, targets, at, sampling.minutes, options.horizon, vehicles)

    def ends(self, places: Sequence[Place], is_origin: bool) -> ManyEnds:
        return find_many_ends(self.walking, places, self.options.max_access, is_origin)

    def percentiles(self, seconds: IntArray) -> IntArray:
        """Over the last axis, which it sorts; by nearest rank, so each is a real journey's time."""
        minutes = seconds.shape[-1]
        if minutes > 1:
            seconds.sort(axis=-1)
        ranks = [max(-(-share * minutes // 100), 1) - 1 for share in self.sampling.percentiles]
        return seconds[..., ranks] if len(ranks) > 1 else seconds[..., ranks[0], None]

    def reaches_a_stop(self, place: Place, is_origin: bool) -> bool:
        return bool(self.have_a_stop(self.ends([place], is_origin))[0])

    def have_a_stop(self, ends: ManyEnds) -> Mask:
        is_served = self.walking.ground.index.is_served[ends.stop]
        return np.diff(first_of(owners_of(ends.first)[is_served], len(ends.first) - 1)) > 0


class Destinations:
    def __init__(self, travel: Travel, points: Points) -> None:
        self.travel, self._targets = travel, travel.ends(points.places, False)
        self._local = threading.local()
        self._unserved = np.flatnonzero([not is_served(travel.walking, p) for p in points.places])
        stops = [points.places[i].stop for i in self._unserved]
        self._lat, self._lon = np.array([(s.lat, s.lon) for s in stops], float).reshape(-1, 2).T
        self._is_stop = np.array([stop.id is not None for stop in stops], bool)
        lost = np.flatnonzero(~travel.have_a_stop(self._targets)).tolist()
        warn_out_of_reach(travel.context, points, lost, travel.options.max_access)

    def block(self, origins: Sequence[Place], ends: ManyEnds) -> IntArray:
        """[origin, percentile, destination]. Any number of threads may call it."""
        travel, zones = self.travel, [origin.stop.time_zone for origin in origins]
        shape = len(origins), len(travel.sampling.percentiles), len(self._targets.first) - 1
        seconds = np.empty(shape, dtype=np.int32)
        for zone in dict.fromkeys(zones):
            rows = np.flatnonzero([own == zone for own in zones])
            for some in self._search(zone).travel_times(ends.of(rows)):
                done, rows = rows[: len(some)], rows[len(some) :]
                seconds[done] = travel.percentiles(some).transpose(0, 2, 1)
        if len(self._unserved):
            for origin, own in zip(origins, seconds, strict=True):
                self._walk_straight(origin, own)
        return seconds

    def each_minute(self, origin: Place) -> IntArray:
        """[minute, destination]."""
        search = self._search(origin.stop.time_zone)
        seconds: IntArray = next(search.travel_times(self.travel.ends([origin], True)))[0].T
        self._walk_straight(origin, seconds)
        return seconds

    def _search(self, zone: str) -> ManyToMany:
        searches: dict[str, ManyToMany] = vars(self._local)
        if zone not in searches:
            searches[zone] = self.travel.search(self._targets, zone)
        return searches[zone]

    def _walk_straight(self, origin: Place, seconds: IntArray) -> None:
        """Where neither end is a served stop, the search knows nothing of the walk between them."""
        travel, options, start = self.travel, self.travel.options, origin.stop
        if is_served(travel.walking, origin) or start.lat is None or start.lon is None:
            return
        metres = great_circle(start.lat, start.lon, self._lat, self._lon)
        are_stops = self._is_stop & (start.id is not None)
        near = np.flatnonzero(
            metres <= np.where(are_stops, options.walk.max_walk, options.max_access)
        )
        walks, at = travel.walking.seconds_for(metres[near]), self._unserved[near]
        seconds[:, at] = np.minimum(
            seconds[:, at], np.where(walks <= options.horizon, walks, NEVER)
        )
