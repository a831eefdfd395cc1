"""In-seat transfers between runs of which one or both are updated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np

from planner.engine.arrays import ints
from planner.engine.transit.network import InSeatTransfers, TransitNetwork
from planner.realtime.runs import NONE, LiveTrip, Run


def in_seat_calls(network: TransitNetwork, run: Run) -> set[int]:
    """The calls of the run at which an in-seat transfer starts or ends."""
    in_seat = network.in_seat
    if run.network_trip == NONE:
        return set()
    ends = ((in_seat.from_trip, in_seat.from_call), (in_seat.to_trip, in_seat.to_call))
    first = _first_call(network, run.network_trip)
    return {
        call - first for trips, calls in ends for call in calls[trips == run.network_trip].tolist()
    }


def live_in_seat_transfers(network: TransitNetwork, live: Sequence[LiveTrip]) -> InSeatTransfers:
    """The planned in-seat transfers, repeated for the live trips that replace their trips.

    `live` are the last trips of `network`. The engine uses a transfer only on dates when both
    trips run, and if the first arrives in time.
    """
    in_seat = network.in_seat
    if not len(in_seat.from_trip):
        return in_seat
    updates: dict[int, list[tuple[int, Sequence[int]]]] = defaultdict(list)
    for trip, one in enumerate(live, len(network.trip_start) - len(live)):
        if not one.run.is_rerouted:
            updates[one.run.network_trip].append((trip, one.calls))

    def ends(network_trip: int, call: int) -> Iterator[tuple[int, int]]:
        yield network_trip, call
        for trip, calls in updates.get(network_trip, ()):
            position = calls.index(call - _first_call(network, network_trip))
            yield trip, _first_call(network, trip) + position

    rows = np.stack(astuple(in_seat), axis=1)
    is_updated = np.isin(rows[:, [0, 2]], [*updates]).any(axis=1)
    expanded = [
        (*start, *end, *days)
        for from_trip, from_call, to_trip, to_call, *days in rows[is_updated].tolist()
        for start in ends(from_trip, from_call)
        for end in ends(to_trip, to_call)
    ]
    rows = np.concatenate((rows[~is_updated], ints(expanded).reshape(-1, rows.shape[1])))
    return InSeatTransfers(
        *(ints(column) for column in rows[np.argsort(rows[:, 0], kind="stable")].T)
    )


def _first_call(network: TransitNetwork, trip: int) -> int:
    return int(network.first_call[pattern_of(network, trip)])


def pattern_of(network: TransitNetwork, trip: int) -> int:
    return int(network.first_trip.searchsorted(np.int32(trip), "right")) - 1
