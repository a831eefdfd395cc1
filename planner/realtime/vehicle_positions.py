"""Where the vehicles are, as the sources report it, matched to their routes and runs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from planner.model.feed import Feed
from planner.realtime.feed_matching import resolver_for
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import FeedMessage, Position, TripDescriptor
from planner.realtime.readings import MAX_AGE_SECONDS, Reading, is_stale
from planner.realtime.runs import NONE, Run, UnmatchedUpdate
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.sources import UnusableSource
from planner.realtime.trip_matching import find_run


class MatchedPosition(NamedTuple):
    """Of a vehicle that serves a route of the timetable."""

    position: Position  # with a timestamp, and an id that has its feed's prefix
    route: int  # into Routes
    trip: int  # into Trips, or NONE
    run: Run | None  # None if the source names no planned run
    start: int  # of the run, as its id has it
    published: int  # the timestamp of its message


class VehiclePositions:
    """Nothing is matched until someone asks for vehicles."""

    def __init__(self, schedule: ScheduleIndex, readings: Sequence[Reading]) -> None:
        self._schedule, self._readings = schedule, readings

    def fresh(self, at: int, now: int) -> list[MatchedPosition]:
        """Each vehicle once, from the sources that are not stale for a query about `at`."""
        usable = (one for one in self._all if not is_stale(one.published, at, now))
        in_order = sorted(usable, key=lambda one: one.position.timestamp)
        return list({one.position.id: one for one in in_order}.values())

    @cached_property
    def _all(self) -> list[MatchedPosition]:
        vehicles = list[MatchedPosition]()
        messages = [one.message for one in self._readings if one.message]
        updated = {_start_of(update.trip) for message in messages for update in message.updates}
        for source, message, _ in self._readings:
            if message and message.positions:
                with suppress(UnusableSource):  # the state of the sources reports it
                    resolver = resolver_for(self._schedule, message, source.member)
                    vehicles += _matched(resolver, message, len(vehicles), updated)
        return vehicles


def _matched(
    resolver: IdResolver, message: FeedMessage, first_number: int, updated: set[tuple[str, str]]
) -> Iterator[MatchedPosition]:
    """Without those that are out of service, or have not reported for long."""
    for number, given in enumerate(message.positions, first_number):
        timestamp = min(given.timestamp or message.timestamp, message.timestamp)
        if timestamp < message.timestamp - MAX_AGE_SECONDS:
            continue
        position = given._replace(
            id=resolver.prefix + (given.id or f"#{number}"), timestamp=timestamp
        )
        feed, run = resolver.schedule.feed, _run_of(resolver, position)
        trip = (
            feed.details.trip.item(run.network_trip) if run else resolver.trip(given.trip.trip_id)
        )
        route = resolver.route(given.trip.route_id) if trip == NONE else feed.trips.route.item(trip)
        start = _run_start(feed, run, _start_of(given.trip) in updated) if run else 0
        if route != NONE:
            yield MatchedPosition(position, route, trip, run, start, message.timestamp)


def _start_of(trip: TripDescriptor) -> tuple[str, str]:
    return trip.trip_id, trip.start_time


def _run_start(feed: Feed, run: Run, has_update: bool) -> int:
    """Only a trip update moves the start of a run that keeps a headway."""
    is_moved = has_update and feed.details.is_inexact[run.network_trip]
    return run.times[1] if is_moved else feed.network.trip_start.item(run.network_trip)


def _run_of(resolver: IdResolver, position: Position) -> Run | None:
    try:
        return find_run(resolver, position.trip, (), position.timestamp)
    except UnmatchedUpdate:
        return None
