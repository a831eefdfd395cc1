"""A queue that orders its nodes only to two minutes, and is the cheaper for it.

Within such a *slot*, nodes are taken by their turn. A caller that gives each kind of node its own
turn meets the kinds in runs, which the processor can foresee.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.bucket_queue import BucketQueue
from planner.engine.structures.buffers import NEVER, NONE, new_ints

SLOT_BITS: Final = 7
ROUGH_SLOTS: Final = 1 << 11
TURNS: Final = 4


@native
class CoarseBucketQueue:
    """It takes a limited number of entries, within three days of its start."""

    agenda: BucketQueue
    node: Ints  # by entry
    entry_count: int
    entry_of: Ints  # by node: its latest entry
    start: int
    last_place: int  # on the agenda

    def __init__(self, node_count: int, capacity: int) -> None:
        self.agenda = BucketQueue(ROUGH_SLOTS * TURNS, capacity)
        self.node = new_ints(capacity + 1)
        self.entry_of = new_ints(node_count)
        self.last_place = 0

    @kernel
    def begin(self, start: int) -> None:
        self.agenda.clear(self.last_place)
        self.entry_count = 0
        self.start = start
        self.last_place = 0

    @kernel
    def offer(self, node: int, time: int, turn: int) -> bool:
        """Queue `node`, or move it forward. False if there is no room."""
        slot = time - self.start >> SLOT_BITS
        if slot >= ROUGH_SLOTS or self.entry_count + 1 == len(self.node):
            return False
        self.node[self.entry_count] = node
        self.entry_of[node] = self.entry_count
        self.agenda.add(self.entry_count, slot * TURNS + turn)
        self.entry_count += 1
        self.last_place = max(self.last_place, slot * TURNS + turn)
        return True

    @kernel
    def earliest(self) -> int:
        """No node's time is earlier."""
        if self.agenda.size == 0:
            return NEVER
        return self.start + (self.agenda.first_time() // TURNS << SLOT_BITS)

    @kernel
    def take(self) -> int:
        """A node of the earliest slot, or NONE for an entry that was overtaken."""
        entry = self.agenda.take()
        return self.node[entry] if self.entry_of[self.node[entry]] == entry else NONE
