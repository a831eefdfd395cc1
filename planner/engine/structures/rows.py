"""Loops over rows of numbers, plain enough for the compiler to turn into vector instructions."""

from planner.engine.native import Byte, ByteRow, IntRow, kernel


@kernel
def raise_row(row: ByteRow, other: ByteRow, size: int) -> bool:
    """Set `row` to the elementwise maximum of the two. True if that changes it."""
    changed: Byte = 0
    for i in range(size):
        value: Byte = max(row[i], other[i])
        changed |= value ^ row[i]
        row[i] = value
    return changed != 0


@kernel
def would_raise(row: ByteRow, other: ByteRow, size: int) -> bool:
    """Whether `raise_row` would change `row`."""
    changed: Byte = 0
    for i in range(size):
        value: Byte = max(row[i], other[i])
        changed |= value ^ row[i]
    return changed != 0


@kernel
def copy_row(row: ByteRow, other: ByteRow, size: int) -> None:
    for i in range(size):
        row[i] = other[i]


@kernel
def clear_row(row: ByteRow, size: int) -> None:
    for i in range(size):
        row[i] = 0


@kernel
def lower_row(row: IntRow, other: IntRow, plus: int, size: int) -> None:
    """Set `row` to the elementwise minimum of itself and `other + plus`."""
    for i in range(size):
        row[i] = min(row[i], other[i] + plus)


@kernel
def fill_row(row: IntRow, value: int, size: int) -> None:
    for i in range(size):
        row[i] = value
