"""The latest times from which the destination can be reached, whatever it costs."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import first_of, ints
from planner.engine.native import Ints, ReadInts, kernel, native
from planner.engine.structures.labels import Labels, RoundLabels
from planner.engine.transit.flags import ALIGHT, BOARD, LINK_IN
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork


@native
class LatestTimes:
    """A reverse RAPTOR, by the number of changes still to make. It gives upper bounds.

    It takes the most generous transfer rule for all vehicles, and an in-seat transfer of one trip
    for all trips of its two patterns.
    """

    runs: Runs
    transfers: TransferGraph
    query: Query
    first_link: ReadInts  # by call: into link_from
    link_from: ReadInts  # the calls from which some trip continues at that call

    last_run: RoundLabels  # by call: the last run on which to leave it
    alight_by: RoundLabels  # by stop
    board_by: RoundLabels  # by stop
    alighting: Labels  # the stops whose `alight_by` is new in this round
    boarding: Labels
    start: int

    def __init__(
        self, network: "TransitNetwork", transfers: TransferGraph, query: Query, rounds: int
    ) -> None:
        self.runs = transfers.runs
        self.transfers = transfers
        self.query = query
        calls, stops = len(network.call_stop), network.stop_count
        links = np.unique(
            network.in_seat.to_call.astype(np.int64) << 32 | network.in_seat.from_call
        )
        self.first_link = first_of(links >> 32, calls).data
        self.link_from = ints(links & 0x7FFFFFFF).data
        self.last_run = RoundLabels(calls, rounds)
        self.alight_by = RoundLabels(stops, rounds)
        self.board_by = RoundLabels(stops, rounds)
        self.alighting = Labels(stops, 0)
        self.boarding = Labels(stops, 0)

    @kernel
    def find(self, start: int, limit: Ints, vehicles: int) -> None:
        """`limit` is by vehicles: the last arrival. Each vehicle that is used takes one change."""
        self.last_run.clear()
        self.alight_by.clear()
        self.board_by.clear()
        self.alighting.clear()
        self.start = start
        for changes in range(vehicles):
            for i in range(self.query.destination.seconds.count):
                stop = self.query.destination.seconds.touched[i]
                egress = self.query.destination.seconds.get(stop)
                self._alight(stop, changes, limit[vehicles - changes] - egress)
            self._ride_back(changes)
            if changes + 1 < vehicles:
                self._walk_back(changes)

    @kernel
    def _alight(self, stop: int, changes: int, time: int) -> None:
        if time > self.alight_by.get(stop, changes) and self._can_be_reached(stop, time):
            self.alight_by.raise_to(stop, changes, time)
            self.alighting.put(stop, 1)

    @kernel
    def _can_be_reached(self, stop: int, time: int) -> bool:
        return time >= self.start + self.query.bounds.from_origin(stop, False)

    @kernel
    def _ride_back(self, changes: int) -> None:
        self.boarding.clear()
        for i in range(self.alighting.count):
            stop = self.alighting.touched[i]
            for j in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                call = self.runs.served[j]
                if self.runs.call_flags[call] & ALIGHT:
                    self._arrive_by(call, changes, self.alight_by.get(stop, changes))

    @kernel
    def _arrive_by(self, end: int, changes: int, time: int) -> None:
        pattern = self.runs.call_pattern[end]
        if end == self.runs.first_call[pattern]:
            return
        self.runs.list_runs(pattern)
        low = max(self.last_run.get(end - 1, changes) + 1, self.runs.first_run.get(pattern))
        run = self.runs.last_arriving(end, time, low)
        for call in range(end - 1, self.runs.first_call[pattern] - 1, -1):
            if run <= self.last_run.get(call, changes):
                return
            stop, departure = self.runs.call_stop[call], self.runs.departure(run, call)
            if not self._can_be_reached(stop, departure):
                return
            self.last_run.raise_to(call, changes, run)
            if self.runs.call_flags[call] & BOARD and departure > self.board_by.get(stop, changes):
                self.board_by.raise_to(stop, changes, departure)
                self.boarding.put(stop, 1)
            if self.runs.call_flags[call] & LINK_IN:
                for link in range(self.first_link[call], self.first_link[call + 1]):
                    self._arrive_by(self.link_from[link], changes, departure)

    @kernel
    def _walk_back(self, changes: int) -> None:
        self.alighting.clear()
        for i in range(self.boarding.count):
            stop = self.boarding.touched[i]
            first = self.transfers.incoming.first[stop]
            for arc in range(first, self.transfers.incoming.first[stop + 1]):
                time = self.board_by.get(stop, changes) - self.transfers.incoming.seconds[arc]
                self._alight(self.transfers.incoming.other[arc], changes + 1, time)
