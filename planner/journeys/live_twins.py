"""Passing live data on to a run's *twins*: the same vehicle in the other feeds of a network."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from planner.journeys.twin_finder import Twin, TwinFinder
from planner.model.service_days import DAY, EPOCH_DAY
from planner.realtime.entity_selectors import Selector
from planner.realtime.message import ANY
from planner.realtime.runs import NONE, Run
from planner.realtime.schedule_index import ScheduleIndex

CLOSED_DAYS = range(-1, 3)  # around the message: the service dates on which twins are closed


def with_twin_runs(finder: TwinFinder, schedule: ScheduleIndex, runs: list[Run]) -> list[Run]:
    """Where twins both have an update, a cancellation holds, or else that of the later source."""
    result = list(runs)
    position = {(run.network_trip, run.day): at for at, run in enumerate(runs)}
    settled: set[tuple[int, int]] = set()
    telling = [run for run in runs if run.network_trip != NONE and _has_news(run)]
    telling.sort(key=lambda one: (one.is_cancelled, not one.is_inferred))
    for run in reversed(telling):
        if (run.network_trip, run.day) in settled:
            continue
        settled.add((run.network_trip, run.day))
        for twin in finder.twins(run.network_trip, run.day):
            if (key := (twin.trip, twin.day)) not in settled:
                settled.add(key)
                if key not in position:
                    position[key] = len(result)
                    result.append(schedule.run(*key))
                planned = schedule.run(run.network_trip, run.day)
                result[position[key]] = _following(result[position[key]], twin, run, planned)
    return result


def _has_news(run: Run) -> bool:
    return any(run.is_live) or run.has_losses


def _following(own: Run, twin: Twin, run: Run, planned: Run) -> Run:
    """`own` with the news of `run`, whose times without any news are those of `planned`."""
    if own.is_rerouted:
        return own
    if run.is_cancelled:
        return replace(own, skipped=set(range(len(own.stops))), is_hidden=run.is_hidden)
    calls = {own_call: run.own_call(call) for call, own_call in twin.calls}
    lost = {own_call for own_call, call in calls.items() if call == NONE or call in run.skipped}
    flags, withdrawn = list(own.flags), dict(own.withdrawn)
    times, is_live, delay = list(own.times), list(own.is_live), None
    planned_calls = {own_call: call for call, own_call in twin.calls}
    for at in range(len(own.stops)):
        if at in calls and at not in lost:
            call, before = calls[at], 2 * planned_calls[at]
            delays = [run.times[2 * call + i] - planned.times[before + i] for i in (0, 1)]
            delay = delays[1] if run.is_live[call] else None
            if taken := run.withdrawn.get(call, 0) & flags[at]:
                flags[at], withdrawn[at] = flags[at] & ~taken, withdrawn.get(at, 0) | taken
        elif delay is not None and not own.is_live[at]:
            delays = [delay, delay]
        else:
            continue
        # A call with no prediction has moved too, if it had to stay in order with a predicted one.
        if delay is not None or any(delays):
            is_live[at] |= delay is not None
            for event, late in enumerate(delays, 2 * at):
                times[event] = (own.planned[event] or 0) + late
    return replace(
        own,
        times=list(accumulate(times, max)),
        is_live=is_live,
        flags=flags,
        withdrawn=withdrawn,
        skipped=own.skipped | _with_cut_ends(lost, sorted(calls), len(own.stops)),
        is_inferred=run.is_inferred,
    )


def _with_cut_ends(lost: set[int], shared: list[int], length: int) -> set[int]:
    """A run that ends early or starts late also misses the calls there that only its twin lists."""
    kept = [call for call in shared if call not in lost]
    if not kept:
        return set(range(length))
    start = range(shared[0], kept[0])
    end = range(kept[-1] + 1, shared[-1] + 1)
    return lost.union(start, end)


def twin_closures(
    finder: TwinFinder, schedule: ScheduleIndex, selectors: Sequence[Selector], now: int
) -> Iterator[Selector]:
    """A selector for each twin of the runs that a closed trip, route or stop concerns."""
    today, feed = now // DAY + EPOCH_DAY, schedule.feed
    for one in selectors:
        days = [today + days for days in CLOSED_DAYS] if one.day is None else [one.day]
        for trip in _selected_trips(finder, schedule, one) if one.closed_periods else ():
            twins = (twin for day in days for twin in finder.twins(trip, day))
            for twin in twins:
                for stop in _closed_stops(schedule, one, trip, twin):
                    yield one._replace(
                        prefix="",
                        agency_id="",
                        route_ids=frozenset(),
                        route_type=ANY,
                        directions=frozenset(),
                        trip_id=feed.trips.id[feed.details.trip.item(twin.trip)],
                        stop=stop,
                        place=stop,
                        day=twin.day,
                        start=feed.network.trip_start.item(twin.trip),
                    )


def _selected_trips(finder: TwinFinder, schedule: ScheduleIndex, one: Selector) -> list[int]:
    """The network trips that may have twins."""
    feed, first = schedule.feed, schedule.feed.network.first_trip
    if one.trip_id:
        trip = schedule.trips.get(one.trip_id)
        found = [] if trip is None else schedule.network_trips(trip).tolist()
    else:
        if one.place != NONE:
            stops = [one.place, *np.flatnonzero(feed.stops.station == one.place).tolist()]
            patterns = {pattern for stop in stops for pattern in schedule.patterns_at(stop)}
        else:
            routes = [schedule.routes[route] for route in one.route_ids]
            patterns = set(np.flatnonzero(np.isin(feed.network.pattern_line, routes)).tolist())
        shared = filter(finder.may_have_twins, sorted(patterns))
        found = [trip for pattern in shared for trip in range(first[pattern], first[pattern + 1])]
    return [
        trip
        for trip in found
        if one.start in (None, feed.network.trip_start.item(trip))
        and one.fits_line(feed, number := feed.details.trip.item(trip))
        and one.directions <= {feed.trips.direction.item(number)}
    ]


def _closed_stops(schedule: ScheduleIndex, one: Selector, trip: int, twin: Twin) -> set[int]:
    """Those of the twin; NONE stands for all."""
    if one.place == NONE:
        return {NONE}
    stops, twin_stops = (
        schedule.stop_pattern(schedule.pattern_of.item(it)).stops for it in (trip, twin.trip)
    )
    return {
        twin_stops[twin_call]
        for call, twin_call in twin.calls
        if one.place in (stops[call], schedule.station[stops[call]])
    }
