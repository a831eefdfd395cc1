"""A queue for events whose times are small whole numbers (Dial's buckets)."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NONE, new_ints


@native
class BucketQueue:
    """Each bucket is a linked list. An event may be queued only once at a time."""

    first_after: Ints  # by time: its first event + 1, or 0
    next_after: Ints  # by event: the next in its bucket + 1, or 0
    now: int  # no event is earlier
    size: int

    def __init__(self, time_count: int, event_count: int) -> None:
        self.first_after = new_ints(time_count)
        self.next_after = new_ints(event_count)
        self.now = 0
        self.size = 0

    @kernel
    def add(self, event: int, time: int) -> None:
        self.next_after[event] = self.first_after[time]
        self.first_after[time] = event + 1
        self.now = min(self.now, time)
        self.size += 1

    @kernel
    def first_time(self) -> int:
        """The time of the earliest event. The queue must not be empty."""
        while self.first_after[self.now] == 0:
            self.now += 1
        return self.now

    @kernel
    def clear(self, last_time: int) -> None:
        for time in range(self.now, last_time + 1):
            self.first_after[time] = 0
        self.now = 0
        self.size = 0

    @kernel
    def take(self) -> int:
        """One of the earliest events, whose time is then `now`; or NONE."""
        if self.size == 0:
            return NONE
        event = self.first_after[self.first_time()] - 1
        self.first_after[self.now] = self.next_after[event]
        self.size -= 1
        return event
