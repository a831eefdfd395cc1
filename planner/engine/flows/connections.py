"""The arcs of a time-expanded network that join arrivals to the departures that they can catch."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.native import Ints, ReadInts, kernel, native, nogil

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.transit.transfers import TransferArcs


@native
class Connections:
    """Arrivals and departures are grouped by stop, and are in order of time within each."""

    first_arrival: ReadInts  # by stop, and one more
    ready: ReadInts  # by arrival
    first_departure: ReadInts
    leaves: ReadInts  # by departure
    arrival: Ints  # by connection
    departure: Ints
    seconds: Ints
    count: int

    def __init__(
        self, first_arrival: ReadInts, ready: ReadInts, first_departure: ReadInts, leaves: ReadInts
    ) -> None:
        self.first_arrival, self.ready = first_arrival, ready
        self.first_departure, self.leaves = first_departure, leaves

    def by_walks(self, walks: "TransferArcs", most: int) -> "IntArray":
        """Rows of arrivals, the first departure in time after each walk, and its seconds."""
        found = np.empty((3, most + 1), dtype=np.int32)
        self.arrival, self.departure, self.seconds = found[0].data, found[1].data, found[2].data
        self.count = 0
        first: ReadInts = walks.first.data
        other: ReadInts = walks.other.data
        seconds: ReadInts = walks.seconds.data
        with nogil:
            for stop in range(len(first) - 1):
                for walk in range(first[stop], first[stop + 1]):
                    self._merge(stop, other[walk], seconds[walk])
        return found[:, : self.count]

    @kernel
    def _merge(self, stop: int, other: int, seconds: int) -> None:
        departure = self.first_departure[other]
        end = self.first_departure[other + 1]
        for arrival in range(self.first_arrival[stop], self.first_arrival[stop + 1]):
            while departure < end and self.leaves[departure] < self.ready[arrival] + seconds:
                departure += 1
            if departure == end:
                return
            self.arrival[self.count] = arrival
            self.departure[self.count] = departure
            self.seconds[self.count] = seconds
            self.count += 1
