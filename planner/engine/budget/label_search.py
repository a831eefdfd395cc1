"""The forward search whose labels carry a state of the fare automaton."""

from typing import TYPE_CHECKING

from planner.engine.budget.boarding import Boarding
from planner.engine.budget.fare_labels import (
    ALIGHTED,
    ON_BOARD,
    READY,
    FareLabels,
)
from planner.engine.budget.move_table import MoveTable
from planner.engine.budget.pruning import Pruning
from planner.engine.budget.riding import Riding
from planner.engine.native import kernel, native
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers


@native
class LabelSearch:
    """Multi-criteria range RAPTOR (Delling, Pajor and Werneck 2012), with a bag for each state.

    Labels in the same state of the automaton pay the same from then on, so the one that has paid
    less dominates. Labels are expanded in the order of their making, which is by round.
    """

    runs: Runs
    transfers: TransferGraph
    query: Query
    moves: MoveTable
    labels: FareLabels
    pruning: Pruning
    boarding: Boarding
    riding: Riding
    expanded: int  # the number of labels

    def __init__(
        self,
        network: "TransitNetwork",
        automaton: "FareAutomaton",
        max_days: int,
        rounds: int,
        capacity: int,
    ) -> None:
        self.runs = Runs(network, max_days)
        self.transfers = TransferGraph(self.runs)
        self.query = Query(network.stop_count)
        self.moves = MoveTable(automaton, self.query.checkpoint)
        self.labels = FareLabels(self.moves, capacity)
        self.pruning = Pruning(network, self.transfers, self.query, self.moves, rounds)
        in_seat: InSeatIndex = InSeatIndex(network, self.runs)
        self.boarding = Boarding(self.runs, in_seat, self.labels, self.pruning)
        self.riding = Riding(self.boarding, self.transfers)

    def set_capacity(self, capacity: int) -> None:
        """It is a power of two. The sequences of lines keep their numbers."""
        self.labels.set_capacity(capacity)
        while self.boarding.line_sequences.size < 2 * capacity:
            self.boarding.line_sequences = self.boarding.line_sequences.doubled()

    def set_days(self, days: "ServiceDays") -> None:
        self.runs.set_days(days)
        self.moves.set_days(days)

    def set_transfers(self, transfers: "Transfers") -> None:
        self.transfers.set_transfers(transfers)
        self.query.bounds.set_potentials(transfers.potentials)

    @kernel
    def begin(self, dominance: int, vehicles: int, deadline: int) -> None:
        self.labels.clear(dominance, deadline)
        self.expanded = 1
        self.pruning.set_limits(vehicles, deadline)

    @kernel
    def must_stop(self) -> bool:
        return self.labels.is_full() or self.query.checkpoint.must_stop_inner_loop()

    @kernel
    def depart(self, first: int, last: int) -> None:
        """Add the journeys that leave the origin between two times. Later ones must come first."""
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            access = self.query.origin.seconds.get(stop)
            self.labels.metres[0] = self.query.origin.metres[stop]
            for j in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                self.boarding.board_runs(0, self.runs.served[j], first + access, last + access)
        while self.expanded < self.labels.count and not self.must_stop():
            self.expanded += 1
            if not self.labels.is_dominated[self.expanded - 1]:
                self._expand(self.expanded - 1)

    @kernel
    def last_departure(self, time: int) -> int:
        """The last from the origin at `time` or before; or 0."""
        last: int = 0
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            access = self.query.origin.seconds.get(stop)
            for j in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                call = self.runs.served[j]
                if self.runs.call_flags[call] & BOARD:
                    end = self.runs.end_run[self.runs.call_pattern[call]]
                    run = min(self.runs.first_leaving(call, time + access + 1), end) - 1
                    last = max(last, self.runs.departure(run, call) - access)
        return last

    @kernel
    def next_arrival(self, after: int) -> int:
        """The first arrival of any vehicle at the destination after a time, or NEVER."""
        first: int = NEVER
        for i in range(self.query.destination.seconds.count):
            stop = self.query.destination.seconds.touched[i]
            egress = self.query.destination.seconds.get(stop)
            for j in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                call = self.runs.served[j]
                if self.runs.call_flags[call] & ALIGHT:
                    low = self.runs.first_run.get(self.runs.call_pattern[call])
                    run = self.runs.last_arriving(call, after - egress, low)
                    arrival = self.runs.arrival(max(run + 1, low), call)
                    first = min(first, min(arrival, NEVER) + egress)
        return first

    @kernel
    def _expand(self, label: int) -> None:
        stage, stop = self.labels.stage[label], self.labels.stop[label]
        if stage == ON_BOARD:
            self.riding.ride(label)
        elif stage == ALIGHTED and self.labels.vehicles[label] < self.pruning.max_vehicles:
            self._transfer(label)
        elif stage == READY:
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                self.boarding.board_runs(label, self.runs.served[i], self.labels.time[label], NEVER)

    @kernel
    def _transfer(self, label: int) -> None:
        stop, vehicles = self.labels.stop[label], self.labels.vehicles[label] + 1
        first = self.transfers.outgoing.first[stop]
        end = self.transfers.outgoing.first[stop + 1] if self.query.allows_transfer(stop) else first
        for arc in range(first, end):
            other = self.transfers.outgoing.other[arc]
            time = self.labels.time[label] + self.transfers.outgoing.seconds[arc]
            if not self.pruning.may_board(other, vehicles, time):
                continue
            new = self.labels.draft(label, READY, other, time)
            self.labels.metres[new] += self.transfers.outgoing.metres[arc]
            if self.transfers.outgoing.rule_set[arc] < 0:
                self.labels.offer(
                    new, 2 * self.runs.call_count + self.runs.stop_count + other, False
                )
            elif self.labels.keep():
                self.labels.is_dominated[new] = True  # it boards here, by the rules of its arc
                self._board_by_rule(new, arc)

    @kernel
    def _board_by_rule(self, label: int, arc: int) -> None:
        stop, arrival = self.labels.stop[label], self.labels.time[self.labels.parent[label]]
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            from_call, call = self.labels.call[label], self.runs.served[i]
            seconds = self.transfers.transfer_time(self.transfers.outgoing, arc, from_call, call)
            if seconds != NEVER:
                self.boarding.board_runs(label, call, arrival + seconds, NEVER)

    @kernel
    def is_seated(self, ride: int) -> bool:
        """For a label that is ON_BOARD."""
        before = self.labels.parent[ride]
        return before != 0 and self.labels.stage[before] == ALIGHTED

    @kernel
    def alighting_before(self, ride: int) -> int:
        """The label that ends the ride before this one, or 0."""
        before = self.labels.parent[ride]
        return before if before == 0 or self.is_seated(ride) else self.labels.parent[before]
