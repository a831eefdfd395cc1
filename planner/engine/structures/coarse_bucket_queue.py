"""A bucket queue that orders nodes only by time slots of 128 seconds, which is cheaper than a heap.

Within a slot, nodes are taken kind by kind, which helps the processor's branch prediction.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.bucket_queue import BucketQueue
from planner.engine.structures.buffers import NEVER, NONE, new_ints

SLOT_BITS: Final = 7
SLOT_COUNT: Final = 1 << 11
KIND_BITS: Final = 2
NODE_KINDS: Final = 1 << KIND_BITS


@native
class CoarseBucketQueue:
    """Holds a limited number of entries, with times up to three days after `start`."""

    buckets: BucketQueue  # by slot * NODE_KINDS + kind
    node: Ints  # by entry
    entry_count: int
    entry_of: Ints  # by node: its latest entry
    start: int  # seconds
    last_bucket: int  # the highest in use

    def __init__(self, node_count: int, capacity: int) -> None:
        self.buckets = BucketQueue(SLOT_COUNT * NODE_KINDS, capacity)
        self.node = new_ints(capacity + 1)
        self.entry_of = new_ints(node_count)
        self.last_bucket = 0

    @kernel
    def begin(self, start: int) -> None:
        self.buckets.clear(self.last_bucket)
        self.entry_count = 0
        self.start = start
        self.last_bucket = 0

    @kernel
    def offer(self, node: int, time: int, kind: int) -> bool:
        """Queue `node`, replacing its earlier entry. False if the entry does not fit."""
        slot = time - self.start >> SLOT_BITS
        if slot >= SLOT_COUNT or self.entry_count + 1 == len(self.node):
            return False
        self.node[self.entry_count] = node
        self.entry_of[node] = self.entry_count
        self.buckets.add(self.entry_count, slot * NODE_KINDS + kind)
        self.entry_count += 1
        self.last_bucket = max(self.last_bucket, slot * NODE_KINDS + kind)
        return True

    @kernel
    def earliest(self) -> int:
        """The start of the earliest slot in use, or NEVER."""
        if self.buckets.size == 0:
            return NEVER
        return self.start + (self.buckets.first_time() >> KIND_BITS << SLOT_BITS)

    @kernel
    def take(self) -> int:
        """A node of the earliest slot, or NONE for an entry that has been replaced."""
        entry = self.buckets.take()
        return self.node[entry] if self.entry_of[self.node[entry]] == entry else NONE
