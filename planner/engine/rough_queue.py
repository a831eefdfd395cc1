"""A queue that orders its nodes only to the minute, and is the cheaper for it."""

from typing import Final

from planner.engine.agenda import Agenda
from planner.engine.buffers import NEVER, NONE, new_ints
from planner.engine.native import Ints, kernel, native

MINUTE_BITS: Final = 6
ROUGH_MINUTES: Final = 1 << 12


@native
class RoughQueue:
    """It takes a limited number of entries, within three days of its start."""

    agenda: Agenda
    node: Ints  # by entry
    entry_count: int
    entry_of: Ints  # by node: its latest entry
    start: int
    last_minute: int

    def __init__(self, node_count: int, capacity: int) -> None:
        self.agenda = Agenda(ROUGH_MINUTES, capacity)
        self.node = new_ints(capacity + 1)
        self.entry_of = new_ints(node_count)
        self.last_minute = 0

    @kernel
    def begin(self, start: int) -> None:
        self.agenda.clear(self.last_minute)
        self.entry_count = 0
        self.start = start
        self.last_minute = 0

    @kernel
    def offer(self, node: int, time: int) -> bool:
        """Queue `node`, or move it forward. False if there is no room."""
        minute = time - self.start >> MINUTE_BITS
        if minute >= ROUGH_MINUTES or self.entry_count + 1 == len(self.node):
            return False
        self.node[self.entry_count] = node
        self.entry_of[node] = self.entry_count
        self.agenda.add(self.entry_count, minute)
        self.entry_count += 1
        self.last_minute = max(self.last_minute, minute)
        return True

    @kernel
    def earliest(self) -> int:
        """No node's time is earlier."""
        if self.agenda.size == 0:
            return NEVER
        return self.start + (self.agenda.first_time() << MINUTE_BITS)

    @kernel
    def take(self) -> int:
        """A node of the earliest minute, or NONE for an entry that was overtaken."""
        entry = self.agenda.take()
        return self.node[entry] if self.entry_of[self.node[entry]] == entry else NONE
