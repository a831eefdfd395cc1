"""A priority queue with fractional keys, which can grow."""

from planner.engine.native import Floats, Ints, kernel, native
from planner.engine.structures.buffers import grown, new_floats, new_ints


@native
class CostHeap:
    """A binary min-heap that holds each item at most once. Ties go to the lower item."""

    keys: Floats  # by slot, from 1
    items: Ints
    slot_of: Ints  # by item; 0 when it is not queued
    size: int

    def __init__(self, item_count: int) -> None:
        self.keys = new_floats(item_count + 1)
        self.items = new_ints(item_count + 1)
        self.slot_of = new_ints(item_count)
        self.size = 0

    def grow(self, item_count: int) -> None:
        self.keys = grown(self.keys, item_count + 1)
        self.items = grown(self.items, item_count + 1)
        self.slot_of = grown(self.slot_of, item_count)

    @kernel
    def push(self, item: int, key: float) -> None:
        """Queue `item`, or lower its key."""
        if self.slot_of[item] == 0:
            self.size += 1
            self.slot_of[item] = self.size
        self._rise(self.slot_of[item], item, key)

    @kernel
    def pop(self) -> int:
        """The hole sinks to a leaf and the last item rises from there, which compares less."""
        top = self.items[1]
        self.size -= 1
        hole = 1
        while 2 * hole <= self.size:
            child = 2 * hole
            if child < self.size and self._is_before(
                child + 1, self.items[child], self.keys[child]
            ):
                child += 1
            self._fill(hole, self.items[child], self.keys[child])
            hole = child
        self._rise(hole, self.items[self.size + 1], self.keys[self.size + 1])
        self.slot_of[top] = 0
        return top

    @kernel
    def clear(self) -> None:
        while self.size > 0:
            self.slot_of[self.items[self.size]] = 0
            self.size -= 1

    @kernel
    def _rise(self, slot: int, item: int, key: float) -> None:
        while slot > 1 and not self._is_before(slot >> 1, item, key):
            self._fill(slot, self.items[slot >> 1], self.keys[slot >> 1])
            slot >>= 1
        self._fill(slot, item, key)

    @kernel
    def _is_before(self, slot: int, item: int, key: float) -> bool:
        return self.keys[slot] < key or (self.keys[slot] == key and self.items[slot] < item)

    @kernel
    def _fill(self, slot: int, item: int, key: float) -> None:
        self.keys[slot] = key
        self.items[slot] = item
        self.slot_of[item] = slot
