"""The labels of a sweep: rows of bytes, with one SIMD lane for each origin.

In a lane, 0 means unreached and greater is better. For one departure time, the value is the number
of vehicles that may still be used, the present one included. For a window, it is 1 + the latest
minute of departure, and a row has one set of lanes for each round. In both cases two rows are
merged by their elementwise maximum.
"""

from planner.engine.native import Byte, ByteRow, kernel, native, row_at
from planner.engine.structures.rows import copy_row


@native
class LaneRows:
    lanes: int
    vehicles: int
    minutes: int
    size: int  # of a row, in bytes
    last_round: int  # the offset of the last round's lanes
    after_first_round: int  # the offset of the lanes that a transfer can improve

    def __init__(self, lanes: int, vehicles: int, minutes: int) -> None:
        self.lanes = lanes
        self.vehicles = vehicles
        self.minutes = minutes
        self.size = lanes * vehicles if minutes > 1 else lanes
        self.last_round = self.size - lanes
        self.after_first_round = lanes if minutes > 1 else 0

    @kernel
    def depart(self, row: ByteRow, lane: int, minute: int) -> None:
        """Label `row` as reached by the access of one origin, leaving in this minute."""
        value: Byte = minute + 1 if self.minutes > 1 else self.vehicles
        for round_ in range(self.size // self.lanes):
            row[round_ * self.lanes + lane] = max(row[round_ * self.lanes + lane], value)

    @kernel
    def leave_vehicle(self, walking: ByteRow, aboard: ByteRow) -> None:
        """Move the labels on by one round. `walking` is a row from `after_first_round` on."""
        if self.minutes > 1:
            copy_row(walking, aboard, self.last_round)
            return
        for lane in range(self.lanes):
            walking[lane] = aboard[lane] - (aboard[lane] > 0)

    @kernel
    def count_minutes(self, minutes: ByteRow, row: ByteRow) -> None:
        """For each lane, how many of the window's first minutes reach this row."""
        if self.minutes > 1:
            copy_row(minutes, row_at(row, self.last_round), self.lanes)
            return
        for lane in range(self.lanes):
            minutes[lane] = row[lane] > 0
