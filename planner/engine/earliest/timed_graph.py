"""A time-schedule network as in the paper: an arc has one travel time and a departure list."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from planner.engine.arrays import IntArray, group_by, owners_of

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
