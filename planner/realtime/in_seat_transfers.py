"""Staying seated, between runs of which one or both are updated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np

from planner.engine.arrays import ints
from planner.engine.transit.network import InSeatTransfers, TransitNetwork
from planner.realtime.runs import NONE, LiveTrip, Run


def linked_calls(network: TransitNetwork, run: Run) -> set[int]:
    in_seat = network.in_seat
    if run.vehicle == NONE:
        return set()
    ends = ((in_seat.from_trip, in_seat.from_call), (in_seat.to_trip, in_seat.to_call))
    first = _first_call(network, run.vehicle)
    return {call - first for trips, calls in ends for call in calls[trips == run.vehicle].tolist()}


def live_links(network: TransitNetwork, live: Sequence[LiveTrip]) -> InSeatTransfers:
    """Each planned link also joins the live trips that stand for its ends, the network's last.

    The engine follows it only on dates when both run, and while the first arrives in time.
    """
    in_seat = network.in_seat
    if not len(in_seat.from_trip):
        return in_seat
    updates: dict[int, list[tuple[int, Sequence[int]]]] = defaultdict(list)
    for trip, one in enumerate(live, len(network.trip_start) - len(live)):
        if not one.run.is_rerouted:
            updates[one.run.vehicle].append((trip, one.calls))

    def ends(vehicle: int, call: int) -> Iterator[tuple[int, int]]:
        yield vehicle, call
        for trip, calls in updates.get(vehicle, ()):
            position = calls.index(call - _first_call(network, vehicle))
            yield trip, _first_call(network, trip) + position

    rows = np.stack(astuple(in_seat), axis=1)
    is_touched = np.isin(rows[:, [0, 2]], [*updates]).any(axis=1)
    made = [
        (*start, *end, *days)
        for before, leave, after, enter, *days in rows[is_touched].tolist()
        for start in ends(before, leave)
        for end in ends(after, enter)
    ]
    rows = np.concatenate((rows[~is_touched], ints(made).reshape(-1, rows.shape[1])))
    return InSeatTransfers(
        *(ints(column) for column in rows[np.argsort(rows[:, 0], kind="stable")].T)
    )


def _first_call(network: TransitNetwork, trip: int) -> int:
    return int(network.first_call[pattern_of(network, trip)])


def pattern_of(network: TransitNetwork, trip: int) -> int:
    return int(network.first_trip.searchsorted(np.int32(trip), "right")) - 1
