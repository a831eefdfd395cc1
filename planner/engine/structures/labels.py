"""Label arrays that are cleared in time proportional to what was written."""

from planner.engine.native import IntRow, Ints, kernel, native, row_at
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.rows import fill_row


@kernel
def label_at(values: IntRow, index: int) -> int:
    """`Labels.get` on the `values` of labels whose default is NEVER."""
    return values[index] ^ NEVER


@kernel
def lower_label(values: IntRow, index: int, value: int) -> None:
    """Without a branch. The labels must have stopped tracking."""
    values[index] = min(values[index] ^ NEVER, value) ^ NEVER


@native
class Labels:
    """An integer for each index, `default` until set. `touched[:count]` lists the indices set."""

    values: Ints  # by index: value XOR default, so that zeroed memory reads as the default
    touched: Ints
    count: int
    default: int
    is_tracking: bool

    def __init__(self, size: int, default: int) -> None:
        self.values = new_ints(size)
        self.touched = new_ints(size + 1)
        self.count = 0
        self.default = default
        self.is_tracking = True

    @kernel
    def get(self, index: int) -> int:
        return self.values[index] ^ self.default

    @kernel
    def put(self, index: int, value: int) -> None:
        """`value` must differ from the default."""
        self.touched[self.count] = index  # without a branch, which would often be mispredicted
        self.count += self.values[index] == 0
        self.values[index] = value ^ self.default

    @kernel
    def raise_to(self, index: int, value: int) -> None:
        """Without a branch, for labels whose default is 0. `value` may be 0."""
        old = self.values[index]
        self.touched[self.count] = index
        self.count += (old == 0) & (value != 0)
        self.values[index] = max(old, value)

    @kernel
    def stop_tracking(self) -> None:
        """Allow writes to `values` itself. The next `clear` then goes over all of them."""
        self.is_tracking = False

    @kernel
    def clear(self) -> None:
        if self.is_tracking:
            for i in range(self.count):
                self.values[self.touched[i]] = 0
        else:
            fill_row(row_at(self.values, 0), 0, len(self.values))
        self.is_tracking = True
        self.count = 0


@native
class RoundLabels:
    """RAPTOR's multilabel: by row and round, the best value of that round or an earlier one.

    Values are positive, greater is better, and 0 means none.
    """

    values: Ints  # by row * rounds + round
    touched: Ints  # the first `count` are the rows with a value
    count: int
    rounds: int

    def __init__(self, rows: int, rounds: int) -> None:
        self.values = new_ints(rows * rounds)
        self.touched = new_ints(rows + 1)
        self.count = 0
        self.rounds = rounds

    @kernel
    def get(self, row: int, round_: int) -> int:
        return self.values[row * self.rounds + round_]

    @kernel
    def raise_to(self, row: int, round_: int, value: int) -> None:
        end = (row + 1) * self.rounds
        self.touched[self.count] = row
        self.count += self.values[end - 1] == 0
        for i in range(row * self.rounds + round_, end):
            self.values[i] = max(self.values[i], value)

    @kernel
    def clear(self) -> None:
        for i in range(self.count):
            first = self.touched[i] * self.rounds
            for j in range(first, first + self.rounds):
                self.values[j] = 0
        self.count = 0
