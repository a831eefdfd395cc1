"""The expected times of a planned run, from the updates of some of its calls."""

from __future__ import annotations

from collections import Counter
from operator import add

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.feed import PLATFORM
from planner.model.service_days import DAY
from planner.realtime.message import NO_DATA, SKIPPED, Extras, StopUpdate, TripUpdate
from planner.realtime.runs import NONE, Run, Unmatched
from planner.realtime.schedule_index import Ids
from planner.realtime.stop_matching import find_calls

MOST_DELAY = 2 * DAY
NO_CALL = "stop updates that fit no stop of their trip"
FAR_OFF = "updates that are over two days off the timetable"


def predict(ids: Ids, run: Run, update: TripUpdate, ignored: Counter[str]) -> None:
    """Changes the run, which comes with its planned times."""
    by_call = find_calls(ids, run, update.stops)
    if update.stops and not by_call and update.delay is None:
        raise Unmatched("updates that fit no stop of their trip")
    planned = [*run.times]
    delays, stated = _delays(run, by_call, update.delay)
    if max(delays) > MOST_DELAY or min(delays) < -MOST_DELAY:
        raise Unmatched(FAR_OFF)
    run.times = [*map(add, planned, delays)]
    if run.times != sorted(run.times):
        run.times = _in_order(run.times, planned, set(stated))
    ignored[NO_CALL] += len(update.stops) - len(by_call)
    for call, own in by_call.items():
        if own.extras:
            apply_extras(ids, run, call, own.extras, ignored)


def _delays(
    run: Run, by_call: dict[int, StopUpdate], delay: int | None
) -> tuple[list[int], list[int]]:
    """The delay of each time, and which of the times the source states itself.

    A delay holds until the next is stated, across skipped stops too. NO_DATA ends it.
    """
    delays: list[int] = []
    stated: list[int] = []
    times, zero, is_live = run.times, run.day_start, run.is_live
    for call in range(len(is_live)):
        arriving = delay
        if call in by_call:
            _, _, relationship, arrival, departure, first, second, _, extras = by_call[call]
            at = 2 * call
            first = arrival - zero - times[at] if arrival else first
            second = departure - zero - times[at + 1] if departure else second
            if relationship == SKIPPED:
                run.skipped.add(call)
            elif relationship == NO_DATA or (first is None and second is None and not extras):
                arriving = delay = None  # the reference calls an empty update an unknown delay
            else:
                if first is not None:
                    arriving = delay = first
                    stated.append(at)
                if second is not None:
                    arriving, delay = second if arriving is None else arriving, second
                    stated.append(at + 1)
        is_live[call] = delay is not None
        delays += (arriving or 0, delay or 0)
    return delays, stated


def _in_order(times: list[int], planned: list[int], stated: set[int]) -> list[int]:
    """A time that is only inferred gives way to a later one that is stated.

    It goes back by the planned running time, so that no ride seems to take none.
    """
    following = None
    for at in reversed(range(len(times))):
        if at in stated:
            following = times[at]
        elif following is not None:
            if times[at] >= following:
                gap = planned[at + 1] - planned[at]
                floor = max((times[own] for own in stated if own < at), default=following - gap)
                times[at] = min(max(following - gap, floor), following)
            following = times[at]
    return _pushed_on(times, planned, stated)


def _pushed_on(times: list[int], planned: list[int], stated: set[int]) -> list[int]:
    """Whatever still runs backwards waits for the time before it.

    Past the last that is stated, as after NO_DATA, it also keeps the planned running time.
    """
    last_stated = max(stated, default=0)
    for at in range(1, len(times)):
        if times[at] <= times[at - 1]:
            times[at] = times[at - 1] + (planned[at] - planned[at - 1]) * (at > last_stated)
    return times


def apply_extras(ids: Ids, run: Run, call: int, extras: Extras, ignored: Counter[str]) -> None:
    if extras.assigned_stop_id:
        stop = ids.stop(extras.assigned_stop_id)
        if stop == NONE or ids.plan.feed.stops.kind[stop] != PLATFORM:
            ignored["assignments to unknown platforms"] += 1
        else:
            run.stops[call] = stop
    if extras.headsign:
        run.headsigns[call] = extras.headsign
    for is_allowed, bit in ((extras.can_board, BOARD), (extras.can_alight, ALIGHT)):
        if is_allowed is not None:
            run.flags[call] = run.flags[call] & ~bit | bit * is_allowed
