"""The forward search whose labels carry a state of the fare automaton."""

from typing import TYPE_CHECKING

from planner.engine.budget.events import (
    ALIGHTING,
    BOARDING,
    ENDING_SEATED,
    FINISHING,
    PASSING,
    STAYING_SEATED,
)
from planner.engine.budget.fare_labels import (
    ALIGHTED,
    ARRIVED,
    BY_TIME,
    BY_WALKING,
    NO_DOMINANCE,
    ON_BOARD,
    READY,
    FareLabels,
)
from planner.engine.budget.latest_times import LatestTimes
from planner.engine.budget.move_table import MOVE_COST, MOVE_STATE, MoveTable
from planner.engine.budget.pair_map import PairMap
from planner.engine.native import Ints, Long, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.transit.flags import ALIGHT, ALL, BOARD, DISTINCT, LINK_OUT, VIA
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.steps import AMPLE_SPARE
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
    less dominates. Where a later run can be cheaper, as with a timeframe or a time limit, later
    runs are boarded too. Labels are expanded in the order of their making, which is by round.
    """

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    moves: MoveTable
    labels: FareLabels
    latest: LatestTimes
    line_sequences: PairMap  # by a sequence's number and a line: the longer sequence's number

    budget: Long
    max_vehicles: int
    has_destination: bool  # without one, `latest` is not used
    limit: Ints  # by vehicles: the last arrival of interest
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
        self.in_seat = InSeatIndex(network, self.runs)
        self.transfers = TransferGraph(self.runs)
        self.query = Query(network.stop_count)
        self.moves = MoveTable(automaton, self.query.checkpoint)
        self.latest = LatestTimes(network, self.transfers, self.query, rounds)
        self.limit = new_ints(rounds + 2)
        self.line_sequences = PairMap(2 * capacity)
        self.set_capacity(capacity)

    def set_capacity(self, capacity: int) -> None:
        """It is a power of two. The sequences of lines keep their numbers."""
        self.labels = FareLabels(self.moves, capacity)
        while self.line_sequences.size < 2 * capacity:
            self.line_sequences = self.line_sequences.doubled()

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
        self.max_vehicles = vehicles
        for count in range(vehicles + 1):
            self.limit[count] = deadline

    @kernel
    def lower_limit(self, vehicles: int, time: int) -> None:
        for count in range(vehicles, self.max_vehicles + 1):
            self.limit[count] = min(self.limit[count], time)

    @kernel
    def must_stop(self) -> bool:
        return self.labels.overflowed or self.query.checkpoint.must_stop_inner_loop()

    @kernel
    def depart(self, first: int, last: int) -> None:
        """Add the journeys that leave the origin between two times. Later ones must come first."""
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            access = self.query.origin.seconds.get(stop)
            self.labels.metres[0] = self.query.origin.metres[stop]
            for j in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                self._board_runs(0, self.runs.served[j], first + access, last + access)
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
            self._ride(label)
        elif stage == ALIGHTED and self.labels.vehicles[label] < self.max_vehicles:
            self._transfer(label)
        elif stage == READY:
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                self._board_runs(label, self.runs.served[i], self.labels.time[label], NEVER)

    @kernel
    def _last_of_use(self, stop: int, vehicles: int) -> int:
        """The last time at which a label with so many vehicles is of use at a stop."""
        if not self.has_destination:
            return self.limit[vehicles]
        return self.limit[vehicles] - self.query.bounds.to_destination(stop)

    @kernel
    def _last_run(self, call: int, vehicles: int) -> int:
        if not self.has_destination:
            return NEVER
        return self.latest.last_run.get(call, self.max_vehicles - vehicles)

    @kernel
    def _board_runs(self, label: int, call: int, first: int, last: int) -> None:
        """Board the first run that leaves between two times, and each later one that may differ."""
        vehicles = self.labels.vehicles[label] + 1
        last_run = self._last_run(call, vehicles)
        if last_run == 0 or not self.runs.call_flags[call] & BOARD:
            return
        stop, pattern = self.runs.call_stop[call], self.runs.call_pattern[call]
        last = min(last, self._last_of_use(stop, vehicles))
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
            self.labels.overflowed = True
        elif self.line_sequences.values[slot] == 0:
            self.line_sequences.put(slot, self.line_sequences.count + 1)
        return self.line_sequences.values[slot]

    @kernel
    def _is_affordable(self, paid: Long) -> bool:
        return paid <= self.budget or self.moves.has_refunds

    @kernel
    def _offer_ride(self, label: int, run: int, call: int) -> None:
        if self._is_affordable(self.labels.paid[label]):
            self.labels.run[label] = run
            self.labels.call[label] = call
            if self.runs.call_flags[call] & VIA:
                self.labels.phase[label] = 1
            self.labels.offer(label, self._ride_node(call), self._runs_differ(call))

    @kernel
    def _ride_node(self, call: int) -> int:
        """The rides of a pattern share a bag, unless what they pass can set them apart."""
        if self.moves.reads_passed_stops or self.query.last_phase != 0:
            return call
        return self.runs.first_call[self.runs.call_pattern[call]]

    @kernel
    def _runs_differ(self, call: int) -> bool:
        if self.moves.arrival_time_matters:
            return True
        return self.in_seat.pattern_continues[self.runs.call_pattern[call]] != 0

    @kernel
    def _last_call(self, label: int) -> int:
        """Of its pattern; or the first at which a label that is as good has boarded."""
        call = self.labels.call[label]
        last = self.runs.first_call[self.runs.call_pattern[call] + 1] - 1
        other = self.labels.first_in_bag(self._ride_node(call), self.labels.state[label])
        while other != 0:
            is_ahead: bool = call < self.labels.call[other] < last
            if is_ahead and self.labels.rides_as_well(other, label, self._runs_differ(call)):
                last = self.labels.call[other]
            other = self.labels.next_in_bag[other]
        return last

    @kernel
    def _ride(self, label: int) -> None:
        run, vehicles = self.labels.run[label], self.labels.vehicles[label]
        state: int = self.labels.state[label]
        phase: int = self.labels.phase[label]
        for call in range(self.labels.call[label] + 1, self._last_call(label) + 1):
            stop, time = self.runs.call_stop[call], self.runs.arrival(run, call)
            if run > self._last_run(call - 1, vehicles) or time > self._last_of_use(stop, vehicles):
                return
            flags = self.runs.call_flags[call]
            phase = 1 if flags & VIA else phase
            if flags & ALIGHT and self._may_alight(stop, vehicles, time):
                self._alight(label, call, state, phase)
            if flags & LINK_OUT:
                self._stay_seated(label, call, state, phase)
            if self.moves.reads_passed_stops:
                entry = self.moves.entry(state, PASSING, stop, NONE, time, 0)
                state = self.moves.pool[entry + 1 + MOVE_STATE] if self.moves.pool[entry] else state

    @kernel
    def _may_alight(self, stop: int, vehicles: int, time: int) -> bool:
        if not self.has_destination:
            return True
        return time <= self.latest.alight_by.get(stop, self.max_vehicles - vehicles)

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
        entry, stop = (
            self._alighting_entry(label, call, state, ALIGHTING),
            self.runs.call_stop[call],
        )
        # Where transfers depend on the vehicle, only arrivals by one pattern can be compared.
        node = 2 * self.runs.call_count + stop
        if self.transfers.outgoing.stop_has_rules[stop]:
            node = self.runs.call_count + call
        for i in range(self.moves.pool[entry]):
            move = entry + 1 + i * self.moves.move_size
            if self._is_affordable(self.labels.paid[label] + self.moves.pool[move + MOVE_COST]):
                new = self._draft_alighting(label, call, phase, move)
                self.labels.offer(new, node, False)
                if new < self.labels.count and self.has_destination:
                    self._arrive(new)

    @kernel
    def _stay_seated(self, label: int, call: int, state: int, phase: int) -> None:
        run = self.labels.run[label]
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after, start = self.in_seat.run_after(link, run, call), self.in_seat.to_call[link]
            if after == 0 or after > self._last_run(start, self.labels.vehicles[label]):
                continue
            entry = self._alighting_entry(label, call, state, ENDING_SEATED)
            for i in range(self.moves.pool[entry]):
                end = self._draft_alighting(
                    label, call, phase, entry + 1 + i * self.moves.move_size
                )
                if self.labels.keep():
                    self.labels.is_dominated[end] = True  # nobody gets off
                    self._continue_as(end, after, start)

    @kernel
    def _continue_as(self, label: int, run: int, call: int) -> None:
        stop, time = self.runs.call_stop[call], self.runs.departure(run, call)
        state, line = self.labels.state[label], self.runs.line(call)
        expired: Long = self.labels.expired(label, time)
        entry = self.moves.entry(state, STAYING_SEATED, stop, line, time, expired)
        for i in range(self.moves.pool[entry]):
            new = self.labels.draft(label, ON_BOARD, stop, time)
            self.labels.apply(new, entry + 1 + i * self.moves.move_size)
            self._offer_ride(new, run, call)

    @kernel
    def total(self, label: int) -> Long:
        """What a label has paid if its journey ends here; more than the budget if it cannot."""
        entry = self.moves.entry(self.labels.state[label], FINISHING, NONE, NONE, 0, 0)
        if self.moves.pool[entry] == 0:
            return self.budget + 1
        return self.labels.paid[label] + self.moves.pool[entry + 1 + MOVE_COST]

    @kernel
    def _arrive(self, label: int) -> None:
        stop, vehicles = self.labels.stop[label], self.labels.vehicles[label]
        egress = self.query.destination.seconds.get(stop)
        if egress == NEVER or self.labels.phase[label] != self.query.last_phase:
            return
        time = self.labels.time[label] + egress
        if time > self.limit[vehicles] or self.total(label) > self.budget:
            return
        new = self.labels.draft(label, ARRIVED, stop, time)
        self.labels.metres[new] += self.query.destination.metres[stop]
        self.labels.forget_fare(new)
        self.labels.offer(new, NONE, False)
        if self.labels.dominance == BY_TIME:
            self.lower_limit(vehicles, time - 1)

    @kernel
    def _transfer(self, label: int) -> None:
        stop, vehicles = self.labels.stop[label], self.labels.vehicles[label] + 1
        first = self.transfers.outgoing.first[stop]
        end = self.transfers.outgoing.first[stop + 1] if self.query.allows_transfer(stop) else first
        for arc in range(first, end):
            other = self.transfers.outgoing.other[arc]
            time = self.labels.time[label] + self.transfers.outgoing.seconds[arc]
            if not self._may_board(other, vehicles, time):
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
    def _may_board(self, stop: int, vehicles: int, time: int) -> bool:
        changes = self.max_vehicles - vehicles
        if self.has_destination and time > self.latest.board_by.get(stop, changes):
            return False
        return time <= self._last_of_use(stop, vehicles) and self.query.allows_transfer(stop)

    @kernel
    def _board_by_rule(self, label: int, arc: int) -> None:
        stop, arrival = self.labels.stop[label], self.labels.time[self.labels.parent[label]]
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            from_call, call = self.labels.call[label], self.runs.served[i]
            seconds = self.transfers.transfer_time(self.transfers.outgoing, arc, from_call, call)
            if seconds != NEVER:
                self._board_runs(label, call, arrival + seconds, NEVER)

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
