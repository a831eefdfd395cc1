"""Matching stop time updates to the calls of a run."""

from __future__ import annotations

from typing import NamedTuple

from planner.model.feed import PLATFORM
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import SKIPPED, StopTimeUpdate
from planner.realtime.runs import NONE, Run

MAX_EARLY_SECONDS = 10 * 60  # checked only where stop_id and stop_sequence disagree


class MatchedCalls(NamedTuple):
    updates: dict[int, StopTimeUpdate]  # by call
    other_platforms: dict[int, int]  # by call: the stop, where it is another of the same station


def find_calls(resolver: IdResolver, run: Run, updates: list[StopTimeUpdate]) -> MatchedCalls:
    """Updates that fit no call are left out."""
    known, prefix = resolver.schedule.stops, resolver.prefix
    stops = [known.get(prefix + update.stop_id, NONE) for update in updates]
    if len(stops) > 2 and run.stops.count(stops[0]) == 1:
        first = run.stops.index(stops[0])
        if run.stops[first : first + len(stops)] == stops:  # as most sources list them
            return MatchedCalls(dict(enumerate(updates, first)), {})
    by_sequence = resolver.schedule.calls_by_sequence(run.network_trip, len(run.stops))
    found = MatchedCalls({}, {})
    last = NONE
    for update, stop, following in zip(updates, stops, [*stops[1:], NONE], strict=False):
        call = by_sequence.get(update.sequence, NONE)
        if stop != NONE and (call == NONE or run.stops[call] != stop):
            call = _by_stop(resolver, run, update, stop, call, last, following)
        if call != NONE:
            found.updates[call], last = update, call
            if update.relationship != SKIPPED and _is_other_platform(
                resolver, run.stops[call], stop
            ):
                found.other_platforms[call] = stop
    return found


def _is_other_platform(resolver: IdResolver, planned: int, stop: int) -> bool:
    schedule = resolver.schedule
    return (
        stop not in (planned, NONE)
        and schedule.station[stop] == schedule.station[planned]
        and schedule.feed.stops.kind[stop] == PLATFORM
    )


def _by_stop(
    resolver: IdResolver,
    run: Run,
    update: StopTimeUpdate,
    stop: int,
    numbered: int,
    last: int,
    following: int,
) -> int:
    """The call for a stop_id, where stop_sequence gives none or a call at another stop.

    stop_id is preferred, since sources often number calls in their own way. `numbered` is the call
    by stop_sequence, `last` the call of the update before, and `following` the stop of the next.
    """
    if numbered != NONE and update.properties and update.properties.assigned_stop_id:
        return numbered
    calls = _calls_at(resolver, run.stops, stop)
    if not calls or numbered in calls:
        return numbered if calls else NONE
    time = update.departure or update.arrival
    if numbered != NONE and _is_other_platform(resolver, run.stops[numbered], stop):
        # The trip calls at this station twice, and one of the calls may have changed platform.
        return _nearest_in_time(run, [numbered, *calls], time)
    call = calls[0] if len(calls) == 1 else _on_loop(run, calls, time, last, following)
    is_too_early = time and time - run.day_start < run.times[2 * call] - MAX_EARLY_SECONDS
    return NONE if numbered != NONE and is_too_early else call


def _calls_at(resolver: IdResolver, stops: list[int], stop: int) -> list[int]:
    """The calls at the stop, or else at another platform of its station."""
    if stops.count(stop) == 1:
        return [stops.index(stop)]
    station = resolver.schedule.station
    return [call for call, called in enumerate(stops) if called == stop] or [
        call for call, called in enumerate(stops) if station[called] == station[stop]
    ]


def _on_loop(run: Run, calls: list[int], time: int, last: int, following: int) -> int:
    """Of the calls that keep the updates in order, the nearest in time, or else the first."""
    calls = [call for call in calls if call > last] or calls
    calls = [call for call in calls if following in run.stops[call + 1 :]] or calls
    return _nearest_in_time(run, calls, time)


def _nearest_in_time(run: Run, calls: list[int], time: int) -> int:
    if not time:
        return calls[0]
    return min(calls, key=lambda call: abs(run.day_start + run.times[2 * call] - time))
