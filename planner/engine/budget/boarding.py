"""Boarding the runs that a label can reach, and staying seated."""

from planner.engine.budget.events import (
    BOARDING,
    STAYING_SEATED,
)
from planner.engine.budget.fare_labels import (
    BY_WALKING,
    NO_DOMINANCE,
    ON_BOARD,
    FareLabels,
)
from planner.engine.budget.move_table import MoveTable
from planner.engine.budget.pair_map import PairMap
from planner.engine.budget.pruning import Pruning
from planner.engine.native import Long, kernel, native
from planner.engine.structures.buffers import NONE
from planner.engine.transit.flags import ALL, BOARD, DISTINCT, VIA
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.steps import AMPLE_SPARE


@native
class Boarding:
    """Where a later run can be cheaper, as with a timeframe or a time limit, it is boarded too."""

    runs: Runs
    in_seat: InSeatIndex
    query: Query
    moves: MoveTable
    labels: FareLabels
    pruning: Pruning
    line_sequences: PairMap  # by a sequence's number and a line: the longer sequence's number

    def __init__(
        self, runs: Runs, in_seat: InSeatIndex, labels: FareLabels, pruning: Pruning
    ) -> None:
        self.runs = runs
        self.in_seat = in_seat
        self.query = pruning.query
        self.moves = pruning.moves
        self.labels = labels
        self.pruning = pruning
        self.line_sequences = PairMap(2 * labels.capacity)

    @kernel
    def board_runs(self, label: int, call: int, first: int, last: int) -> None:
        """Board the first run that leaves between two times, and each later one that may differ."""
        vehicles = self.labels.vehicles[label] + 1
        last_run = self.pruning.last_run(call, vehicles)
        if last_run == 0 or not self.runs.call_flags[call] & BOARD:
            return
        stop, pattern = self.runs.call_stop[call], self.runs.call_pattern[call]
        if self.labels.state[label] == 0:  # noqa: SIM102
            if not self.pruning.may_start_ticket(stop, self.labels.paid[label]):
                return
        last = min(last, self.pruning.last_of_use(stop, vehicles))
        takes_all: bool = self.labels.dominance == NO_DOMINANCE or self.moves.arrival_time_matters
        takes_next: bool = True
        boarded_period: int = NONE
        end = min(last_run + 1, self.runs.end_run[pattern])
        for run in range(self.runs.first_leaving(call, first), end):
            time = self.runs.departure(run, call)
            if time > last:
                return
            period = self.moves.period_at(stop, time)
            if takes_all or takes_next or period != boarded_period or self._continues(run):
                takes_next = self._board(label, run, call, time - first)
                boarded_period = period
            elif not (self.moves.has_periods or self.in_seat.pattern_continues[pattern]):
                return

    @kernel
    def _continues(self, run: int) -> bool:
        if self.in_seat.link_count == 0:
            return False
        trip = self.runs.trip[run]
        return self.in_seat.first_out[trip] < self.in_seat.first_out[trip + 1]

    @kernel
    def _board(self, label: int, run: int, call: int, spare: int) -> bool:
        """True if a timer can make the next run cheaper."""
        before = self.labels.run[label]
        if self.query.listing == ALL and label != 0:  # noqa: SIM102
            if run == before or self.in_seat.continues_as(before, run):
                return True
        stop, line = self.runs.call_stop[call], self.runs.line(call)
        time = self.runs.departure(run, call)
        expired: Long = self.labels.expired(label, time)
        entry = self.moves.entry(self.labels.state[label], BOARDING, stop, line, time, expired)
        lacking: int = 0 if label == 0 else max(AMPLE_SPARE - spare, 0)
        self.labels.has_started_timer = False
        for i in range(self.moves.pool[entry]):
            new = self.labels.draft(label, ON_BOARD, stop, time)
            self.labels.apply(new, entry + 1 + i * self.moves.move_size)
            self.labels.vehicles[new] += 1
            self.labels.shortfall[new] += lacking * lacking
            if self.labels.dominance == BY_WALKING and self.query.listing == DISTINCT:
                self.labels.lines[new] = self._longer_sequence(self.labels.lines[label], line)
            self._offer_ride(new, run, call)
        if self.labels.has_started_timer:
            return True
        return not self.moves.more_time_never_costs and self.labels.has_running_timer(label, time)

    @kernel
    def _longer_sequence(self, lines: int, line: int) -> int:
        slot = self.line_sequences.slot(lines, line)
        if self.line_sequences.count >= self.labels.capacity:
            self.labels.give_up()
        elif self.line_sequences.values[slot] == 0:
            self.line_sequences.put(slot, self.line_sequences.count + 1)
        return self.line_sequences.values[slot]

    @kernel
    def _offer_ride(self, label: int, run: int, call: int) -> None:
        if self.pruning.is_affordable(self.labels.paid[label]):
            self.labels.run[label] = run
            self.labels.call[label] = call
            if self.runs.call_flags[call] & VIA:
                self.labels.phase[label] = 1
            self.labels.offer(label, self.ride_node(call), self.runs_differ(call))

    @kernel
    def ride_node(self, call: int) -> int:
        """The rides of a pattern share a bag, unless what they pass can set them apart."""
        if self.moves.reads_passed_stops or self.query.last_phase != 0:
            return call
        return self.runs.first_call[self.runs.call_pattern[call]]

    @kernel
    def runs_differ(self, call: int) -> bool:
        if self.moves.arrival_time_matters:
            return True
        return self.in_seat.pattern_continues[self.runs.call_pattern[call]] != 0

    @kernel
    def continue_as(self, label: int, run: int, call: int) -> None:
        stop, time = self.runs.call_stop[call], self.runs.departure(run, call)
        state, line = self.labels.state[label], self.runs.line(call)
        expired: Long = self.labels.expired(label, time)
        entry = self.moves.entry(state, STAYING_SEATED, stop, line, time, expired)
        for i in range(self.moves.pool[entry]):
            new = self.labels.draft(label, ON_BOARD, stop, time)
            self.labels.apply(new, entry + 1 + i * self.moves.move_size)
            self._offer_ride(new, run, call)
