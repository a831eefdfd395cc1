"""From what a search has found to tuples for its caller."""

from typing import TYPE_CHECKING

from planner.engine.native import Long, kernel, native
from planner.engine.transit.found import Found
from planner.engine.transit.runs import Runs

if TYPE_CHECKING:
    from planner.engine.transit.request import RawRide, RawRoute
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

    def routes(self, k: int) -> "list[RawRoute]":
        """The first k on the search's clock: by arrival, fewer vehicles, then later departure."""
        found: Found = self.found
        ranks = []
        for i in range(found.count):
            if found.is_listed[i]:
                ranks.append((found.arrival[i], found.vehicles[i], -found.departure[i], i))
        ranks.sort()
        return [self._route(rank[3]) for rank in ranks[:k]]

    def _route(self, i: int) -> "RawRoute":
        found: Found = self.found
        rides = []
        end: int = found.first_ride[i + 1]
        for j in range(found.first_ride[i], end):
            # In the mirror, the mark is on the ride that is left by staying seated.
            marked: int = j + self.is_mirrored
            is_seated: bool = marked < end and found.is_seated[marked] != 0
            rides.append(self.ride(found.run[j], found.board[j], found.alight[j], is_seated))
        first, last = self._seconds(found.departure[i]), self._seconds(found.arrival[i])
        if self.is_mirrored:
            return last, first, found.vehicles[i], found.metres[i], rides[::-1]
        return first, last, found.vehicles[i], found.metres[i], rides

    def ride(self, run: int, board: int, alight: int, is_seated: bool) -> "RawRide":
        runs: Runs = self.runs
        start, end, trip = runs.call_stop[board], runs.call_stop[alight], runs.trip[run]
        leaves = self._seconds(runs.departure(run, board))
        arrives = self._seconds(runs.arrival(run, alight))
        if not self.is_mirrored:
            return start, end, leaves, arrives, is_seated, trip, board, alight
        trip = len(runs.trip_start) - 1 - trip
        board, alight = runs.call_count - 1 - alight, runs.call_count - 1 - board
        return end, start, arrives, leaves, is_seated, trip, board, alight

    @kernel
    def _seconds(self, time: int) -> Long:
        return self.zero - time if self.is_mirrored else self.zero + time
