"""Loops over rows of numbers, plain enough for the compiler to turn into vector instructions."""

from planner.engine.native import Byte, ByteRow, IntRow, kernel


@kernel
def raise_row(row: ByteRow, other: ByteRow, size: int) -> bool:
    """Take the greater of each pair. True if that changes `row`."""
    transfers: Byte = 0
    for i in range(size):
        value: Byte = max(row[i], other[i])
        transfers |= value ^ row[i]
        row[i] = value
    return transfers != 0


@kernel
def would_raise(row: ByteRow, other: ByteRow, size: int) -> bool:
    transfers: Byte = 0
    for i in range(size):
        value: Byte = max(row[i], other[i])
        transfers |= value ^ row[i]
    return transfers != 0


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
    for i in range(size):
        row[i] = min(row[i], other[i] + plus)


@kernel
def fill_row(row: IntRow, value: int, size: int) -> None:
    for i in range(size):
        row[i] = value
