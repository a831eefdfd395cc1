"""One message of one source, matched to the timetable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from planner.model.service_days import DAY
from planner.realtime import message as gtfs_rt
from planner.realtime.added_trips import NoCallsLeft, duplicated_run, new_run, replacing_run
from planner.realtime.delay_propagation import propagate_delays
from planner.realtime.entity_selectors import Selector, resolve_selectors
from planner.realtime.feed_matching import resolver_for
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import FeedMessage, TripUpdate, VehiclePosition
from planner.realtime.runs import NONE, Run, UnmatchedUpdate
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.trip_matching import NoPlannedDeparture, find_run

MAX_PREDICTION_AGE_SECONDS = 3600  # at the time of the message
MAX_OVERRUN_SECONDS = 2 * 3600  # an update made this long after a run was due to end is about it
STALE = "updates that were made for the run of an earlier day"
OLD_PREDICTION = "predictions over an hour old, made before their trip began"
REPEATED = "updates that another of their trip replaces"


@dataclass(eq=False)
class Snapshot:
    timestamp: int  # POSIX seconds
    ignored: Counter[str]  # what was not used, by reason
    runs: dict[Hashable, Run] = field(default_factory=dict)
    vehicles: dict[Hashable, Run] = field(default_factory=dict)  # planned, but for no_wheelchair
    selectors: list[Selector] = field(default_factory=list)
    matched: int = 0  # counts of trip updates
    matched_by_start: int = 0
    unmatched: int = 0
    alerts: int = 0  # those that select something in the timetable

    @property
    def fits_nothing(self) -> bool:
        """Whether its trip updates seem to be for another timetable."""
        return not self.matched and self.unmatched > self.ignored[STALE]


def match_message(schedule: ScheduleIndex, message: FeedMessage, member: str | None) -> Snapshot:
    resolver = resolver_for(schedule, message, member)
    snapshot = Snapshot(message.timestamp, message.ignored.copy())
    updates = _without_legacy_twins(message.updates)
    # The last update of a run holds: one that knows the trip_id, and of those the newest.
    updates.sort(key=lambda one: (_is_known(resolver, one), one.timestamp or message.timestamp))
    for update in updates:
        try:
            _add_update(resolver, update, snapshot)
        except UnmatchedUpdate as error:
            snapshot.unmatched += 1
            snapshot.ignored[str(error)] += 1
        except NoCallsLeft:
            snapshot.matched += 1
    for position in message.vehicles:
        _add_vehicle(resolver, position, snapshot)
    for entity in message.alerts:
        selectors = resolve_selectors(resolver, entity, snapshot.timestamp)
        snapshot.selectors += selectors
        snapshot.alerts += bool(selectors)
        snapshot.ignored["alerts about unknown routes or stops, or about nothing"] += not selectors
    return snapshot


def merged_runs(snapshots: Sequence[Snapshot]) -> list[Run]:
    """Each run once. A later source wins, and vehicle positions fill in wheelchair access."""
    runs = {key: run for one in snapshots for key, run in one.runs.items()}
    for key, planned in (item for one in snapshots for item in one.vehicles.items()):
        run = runs.setdefault(key, planned)
        if run.no_wheelchair is None:
            runs[key] = replace(run, no_wheelchair=planned.no_wheelchair)
    return [*runs.values()]


def _is_known(resolver: IdResolver, update: TripUpdate) -> bool:
    return resolver.trip(update.trip.trip_id) != NONE


def _without_legacy_twins(updates: list[TripUpdate]) -> list[TripUpdate]:
    """For older consumers, a source may also list a NEW or DUPLICATED trip as ADDED."""
    starts: dict[str, list[gtfs_rt.TripDescriptor]] = {}
    for one in updates:
        if one.relationship == gtfs_rt.NEW:
            starts.setdefault(one.trip.trip_id, []).append(one.trip)
        elif one.relationship == gtfs_rt.DUPLICATED:
            for trip_id in (one.trip.trip_id, one.duplicate.trip_id):
                starts.setdefault(trip_id, []).append(one.duplicate)
    starts.pop("", None)
    return [
        one
        for one in updates
        if one.relationship != gtfs_rt.ADDED
        or not any(_may_be_same_run(one.trip, other) for other in starts.get(one.trip.trip_id, ()))
    ]


def _may_be_same_run(one: gtfs_rt.TripDescriptor, other: gtfs_rt.TripDescriptor) -> bool:
    pairs = (one.start_date, other.start_date), (one.start_time, other.start_time)
    return all(not a or not b or a.lstrip("0") == b.lstrip("0") for a, b in pairs)


def _add_update(resolver: IdResolver, update: TripUpdate, snapshot: Snapshot) -> None:
    run = _run_for(resolver, update, snapshot)
    run.headsign, run.name = update.headsign, update.short_name
    run.vehicle = update.vehicle.id and resolver.prefix + update.vehicle.id
    run.no_wheelchair = update.vehicle.no_wheelchair
    run.predicted_at = min(update.timestamp or snapshot.timestamp, snapshot.timestamp)
    key = _run_key(run, update.duplicate.start_time or update.trip.start_time)
    snapshot.ignored[REPEATED] += key in snapshot.runs
    snapshot.runs[key] = run
    snapshot.matched += 1
    if update.trip.trip_id and not run.added and not _is_known(resolver, update):
        snapshot.matched_by_start += 1


def _add_vehicle(resolver: IdResolver, position: VehiclePosition, snapshot: Snapshot) -> None:
    try:
        run = find_run(resolver, position.trip, (), snapshot.timestamp)
    except UnmatchedUpdate:
        snapshot.ignored["vehicle positions"] += 1
    else:
        run.no_wheelchair = position.vehicle.no_wheelchair
        snapshot.vehicles[_run_key(run, "")] = run


def _run_key(run: Run, start_time: str) -> Hashable:
    """Equal for two updates of one run. A duplicate may have the trip_id of its original."""
    if run.added:
        return run.added.id, run.day, start_time
    return run.network_trip, run.day, run.start


def _run_for(resolver: IdResolver, update: TripUpdate, snapshot: Snapshot) -> Run:
    relationship, is_known = update.relationship, _is_known(resolver, update)
    # Before DUPLICATED existed, a duplicate was ADDED under the original's trip_id.
    if relationship == gtfs_rt.DUPLICATED or (
        relationship == gtfs_rt.ADDED and is_known and update.trip.start_time
    ):
        return _duplicate_with_delays(resolver, update, snapshot)
    if relationship in (gtfs_rt.ADDED, gtfs_rt.NEW) or (
        relationship == gtfs_rt.UNSCHEDULED and not is_known
    ):
        return new_run(resolver, update, snapshot.timestamp, snapshot.ignored)
    try:
        run = find_run(resolver, update.trip, update.stops, snapshot.timestamp)
    except NoPlannedDeparture:
        if relationship not in (gtfs_rt.SCHEDULED, gtfs_rt.UNSCHEDULED):
            raise
        return _duplicate_with_delays(resolver, update, snapshot)
    return _updated(resolver, run, update, snapshot)


def _updated(resolver: IdResolver, run: Run, update: TripUpdate, snapshot: Snapshot) -> Run:
    """The planned run with its update applied."""
    relationship, now, ignored = update.relationship, snapshot.timestamp, snapshot.ignored
    is_old = 0 < update.timestamp < now - MAX_PREDICTION_AGE_SECONDS
    made_at = update.timestamp - run.day_start
    if is_old and not _gives_date(update) and made_at < run.times[-1] - DAY + MAX_OVERRUN_SECONDS:
        raise UnmatchedUpdate(STALE)
    if relationship == gtfs_rt.REPLACEMENT:
        try:
            return replacing_run(resolver, run, update, now, ignored)
        except NoCallsLeft:
            relationship = gtfs_rt.CANCELED
    if relationship in (gtfs_rt.CANCELED, gtfs_rt.DELETED):
        run.skipped, run.is_hidden = set(range(len(run.stops))), relationship == gtfs_rt.DELETED
        return run
    if is_old and made_at < run.times[0] and (without := _without_predictions(update)) != update:
        update = without
        ignored[OLD_PREDICTION] += 1
    propagate_delays(resolver, run, update, ignored)
    return run


def _gives_date(update: TripUpdate) -> bool:
    return bool(update.trip.start_date) or any(one.arrival or one.departure for one in update.stops)


def _without_predictions(update: TripUpdate) -> TripUpdate:
    """Skipped stops and platforms are decisions, which do not age as predictions do."""
    stops = [
        one._replace(arrival=0, departure=0, arrival_delay=None, departure_delay=None)
        for one in update.stops
    ]
    return update._replace(delay=None, stops=stops)


def _duplicate_with_delays(resolver: IdResolver, update: TripUpdate, snapshot: Snapshot) -> Run:
    descriptor = update.duplicate if update.duplicate.start_time else update.trip
    run = duplicated_run(resolver, update, descriptor, snapshot.timestamp)
    propagate_delays(resolver, run, update, snapshot.ignored)
    run.network_trip = NONE
    return run
