"""A hash table from a pair of integers to a positive one."""

from planner.engine.native import Ints, Long, Longs, kernel, native
from planner.engine.structures.buffers import new_ints, new_longs


@native
class PairMap:
    """Open addressing. A value of 0 is none. Its owner keeps it less than full."""

    first_key: Longs  # by slot
    second_key: Longs
    values: Ints
    used: Ints  # the first `count` are the slots with a value
    count: int
    size: int  # a power of two

    def __init__(self, size: int) -> None:
        self.size = size
        self.first_key = new_longs(size)
        self.second_key = new_longs(size)
        self.values = new_ints(size)
        self.used = new_ints(size)
        self.count = 0

    def doubled(self) -> "PairMap":
        larger: PairMap = PairMap(2 * self.size)
        for i in range(self.count):
            slot = self.used[i]
            larger.put(larger.slot(self.first_key[slot], self.second_key[slot]), self.values[slot])
        return larger

    @kernel
    def slot(self, first: Long, second: Long) -> int:
        """The slot that has this key, or else an empty one, which is given the key."""
        mixed: Long = _folded(first) * 40499 + _folded(second) * 1000003
        mixed = ((mixed ^ mixed >> 31) & 0x7FFFFFFF) * 1327217885  # 2 ** 31 over the golden ratio
        slot: int = (mixed ^ mixed >> 27) & (self.size - 1)
        while self.values[slot] != 0:
            if self.first_key[slot] == first and self.second_key[slot] == second:
                return slot
            slot = (slot + 1) & (self.size - 1)
        self.first_key[slot] = first
        self.second_key[slot] = second
        return slot

    @kernel
    def put(self, slot: int, value: int) -> None:
        if self.values[slot] == 0:
            self.used[self.count] = slot
            self.count += 1
        self.values[slot] = value

    @kernel
    def clear(self) -> None:
        for i in range(self.count):
            self.values[self.used[i]] = 0
        self.count = 0


@kernel
def _folded(key: Long) -> Long:
    """In 40 bits, so that the hash cannot overflow."""
    return (key >> 32) * 211 + (key & 0x7FFFFFFF)
