"""The labels of a sweep that are between stops: on an access leg, a vehicle or a transfer."""

from typing import Final

from planner.engine.native import ByteRow, Bytes, Ints, kernel, native, row_at
from planner.engine.structures.buffers import new_bytes, new_ints

# The states of a label.
FREE: Final = 0
ON_ACCESS: Final = 1
RIDING: Final = 2
WALKING: Final = 3


@native
class MovingLabels:
    """A pool. Once exhausted it returns label 0 and sets `overflowed`, which ends the sweep."""

    # By label. Where three meanings are given, they are for ON_ACCESS, RIDING and WALKING.
    state: Ints
    owner: Ints  # the origin, the run, or the stop that it walks from
    position: Ints  # the access leg, the call last reached, or the arc being walked
    since: Ints  # the minute of departure, nothing, or the time of alighting
    rows: Bytes  # row_size bytes each; see lane_rows.py
    row_size: int

    free: Ints  # a stack of released labels
    free_count: int
    used: int
    overflowed: bool

    def __init__(self, capacity: int, row_size: int) -> None:
        self.state = new_ints(capacity)
        self.owner = new_ints(capacity)
        self.position = new_ints(capacity)
        self.since = new_ints(capacity)
        self.rows = new_bytes(capacity * row_size)
        self.row_size = row_size
        self.free = new_ints(capacity)
        self.used = 1
        self.free_count = 0
        self.overflowed = False

    @kernel
    def allocate(self, state: int, owner: int, position: int, since: int) -> int:
        label: int = 0
        if self.free_count > 0:
            self.free_count -= 1
            label = self.free[self.free_count]
        elif self.used < len(self.state):
            label = self.used
            self.used += 1
        else:
            self.overflowed = True
        self.state[label] = state
        self.owner[label] = owner
        self.position[label] = position
        self.since[label] = since
        return label

    @kernel
    def release(self, label: int) -> None:
        self.state[label] = FREE
        self.free[self.free_count] = label
        self.free_count += 1

    @kernel
    def row(self, label: int) -> ByteRow:
        return row_at(self.rows, label * self.row_size)

    @kernel
    def is_aboard(self, label: int, run: int, call: int) -> bool:
        is_riding: bool = self.state[label] == RIDING
        return is_riding and self.owner[label] == run and self.position[label] == call
