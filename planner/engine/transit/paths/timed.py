"""A time-schedule network as in the paper: an arc has one travel time and a departure list."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.engine.arrays import IntArray, first_of, group_by, ints, owners_of
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.network import InSeatTransfers, TransitNetwork, close_ends, index_calls
from planner.engine.transit.service_days import ServiceDays
from planner.engine.transit.transfers import ConstrainedTransfers, Transfers, group_arcs

LATEST_TIME = 1 << 28


@dataclass(frozen=True, eq=False)
class TimedGraph:
    """An *event* is one departure of one arc. Times run from 1 to LATEST_TIME."""

    node_count: int
    tail: IntArray  # by arc
    head: IntArray
    first_event: IntArray  # by arc, and one more
    departure: IntArray  # by event, ascending within an arc
    arrival: IntArray

    @cached_property
    def event_arc(self) -> IntArray:
        return owners_of(self.first_event)

    @cached_property
    def outgoing(self) -> tuple[IntArray, IntArray]:
        return group_by(self.tail, self.node_count)

    @cached_property
    def incoming(self) -> tuple[IntArray, IntArray]:
        return group_by(self.head, self.node_count)

    def as_timetable(self) -> tuple[TransitNetwork, Transfers, ServiceDays]:
        """Each arc is a pattern of two calls, each event a trip, and changes take no time."""
        arcs, nodes = len(self.tail), np.arange(self.node_count, dtype=np.int32)
        first_call = 2 * np.arange(arcs + 1, dtype=np.int32)
        call_stop = np.stack((self.tail, self.head), axis=1).ravel()
        call_pattern, first_stop_call, stop_calls = index_calls(first_call, call_stop, len(nodes))
        durations, row = np.unique(self.arrival - self.departure, return_inverse=True)
        offsets = np.stack((np.zeros_like(durations), durations), axis=1).ravel()
        zeros = np.zeros(max(arcs, len(self.departure), len(nodes)), dtype=np.int32)
        network = TransitNetwork(
            first_call=first_call,
            first_trip=self.first_event,
            pattern_line=zeros[:arcs],
            pattern_zone=zeros[:arcs],
            pattern_class=zeros[:arcs],
            call_stop=call_stop,
            call_pattern=call_pattern,
            call_flags=close_ends(first_call, np.full(2 * arcs, BOARD | ALIGHT, dtype=np.uint8)),
            first_stop_call=first_stop_call,
            stop_calls=stop_calls,
            trip_start=self.departure,
            trip_row=ints(2 * (row - self.event_arc)),
            arrival=offsets,
            departure=offsets,
            trip_service=zeros[: len(self.departure)],
            in_seat=InSeatTransfers.none(),
        )
        no_time, none = zeros[: len(nodes)], ints([])
        stay = group_arcs(len(nodes), nodes, nodes, no_time, no_time, no_time - 1)
        rules = ConstrainedTransfers(first_of(none, 0), none, none.astype(np.int64), none, none)
        days = ServiceDays(ints([[0]]), np.ones((1, 1), dtype=np.uint8), LATEST_TIME)
        return network, Transfers(stay, stay, rules, ints([])), days
