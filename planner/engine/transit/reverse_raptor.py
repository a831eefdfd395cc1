"""The backward pass of `best` and `distinct`: range RAPTOR (Delling et al. 2012) in reverse.

Round r finds the latest times from which r + 1 vehicles reach the destination. An iteration starts
from one arrival. Arrivals come in ascending order, so the labels are kept between iterations.

It differs from the paper's in three ways. A pattern is scanned from each improved call until it
meets a label that is as good, rather than once a round. Calls have labels as well as stops. And it
prunes whatever cannot be reached from the origin in time, or with few enough vehicles.
"""

from typing import Final

from planner.engine.native import Ints, Long, kernel, native, row_at
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.structures.labels import Labels, RoundLabels
from planner.engine.transit.connections import (
    ALIGHTING_SIZE,
    ARRIVAL,
    CALL,
    RUN,
    SLICE_SECONDS,
    Connections,
)
from planner.engine.transit.departure_bounds import DepartureBounds
from planner.engine.transit.flags import ALIGHT, BOARD, LINK_IN, VIA
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph
from planner.engine.transit.vehicle_bounds import VehicleBounds

# Seconds. Over a longer time, it is quicker to search each of a stop's patterns for its last run.
LONGEST_ALIGHTING_SCAN: Final = 4 * 3600


@kernel
def phase_after(runs: Runs, call: int, phase: int) -> int:
    """The via phase of a partial journey after it makes `call`."""
    return 1 if runs.call_flags[call] & VIA else phase


