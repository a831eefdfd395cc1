"""The network that a query searches, given the realtime sources that are fresh for it."""

from __future__ import annotations

import time
import weakref
from collections.abc import Sequence
from functools import lru_cache, partial

from planner.engine.transit.transfers import Transfers
from planner.journeys.clock import Clock, local_time
from planner.journeys.context import RoutingContext, context_for
from planner.journeys.live_rides import LiveReader
from planner.journeys.network_cache import NetworkCache
from planner.realtime.alerts import Alerts
from planner.realtime.overlay import Overlay, overlay
from planner.realtime.readings import Reading, Realtime, Snapshots
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.snapshot import Snapshot
from planner.realtime.transfers import with_new_stops, with_valid_bounds
from planner.transfers.walk_router import WalkOptions


class LiveNetwork:
    """Nothing in it changes, so a query sees one reading of each source from start to end.

    A server makes one for each poll. So nothing that holds its arrays may be in a cycle of
    references, where it would wait for the collector, which may not come for hours.
    """

    def __init__(
        self, planned: RoutingContext, plan: ScheduleIndex, readings: Sequence[Reading]
    ) -> None:
        local = partial(local_time, zone=planned.clock.info.time_zone)
        self._snapshots = Snapshots(plan, readings, local)
        self._context = lru_cache(maxsize=4)(partial(_context, planned, self._snapshots))
        newest = max((one.timestamp for one in self._snapshots.all), default=0)
        self.context_at(newest)  # here, so that no query has to wait for it

    def context_at(self, at: int) -> RoutingContext:
        return self._context(self._snapshots.fresh(at, int(time.time())))

    def state(self) -> Realtime:
        now = int(time.time())
        return self._snapshots.state(self._snapshots.fresh(now, now))


def _context(
    planned: RoutingContext, snapshots: Snapshots, fresh: tuple[Snapshot, ...]
) -> RoutingContext:
    state = snapshots.state(fresh)
    runs = {key: run for one in fresh for key, run in one.runs.items()}  # a later source wins
    scopes = [scope for one in fresh for scope in one.scopes]
    if not runs and not scopes:
        return planned._replace(realtime=state)
    live = overlay(planned.feed, [*runs.values()])
    feed, info = with_new_stops(live.feed), planned.clock.info
    if feed is live.feed:
        networks = _LiveNetworkCache(planned.networks, live)
        context = planned._replace(feed=feed, clock=Clock(feed, info), networks=networks)
    else:
        context = context_for(feed, info)
    reader = LiveReader(live, context.places.stops, Alerts(feed, scopes), planned)
    return context._replace(reader=reader, realtime=state)


class _LiveNetworkCache(NetworkCache):
    """Shares the planned network's cached walks and transfers."""

    def __init__(self, planned: NetworkCache, live: Overlay) -> None:
        super().__init__(live.feed)
        self._planned, self._live = planned, live
        self.walk_router, self.access_egress = planned.walk_router, planned.access_egress
        own = weakref.proxy(self)
        self.router = lru_cache(maxsize=8)(partial(NetworkCache._router, own))
        self.transfers = lru_cache(maxsize=8)(partial(_LiveNetworkCache._transfers, own))

    def _transfers(self, walk: WalkOptions, min_transfer: int, mirrored: bool) -> Transfers:
        if mirrored:
            return self.transfers(walk, min_transfer, False).mirrored()
        return with_valid_bounds(self._planned.transfers(walk, min_transfer, False), self._live)
