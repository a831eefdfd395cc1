"""The ends of paths that BackTrack has built so far, and the queue of those not yet extended."""

from planner.engine.native import INFINITY, Floats, Ints, kernel, native
from planner.engine.structures.buffers import NONE, grown, new_floats, new_ints


@native
class Suffixes:
    """A suffix is a window of an arc, followed by another suffix. Suffix 0 is the target alone.

    Whoever is at its first node at a time t, up to `latest`, reaches the target at
    max(t + duration, earliest).
    """

    rest: Ints
    arc: Ints
    window: Ints
    latest: Floats
    duration: Floats  # minus infinity once it has a departure, which fixes the arrival
    earliest: Floats
    arrival: Floats  # of the earliest path that ends with it
    travel: Floats  # the sum of its arcs' travel times
    tie_order: Floats  # of suffixes with the same arrival, the lowest is extended first
    count: int

    heap: Ints  # by slot, from 1
    queued: int

    def __init__(self) -> None:
        self.rest, self.arc, self.window = new_ints(1), new_ints(1), new_ints(1)
        self.latest, self.duration, self.earliest = new_floats(1), new_floats(1), new_floats(1)
        self.arrival, self.travel, self.tie_order = new_floats(1), new_floats(1), new_floats(1)
        self.heap = new_ints(1)
        self.rest[0], self.latest[0] = NONE, INFINITY
        self.earliest[0], self.arrival[0] = -INFINITY, -INFINITY
        self.count, self.queued = 1, 0

    def grow(self, size: int) -> None:
        self.rest, self.arc = grown(self.rest, size), grown(self.arc, size)
        self.window, self.heap = grown(self.window, size), grown(self.heap, size)
        self.latest, self.duration = grown(self.latest, size), grown(self.duration, size)
        self.earliest, self.arrival = grown(self.earliest, size), grown(self.arrival, size)
        self.travel, self.tie_order = grown(self.travel, size), grown(self.tie_order, size)

    def windows(self, suffix: int) -> "list[int]":
        found = []
        while suffix != 0:
            found.append(self.window[suffix])
            suffix = self.rest[suffix]
        return found

    @kernel
    def arrival_from(self, suffix: int, time: float) -> float:
        return max(time + self.duration[suffix], self.earliest[suffix])

    @kernel
    def push(self, suffix: int) -> None:
        self.queued += 1
        self._rise(self.queued, suffix)

    @kernel
    def pop(self) -> int:
        top = self.heap[1]
        self.queued -= 1
        hole = 1
        while 2 * hole <= self.queued:
            child = 2 * hole
            if child < self.queued and self._is_before(self.heap[child + 1], self.heap[child]):
                child += 1
            self.heap[hole] = self.heap[child]
            hole = child
        self._rise(hole, self.heap[self.queued + 1])
        return top

    @kernel
    def _rise(self, slot: int, suffix: int) -> None:
        while slot > 1 and self._is_before(suffix, self.heap[slot >> 1]):
            self.heap[slot] = self.heap[slot >> 1]
            slot >>= 1
        self.heap[slot] = suffix

    @kernel
    def _is_before(self, one: int, other: int) -> bool:
        """Ties go to the newest, which makes the search depth-first."""
        if self.arrival[one] != self.arrival[other]:
            return self.arrival[one] < self.arrival[other]
        if self.tie_order[one] != self.tie_order[other]:
            return self.tie_order[one] < self.tie_order[other]
        return one > other
