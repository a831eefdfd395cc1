"""What a forward search has reached from the origin. The backward searches stay within it."""

from planner.engine.native import kernel, native
from planner.engine.structures.buffers import NEVER
from planner.engine.structures.labels import Labels
from planner.engine.transit.auxiliary_nodes import AuxiliaryNodes
from planner.engine.transit.flags import ALIGHT
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph


@native
class ForwardLabels:
    """Lower bounds: a transfer that holds for only some vehicles is taken to hold for all.

    The backward search, `BackTrack` or `ReverseRaptor`, applies the rules exactly.
    """

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query

    ready: Labels  # by stop, and one more for `Connections`: the earliest time to board
    arrived: Labels  # likewise: the earliest time to alight
    first_run: Labels  # by call: the earliest run on which one can reach it
    arrivals: AuxiliaryNodes
    reaches_all: bool  # in place of a search, every run counts as reached

    def __init__(self, in_seat: InSeatIndex, transfers: TransferGraph, query: Query) -> None:
        self.runs = in_seat.runs
        self.in_seat = in_seat
        self.transfers = transfers
        self.query = query
        self.ready = Labels(self.runs.stop_count + 1, NEVER)
        self.arrived = Labels(self.runs.stop_count + 1, NEVER)
        self.first_run = Labels(self.runs.call_count, NEVER)
        self.arrivals = AuxiliaryNodes(self.runs, query)
        self.reaches_all = False

    @kernel
    def clear(self) -> None:
        self.reaches_all = False
        self.ready.default = NEVER
        self.arrived.default = NEVER
        self.ready.clear()
        self.arrived.clear()
        self.first_run.clear()
        self.arrivals.queue.clear()

    @kernel
    def reach_all(self) -> None:
        self.clear()
        self.reaches_all = True
        self.ready.default = self.query.start
        self.arrived.default = self.query.start
        for leg in range(self.query.destination.seconds.count):
            stop = self.query.destination.seconds.touched[leg]
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                if self.runs.call_flags[self.runs.served[i]] & ALIGHT:
                    self.arrivals.offer(self.runs.served[i], self.run_reaching(self.runs.served[i]))

    @kernel
    def run_reaching(self, call: int) -> int:
        """The earliest run on which one can reach the call, or NEVER."""
        if not self.reaches_all:
            return self.first_run.get(call)
        pattern = self.runs.call_pattern[call]
        return NEVER if call == self.runs.first_call[pattern] else self.runs.first_run.get(pattern)

    @kernel
    def reach_call(self, call: int, run: int) -> None:
        """`run` must be no later than the call's first run."""
        self.first_run.put(call, run)
        is_end: bool = self.query.destination.seconds.get(self.runs.call_stop[call]) != NEVER
        if is_end and self.runs.call_flags[call] & ALIGHT:
            self.arrivals.offer(call, run)
