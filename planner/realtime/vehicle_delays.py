"""Passing the delay of a late vehicle on to its next trips, where the source predicts nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.realtime.delay_propagation import MAX_DELAY_SECONDS
from planner.realtime.runs import NONE, Run
from planner.realtime.schedule_index import ScheduleIndex

# Beyond this, an operator is likely to send another vehicle. It does not limit a through service.
MAX_BLOCK_DELAY_SECONDS = 3600
# After the last predicted arrival. In time, a vehicle makes up a delay even without layovers.
MAX_INFERENCE_SECONDS = 2 * 3600


class _RunId(NamedTuple):
    network_trip: int
    day: int


class _Continuation(NamedTuple):
    """The vehicle of a run goes on as another."""

    from_call: int
    to_run: _RunId
    to_call: int
    is_in_seat: bool


def with_vehicle_delays(schedule: ScheduleIndex, runs: Sequence[Run]) -> list[Run]:
    """The runs, and those that cannot leave on time because their vehicle has not arrived."""
    by_id = {_id_of(run): run for run in runs if run.network_trip != NONE}
    given = {id(run) for run in by_id.values()}
    same_vehicle = _next_of_same_vehicle(by_id)
    queue = [
        (_start(run), run_id, _end(run) + MAX_INFERENCE_SECONDS)
        for run_id, run in by_id.items()
        if _is_late(run)
    ]
    heapify(queue)
    while queue:
        _, run_id, until = heappop(queue)
        run = by_id[run_id]
        for link in _continuations(schedule, run, same_vehicle):
            following = by_id.get(link.to_run) or schedule.run(*link.to_run)
            if _start(following) <= until and (delayed := _delayed(run, following, link)):
                by_id[link.to_run] = delayed
                heappush(queue, (_start(delayed), link.to_run, until))
    return [*(run for run in runs if id(run) not in given), *by_id.values()]


def _id_of(run: Run) -> _RunId:
    return _RunId(run.network_trip, run.day)


def _start(run: Run) -> int:
    return run.day_start + (run.planned[1] or run.times[1])


def _end(run: Run) -> int:
    return run.day_start + run.times[-1]


def _is_late(run: Run) -> bool:
    return any(run.is_live) and run.times != run.planned


def _next_of_same_vehicle(runs: dict[_RunId, Run]) -> dict[_RunId, _RunId]:
    by_vehicle = defaultdict(list)
    for run in runs.values():
        if run.vehicle and not run.is_cancelled:
            by_vehicle[run.vehicle].append(run)
    return {
        _id_of(before): _id_of(after)
        for own in by_vehicle.values()
        for before, after in pairwise(sorted(own, key=_start))
    }


def _continuations(
    schedule: ScheduleIndex, run: Run, same_vehicle: dict[_RunId, _RunId]
) -> Iterator[_Continuation]:
    yield from _in_seat_continuations(schedule, run)
    last = len(run.stops) - 1
    if last in run.skipped or run.times[2 * last] <= (run.planned[2 * last] or 0):
        return
    if following := same_vehicle.get(_id_of(run)):
        yield _Continuation(last, following, 0, False)
    elif (trip := schedule.next_in_block(run.network_trip, run.day)) != NONE:
        yield _Continuation(last, _RunId(trip, run.day), 0, False)


def _in_seat_continuations(schedule: ScheduleIndex, run: Run) -> Iterator[_Continuation]:
    network = schedule.feed.network
    in_seat, trip = network.in_seat, run.network_trip
    if not len(in_seat.from_trip):
        return
    for row in range(*in_seat.from_trip.searchsorted(np.array([trip, trip + 1], np.int32))):
        to_run = _RunId(in_seat.to_trip.item(row), run.day + in_seat.days_later.item(row))
        service = in_seat.service.item(row)
        call = run.own_call(in_seat.from_call.item(row) - schedule.first_call(trip))
        holds = service == NONE or schedule.is_running(service, run.day)
        if call != NONE and holds and schedule.runs_on(*to_run):
            to_call = in_seat.to_call.item(row) - schedule.first_call(to_run.network_trip)
            yield _Continuation(call, to_run, to_call, True)


def _delayed(run: Run, following: Run, link: _Continuation) -> Run | None:
    """A copy of `following` that leaves when `run` has arrived; None if it is left as it is."""
    if following.is_confirmed or following.is_cancelled or following.is_rerouted:
        return None
    is_other_vehicle = len({run.vehicle, following.vehicle} - {""}) == 2 and not link.is_in_seat
    if is_other_vehicle or not run.is_live[link.from_call]:
        return None
    leaves, shift = 2 * link.to_call + 1, run.day_start - following.day_start
    planned = [time or 0 for time in following.planned]
    arrival, planned_arrival = run.times[2 * link.from_call], run.planned[2 * link.from_call]
    delay = arrival + shift - planned[leaves]
    is_overlapping = planned_arrival is not None and planned_arrival + shift > planned[leaves]
    if is_overlapping or arrival + shift <= following.times[leaves]:
        return None
    if delay > (MAX_DELAY_SECONDS if link.is_in_seat else MAX_BLOCK_DELAY_SECONDS):
        return None
    first = leaves if link.to_call else 0
    times = [
        max(time, planned[at] + delay) if at >= first else time
        for at, time in enumerate(following.times)
    ]
    is_live = [was or call >= link.to_call for call, was in enumerate(following.is_live)]
    return replace(following, times=times, is_live=is_live, is_inferred=True)
