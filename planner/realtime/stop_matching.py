"""Which call of a run a stop update is about."""

from __future__ import annotations

from planner.realtime.message import StopUpdate
from planner.realtime.runs import NONE, Run
from planner.realtime.schedule_index import Ids

MOST_EARLY = 10 * 60  # at a stop whose stop_id and stop_sequence disagree


def find_calls(ids: Ids, run: Run, updates: list[StopUpdate]) -> dict[int, StopUpdate]:
    """The updates by call. Those that fit no call are left out."""
    known, prefix = ids.plan.stops, ids.prefix
    stops = [known.get(prefix + update.stop_id, NONE) for update in updates]
    if len(stops) > 2 and run.stops.count(stops[0]) == 1:
        first = run.stops.index(stops[0])
        if run.stops[first : first + len(stops)] == stops:  # as most sources list them
            return dict(enumerate(updates, first))
    by_sequence = ids.plan.calls_by_sequence(run.vehicle, len(run.stops))
    found: dict[int, StopUpdate] = {}
    last = NONE
    for update, stop, following in zip(updates, stops, [*stops[1:], NONE], strict=False):
        call = by_sequence.get(update.sequence, NONE)
        if stop != NONE and (call == NONE or run.stops[call] != stop):
            call = _by_stop(ids, run, update, stop, call, last, following)
        if call != NONE:
            found[call], last = update, call
    return found


def _by_stop(
    ids: Ids, run: Run, update: StopUpdate, stop: int, numbered: int, last: int, following: int
) -> int:
    """Where the two disagree, the stop is believed: sources often number calls in their own way."""
    if numbered != NONE and update.extras and update.extras.assigned_stop_id:
        return numbered
    calls = _calls_at(ids, run.stops, stop)
    if not calls or numbered in calls:
        return numbered if calls else NONE
    time = update.departure or update.arrival
    call = calls[0] if len(calls) == 1 else _on_loop(run, calls, time, last, following)
    is_too_early = time and time - run.day_start < run.times[2 * call] - MOST_EARLY
    return NONE if numbered != NONE and is_too_early else call


def _calls_at(ids: Ids, stops: list[int], stop: int) -> list[int]:
    """At the stop, or else at another platform of its station."""
    if stops.count(stop) == 1:
        return [stops.index(stop)]
    station = ids.plan.station
    return [at for at, own in enumerate(stops) if own == stop] or [
        at for at, own in enumerate(stops) if station[own] == station[stop]
    ]


def _on_loop(run: Run, calls: list[int], time: int, last: int, following: int) -> int:
    """Of the calls that keep the updates in order, the nearest in time, or else the first."""
    calls = [at for at in calls if at > last] or calls
    calls = [at for at in calls if following in run.stops[at + 1 :]] or calls
    if not time:
        return calls[0]
    return min(calls, key=lambda at: abs(run.day_start + run.times[2 * at] - time))
