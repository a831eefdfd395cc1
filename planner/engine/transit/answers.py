"""From what a search has found to tuples for its caller."""

from typing import TYPE_CHECKING

from planner.engine.native import Long, kernel, native
from planner.engine.transit.found import Found
from planner.engine.transit.itinerary import new_itinerary, new_ride
from planner.engine.transit.runs import Runs

if TYPE_CHECKING:
    from planner.engine.transit.itinerary import Itinerary, Ride
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays


@native
class Answers:
    """Undoes the search's clock, and its mirror."""

    runs: Runs
    found: Found
    zero: Long
    is_mirrored: bool

    def __init__(self, runs: Runs, found: Found) -> None:
        self.runs = runs
        self.found = found

    def set_days(self, days: "ServiceDays") -> None:
        self.zero = days.zero
        self.is_mirrored = days.is_mirrored

    def itineraries(self, request: "SearchRequest") -> "list[Itinerary]":
        """The first k on the search's clock: by arrival, fewer vehicles, then later departure."""
        found: Found = self.found
        ranks = []
        for i in range(found.count):
            if found.is_listed[i]:
                ranks.append((found.arrival[i], found.vehicles[i], -found.departure[i], i))
        ranks.sort()
        return [self._itinerary(rank[3], request) for rank in ranks[: request.k]]

    def _itinerary(self, i: int, request: "SearchRequest") -> "Itinerary":
        found: Found = self.found
        rides = []
        end: int = found.first_ride[i + 1]
        for j in range(found.first_ride[i], end):
            # In the mirror, the mark is on the ride that is left by staying seated.
            marked: int = j + self.is_mirrored
            is_seated: bool = marked < end and found.is_seated[marked] != 0
            rides.append(self.ride(found.run[j], found.board[j], found.alight[j], is_seated))
        first, last = self._seconds(found.departure[i]), self._seconds(found.arrival[i])
        access = request.access[self.runs.call_stop[found.board[found.first_ride[i]]]]
        egress = request.egress[self.runs.call_stop[found.alight[end - 1]]]
        if self.is_mirrored:
            first, last, access, egress = last, first, egress, access
            rides.reverse()
        vehicles, metres = found.vehicles[i], found.metres[i]
        return new_itinerary((first, last, vehicles, metres, access, rides, egress))

    def ride(self, run: int, board: int, alight: int, is_seated: bool) -> "Ride":
        runs: Runs = self.runs
        start, end, trip = runs.call_stop[board], runs.call_stop[alight], runs.trip[run]
        leaves = self._seconds(runs.departure(run, board))
        arrives = self._seconds(runs.arrival(run, alight))
        day = self._seconds(runs.start[run] - runs.trip_start[trip])
        if self.is_mirrored:
            start, end, leaves, arrives = end, start, arrives, leaves
            trip = len(runs.trip_start) - 1 - trip
            board, alight = runs.call_count - 1 - alight, runs.call_count - 1 - board
        return new_ride((start, end, leaves, arrives, is_seated, trip, board, alight, day))

    @kernel
    def _seconds(self, time: int) -> Long:
        return self.zero - time if self.is_mirrored else self.zero + time
