"""Lower bounds on the number of vehicles from the origin, by a breadth-first search without times.

A round of the backward search that cannot reach the origin has no departure to beat, so it would
label the whole network for each arrival. These bounds tell which later round's departure applies.
A `ConnectionScan` finds them on its way, and then this search is not run.
"""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_OUT, VIA
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph


@native
class FewestVehicles:
    """From the origin, counting the vehicle that is boarded, ridden or left."""

    ready: Labels  # by stop: to board there
    arrived: Labels  # by stop: to alight there
    aboard: Labels  # by call: to reach it

    def __init__(self, stop_count: int, call_count: int) -> None:
        self.ready = Labels(stop_count + 1, NEVER)
        self.arrived = Labels(stop_count + 1, NEVER)
        self.aboard = Labels(call_count, NEVER)

    @kernel
    def clear(self) -> None:
        self.ready.clear()
        self.arrived.clear()
        self.aboard.clear()


@native
class VehicleBounds:
    """The search goes one vehicle further at each `deepen`, and the bounds hold at any depth.

    A row is an index << `last_phase` | 1 if the via place has been called at. What holds for such a
    row also holds for the row without.
    """

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query

    depth: int  # the vehicles searched so far
    fewest: FewestVehicles  # by row
    first_new: int  # in `ready.touched`: the rows from here on have not been boarded at
    next_cost: int  # the calls at those stops
    continued: Labels  # by row of a call: 1 once an in-seat transfer onto it has been stacked
    stack: Ints  # those rows
    stack_size: int

    def __init__(
        self, in_seat: InSeatIndex, transfers: TransferGraph, query: Query, phases: int
    ) -> None:
        self.runs = in_seat.runs
        self.in_seat = in_seat
        self.transfers = transfers
        self.query = query
        self.fewest = FewestVehicles(self.runs.stop_count * phases, self.runs.call_count * phases)
        self.continued = Labels(self.runs.call_count * phases if in_seat.link_count else 0, 0)
        self.stack = new_ints(in_seat.link_count * phases)
        self.depth = 0
        self.next_cost = 0

    @kernel
    def begin(self) -> None:
        self.fewest.clear()
        self.continued.clear()
        self.depth = 0
        self.first_new = 0
        for i in range(self.query.origin.seconds.count):
            self.fewest.ready.put(self.query.origin.seconds.touched[i] << self.query.last_phase, 1)
        self._count_next_cost()

    @kernel
    def adopt_labels(self) -> None:
        """In place of `begin`, when a `ConnectionScan` fills `fewest` as it goes."""
        self.depth = self.query.max_vehicles

    # In these three, `phase` is that of the backward search: 0 if the via place must come earlier.

    @kernel
    def before_boarding(self, stop: int, phase: int) -> int:
        known = self.fewest.ready.get(self._row_for(stop, phase))
        return min(known - 1, self.depth + 1)

    @kernel
    def to_alight(self, stop: int, phase: int) -> int:
        known = self.fewest.arrived.get(self._row_for(stop, phase))
        return min(known, self.depth + 1)

    @kernel
    def to_reach(self, call: int, phase: int) -> int:
        known = self.fewest.aboard.get(self._row_for(call, phase)) if self.depth > 0 else 1
        return min(known, self.depth + 1)

    @kernel
    def _row_for(self, index: int, phase: int) -> int:
        return index << self.query.last_phase | self.query.last_phase - phase

    @kernel
    def deepen(self) -> None:
        self.depth += 1
        first_arrived, end = self.fewest.arrived.count, self.fewest.ready.count
        for i in range(self.first_new, end):
            self._board(self.fewest.ready.touched[i])
        self.first_new = end
        for i in range(first_arrived, self.fewest.arrived.count):
            self._transfer(self.fewest.arrived.touched[i])
        self._count_next_cost()

    @kernel
    def _count_next_cost(self) -> None:
        self.next_cost = 0
        for i in range(self.first_new, self.fewest.ready.count):
            stop = self.fewest.ready.touched[i] >> self.query.last_phase
            self.next_cost += self.runs.first_stop_call[stop + 1] - self.runs.first_stop_call[stop]

    @kernel
    def _board(self, row: int) -> None:
        stop = row >> self.query.last_phase
        self.stack_size = 0
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            if self.runs.call_flags[self.runs.served[i]] & BOARD:
                self._ride(self.runs.served[i], row & self.query.last_phase)
        while self.stack_size > 0:
            self.stack_size -= 1
            row = self.stack[self.stack_size]
            self._ride(row >> self.query.last_phase, row & self.query.last_phase)

    @kernel
    def _ride(self, call: int, has_via: int) -> None:
        has_via |= self.runs.call_flags[call] & VIA != 0
        while not self.runs.call_flags[call] & LAST:
            call += 1
            has_via |= self.runs.call_flags[call] & VIA != 0
            if not self._label(self.fewest.aboard, call, has_via, self.depth):
                return
            if self.runs.call_flags[call] & ALIGHT:
                self._label(self.fewest.arrived, self.runs.call_stop[call], has_via, self.depth)
            if self.runs.call_flags[call] & LINK_OUT:
                self._stack_links(call, has_via)

    @kernel
    def _stack_links(self, call: int, has_via: int) -> None:
        pattern = self.runs.call_pattern[call]
        first = self.in_seat.first_out[self.runs.first_trip[pattern]]
        for link in range(first, self.in_seat.first_out[self.runs.first_trip[pattern + 1]]):
            row = self.in_seat.to_call[link] << self.query.last_phase | has_via
            if self.in_seat.from_call[link] == call and self.continued.get(row) == 0:
                self.continued.put(row, 1)
                self.stack[self.stack_size] = row
                self.stack_size += 1

    @kernel
    def _transfer(self, row: int) -> None:
        stop = row >> self.query.last_phase
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            other = self.transfers.outgoing.other[arc]
            self._label(self.fewest.ready, other, row & self.query.last_phase, self.depth + 1)

    @kernel
    def _label(self, labels: Labels, index: int, has_via: int, value: int) -> bool:
        """False if the row has a value already."""
        row = index << self.query.last_phase
        if labels.get(row | has_via) != NEVER:
            return False
        labels.put(row | has_via, value)
        if labels.get(row) == NEVER:
            labels.put(row, value)
        return True
