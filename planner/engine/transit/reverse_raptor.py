"""BackTrack with pruning: the latest times from which the destination is still reached.

The labels are kept from one arrival to the next. The walk back goes on only where it improves one
of them and the Dijkstra's label says that one can be there in time.
"""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels, LevelLabels
from planner.engine.transit.departure_bounds import DepartureBounds
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALIGHT, BOARD, LINK_IN, VIA
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph


@kernel
def phase_after(runs: Runs, call: int, phase: int) -> int:
    return 1 if runs.call_flags[call] & VIA else phase


@native
class ReverseRaptor:
    """A label at level v allows v + 1 vehicles. Its row is `index << last_phase | phase`."""

    runs: Runs
    seats: InSeatIndex
    footpaths: TransferGraph
    query: Query
    dijkstra: Dijkstra

    last_run: LevelLabels  # by call: this run and all before it will do, on leaving the call
    seated_until: LevelLabels  # by run: it will do before this call, as it continues as another
    board_by: LevelLabels  # by stop
    alight_by: LevelLabels  # by stop, over arcs without rules
    departure: Ints  # by level: the latest departure from the origin, or 0
    floors: DepartureBounds
    level: int
    improved: bool

    boarded: Labels  # the rows of stops whose board_by rose at this level
    alighted: Labels
    ruled: Labels  # by row of a call: the last run newly boarded where changes have rules
    ruled_before: Labels  # the same for the level before
    seated: Ints  # a stack of (run, call, phase)
    seated_count: int
    overflowed: bool

    def __init__(self, dijkstra: Dijkstra, levels: int, phases: int, capacity: int) -> None:
        self.dijkstra = dijkstra
        self.runs = dijkstra.runs
        self.seats = dijkstra.seats
        self.footpaths = dijkstra.footpaths
        self.query = dijkstra.query
        calls, stops = self.runs.call_count * phases, self.runs.stop_count * phases
        linked_runs = self.runs.capacity * phases if self.seats.link_count else 0
        self.last_run = LevelLabels(calls, levels)
        self.seated_until = LevelLabels(linked_runs, levels)
        self.board_by = LevelLabels(stops, levels)
        self.alight_by = LevelLabels(stops, levels)
        self.departure = new_ints(levels)
        self.floors = DepartureBounds(self.runs, self.query, levels)
        self.boarded = Labels(stops, 0)
        self.alighted = Labels(stops, 0)
        self.ruled = Labels(calls, 0)
        self.ruled_before = Labels(calls, 0)
        self.seated = new_ints(3 * capacity)

    @kernel
    def begin(self) -> None:
        self.last_run.clear()
        self.seated_until.clear()
        self.board_by.clear()
        self.alight_by.clear()
        self.overflowed = False
        for level in range(self.query.max_vehicles):
            self.departure[level] = 0

    @kernel
    def row(self, index: int, phase: int) -> int:
        return index << self.query.last_phase | phase

    @kernel
    def add_arrivals(self) -> bool:
        """Walk back from the Dijkstra's latest arrivals. False if they offer nothing new."""
        self._begin_round()
        for i in range(self.dijkstra.arrival_count):
            self._ride_back(self.dijkstra.arrival_call[i], self.dijkstra.arrival_run[i], 0)
        self._add_vehicles()
        return self.improved

    @kernel
    def add_deadline(self, time: int) -> None:
        """Walk back from every run that reaches the destination by `time`."""
        self._begin_round()
        for i in range(self.query.destination.seconds.count):
            stop = self.query.destination.seconds.touched[i]
            self._alight_at(stop, 0, time - self.query.destination.seconds.get(stop))
        self._add_vehicles()

    @kernel
    def _begin_round(self) -> None:
        self.level = 0
        self.improved = False
        self.boarded.clear()
        self.ruled.clear()

    @kernel
    def _add_vehicles(self) -> None:
        while (
            self.level + 1 < self.query.max_vehicles and self.boarded.count + self.ruled.count > 0
        ):
            self.level += 1
            self._change_back()

    @kernel
    def _change_back(self) -> None:
        self.alighted.clear()
        for i in range(self.boarded.count):
            self._walk_back(self.boarded.touched[i])
        self.boarded.clear()
        self.ruled_before.clear()
        for i in range(self.ruled.count):
            self.ruled_before.put(self.ruled.touched[i], self.ruled.get(self.ruled.touched[i]))
        self.ruled.clear()
        for i in range(self.alighted.count):
            row = self.alighted.touched[i]
            time = self.alight_by.get(row, self.level)
            stop = row >> self.query.last_phase
            if time - self.query.bounds.from_origin(stop) >= self.floors.get(self.level):
                self._alight_at(stop, row & self.query.last_phase, time)
        for i in range(self.ruled_before.count):
            self._change_back_by_rules(self.ruled_before.touched[i])

    @kernel
    def _walk_back(self, row: int) -> None:
        stop = row >> self.query.last_phase
        phase = row & self.query.last_phase
        board_by = self.board_by.get(row, self.level - 1)
        if board_by - self.query.bounds.from_origin(stop) < self.floors.get(self.level):
            return
        has_rules: bool = self.footpaths.incoming.stop_has_rules[stop] != 0
        first = self.footpaths.incoming.first[stop]
        for arc in range(first, self.footpaths.incoming.first[stop + 1]):
            time = board_by - self.footpaths.incoming.seconds[arc]
            other = self.footpaths.incoming.other[arc]
            other_row = self.row(other, phase)
            known = self.alight_by.get(other_row, self.level)
            if time < max(known + 1, self.dijkstra.arrived.get(other)):
                continue
            if not has_rules or self.footpaths.incoming.rule_set[arc] < 0:
                self.alight_by.lift(other_row, self.level, time)
                self.alighted.put(other_row, 1)

    @kernel
    def _alight_at(self, stop: int, phase: int, time: int) -> None:
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            run = self._better_run(call, phase, time)
            if run != 0:
                self._ride_back(call, run, phase)

    @kernel
    def _change_back_by_rules(self, row: int) -> None:
        to_call = row >> self.query.last_phase
        stop = self.runs.call_stop[to_call]
        time = self.runs.departure(self.ruled_before.get(row), to_call)
        first = self.footpaths.incoming.first[stop]
        for arc in range(first, self.footpaths.incoming.first[stop + 1]):
            if self.footpaths.incoming.rule_set[arc] >= 0:
                self._alight_by_rules(arc, to_call, row & self.query.last_phase, time)

    @kernel
    def _alight_by_rules(self, arc: int, to_call: int, phase: int, time: int) -> None:
        stop = self.footpaths.incoming.other[arc]
        at_best = time - self.footpaths.incoming.seconds[arc]
        if at_best < self.dijkstra.arrived.get(stop):
            return
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if self._better_run(call, phase, at_best) != 0:
                seconds = self.footpaths.change_time(self.footpaths.incoming, arc, call, to_call)
                run = self._better_run(call, phase, time - seconds)
                if run != 0:
                    self._ride_back(call, run, phase)

    @kernel
    def _better_run(self, call: int, phase: int, time: int) -> int:
        """The last run to alight from by `time`, if one can be on it and it is news; else 0."""
        first = self.dijkstra.first_run.get(call)
        if first == NEVER or not self.runs.call_flags[call] & ALIGHT:
            return 0
        row = self.row(call - 1, phase_after(self.runs, call, phase))
        known = self.last_run.get(row, self.level)
        return self.runs.last_arriving(call, time, max(first, known + 1))

    @kernel
    def _ride_back(self, call: int, run: int, phase: int) -> None:
        """One may alight at `call` from `run` or any run before it."""
        self.seated_count = 0
        while run >= self.dijkstra.first_run.get(call):
            phase = phase_after(self.runs, call, phase)
            call -= 1
            known = self.last_run.get(self.row(call, phase), self.level)
            if run <= known:
                break
            self.last_run.lift(self.row(call, phase), self.level, run)
            self.improved = True
            if self.runs.call_flags[call] & LINK_IN:
                self._stack_links(call, phase, known, run)
            if not self._board(call, run, phase):
                break
        while self.seated_count > 0:
            self.seated_count -= 3
            i = self.seated_count
            self._ride_back_seated(self.seated[i], self.seated[i + 1], self.seated[i + 2])

    @kernel
    def _ride_back_seated(self, run: int, call: int, phase: int) -> None:
        """This run alone will do up to `call`, where it continues as another."""
        while run >= self.dijkstra.first_run.get(call):
            phase = phase_after(self.runs, call, phase)
            call -= 1
            if run <= self.last_run.get(self.row(call, phase), self.level):
                return
            if self.runs.call_flags[call] & LINK_IN:
                self._stack_runs_before(run, call, phase)
            if not self._board(call, run, phase):
                return

    @kernel
    def _stack_links(self, call: int, phase: int, known: int, last: int) -> None:
        """Of the runs after `known`, up to `last`."""
        for run in range(last, max(known, self.dijkstra.first_run.get(call + 1) - 1), -1):
            if self.runs.departure(run, call) < self.floors.get(self.level):
                return
            self._stack_runs_before(run, call, phase)

    @kernel
    def _stack_runs_before(self, run: int, call: int, phase: int) -> None:
        trip = self.runs.trip[run]
        for i in range(self.seats.first_in[trip], self.seats.first_in[trip + 1]):
            link = self.seats.links_in[i]
            before = self.seats.run_before(link, run, call)
            if before != 0:
                self._stack(before, self.seats.from_call[link], phase_after(self.runs, call, phase))

    @kernel
    def _stack(self, run: int, call: int, phase: int) -> None:
        if call <= self.seated_until.get(self.row(run, phase), self.level):
            return
        if self.seated_count == len(self.seated):
            self.overflowed = True
            return
        self.seated_until.lift(self.row(run, phase), self.level, call)
        self.seated[self.seated_count] = run
        self.seated[self.seated_count + 1] = call
        self.seated[self.seated_count + 2] = phase
        self.seated_count += 3

    @kernel
    def _board(self, call: int, run: int, phase: int) -> bool:
        """Label the stop at which `run` is boarded. False once it is too early to matter."""
        time = self.runs.departure(run, call)
        stop = self.runs.call_stop[call]
        at_best = time - self.query.bounds.from_origin(stop)
        if at_best < self.floors.get(self.level):
            return False
        if time < self.dijkstra.ready.get(stop) or not self.runs.call_flags[call] & BOARD:
            return True
        phase = phase_after(self.runs, call, phase)
        walk = self.query.origin.seconds.get(stop)
        if walk == NEVER and at_best < self.floors.get(self.level + 1):
            return True  # it takes another vehicle to get here
        if phase == self.query.last_phase:
            self._leave_origin(time - walk)
        if time > self.board_by.get(self.row(stop, phase), self.level):
            self.board_by.lift(self.row(stop, phase), self.level, time)
            self.boarded.put(self.row(stop, phase), 1)
        if self.footpaths.incoming.stop_has_rules[stop]:
            row = self.row(call, phase)
            self.ruled.put(row, max(run, self.ruled.get(row)))
        return True

    @kernel
    def _leave_origin(self, time: int) -> None:
        if time >= self.query.start and time > self.departure[self.level]:
            for level in range(self.level, self.query.max_vehicles):
                self.departure[level] = max(self.departure[level], time)
            self.floors.lift(self.level, time - self.query.slack)
            self.floors.lift_to_departure(self.level + 1, time + 1)

    # What follows reads the labels for a journey whose part so far is in `phase`.

    @kernel
    def will_do(self, run: int, call: int, phase: int, level: int) -> bool:
        """Whether the destination may be reached in time on leaving `call` aboard `run`."""
        if run <= self.last_useful_run(call, phase, level):
            return True
        # Either phase will do here: the via place may lie between `call` and the link.
        return self.seats.link_count > 0 and call < self._read(self.seated_until, run, 1, level)

    @kernel
    def last_useful_run(self, call: int, phase: int, level: int) -> int:
        return self._read(self.last_run, call, phase, level)

    @kernel
    def last_boarding(self, stop: int, phase: int, level: int) -> int:
        return self._read(self.board_by, stop, phase, level)

    @kernel
    def last_alighting(self, stop: int, phase: int, level: int) -> int:
        return self._read(self.alight_by, stop, phase, level)

    @kernel
    def _read(self, labels: LevelLabels, index: int, phase: int, level: int) -> int:
        value = labels.get(self.row(index, self.query.last_phase), level)
        return max(value, labels.get(self.row(index, 0), level)) if phase else value
