"""Label arrays that are cleared in time proportional to what was written."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import new_ints


@native
class Labels:
    """One integer for each index; `blank` until set. `touched[:count]` lists those set."""

    values: Ints  # value XOR blank, so that zeroed memory reads as blank
    touched: Ints
    count: int
    blank: int

    def __init__(self, size: int, blank: int) -> None:
        self.values = new_ints(size)
        self.touched = new_ints(size + 1)
        self.count = 0
        self.blank = blank

    @kernel
    def get(self, index: int) -> int:
        return self.values[index] ^ self.blank

    @kernel
    def put(self, index: int, value: int) -> None:
        """`value` must not be the blank."""
        self.touched[self.count] = index  # without a branch, which would often be mispredicted
        self.count += self.values[index] == 0
        self.values[index] = value ^ self.blank

    @kernel
    def clear(self) -> None:
        for i in range(self.count):
            self.values[self.touched[i]] = 0
        self.count = 0


@native
class LevelLabels:
    """For each row and level, the greatest positive value offered at that level or a lower one."""

    values: Ints  # row * levels + level
    touched: Ints
    count: int
    levels: int

    def __init__(self, rows: int, levels: int) -> None:
        self.values = new_ints(rows * levels)
        self.touched = new_ints(rows + 1)
        self.count = 0
        self.levels = levels

    @kernel
    def get(self, row: int, level: int) -> int:
        return self.values[row * self.levels + level]

    @kernel
    def lift(self, row: int, level: int, value: int) -> None:
        end = (row + 1) * self.levels
        self.touched[self.count] = row
        self.count += self.values[end - 1] == 0
        for i in range(row * self.levels + level, end):
            self.values[i] = max(self.values[i], value)

    @kernel
    def clear(self) -> None:
        for i in range(self.count):
            first = self.touched[i] * self.levels
            for j in range(first, first + self.levels):
                self.values[j] = 0
        self.count = 0
