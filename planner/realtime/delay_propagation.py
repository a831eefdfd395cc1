"""The expected times of a planned run, from the updates of some of its calls."""

from __future__ import annotations

from collections import Counter
from operator import add

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.feed import PLATFORM
from planner.model.service_days import DAY
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import (
    NO_DATA,
    SKIPPED,
    StopTimeProperties,
    StopTimeUpdate,
    TripUpdate,
)
from planner.realtime.runs import NONE, Run, UnmatchedUpdate
from planner.realtime.stop_matching import find_calls

MAX_DELAY_SECONDS = 2 * DAY
NO_CALL = "stop updates that fit no stop of their trip"
FAR_OFF = "updates that are over two days off the timetable"


def propagate_delays(
    resolver: IdResolver, run: Run, update: TripUpdate, ignored: Counter[str]
) -> None:
    """Replace the run's planned times by the expected ones, in place."""
    by_call = find_calls(resolver, run, update.stops)
    if update.stops and not by_call and update.delay is None:
        raise UnmatchedUpdate("updates that fit no stop of their trip")
    planned = [*run.times]
    delays, stated = _delays(run, by_call, update.delay)
    if max(delays) > MAX_DELAY_SECONDS or min(delays) < -MAX_DELAY_SECONDS:
        raise UnmatchedUpdate(FAR_OFF)
    run.times = [*map(add, planned, delays)]
    if run.times != sorted(run.times):
        run.times = _in_order(run.times, planned, set(stated))
    ignored[NO_CALL] += len(update.stops) - len(by_call)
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
    for call in range(len(is_live)):
        arriving = delay
        if call in by_call:
            (
                _,
                _,
                relationship,
                arrival,
                departure,
                arrival_delay,
                departure_delay,
                _,
                properties,
            ) = by_call[call]
            at = 2 * call
            arrival_delay = arrival - day_start - times[at] if arrival else arrival_delay
            departure_delay = (
                departure - day_start - times[at + 1] if departure else departure_delay
            )
            if relationship == SKIPPED:
                run.skipped.add(call)
            elif relationship == NO_DATA or (
                arrival_delay is None and departure_delay is None and not properties
            ):
                arriving = delay = None  # in the specification, an empty update is no data
            else:
                if arrival_delay is not None:
                    arriving = delay = arrival_delay
                    stated.append(at)
                if departure_delay is not None:
                    arriving, delay = (
                        departure_delay if arriving is None else arriving,
                        departure_delay,
                    )
                    stated.append(at + 1)
        is_live[call] = delay is not None
        delays += (arriving or 0, delay or 0)
    return delays, stated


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


def apply_properties(
    resolver: IdResolver, run: Run, call: int, properties: StopTimeProperties, ignored: Counter[str]
) -> None:
    if properties.assigned_stop_id:
        stop = resolver.stop(properties.assigned_stop_id)
        if stop == NONE or resolver.schedule.feed.stops.kind[stop] != PLATFORM:
            ignored["assignments to unknown platforms"] += 1
        else:
            run.stops[call] = stop
    if properties.headsign:
        run.headsigns[call] = properties.headsign
    for is_allowed, bit in ((properties.can_board, BOARD), (properties.can_alight, ALIGHT)):
        if is_allowed is not None:
            run.flags[call] = run.flags[call] & ~bit | bit * is_allowed
