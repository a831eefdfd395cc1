"""Riding a run to each of its later calls, and on to the destination."""

from planner.engine.budget.boarding import Boarding
from planner.engine.budget.events import (
    ALIGHTING,
    ENDING_SEATED,
    FINISHING,
    PASSING,
)
from planner.engine.budget.fare_labels import (
    ALIGHTED,
    ARRIVED,
    BY_TIME,
    FareLabels,
)
from planner.engine.budget.move_table import MOVE_COST, MOVE_STATE, MoveTable
from planner.engine.budget.pruning import Pruning
from planner.engine.native import Long, kernel, native
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.flags import ALIGHT, LINK_OUT, VIA
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph


@native
class Riding:
    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    moves: MoveTable
    labels: FareLabels
    pruning: Pruning
    boarding: Boarding

    def __init__(self, boarding: Boarding, transfers: TransferGraph) -> None:
        self.runs = boarding.runs
        self.in_seat = boarding.in_seat
        self.transfers = transfers
        self.query = boarding.query
        self.moves = boarding.moves
        self.labels = boarding.labels
        self.pruning = boarding.pruning
        self.boarding = boarding

    @kernel
    def _last_call(self, label: int) -> int:
        """Of its pattern; or the first at which a label that is as good has boarded."""
        call = self.labels.call[label]
        last = self.runs.first_call[self.runs.call_pattern[call] + 1] - 1
        other = self.labels.first_in_bag(self.boarding.ride_node(call), label)
        while other != 0:
            is_ahead: bool = call < self.labels.call[other] < last
            if is_ahead and self.labels.rides_as_well(
                other, label, self.boarding.runs_differ(call)
            ):
                last = self.labels.call[other]
            other = self.labels.next_in_bag[other]
        return last

    @kernel
    def ride(self, label: int) -> None:
        run, vehicles = self.labels.run[label], self.labels.vehicles[label]
        state: int = self.labels.state[label]
        phase: int = self.labels.phase[label]
        for call in range(self.labels.call[label] + 1, self._last_call(label) + 1):
            stop, time = self.runs.call_stop[call], self.runs.arrival(run, call)
            if run > self.pruning.last_run(call - 1, vehicles) or time > self.pruning.last_of_use(
                stop, vehicles
            ):
                return
            flags = self.runs.call_flags[call]
            phase = 1 if flags & VIA else phase
            if flags & ALIGHT and self.pruning.may_alight(stop, vehicles, time):
                self._alight(label, call, state, phase)
            if flags & LINK_OUT:
                self._stay_seated(label, call, state, phase)
            if self.moves.reads_passed_stops:
                entry = self.moves.entry(state, PASSING, stop, NONE, time, 0)
                state = self.moves.pool[entry + 1 + MOVE_STATE] if self.moves.pool[entry] else state

    @kernel
    def _alighting_entry(self, label: int, call: int, state: int, kind: int) -> int:
        time = self.runs.arrival(self.labels.run[label], call)
        expired: Long = self.labels.expired(label, time)
        return self.moves.entry(state, kind, self.runs.call_stop[call], NONE, time, expired)

    @kernel
    def _draft_alighting(self, label: int, call: int, phase: int, move: int) -> int:
        time = self.runs.arrival(self.labels.run[label], call)
        new = self.labels.draft(label, ALIGHTED, self.runs.call_stop[call], time)
        self.labels.apply(new, move)
        self.labels.call[new] = call
        self.labels.phase[new] = phase
        return new

    @kernel
    def _alight(self, label: int, call: int, state: int, phase: int) -> None:
        stop = self.runs.call_stop[call]
        if self.moves.tickets_end_with_rides:  # noqa: SIM102
            if not self.pruning.may_end_ticket(stop, self.labels.paid[label]):
                return
        entry = self._alighting_entry(label, call, state, ALIGHTING)
        # Where transfers depend on the vehicle, only arrivals by one pattern can be compared.
        node = 2 * self.runs.call_count + stop
        if self.transfers.outgoing.stop_has_rules[stop]:
            node = self.runs.call_count + call
        for i in range(self.moves.pool[entry]):
            move = entry + 1 + i * self.moves.move_size
            paid: Long = self.labels.paid[label] + self.moves.pool[move + MOVE_COST]
            if self.moves.pool[move + MOVE_STATE] == 0 and not self.pruning.may_end_ticket(
                stop, paid
            ):
                continue
            if self.pruning.is_affordable(paid):
                new = self._draft_alighting(label, call, phase, move)
                self.labels.offer(new, node, False)
                if new < self.labels.count and self.pruning.has_destination:
                    self._arrive(new)

    @kernel
    def _stay_seated(self, label: int, call: int, state: int, phase: int) -> None:
        run = self.labels.run[label]
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after, start = self.in_seat.run_after(link, run, call), self.in_seat.to_call[link]
            if after == 0 or after > self.pruning.last_run(start, self.labels.vehicles[label]):
                continue
            entry = self._alighting_entry(label, call, state, ENDING_SEATED)
            for i in range(self.moves.pool[entry]):
                end = self._draft_alighting(
                    label, call, phase, entry + 1 + i * self.moves.move_size
                )
                if self.labels.keep():
                    self.labels.is_dominated[end] = True  # nobody gets off
                    self.boarding.continue_as(end, after, start)

    @kernel
    def total(self, label: int) -> Long:
        """What a label has paid if its journey ends here; more than the budget if it cannot."""
        entry = self.moves.entry(self.labels.state[label], FINISHING, NONE, NONE, 0, 0)
        if self.moves.pool[entry] == 0:
            return self.pruning.budget + 1
        return self.labels.paid[label] + self.moves.pool[entry + 1 + MOVE_COST]

    @kernel
    def _arrive(self, label: int) -> None:
        stop, vehicles = self.labels.stop[label], self.labels.vehicles[label]
        egress = self.query.destination.seconds.get(stop)
        if egress == NEVER or self.labels.phase[label] != self.query.last_phase:
            return
        time = self.labels.time[label] + egress
        if time > self.pruning.limit[vehicles] or self.total(label) > self.pruning.budget:
            return
        new = self.labels.draft(label, ARRIVED, stop, time)
        self.labels.metres[new] += self.query.destination.metres[stop]
        self.labels.forget_fare(new)
        self.labels.offer(new, NONE, False)
        if self.labels.dominance == BY_TIME:
            self.pruning.lower_limit(vehicles, time - 1)
