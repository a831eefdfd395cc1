"""Splitting trips with the same stops into patterns in which none overtakes another."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_ints
from planner.engine.transit.flags import LANE_SPAN

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class FifoPartition:
    """Puts each trip into the first lane of its group that it fits."""

    start: ReadInts  # by trip
    row: ReadInts  # by trip: where its times begin
    length: ReadInts
    arrival: ReadInts
    departure: ReadInts
    lane: Ints  # by trip
    first_trip: Ints  # by lane
    last_trip: Ints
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
        self.lane = new_ints(len(start))
        self.first_trip = new_ints(len(start))
        self.last_trip = new_ints(len(start))
        self.count = 0

    def assign(self, first_of_group: ReadInts) -> list[int]:
        """The lane of each trip. Trips are sorted by group, and then by time."""
        with nogil:
            for group in range(len(first_of_group) - 1):
                self._split(first_of_group[group], first_of_group[group + 1])
        return [self.lane[trip] for trip in range(len(self.start))]

    @kernel
    def _split(self, first: int, end: int) -> None:
        first_lane = self.count
        for trip in range(first, end):
            lane = first_lane
            while lane < self.count and not self._fits(trip, lane):
                lane += 1
            if lane == self.count:
                self.first_trip[lane] = trip
                self.count += 1
            self.last_trip[lane] = trip
            self.lane[trip] = lane

    @kernel
    def _fits(self, trip: int, lane: int) -> bool:
        return self._is_ahead(self.last_trip[lane], trip, 0) and self._is_ahead(
            trip, self.first_trip[lane], LANE_SPAN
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
