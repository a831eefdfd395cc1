"""One reading of one source, matched to the timetable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field

from planner.realtime import message as kinds
from planner.realtime.added_trips import copied_run, new_run, replacing_run
from planner.realtime.alerts import Scope, scopes_of
from planner.realtime.delay_propagation import predict
from planner.realtime.feed_choice import ids_for
from planner.realtime.message import Message, TripUpdate
from planner.realtime.runs import NONE, Run, Unmatched
from planner.realtime.schedule_index import Ids, ScheduleIndex
from planner.realtime.trip_matching import NoVehicleNearby, find_run


@dataclass(eq=False)
class Snapshot:
    timestamp: int
    ignored: Counter[str]
    runs: dict[Hashable, Run] = field(default_factory=dict)
    scopes: list[Scope] = field(default_factory=list)
    matched: int = 0
    unmatched: int = 0
    alerts: int = 0


def match(plan: ScheduleIndex, message: Message, member: str | None) -> Snapshot:
    ids = ids_for(plan, message, member)
    snapshot = Snapshot(message.timestamp, message.ignored.copy())
    for update in _without_twins(message.updates):
        try:
            run = _run_for(ids, update, snapshot)
        except Unmatched as why:
            snapshot.unmatched += 1
            snapshot.ignored[str(why)] += 1
        else:
            run.headsign, key = update.headsign, _key(run, update)
            snapshot.ignored["updates that a later one of their trip replaces"] += (
                key in snapshot.runs
            )
            snapshot.runs[key] = run
            snapshot.matched += 1
    for entity in message.alerts:
        scopes = scopes_of(ids, entity)
        snapshot.scopes += scopes
        snapshot.alerts += bool(scopes)
        snapshot.ignored["alerts about unknown routes or stops, or about nothing"] += not scopes
    return snapshot


def _without_twins(updates: list[TripUpdate]) -> list[TripUpdate]:
    """For older readers, a source may also list a DUPLICATED trip as ADDED."""
    copies = {
        (one.trip.trip_id, one.copy.start_time)
        for one in updates
        if one.relationship == kinds.DUPLICATED
    }
    return [
        one
        for one in updates
        if one.relationship != kinds.ADDED or (one.trip.trip_id, one.trip.start_time) not in copies
    ]


def _key(run: Run, update: TripUpdate) -> Hashable:
    """The same for two updates of one run. An added one may share the id of its model."""
    if run.start is not None:
        return run.route, update.trip.trip_id, run.day, run.start
    if run.added is None:
        return run.vehicle, run.day
    return run.added.id, run.day, update.copy.start_time or update.trip.start_time


def _run_for(ids: Ids, update: TripUpdate, snapshot: Snapshot) -> Run:
    kind, now, ignored = update.relationship, snapshot.timestamp, snapshot.ignored
    is_known = ids.trip(update.trip.trip_id) != NONE
    # Before DUPLICATED existed, a copy was ADDED under its model's id.
    if kind == kinds.DUPLICATED or (kind == kinds.ADDED and is_known and update.trip.start_time):
        return _extra_run(ids, update, snapshot)
    if kind in (kinds.ADDED, kinds.NEW) or (kind == kinds.UNSCHEDULED and not is_known):
        return new_run(ids, update, now, ignored)
    try:
        run = find_run(ids, update, now)
    except NoVehicleNearby:
        if kind not in (kinds.SCHEDULED, kinds.UNSCHEDULED):
            raise
        return _extra_run(ids, update, snapshot)
    if kind == kinds.REPLACEMENT:
        return replacing_run(ids, run, update, now, ignored)
    if kind in (kinds.CANCELED, kinds.DELETED):
        run.skipped, run.is_hidden = set(range(len(run.stops))), kind == kinds.DELETED
    else:
        predict(ids, run, update, ignored)
    return run


def _extra_run(ids: Ids, update: TripUpdate, snapshot: Snapshot) -> Run:
    name = update.copy if update.copy.start_time else update.trip
    run = copied_run(ids, update, name, snapshot.timestamp)
    predict(ids, run, update, snapshot.ignored)
    run.vehicle = NONE
    return run
