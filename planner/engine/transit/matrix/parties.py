"""The travellers of a sweep who are on their way together."""

from typing import Final

from planner.engine.native import ByteRow, Bytes, Ints, kernel, native, row_at
from planner.engine.structures.buffers import new_bytes, new_ints

# What a party is doing.
DISBANDED: Final = 0
SETTING_OUT: Final = 1
RIDING: Final = 2
WALKING: Final = 3


@native
class Parties:
    """A pool. Party 0 is handed out when it is empty, and the sweep is then given up."""

    doing: Ints
    way: Ints  # the origin, the run, or the stop that it walks from
    position: Ints  # the origin's end, the call last reached, or the arc being walked
    since: Ints  # the minute of setting out, or the time of alighting
    rows: Bytes
    row_size: int

    spare: Ints
    spare_count: int
    used: int
    overflowed: bool

    def __init__(self, capacity: int, row_size: int) -> None:
        self.doing = new_ints(capacity)
        self.way = new_ints(capacity)
        self.position = new_ints(capacity)
        self.since = new_ints(capacity)
        self.rows = new_bytes(capacity * row_size)
        self.row_size = row_size
        self.spare = new_ints(capacity)
        self.used = 1
        self.spare_count = 0
        self.overflowed = False

    @kernel
    def form(self, doing: int, way: int, position: int, since: int) -> int:
        party: int = 0
        if self.spare_count > 0:
            self.spare_count -= 1
            party = self.spare[self.spare_count]
        elif self.used < len(self.doing):
            party = self.used
            self.used += 1
        else:
            self.overflowed = True
        self.doing[party] = doing
        self.way[party] = way
        self.position[party] = position
        self.since[party] = since
        return party

    @kernel
    def disband(self, party: int) -> None:
        self.doing[party] = DISBANDED
        self.spare[self.spare_count] = party
        self.spare_count += 1

    @kernel
    def row(self, party: int) -> ByteRow:
        return row_at(self.rows, party * self.row_size)

    @kernel
    def is_aboard(self, party: int, run: int, call: int) -> bool:
        is_riding: bool = self.doing[party] == RIDING
        return is_riding and self.way[party] == run and self.position[party] == call
