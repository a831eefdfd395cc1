"""Removes double-backs: riding past a place where one could change, and coming back through it."""

from typing import Final

from planner.engine.native import ReadInts, kernel, native
from planner.engine.transit.flags import ALIGHT, BOARD, VIA
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

FEWEST_HOPS_SAVED: Final = 2  # one out and one back


@native
class DoubleBackRemover:
    """Moves each transfer of a journey to where the same two runs save the most hops.

    The new transfer lies within one station, or adds no walking. Times and vehicles stay.
    """

    runs: Runs
    transfers: TransferGraph
    journeys: JourneyBuffer
    station: ReadInts  # by stop
    old_metres: int  # of the transfer as it is

    # The best transfer so far between the two rides.
    hops_saved: int
    metres: int
    alight: int
    board: int

    def __init__(
        self, transfers: TransferGraph, journeys: JourneyBuffer, station: ReadInts
    ) -> None:
        self.runs = transfers.runs
        self.transfers = transfers
        self.journeys = journeys
        self.station = station

    @kernel
    def apply(self, journey: int) -> None:
        first = self.journeys.first_ride[journey]
        for ride in range(first + 1, self.journeys.first_ride[journey + 1]):
            if not self.journeys.is_seated[ride] and self._finds_shortcut(ride):
                self.journeys.metres[journey] += self.metres - self.old_metres
                self.journeys.alight[ride - 1] = self.alight
                self.journeys.board[ride] = self.board

    @kernel
    def _finds_shortcut(self, ride: int) -> bool:
        """For the transfer onto `ride`. A call at the via place is never cut."""
        self.old_metres = self._metres_before(ride)
        self.hops_saved = 0
        self.metres = 0
        for call in range(self.journeys.alight[ride - 1], self.journeys.board[ride - 1], -1):
            if self.runs.call_flags[call] & ALIGHT:
                self._try_alighting(ride, call)
            if self.runs.call_flags[call] & VIA:
                break
        return self.hops_saved >= FEWEST_HOPS_SAVED

    @kernel
    def _try_alighting(self, ride: int, alight: int) -> None:
        stop = self.runs.call_stop[alight]
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            other = self.transfers.outgoing.other[arc]
            is_short: bool = self.transfers.outgoing.metres[arc] <= self.old_metres
            if not is_short and self.station[other] != self.station[stop]:
                continue
            for board in range(self.journeys.board[ride], self.journeys.alight[ride]):
                if self.runs.call_stop[board] == other and self.runs.call_flags[board] & BOARD:
                    self._offer(ride, alight, arc, board)
                if self.runs.call_flags[board] & VIA:
                    break

    @kernel
    def _offer(self, ride: int, alight: int, arc: int, board: int) -> None:
        saved = self.journeys.alight[ride - 1] - alight + board - self.journeys.board[ride]
        metres = self.transfers.outgoing.metres[arc]
        if saved < self.hops_saved or (saved == self.hops_saved and metres >= self.metres):
            return
        arrival = self.runs.arrival(self.journeys.run[ride - 1], alight)
        seconds = self.transfers.transfer_time(self.transfers.outgoing, arc, alight, board)
        if arrival + seconds <= self.runs.departure(self.journeys.run[ride], board):
            self.hops_saved = saved
            self.metres = metres
            self.alight = alight
            self.board = board

    @kernel
    def _metres_before(self, ride: int) -> int:
        """Of the journey's present transfer onto `ride`."""
        arc = self.transfers.outgoing.first[self.runs.call_stop[self.journeys.alight[ride - 1]]]
        while self.transfers.outgoing.other[arc] != self.runs.call_stop[self.journeys.board[ride]]:
            arc += 1
        return self.transfers.outgoing.metres[arc]
