"""Converts the journeys of a search into itineraries."""

from typing import TYPE_CHECKING

from planner.engine.native import Long, kernel, native
from planner.engine.transit.itinerary import new_itinerary, new_ride
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.runs import Runs

if TYPE_CHECKING:
    from planner.engine.transit.itinerary import Itinerary, Ride
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays


@native
class ItineraryBuilder:
    """Converts times to seconds since 1970, and mirrored indices to those of the stored network."""

    runs: Runs
    journeys: JourneyBuffer
    zero: Long  # the seconds since 1970 at which the search's clock reads 0
    is_mirrored: bool

    def __init__(self, runs: Runs, journeys: JourneyBuffer) -> None:
        self.runs = runs
        self.journeys = journeys

    def set_days(self, days: "ServiceDays") -> None:
        self.zero = days.zero
        self.is_mirrored = days.is_mirrored

    def itineraries(self, request: "SearchRequest") -> "list[Itinerary]":
        """The first k on the search's clock: by arrival, fewer vehicles, then later departure."""
        journeys: JourneyBuffer = self.journeys
        ranks = []
        for i in range(journeys.count):
            if journeys.is_listed[i]:
                ranks.append((journeys.arrival[i], journeys.vehicles[i], -journeys.departure[i], i))
        ranks.sort()
        return [self._itinerary(rank[3], request) for rank in ranks[: request.k]]

    def _itinerary(self, i: int, request: "SearchRequest") -> "Itinerary":
        journeys: JourneyBuffer = self.journeys
        rides = []
        end: int = journeys.first_ride[i + 1]
        for j in range(journeys.first_ride[i], end):
            # On a mirrored network, the flag is on the ride before the in-seat transfer.
            marked: int = j + self.is_mirrored
            is_seated: bool = marked < end and journeys.is_seated[marked] != 0
            rides.append(
                self.ride(journeys.run[j], journeys.board[j], journeys.alight[j], is_seated)
            )
        first, last = self._seconds(journeys.departure[i]), self._seconds(journeys.arrival[i])
        access = request.access[self.runs.call_stop[journeys.board[journeys.first_ride[i]]]]
        egress = request.egress[self.runs.call_stop[journeys.alight[end - 1]]]
        if self.is_mirrored:
            first, last, access, egress = last, first, egress, access
            rides.reverse()
        vehicles, metres = journeys.vehicles[i], journeys.metres[i]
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
