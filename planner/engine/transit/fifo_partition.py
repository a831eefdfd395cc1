"""Splitting trips with the same stops into patterns in which none overtakes another."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_ints
from planner.engine.transit.flags import PATTERN_SPAN

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class FifoPartition:
    """First fit: each trip joins the first pattern of its group in which it keeps FIFO order."""

    start: ReadInts  # by trip: seconds on its service day
    row: ReadInts  # by trip: its first index in `arrival` and `departure`
    length: ReadInts  # by trip: its number of calls
    arrival: ReadInts  # by row + position: seconds after the trip's start
    departure: ReadInts  # by row + position: seconds after the trip's start
    pattern: Ints  # by trip
    first_trip: Ints  # by pattern
    last_trip: Ints  # by pattern
    count: int

    def __init__(
        self,
        start: "IntArray",
        row: "IntArray",
        length: "IntArray",
        arrival: "IntArray",
        departure: "IntArray",
    ) -> None:
        self.start = start.data
        self.row = row.data
        self.length = length.data
        self.arrival = arrival.data
        self.departure = departure.data
        self.pattern = new_ints(len(start))
        self.first_trip = new_ints(len(start))
        self.last_trip = new_ints(len(start))
        self.count = 0

    def assign(self, first_of_group: ReadInts) -> list[int]:
        """The pattern of each trip. Trips are sorted by group, and then by time."""
        with nogil:
            for group in range(len(first_of_group) - 1):
                self._split(first_of_group[group], first_of_group[group + 1])
        return [self.pattern[trip] for trip in range(len(self.start))]

    @kernel
    def _split(self, first: int, end: int) -> None:
        first_pattern = self.count
        for trip in range(first, end):
            pattern = first_pattern
            while pattern < self.count and not self._fits(trip, pattern):
                pattern += 1
            if pattern == self.count:
                self.first_trip[pattern] = trip
                self.count += 1
            self.last_trip[pattern] = trip
            self.pattern[trip] = pattern

    @kernel
    def _fits(self, trip: int, pattern: int) -> bool:
        return self._is_ahead(self.last_trip[pattern], trip, 0) and self._is_ahead(
            trip, self.first_trip[pattern], PATTERN_SPAN
        )

    @kernel
    def _is_ahead(self, one: int, other: int, head_start: int) -> bool:
        lead = self.start[other] + head_start - self.start[one]
        for i in range(self.length[one]):
            mine = self.row[one] + i
            theirs = self.row[other] + i
            if self.arrival[mine] - self.arrival[theirs] > lead:
                return False
            if self.departure[mine] - self.departure[theirs] > lead:
                return False
        return True
