"""What a sweep knows of all its origins at one place and time.

Each origin has a *lane*: a byte in which 0 means not here, and more is better. For one departure
time, it is the number of vehicles that may still be used, the present one included. For a window,
it is 1 + the latest minute at which one can have set out, and a row has such lanes for each number
of vehicles that may have been used. Either way, two rows are joined by taking the greater bytes.
"""

from planner.engine.native import Byte, ByteRow, kernel, native, row_at
from planner.engine.structures.rows import copy_row


@native
class LaneRows:
    lanes: int
    vehicles: int
    minutes: int
    size: int  # of a row
    last_level: int  # where the lanes for any number of vehicles start
    after_a_ride: int  # where the lanes start that a ride can change

    def __init__(self, lanes: int, vehicles: int, minutes: int) -> None:
        self.lanes = lanes
        self.vehicles = vehicles
        self.minutes = minutes
        self.size = lanes * vehicles if minutes > 1 else lanes
        self.last_level = self.size - lanes
        self.after_a_ride = lanes if minutes > 1 else 0

    @kernel
    def set_out(self, row: ByteRow, lane: int, minute: int) -> None:
        value: Byte = minute + 1 if self.minutes > 1 else self.vehicles
        for level in range(self.size // self.lanes):
            row[level * self.lanes + lane] = max(row[level * self.lanes + lane], value)

    @kernel
    def leave_vehicle(self, walk_router: ByteRow, aboard: ByteRow) -> None:
        """`walking` is a row from `after_a_ride` on."""
        if self.minutes > 1:
            copy_row(walk_router, aboard, self.last_level)
            return
        for lane in range(self.lanes):
            walk_router[lane] = aboard[lane] - (aboard[lane] > 0)

    @kernel
    def count_minutes(self, minutes: ByteRow, row: ByteRow) -> None:
        """For each lane, from how many of the first minutes one gets here."""
        if self.minutes > 1:
            copy_row(minutes, row_at(row, self.last_level), self.lanes)
            return
        for lane in range(self.lanes):
            minutes[lane] = row[lane] > 0
