"""The starts of journeys that a safe search has made, and the queue of those still to be tried."""

from typing import Final

from planner.engine.native import Floats, Ints, Long, Longs, kernel, native
from planner.engine.structures.buffers import NONE, new_floats, new_ints, new_longs

# What the traveller of a label does.
WAITS: Final = 0  # for its connection, or a later one at that stop
BOARDS: Final = 1  # its connection
STAYS_SEATED: Final = 2  # into its connection
ARRIVES: Final = 3


@native
class JourneyLabels:
    """When it is full, `add` overwrites its last label, and the search must be run again."""

    # By label.
    action: Ints
    connection: Ints
    parent: Ints  # the label of the ride before, or NONE
    left: Ints  # the last connection of that ride
    departure: Ints  # from the origin
    vehicles: Ints
    phase: Ints
    metres: Ints
    chance: Floats  # that all has held, once the label has left the queue
    rival: Ints  # the label before it that rode the same run, or NONE
    count: int
    capacity: int
    overflowed: bool

    # A binary heap. Of equal keys the newest label comes first, so ties are followed to their end.
    keys: Longs
    queue: Ints
    queued: int

    def __init__(self, capacity: int) -> None:
        self.action = new_ints(capacity)
        self.connection = new_ints(capacity)
        self.parent = new_ints(capacity)
        self.left = new_ints(capacity)
        self.departure = new_ints(capacity)
        self.vehicles = new_ints(capacity)
        self.phase = new_ints(capacity)
        self.metres = new_ints(capacity)
        self.chance = new_floats(capacity)
        self.rival = new_ints(capacity)
        self.keys = new_longs(capacity)
        self.queue = new_ints(capacity)
        self.capacity = capacity
        self.clear()

    @kernel
    def clear(self) -> None:
        self.count = 0
        self.queued = 0
        self.overflowed = False

    @kernel
    def add(self, action: int, connection: int, parent: int, left: int, phase: int) -> int:
        """The other fields are the parent's."""
        label = min(self.count, self.capacity - 1)
        self.count = label + 1
        self.overflowed = self.count == self.capacity
        self.action[label] = action
        self.connection[label] = connection
        self.parent[label] = parent
        self.left[label] = left
        self.phase[label] = phase
        if parent != NONE:
            self.departure[label] = self.departure[parent]
            self.vehicles[label] = self.vehicles[parent]
            self.metres[label] = self.metres[parent]
        return label

    @kernel
    def push(self, label: int, key: Long) -> None:
        if self.overflowed:
            return
        slot = self.queued
        self.queued += 1
        while slot > 0 and self._precedes(key, label, (slot - 1) >> 1):
            self._move((slot - 1) >> 1, slot)
            slot = (slot - 1) >> 1
        self.keys[slot] = key
        self.queue[slot] = label

    @kernel
    def pop(self) -> int:
        top = self.queue[0]
        self.queued -= 1
        slot = 0
        while 2 * slot + 1 < self.queued:
            child = 2 * slot + 1
            if self._precedes(self.keys[child + 1], self.queue[child + 1], child):
                child += 1
            if child == self.queued or self._precedes(
                self.keys[self.queued], self.queue[self.queued], child
            ):
                break
            self._move(child, slot)
            slot = child
        self._move(self.queued, slot)
        return top

    @kernel
    def _precedes(self, key: Long, label: int, slot: int) -> bool:
        return key < self.keys[slot] or (key == self.keys[slot] and label > self.queue[slot])

    @kernel
    def _move(self, source: int, target: int) -> None:
        self.keys[target] = self.keys[source]
        self.queue[target] = self.queue[source]
