"""A priority queue of dense integer nodes."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import new_ints


@native
class Heap:
    """A 4-ary min-heap that holds each node at most once and can lower its key."""

    keys: Ints  # by slot
    nodes: Ints  # by slot
    slot_after: Ints  # by node: its slot + 1, or 0 when it is not queued
    size: int

    def __init__(self, node_count: int) -> None:
        self.keys = new_ints(node_count)
        self.nodes = new_ints(node_count)
        self.slot_after = new_ints(node_count)
        self.size = 0

    @kernel
    def push(self, node: int, key: int) -> None:
        """Queue `node`, or lower its key. The key must be no higher than the one it has."""
        slot = self.slot_after[node] - 1
        if slot < 0:
            slot = self.size
            self.size += 1
        while slot > 0:
            parent = (slot - 1) >> 2
            if self.keys[parent] <= key:
                break
            self._place(slot, self.nodes[parent], self.keys[parent])
            slot = parent
        self._place(slot, node, key)

    @kernel
    def pop(self) -> int:
        top = self.nodes[0]
        self.slot_after[top] = 0
        self.size -= 1
        if self.size > 0:
            self._sink(self.nodes[self.size], self.keys[self.size])
        return top

    @kernel
    def clear(self) -> None:
        for slot in range(self.size):
            self.slot_after[self.nodes[slot]] = 0
        self.size = 0

    @kernel
    def _sink(self, node: int, key: int) -> None:
        slot = 0
        while 4 * slot + 1 < self.size:
            least = 4 * slot + 1
            least_key = self.keys[least]
            for child in range(least + 1, min(least + 4, self.size)):
                child_key = self.keys[child]
                least = child if child_key < least_key else least
                least_key = min(child_key, least_key)
            if least_key >= key:
                break
            self._place(slot, self.nodes[least], least_key)
            slot = least
        self._place(slot, node, key)

    @kernel
    def _place(self, slot: int, node: int, key: int) -> None:
        self.keys[slot] = key
        self.nodes[slot] = node
        self.slot_after[node] = slot + 1
