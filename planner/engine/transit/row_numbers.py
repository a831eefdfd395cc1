"""Deduplicates rows of integers of different lengths, with a hash table."""

from typing import Final

from planner.engine.native import Ints, Long, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_ints

HASH_MASK: Final = 0x7FFFFFFF


@native
class RowNumbers:
    first: ReadInts  # by row, and one more: into values
    values: ReadInts
    row_after: Ints  # by slot of the hash table: a row + 1, or 0

    def __init__(self, first: ReadInts, values: ReadInts) -> None:
        self.first = first
        self.values = values
        self.row_after = new_ints(2 * len(first) + 1)

    def fill(self, numbers: Ints) -> None:
        """Give each row the number of the first row that equals it."""
        with nogil:
            for row in range(len(self.first) - 1):
                numbers[row] = self._first_equal(row)

    @kernel
    def _first_equal(self, row: int) -> int:
        slot: Long = self._hash(row) % len(self.row_after)
        while self.row_after[slot] != 0:
            if self._are_equal(row, self.row_after[slot] - 1):
                return self.row_after[slot] - 1
            slot = (slot + 1) % len(self.row_after)
        self.row_after[slot] = row + 1
        return row

    @kernel
    def _hash(self, row: int) -> Long:
        mixed: Long = 0
        for i in range(self.first[row], self.first[row + 1]):
            mixed = ((mixed ^ mixed >> 13) + self.values[i] + 1) * 1000003 & HASH_MASK
        return mixed

    @kernel
    def _are_equal(self, one: int, other: int) -> bool:
        length = self.first[one + 1] - self.first[one]
        if length != self.first[other + 1] - self.first[other]:
            return False
        same: int = 0
        for i in range(length):
            same += self.values[self.first[one] + i] == self.values[self.first[other] + i]
        return same == length
