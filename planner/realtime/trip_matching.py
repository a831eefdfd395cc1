"""Which planned run an update is about."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date

import numpy as np

from planner.engine.arrays import Array
from planner.model.service_days import DAY, EPOCH_DAY
from planner.realtime.message import ANY, TripName, TripUpdate
from planner.realtime.runs import Run, Unmatched
from planner.realtime.schedule_index import Ids, ScheduleIndex

UNKNOWN_TRIP = "updates of trips that are not in the timetable"
NOT_RUNNING = "updates of trips that do not run on their date or at their start time"
UNCLEAR = "updates that do not name one vehicle"
UNREADABLE = "updates with an unreadable start_date or start_time"
FARTHEST = 30 * DAY  # from its source's timestamp, of a time that is taken to tell the date

_TIME = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)", re.ASCII)


class NoVehicleNearby(Unmatched):
    """A trip keeps a headway, but none of its planned vehicles starts near that time."""


def start_day(trip: TripName) -> int | None:
    text = trip.start_date
    if not text:
        return None
    with suppress(ValueError):
        if len(text) == 8 and text.isdigit() and "1970" < text < "9000":
            return date.fromisoformat(text).toordinal()
    raise Unmatched(UNREADABLE)


def start_time(trip: TripName) -> int | None:
    if not trip.start_time:
        return None
    if match := _TIME.fullmatch(trip.start_time):
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3])
    raise Unmatched(UNREADABLE)


def find_run(ids: Ids, update: TripUpdate, now: int) -> Run:
    plan, day, start = ids.plan, start_day(update.trip), start_time(update.trip)
    if not update.trip.trip_id:
        vehicles = _by_route(ids, update.trip, start)
        vehicle, day = _nearest(plan, vehicles, day, _moment(update, now))
        if sum(plan.runs_on(other, day) for other in vehicles) > 1:
            raise Unmatched(UNCLEAR)
        return plan.run(vehicle, day)
    own = vehicles_of(ids, update.trip)
    if start is None and len(own) > 1:
        raise Unmatched(UNCLEAR)
    if start is None or (len(own) == 1 and not plan.feed.details.is_inexact[own[0]]):
        return plan.run(*_nearest(plan, [int(own[0])], day, _moment(update, now)))
    # A vehicle that keeps only a headway starts at any time, in place of the nearest planned.
    keeps_headway, starts = plan.feed.details.is_inexact[own], plan.feed.network.trip_start[own]
    gap = abs(starts - start)
    order = gap.argsort(kind="stable")
    headway = np.sort(abs(starts - starts[order[0]]))[1] if len(own) > 1 else DAY
    fitting = own[order][((keeps_headway & (gap < headway)) | (gap == 0))[order]].tolist()
    if not fitting and keeps_headway.any():
        raise NoVehicleNearby(NOT_RUNNING)
    run = plan.run(*_nearest(plan, fitting[:1], day, _moment(update, now)), start)
    run.start = start
    return run


def vehicles_of(ids: Ids, trip: TripName) -> Array:
    number = ids.trip(trip.trip_id)
    if number < 0 or not len(vehicles := ids.plan.vehicles(number)):
        raise Unmatched(UNKNOWN_TRIP)
    return vehicles


def _by_route(ids: Ids, trip: TripName, start: int | None) -> list[int]:
    feed = ids.plan.feed
    if start is None or not trip.route_id:
        raise Unmatched(UNCLEAR)
    vehicles = ids.plan.vehicles_of_route(ids.route(trip.route_id))
    vehicles = vehicles[feed.network.trip_start[vehicles] == start]
    directions = feed.trips.direction[feed.details.trip[vehicles]].tolist()
    pairs = zip(vehicles.tolist(), directions, strict=True)
    return [one for one, own in pairs if own == trip.direction or ANY in (own, trip.direction)]


def _moment(update: TripUpdate, now: int) -> int:
    """When the run is under way, as far as the update tells."""
    for stop in update.stops:
        if (time := stop.departure or stop.arrival) and abs(time - now) < FARTHEST:
            return time
    return now


def _nearest(
    plan: ScheduleIndex, vehicles: list[int], day: int | None, moment: int
) -> tuple[int, int]:
    """The vehicle and service date that are closest to being under way at the moment."""
    runs, today = [], moment // DAY + EPOCH_DAY
    for vehicle in vehicles:
        (start, end), route = plan.span(vehicle), plan.route_of(vehicle)
        since = moment - plan.day_start(route, today)
        near = range(today + (since - end) // DAY, today + (since - start) // DAY + 2)
        for own in near if day is None else [day]:
            if plan.runs_on(vehicle, own):
                time = moment - plan.day_start(route, own)
                runs.append((max(start - time, time - end, 0), vehicle, own))
    if not runs or (day is None and min(runs)[0] > DAY * 3 // 4):
        raise Unmatched(NOT_RUNNING)
    return min(runs)[1:]
