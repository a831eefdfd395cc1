"""Looks up the in-seat transfers of a run."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import first_of, ints
from planner.engine.native import ReadBytes, ReadInts, kernel, native
from planner.engine.transit.runs import Runs

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork


@native
class InSeatIndex:
    """The links of `InSeatTransfers`, indexed by the trip at either end."""

    runs: Runs
    first_out: ReadInts  # by trip: its links are numbered first_out[t] to first_out[t + 1]
    first_in: ReadInts  # by trip: into links_in
    links_in: ReadInts  # the links, sorted by to_trip
    # By link, as in `InSeatTransfers`.
    from_trip: ReadInts
    from_call: ReadInts
    to_trip: ReadInts
    to_call: ReadInts
    days_later: ReadInts
    service: ReadInts
    pattern_continues: ReadBytes  # by pattern: some trip of it has a link out
    line_continues: ReadBytes  # by line: some trip of it has a link out
    link_count: int

    def __init__(self, network: "TransitNetwork", runs: Runs) -> None:
        in_seat = network.in_seat
        self.runs = runs
        self.link_count = len(in_seat.from_trip)
        trip_count = len(network.trip_start) if self.link_count else 0
        self.first_out = first_of(in_seat.from_trip, trip_count).data
        self.first_in = first_of(in_seat.to_trip, trip_count).data
        self.links_in = ints(np.argsort(in_seat.to_trip, kind="stable")).data
        self.from_trip = in_seat.from_trip.data
        self.from_call = in_seat.from_call.data
        self.to_trip = in_seat.to_trip.data
        self.to_call = in_seat.to_call.data
        self.days_later = in_seat.days_later.data
        self.service = in_seat.service.data
        continues = np.zeros(len(network.pattern_line), dtype=np.uint8)
        continues[network.call_pattern[in_seat.from_call]] = 1
        self.pattern_continues = continues.data
        lines = np.zeros(runs.line_count, dtype=np.uint8)
        lines[network.pattern_line[network.call_pattern[in_seat.from_call]]] = 1
        self.line_continues = lines.data

    @kernel
    def run_after(self, link: int, run: int, call: int) -> int:
        """The run that `run` becomes at `call` by this link, or 0."""
        if self.from_call[link] != call:
            return 0
        pattern = self.runs.call_pattern[self.to_call[link]]
        day = self.runs.day[run] + self.days_later[link]
        after = self.runs.find(pattern, self.to_trip[link], day)
        return after if after != 0 and self._holds(link, run, after) else 0

    @kernel
    def run_before(self, link: int, run: int, call: int) -> int:
        """The run that becomes `run` at `call` by this link, or 0."""
        if self.to_call[link] != call:
            return 0
        pattern = self.runs.call_pattern[self.from_call[link]]
        day = self.runs.day[run] - self.days_later[link]
        before = self.runs.find(pattern, self.from_trip[link], day)
        return before if before != 0 and self._holds(link, before, run) else 0

    @kernel
    def continues_as(self, run: int, after: int) -> bool:
        if self.link_count == 0:
            return False
        trip = self.runs.trip[run]
        for link in range(self.first_out[trip], self.first_out[trip + 1]):
            if self.run_after(link, run, self.from_call[link]) == after:
                return True
        return False

    @kernel
    def _holds(self, link: int, before: int, after: int) -> bool:
        service = self.service[link]
        if service >= 0 and not self.runs.runs_on(service, self.runs.day[before]):
            return False
        arrival = self.runs.arrival(before, self.from_call[link])
        return arrival <= self.runs.departure(after, self.to_call[link])
