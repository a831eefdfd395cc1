"""The expected times of a planned run, from the updates of some of its calls."""

from __future__ import annotations

from collections import Counter
from operator import add

from planner.model.service_days import DAY
from planner.realtime.call_properties import apply_properties, move_call
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import (
    NO_DATA,
    SKIPPED,
    StopTimeUpdate,
    TripUpdate,
)
from planner.realtime.runs import Run, UnmatchedUpdate
from planner.realtime.stop_matching import find_calls

MAX_DELAY_SECONDS = 2 * DAY
MAX_EARLY_SECONDS = DAY // 2
NO_CALL = "stop updates that fit no stop of their trip"
FAR_OFF = "updates that are over two days late or 12 hours early"


def propagate_delays(
    resolver: IdResolver, run: Run, update: TripUpdate, ignored: Counter[str]
) -> None:
    """Replace the run's planned times by the expected ones, in place."""
    matched = find_calls(resolver, run, update.stops)
    by_call = matched.updates
    if update.stops and not by_call and update.delay is None:
        raise UnmatchedUpdate("updates that fit no stop of their trip")
    planned, run.first_updated_call = [*run.times], min(by_call, default=len(run.stops))
    delays, stated = _delays(run, by_call, update.delay)
    if max(delays) > MAX_DELAY_SECONDS or min(delays) < -MAX_EARLY_SECONDS:
        raise UnmatchedUpdate(FAR_OFF)
    run.times = [*map(add, planned, delays)]
    if run.times != sorted(run.times):
        run.times = _in_order(run.times, planned, set(stated))
    ignored[NO_CALL] += len(update.stops) - len(by_call)
    for call, stop in matched.other_platforms.items():
        move_call(run, call, stop)
    for call, stop_update in by_call.items():
        if stop_update.properties:
            apply_properties(resolver, run, call, stop_update.properties, ignored)


def _delays(
    run: Run, by_call: dict[int, StopTimeUpdate], delay: int | None
) -> tuple[list[int], list[int]]:
    """The delay of each time, and which of the times the source states itself.

    A delay holds until the next is stated, across skipped stops too. NO_DATA ends it.
    """
    delays: list[int] = []
    stated: list[int] = []
    times, day_start, is_live = run.times, run.day_start, run.is_live
    if not by_call:
        run.is_live = [delay is not None] * len(is_live)
        return [delay or 0] * len(times), stated
    for call in range(len(is_live)):
        arriving = delay
        if call in by_call:
            update, at = by_call[call], 2 * call
            arrival, departure = update.arrival, update.departure
            arrival_delay = arrival - day_start - times[at] if arrival else update.arrival_delay
            departure_delay = (
                departure - day_start - times[at + 1] if departure else update.departure_delay
            )
            if update.relationship == SKIPPED:
                _skip(run, call, arrival_delay, departure_delay)
            elif update.relationship == NO_DATA or (
                arrival_delay is None and departure_delay is None and not update.properties
            ):
                arriving = delay = None  # in the specification, an empty update is no data
            else:
                if arrival_delay is not None:
                    arriving = delay = arrival_delay
                    stated.append(at)
                if departure_delay is not None:
                    delay = departure_delay
                    arriving = delay if arriving is None else arriving
                    stated.append(at + 1)
        is_live[call] = delay is not None
        delays += (arriving or 0, delay or 0)
    return delays, stated


def _skip(run: Run, call: int, arrival_delay: int | None, departure_delay: int | None) -> None:
    """A time that is given for a skipped stop is shown, but later stops do not follow it."""
    run.skipped.add(call)
    given = [delay for delay in (arrival_delay, departure_delay) if delay is not None]
    if given and all(-MAX_EARLY_SECONDS <= delay <= MAX_DELAY_SECONDS for delay in given):
        for at, delay in ((2 * call, given[0]), (2 * call + 1, given[-1])):
            run.skipped_times[at] = run.times[at] + delay


def _in_order(times: list[int], planned: list[int], stated: set[int]) -> list[int]:
    """Move each propagated time that is not before the next stated time to before it.

    It is moved back by the planned running time, so that no hop takes zero seconds.
    """
    following = None
    for at in reversed(range(len(times))):
        if at in stated:
            following = times[at]
        elif following is not None:
            if times[at] >= following:
                gap = planned[at + 1] - planned[at]
                floor = max((times[i] for i in stated if i < at), default=following - gap)
                times[at] = min(max(following - gap, floor), following)
            following = times[at]
    return _pushed_later(times, planned, stated)


def _pushed_later(times: list[int], planned: list[int], stated: set[int]) -> list[int]:
    """Raise each time that is still out of order to the time before it.

    After the last stated time, as after NO_DATA, the planned running time is added too.
    """
    last_stated = max(stated, default=0)
    for at in range(1, len(times)):
        if times[at] <= times[at - 1]:
            times[at] = times[at - 1] + (planned[at] - planned[at - 1]) * (at > last_stated)
    return times
