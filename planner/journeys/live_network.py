"""The network that a query searches, given the realtime sources that are fresh for it."""

from __future__ import annotations

import copy
import time
import weakref
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

from planner.engine.transit.transfers import Transfers
from planner.journeys.clock import Clock, local_time
from planner.journeys.context import RoutingContext, context_for
from planner.journeys.live_rides import LiveReader
from planner.journeys.live_twins import twin_closures, with_twin_runs
from planner.journeys.network_cache import NetworkCache
from planner.journeys.twin_finder import TwinFinder
from planner.model.feed import Feed, TransferRules
from planner.realtime.alerts import Alerts
from planner.realtime.closures import with_closures
from planner.realtime.overlay import Overlay, overlay
from planner.realtime.readings import Reading, Realtime, Snapshots
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.snapshot import Snapshot, merged_runs
from planner.realtime.transfer_rules import LiveRules
from planner.realtime.transfers import newly_served, with_new_stops, with_valid_bounds
from planner.realtime.vehicle_delays import with_vehicle_delays
from planner.realtime.vehicle_positions import VehiclePositions
from planner.transfers.rules import build_transfers
from planner.transfers.walk_router import WalkOptions

# By timetable. Finding walks is slow, and one poll mostly has the same new stops as the last.
_LAST_WITH_NEW_STOPS: weakref.WeakKeyDictionary[
    ScheduleIndex, tuple[frozenset[int], RoutingContext]
] = weakref.WeakKeyDictionary()
_TWIN_FINDERS: weakref.WeakKeyDictionary[ScheduleIndex, TwinFinder] = weakref.WeakKeyDictionary()


class LiveNetwork:
    """Nothing in it changes, so a query sees one reading of each source from start to end.

    A server makes one for each poll. So nothing that holds its arrays may be in a cycle of
    references, where it would wait for the collector, which may not come for hours.
    """

    def __init__(
        self, planned: RoutingContext, schedule: ScheduleIndex, readings: Sequence[Reading]
    ) -> None:
        local = partial(local_time, zone=planned.clock.info.time_zone)
        self._snapshots = Snapshots(schedule, readings, local)
        self.vehicles = VehiclePositions(schedule, readings)
        self._context = lru_cache(maxsize=4)(partial(_context, planned, schedule, self._snapshots))
        newest = max((one.timestamp for one in self._snapshots.all), default=0)
        self.context_at(newest)  # here, so that no query has to wait for it

    def context_at(self, at: int) -> RoutingContext:
        return self._context(self._snapshots.fresh(at, int(time.time())))

    def state(self) -> Realtime:
        now = int(time.time())
        return self._snapshots.state(self._snapshots.fresh(now, now))


def _context(
    planned: RoutingContext,
    schedule: ScheduleIndex,
    snapshots: Snapshots,
    fresh: tuple[Snapshot, ...],
) -> RoutingContext:
    runs = with_vehicle_delays(schedule, merged_runs(fresh))
    selectors = [selector for one in fresh for selector in one.selectors]
    if len(schedule.members) > 1 and (runs or selectors):
        if (finder := _TWIN_FINDERS.get(schedule)) is None:
            finder = _TWIN_FINDERS[schedule] = TwinFinder(schedule.feed)
        runs = with_twin_runs(finder, schedule, runs)
        now = max(one.timestamp for one in fresh)
        selectors += [*twin_closures(finder, schedule, selectors, now)]
    if new_stops := newly_served(planned.feed, runs):
        planned = _with_new_stops(planned, schedule, new_stops)
    planned = planned._replace(realtime=snapshots.state(fresh))
    if not runs and not selectors:
        return planned
    rules = LiveRules(planned.feed, runs)

    def context_of(live: Overlay, with_losses: RoutingContext | None) -> RoutingContext:
        alerts = Alerts(live.feed, selectors)
        return planned._replace(
            feed=with_rules(live.feed, rules.changed),
            clock=Clock(live.feed, planned.clock.info),
            networks=_LiveNetworkCache(planned.networks, live, rules.changed),
            reader=LiveReader(live, planned.places.stops, alerts, with_losses),
        )

    updated = overlay(planned.feed, runs, rules)
    live = with_closures(updated, schedule, selectors)
    if any(run.has_losses for run in runs):
        return context_of(live, context_of(overlay(planned.feed, runs, rules, True), None))
    return context_of(live, None if live is updated else context_of(updated, None))


def with_rules(feed: Feed, rules: TransferRules | None) -> Feed:
    if rules is None:
        return feed
    return replace(feed, transfer_model=replace(feed.transfer_model, rules=rules))


def _with_new_stops(
    planned: RoutingContext, schedule: ScheduleIndex, stops: frozenset[int]
) -> RoutingContext:
    last_stops, context = _LAST_WITH_NEW_STOPS.get(schedule, (None, planned))
    if stops != last_stops:
        context = context_for(with_new_stops(planned.feed, stops), planned.clock.info)
        _LAST_WITH_NEW_STOPS[schedule] = stops, context
    return context


class _LiveNetworkCache(NetworkCache):
    """Shares the planned network's cached walks, and its transfers unless `rules` are given."""

    def __init__(self, planned: NetworkCache, live: Overlay, rules: TransferRules | None) -> None:
        super().__init__(live.feed)
        self._planned, self._live, self._rules = planned, live, rules
        self.walk_router, self.access_egress = planned.walk_router, planned.access_egress
        self.roads = planned.roads

    def _transfers(self, walk: WalkOptions, min_transfer: int, mirrored: bool) -> Transfers:
        if mirrored:
            return self.transfers(walk, min_transfer, False).mirrored()
        transfers = self._planned.transfers(walk, min_transfer, False)
        if self._rules is None:
            return with_valid_bounds(transfers, self._live)
        walk_router = copy.copy(self.walk_router(walk))  # the copy shares the table of walks
        walk_router.transfer_model = replace(walk_router.transfer_model, rules=self._rules)
        return build_transfers(self.feed.network, walk_router, min_transfer)
