"""In-seat transfers for the trips that stand in for planned ones on some dates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ints
from planner.engine.transit.network import InSeatTransfers, TransitNetwork
from planner.realtime.patterns import first_call_of
from planner.realtime.runs import NONE, Run


class StandIn(NamedTuple):
    """A network trip that runs in place of another."""

    trip: int
    original: int
    calls: Sequence[int]  # by its own call: the call of the original, or NONE


def in_seat_calls(network: TransitNetwork, run: Run) -> set[int]:
    """The calls of the run at which an in-seat transfer starts or ends."""
    in_seat = network.in_seat
    if run.network_trip == NONE:
        return set()
    ends = ((in_seat.from_trip, in_seat.from_call), (in_seat.to_trip, in_seat.to_call))
    first = first_call_of(network, run.network_trip)
    return {
        call - first for trips, calls in ends for call in calls[trips == run.network_trip].tolist()
    }


def with_stand_ins(network: TransitNetwork, stand_ins: Iterable[StandIn]) -> TransitNetwork:
    """The network with each in-seat transfer repeated for the stand-ins of its two trips.

    The engine uses a transfer only on dates when both trips run, and if the first arrives in time.
    """
    in_seat = network.in_seat
    if not len(in_seat.from_trip):
        return network
    by_original: dict[int, list[StandIn]] = defaultdict(list)
    for one in stand_ins:
        by_original[one.original].append(one)

    def ends(trip: int, call: int) -> Iterator[tuple[int, int]]:
        yield trip, call
        for one in by_original.get(trip, ()):
            if (position := call - first_call_of(network, trip)) in one.calls:
                yield one.trip, first_call_of(network, one.trip) + one.calls.index(position)

    has_stand_in = np.zeros(len(network.trip_start), dtype=bool)
    has_stand_in[[trip for trip in by_original if trip != NONE]] = True
    is_affected = has_stand_in[in_seat.from_trip] | has_stand_in[in_seat.to_trip]
    rows = np.stack([getattr(in_seat, field.name) for field in fields(in_seat)], axis=1)
    expanded = [
        (*start, *end, *days)
        for from_trip, from_call, to_trip, to_call, *days in rows[is_affected].tolist()
        for start in ends(from_trip, from_call)
        for end in ends(to_trip, to_call)
    ]
    rows = np.concatenate((rows[~is_affected], ints(expanded).reshape(-1, rows.shape[1])))
    columns = rows[np.argsort(rows[:, 0], kind="stable")].T
    return network.with_in_seat_transfers(InSeatTransfers(*map(ints, columns)))
