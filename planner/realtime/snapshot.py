"""One message of one source, matched to the timetable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field

from planner.realtime import message as gtfs_rt
from planner.realtime.added_trips import duplicated_run, new_run, replacing_run
from planner.realtime.alerts import ResolvedSelector, resolve_selectors
from planner.realtime.delay_propagation import propagate_delays
from planner.realtime.feed_matching import resolver_for
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import FeedMessage, TripUpdate
from planner.realtime.runs import NONE, Run, UnmatchedUpdate
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.trip_matching import NoPlannedDeparture, find_run


@dataclass(eq=False)
class Snapshot:
    timestamp: int  # POSIX seconds
    ignored: Counter[str]  # what was not used, by reason
    runs: dict[Hashable, Run] = field(default_factory=dict)
    scopes: list[ResolvedSelector] = field(default_factory=list)
    matched: int = 0  # counts of trip updates
    unmatched: int = 0
    alerts: int = 0  # those that select something in the timetable


def match_message(schedule: ScheduleIndex, message: FeedMessage, member: str | None) -> Snapshot:
    resolver = resolver_for(schedule, message, member)
    snapshot = Snapshot(message.timestamp, message.ignored.copy())
    for update in _without_repeated_duplicates(message.updates):
        try:
            run = _run_for(resolver, update, snapshot)
        except UnmatchedUpdate as error:
            snapshot.unmatched += 1
            snapshot.ignored[str(error)] += 1
        else:
            run.headsign, key = update.headsign, _run_key(run, update)
            snapshot.ignored["updates that a later one of their trip replaces"] += (
                key in snapshot.runs
            )
            snapshot.runs[key] = run
            snapshot.matched += 1
    for entity in message.alerts:
        scopes = resolve_selectors(resolver, entity)
        snapshot.scopes += scopes
        snapshot.alerts += bool(scopes)
        snapshot.ignored["alerts about unknown routes or stops, or about nothing"] += not scopes
    return snapshot


def _without_repeated_duplicates(updates: list[TripUpdate]) -> list[TripUpdate]:
    """For older consumers, a source may also list a DUPLICATED trip as ADDED."""
    copies = {
        (one.trip.trip_id, one.duplicate.start_time)
        for one in updates
        if one.relationship == gtfs_rt.DUPLICATED
    }
    return [
        one
        for one in updates
        if one.relationship != gtfs_rt.ADDED
        or (one.trip.trip_id, one.trip.start_time) not in copies
    ]


def _run_key(run: Run, update: TripUpdate) -> Hashable:
    """Equal for two updates of one run. A duplicate may have the trip_id of its original."""
    if run.start is not None:
        return run.route, update.trip.trip_id, run.day, run.start
    if run.added is None:
        return run.network_trip, run.day
    return run.added.id, run.day, update.duplicate.start_time or update.trip.start_time


def _run_for(resolver: IdResolver, update: TripUpdate, snapshot: Snapshot) -> Run:
    relationship, now, ignored = update.relationship, snapshot.timestamp, snapshot.ignored
    is_known = resolver.trip(update.trip.trip_id) != NONE
    # Before DUPLICATED existed, a duplicate was ADDED under the original's trip_id.
    if relationship == gtfs_rt.DUPLICATED or (
        relationship == gtfs_rt.ADDED and is_known and update.trip.start_time
    ):
        return _duplicate_with_delays(resolver, update, snapshot)
    if relationship in (gtfs_rt.ADDED, gtfs_rt.NEW) or (
        relationship == gtfs_rt.UNSCHEDULED and not is_known
    ):
        return new_run(resolver, update, now, ignored)
    try:
        run = find_run(resolver, update, now)
    except NoPlannedDeparture:
        if relationship not in (gtfs_rt.SCHEDULED, gtfs_rt.UNSCHEDULED):
            raise
        return _duplicate_with_delays(resolver, update, snapshot)
    if relationship == gtfs_rt.REPLACEMENT:
        return replacing_run(resolver, run, update, now, ignored)
    if relationship in (gtfs_rt.CANCELED, gtfs_rt.DELETED):
        run.skipped, run.is_hidden = set(range(len(run.stops))), relationship == gtfs_rt.DELETED
    else:
        propagate_delays(resolver, run, update, ignored)
    return run


def _duplicate_with_delays(resolver: IdResolver, update: TripUpdate, snapshot: Snapshot) -> Run:
    descriptor = update.duplicate if update.duplicate.start_time else update.trip
    run = duplicated_run(resolver, update, descriptor, snapshot.timestamp)
    propagate_delays(resolver, run, update, snapshot.ignored)
    run.network_trip = NONE
    return run