@native
class ReverseRaptor:
    """Labels are by row and round. The row of a stop, call or run is given by `row`."""

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    reached: ForwardLabels
    connections: Connections

    last_run: RoundLabels  # by call: the last run from it that reaches the destination
    seated_until: RoundLabels  # by run: the last call at which it has a useful link out
    board_by: RoundLabels  # by stop: the latest time to board
    alight_by: RoundLabels  # by stop: the latest time to alight, for unconstrained transfers
    departure: Ints  # by round: the latest departure from the origin, or 0
    departure_bounds: DepartureBounds
    vehicle_bounds: VehicleBounds
    work: Long  # the calls examined since the vehicle bounds were last deepened
    round: int
    improved: bool

    marked_boarding: Labels  # by row of a stop: 1 if board_by improved in this round
    marked_alighting: Labels  # by row of a stop: a time that would improve alight_by in this round
    marked_constrained: Labels  # by row of a call with constrained transfers: its improved run
    previous_constrained: Labels  # marked_constrained of the round before
    seated: Ints  # a stack of (run, call, phase)
    seated_count: int
    overflowed: bool

    def __init__(
        self,
        reached: ForwardLabels,
        connections: Connections,
        rounds: int,
        phases: int,
        capacity: int,
    ) -> None:
        self.reached = reached
        self.connections = connections
        self.runs = reached.runs
        self.in_seat = reached.in_seat
        self.transfers = reached.transfers
        self.query = reached.query
        calls, stops = self.runs.call_count * phases, self.runs.stop_count * phases
        linked_runs = self.runs.capacity * phases if self.in_seat.link_count else 0
        self.last_run = RoundLabels(calls, rounds)
        self.seated_until = RoundLabels(linked_runs, rounds)
        self.board_by = RoundLabels(stops, rounds)
        self.alight_by = RoundLabels(stops, rounds)
        self.departure = new_ints(rounds)
        self.departure_bounds = DepartureBounds(self.runs, self.query, rounds)
        self.vehicle_bounds = VehicleBounds(self.in_seat, self.transfers, self.query, phases)
        self.marked_boarding = Labels(stops, 0)
        self.marked_alighting = Labels(stops, 0)
        self.marked_constrained = Labels(calls, 0)
        self.previous_constrained = Labels(calls, 0)
        self.seated = new_ints(3 * capacity)

    @kernel
    def begin(self) -> None:
        self.last_run.clear()
        self.seated_until.clear()
        self.board_by.clear()
        self.alight_by.clear()
        self.work = 0
        self.overflowed = False
        for round_ in range(self.query.max_vehicles):
            self.departure[round_] = 0

    @kernel
    def row(self, index: int, phase: int) -> int:
        return index << self.query.last_phase | phase

    @kernel
    def add_arrivals(self) -> bool:
        """One iteration, from the forward search's last arrivals. False if no label improves."""
        self._begin_iteration()
        for i in range(self.reached.arrivals.count):
            self._scan_pattern(self.reached.arrivals.call[i], self.reached.arrivals.run[i], 0)
        self._run_later_rounds()
        return self.improved

    @kernel
    def add_deadline(self, time: int) -> None:
        """One iteration, from every run that reaches the destination by `time`."""
        self._begin_iteration()
        for i in range(self.query.destination.seconds.count):
            stop = self.query.destination.seconds.touched[i]
            self._alight_at(stop, 0, 0, time - self.query.destination.seconds.get(stop))
        self._run_later_rounds()

    @kernel
    def _begin_iteration(self) -> None:
        self.round = 0
        self.improved = False
        self.marked_boarding.clear()
        self.marked_constrained.clear()

    @kernel
    def _run_later_rounds(self) -> None:
        while (
            self.round + 1 < self.query.max_vehicles
            and self.marked_boarding.count + self.marked_constrained.count > 0
        ):
            self.round += 1
            self._run_round()

    @kernel
    def _run_round(self) -> None:
        """Relax the transfers into the marked stops, then scan the patterns that feed them."""
        self.marked_alighting.clear()
        for i in range(self.marked_boarding.count):
            self._relax_transfers(self.marked_boarding.touched[i])
        self.marked_boarding.clear()
        self.previous_constrained.clear()
        for i in range(self.marked_constrained.count):
            self.previous_constrained.put(
                self.marked_constrained.touched[i],
                self.marked_constrained.get(self.marked_constrained.touched[i]),
            )
        self.marked_constrained.clear()
        for i in range(self.marked_alighting.count):
            self._improve_alighting(self.marked_alighting.touched[i])
        for i in range(self.previous_constrained.count):
            self._relax_constrained_transfers(self.previous_constrained.touched[i])

    @kernel
    def _from_origin(self, stop: int, phase: int) -> int:
        return self.query.bounds.from_origin(stop, phase < self.query.last_phase)

    @kernel
    def _bound_with(self, vehicles: int) -> int:
        """The earliest useful departure, if so many vehicles are needed, this round's included."""
        return self.departure_bounds.get(self.round + vehicles - 1)

    @kernel
    def _relax_transfers(self, row: int) -> None:
        stop = row >> self.query.last_phase
        phase = row & self.query.last_phase
        board_by = self.board_by.get(row, self.round - 1)
        bound = self._bound_with(max(self.vehicle_bounds.before_boarding(stop, phase), 1))
        if board_by - self._from_origin(stop, phase) < bound:
            return
        first = self.transfers.incoming.first[stop]
        for arc in range(first, self.transfers.incoming.first[stop + 1]):
            time = board_by - self.transfers.incoming.seconds[arc]
            other = self.transfers.incoming.other[arc]
            other_row = self.row(other, phase)
            known = self.alight_by.get(other_row, self.round)
            is_better: bool = time >= max(known + 1, self.reached.arrived.get(other))
            is_better &= self.transfers.incoming.rule_set[arc] < 0
            self.marked_alighting.raise_to(other_row, time * is_better)

    @kernel
    def _improve_alighting(self, row: int) -> None:
        stop = row >> self.query.last_phase
        phase = row & self.query.last_phase
        time, known = self.marked_alighting.get(row), self.alight_by.get(row, self.round)
        self.alight_by.raise_to(row, self.round, time)
        earliest = self._first_useful_alighting(stop, phase)
        if time >= earliest:
            self._alight_at(stop, phase, max(earliest, known + 1), time)

    @kernel
    def _first_useful_alighting(self, stop: int, phase: int) -> int:
        bound = self._bound_with(self.vehicle_bounds.to_alight(stop, phase))
        return max(bound + self._from_origin(stop, phase), self.reached.arrived.get(stop))

    @kernel
    def _alight_at(self, stop: int, phase: int, earliest: int, time: int) -> None:
        """From the vehicles that arrive by `time`. Those before `earliest` may be left out."""
        if self._scans_alightings(earliest, time):
            self._scan_alightings(stop, phase, earliest, time, NONE, NONE)
            return
        at_best, end = time - self._from_origin(stop, phase), self.runs.end_served(stop)
        self.work += end - self.runs.first_stop_call[stop]
        for i in range(self.runs.first_stop_call[stop], end):
            call = self.runs.served[i]
            if at_best < self._bound_with(self.vehicle_bounds.to_reach(call, phase)):
                continue
            run = self._improved_run(call, phase, time)
            if run != 0:
                self._scan_pattern(call, run, phase)

    @kernel
    def _scans_alightings(self, earliest: int, time: int) -> bool:
        return self.connections.is_in_use and time - earliest <= LONGEST_ALIGHTING_SCAN

    @kernel
    def _scan_alightings(
        self, stop: int, phase: int, earliest: int, time: int, arc: int, to_call: int
    ) -> None:
        """Unless `arc` is NONE, the time of its transfer onto `to_call` must be left as well."""
        records = row_at(self.connections.records, 0)
        start = time - time % SLICE_SECONDS
        while start + SLICE_SECONDS > max(earliest, 0):
            row = self.connections.alighting_row(stop, start)
            at = self.connections.first[row + 1]
            self.work += (at - self.connections.first[row]) // ALIGHTING_SIZE
            while at > self.connections.first[row]:  # a pattern's later runs come first
                at -= ALIGHTING_SIZE
                arrival, run, call = records[at + ARRIVAL], records[at + RUN], records[at + CALL]
                if min(arrival - earliest, time - arrival) < 0:
                    continue
                if self._improves(call, run, phase, arrival) and (
                    arc == NONE or arrival + self._transfer_time(arc, call, to_call) <= time
                ):
                    self._scan_pattern(call, run, phase)
            start -= SLICE_SECONDS

    @kernel
    def _improves(self, call: int, run: int, phase: int, arrival: int) -> bool:
        at_best = arrival - self._from_origin(self.runs.call_stop[call], phase)
        if at_best < self._bound_with(self.vehicle_bounds.to_reach(call, phase)):
            return False
        row = self.row(call - 1, phase_after(self.runs, call, phase))
        return run > self.last_run.get(row, self.round)

    @kernel
    def _transfer_time(self, arc: int, from_call: int, to_call: int) -> int:
        return self.transfers.transfer_time(self.transfers.incoming, arc, from_call, to_call)

    @kernel
    def _relax_constrained_transfers(self, row: int) -> None:
        to_call = row >> self.query.last_phase
        stop = self.runs.call_stop[to_call]
        time = self.runs.departure(self.previous_constrained.get(row), to_call)
        first = self.transfers.incoming.first[stop]
        for arc in range(first, self.transfers.incoming.first[stop + 1]):
            if self.transfers.incoming.rule_set[arc] >= 0:
                self._alight_constrained(arc, to_call, row & self.query.last_phase, time)

    @kernel
    def _alight_constrained(self, arc: int, to_call: int, phase: int, time: int) -> None:
        stop = self.transfers.incoming.other[arc]
        at_best = time - self.transfers.incoming.seconds[arc]
        earliest = self._first_useful_alighting(stop, phase)
        if at_best < earliest:
            return
        if self._scans_alightings(earliest, time):
            self._scan_alightings(stop, phase, earliest, time, arc, to_call)
            return
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if self._improved_run(call, phase, at_best) != 0:
                seconds = self._transfer_time(arc, call, to_call)
                run = self._improved_run(call, phase, time - seconds)
                if run != 0:
                    self._scan_pattern(call, run, phase)

    @kernel
    def _improved_run(self, call: int, phase: int, time: int) -> int:
        """The last reachable run that arrives by `time`, if it improves the label; else 0."""
        first = self.reached.run_reaching(call)
        if first == NEVER or not self.runs.call_flags[call] & ALIGHT:
            return 0
        row = self.row(call - 1, phase_after(self.runs, call, phase))
        known = self.last_run.get(row, self.round)
        return self.runs.last_arriving(call, time, max(first, known + 1))

    @kernel
    def _scan_pattern(self, call: int, run: int, phase: int) -> None:
        """Scan backwards from `call`, where one may alight from `run` or any earlier run."""
        self.seated_count = 0
        while run >= self.reached.run_reaching(call):
            phase = phase_after(self.runs, call, phase)
            call -= 1
            known = self.last_run.get(self.row(call, phase), self.round)
            if run <= known:
                break
            self.last_run.raise_to(self.row(call, phase), self.round, run)
            self.improved = True
            if self.runs.call_flags[call] & LINK_IN:
                self._stack_links(call, phase, known, run)
            if not self._board(call, run, phase):
                break
        while self.seated_count > 0:
            self.seated_count -= 3
            i = self.seated_count
            self._scan_linked_run(self.seated[i], self.seated[i + 1], self.seated[i + 2])

    @kernel
    def _scan_linked_run(self, run: int, call: int, phase: int) -> None:
        """Scan backwards from an in-seat transfer, which holds for this run and no earlier one."""
        while run >= self.reached.run_reaching(call):
            phase = phase_after(self.runs, call, phase)
            call -= 1
            if run <= self.last_run.get(self.row(call, phase), self.round):
                return
            if self.runs.call_flags[call] & LINK_IN:
                self._stack_runs_before(run, call, phase)
            if not self._board(call, run, phase):
                return

    @kernel
    def _stack_links(self, call: int, phase: int, known: int, last: int) -> None:
        """Stack the in-seat transfers into the runs after `known`, up to `last`."""
        for run in range(last, max(known, self.reached.run_reaching(call + 1) - 1), -1):
            if self.runs.departure(run, call) < self.departure_bounds.get(self.round):
                return
            self._stack_runs_before(run, call, phase)

    @kernel
    def _stack_runs_before(self, run: int, call: int, phase: int) -> None:
        trip = self.runs.trip[run]
        for i in range(self.in_seat.first_in[trip], self.in_seat.first_in[trip + 1]):
            link = self.in_seat.links_in[i]
            before = self.in_seat.run_before(link, run, call)
            if before != 0:
                self._stack(
                    before, self.in_seat.from_call[link], phase_after(self.runs, call, phase)
                )

    @kernel
    def _stack(self, run: int, call: int, phase: int) -> None:
        if call <= self.seated_until.get(self.row(run, phase), self.round):
            return
        if self.seated_count == len(self.seated):
            self.overflowed = True
            return
        self.seated_until.raise_to(self.row(run, phase), self.round, call)
        self.seated[self.seated_count] = run
        self.seated[self.seated_count + 1] = call
        self.seated[self.seated_count + 2] = phase
        self.seated_count += 3

    @kernel
    def _board(self, call: int, run: int, phase: int) -> bool:
        """Label the stop at which `run` is boarded. False if the departure bound ends the scan."""
        time = self.runs.departure(run, call)
        stop = self.runs.call_stop[call]
        at_best = time - self._from_origin(stop, phase)
        if at_best < self._bound_with(self.vehicle_bounds.to_reach(call + 1, phase)):
            return False
        if time < self.reached.ready.get(stop) or not self.runs.call_flags[call] & BOARD:
            return True
        phase = phase_after(self.runs, call, phase)
        before = self.vehicle_bounds.before_boarding(stop, phase)
        if at_best < self._bound_with(before + 1):
            return True
        if before == 0:
            self._reach_origin(time - self.query.origin.seconds.get(stop))
        if time > self.board_by.get(self.row(stop, phase), self.round):
            self.board_by.raise_to(self.row(stop, phase), self.round, time)
            self.marked_boarding.put(self.row(stop, phase), 1)
        if self.transfers.incoming.stop_has_rules[stop]:
            self.marked_constrained.raise_to(self.row(call, phase), run)
        return True

    @kernel
    def _reach_origin(self, time: int) -> None:
        if time >= self.query.start and time > self.departure[self.round]:
            for round_ in range(self.round, self.query.max_vehicles):
                self.departure[round_] = max(self.departure[round_], time)
            self.departure_bounds.raise_to(self.round, time - self.query.slack)
            self.departure_bounds.raise_to_next_departure(self.round + 1, time + 1)

    # The methods below read the labels for a forward search whose partial journey is in `phase`.

    @kernel
    def reaches_destination(self, run: int, call: int, phase: int, round_: int) -> bool:
        """Whether the destination may be reached in time on leaving `call` aboard `run`."""
        if run <= self.last_useful_run(call, phase, round_):
            return True
        # Accept either phase, since the via place may lie between `call` and the link.
        return self.in_seat.link_count > 0 and call < self._read(self.seated_until, run, 1, round_)

    @kernel
    def last_useful_run(self, call: int, phase: int, round_: int) -> int:
        return self._read(self.last_run, call, phase, round_)

    @kernel
    def last_boarding(self, stop: int, phase: int, round_: int) -> int:
        return self._read(self.board_by, stop, phase, round_)

    @kernel
    def last_alighting(self, stop: int, phase: int, round_: int) -> int:
        return self._read(self.alight_by, stop, phase, round_)

    @kernel
    def _read(self, labels: RoundLabels, index: int, phase: int, round_: int) -> int:
        value = labels.get(self.row(index, self.query.last_phase), round_)
        return max(value, labels.get(self.row(index, 0), round_)) if phase else value
