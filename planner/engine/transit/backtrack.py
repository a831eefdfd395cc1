"""BackTrack unpruned, Algorithm 2 of Jin et al. (2013): every journey, in order of arrival.

From each arrival it walks back arc by arc, entering only what the Dijkstra's labels say can be
reached in time. Two things are added for timetables, where one arrival can have millions of
journeys. Once the list is full, only later departures are sought. And what proved a dead end is
remembered, which tightens the labels for each number of vehicles.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALIGHT, BOARD, LINK_IN
from planner.engine.transit.found import Found
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import phase_after
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

# What the traveller does after the arc of a frame.
STAYS: Final = 0
STAYS_SEATED: Final = 1  # into another trip
CHANGES: Final = 2
ARRIVES: Final = 3

ANY_NUMBER: Final = 0  # of vehicles


@native
class BackTrack:
    """A frame of the explicit stack is one arc of the path: aboard `run`, into `call`."""

    runs: Runs
    seats: InSeatIndex
    footpaths: TransferGraph
    query: Query
    dijkstra: Dijkstra
    found: Found

    run: Ints  # by frame
    call: Ints
    then: Ints
    phase: Ints
    vehicles_before: Ints  # exactly so many must come before this one
    metres: Ints  # from here to the destination
    parent: Ints  # the frame of the next arc
    is_open: Ints  # the arcs before it are on the stack, or done
    is_fruitful: Ints
    is_typical: Ints  # if it is a dead end, so are the earlier runs
    barren_from: Ints  # for CHANGES: the runs from this one down to `run` were dead ends
    size: int

    dead: Labels  # by call, phase and vehicles before: the runs up to this one are dead ends
    kept: Heap  # the latest departures found for this arrival and number of vehicles
    room: int  # how many of those the list can take
    earliest: int  # a journey must leave no earlier to enter the list
    arrival: int
    vehicles: int

    def __init__(self, dijkstra: Dijkstra, found: Found, levels: int, phases: int) -> None:
        self.runs = dijkstra.runs
        self.seats = dijkstra.seats
        self.footpaths = dijkstra.footpaths
        self.query = dijkstra.query
        self.dijkstra = dijkstra
        self.found = found
        self.run = new_ints(found.capacity)
        self.call = new_ints(found.capacity)
        self.then = new_ints(found.capacity)
        self.phase = new_ints(found.capacity)
        self.vehicles_before = new_ints(found.capacity)
        self.metres = new_ints(found.capacity)
        self.parent = new_ints(found.capacity)
        self.is_open = new_ints(found.capacity)
        self.is_fruitful = new_ints(found.capacity)
        self.is_typical = new_ints(found.capacity)
        self.barren_from = new_ints(found.capacity)
        self.dead = Labels(self.runs.call_count * levels * phases, 0)
        self.kept = Heap(found.capacity)

    @kernel
    def search(self) -> None:
        """Fill `found` with the first k journeys, and some more; the caller sorts and cuts."""
        self.dead.clear()
        self.earliest = self.query.start
        while self.found.count < self.query.k and not self.found.overflowed:
            self.arrival = self.dijkstra.next_arrival(self.query.deadline)
            if self.arrival == NEVER:
                return
            for vehicles in range(1, self.query.max_vehicles + 1):
                if self.arrival > self.query.listed_after and self.found.count < self.query.k:
                    self._enumerate(vehicles)

    @kernel
    def search_without_limit(self) -> None:
        """The paper's own problem: any number of arcs, and no order within an arrival."""
        self.dead.clear()
        self.earliest = self.query.start
        while self.found.count < self.query.k and not self.found.overflowed:
            self.arrival = self.dijkstra.next_arrival(self.query.deadline)
            if self.arrival == NEVER:
                return
            self._enumerate(ANY_NUMBER)

    @kernel
    def _enumerate(self, vehicles: int) -> None:
        self.vehicles = vehicles
        self.room = self.query.k - self.found.count
        self.kept.clear()
        self.size = 0
        for i in range(self.dijkstra.arrival_count):
            self._push_arrivals(self.dijkstra.arrival_call[i], self.dijkstra.arrival_run[i])
        while self.size > 0 and not self.found.overflowed:
            if self.is_open[self.size - 1]:
                self._close(self.size - 1)
            else:
                self._open(self.size - 1)

    @kernel
    def _push_arrivals(self, call: int, last: int) -> None:
        metres = self.query.destination.metres[self.runs.call_stop[call]]
        for run in range(last, self.dijkstra.first_run.get(call) - 1, -1):
            if self.runs.arrival(run, call) < self.runs.arrival(last, call):
                return
            self._push(NONE, ARRIVES, run, call, 0, metres)

    @kernel
    def _push(self, parent: int, then: int, run: int, call: int, phase: int, metres: int) -> None:
        if run < self.dijkstra.first_run.get(call):
            return
        frame = self.size
        if frame == self.found.capacity:
            self.found.overflowed = True
            return
        before = self.vehicles - 1 if parent == NONE else self.vehicles_before[parent]
        self.run[frame] = run
        self.call[frame] = call
        self.then[frame] = then
        self.phase[frame] = phase_after(self.runs, call, phase)
        self.vehicles_before[frame] = max(before - 1 if then == CHANGES else before, 0)
        self.metres[frame] = metres if parent == NONE else metres + self.metres[parent]
        self.parent[frame] = parent
        self.is_open[frame] = False
        self.barren_from[frame] = run
        if run > self.dead.get(self._dead_index(frame)):
            self.size += 1

    @kernel
    def _dead_index(self, frame: int) -> int:
        row = self.call[frame] << self.query.last_phase | self.phase[frame]
        return row * self.query.max_vehicles + self.vehicles_before[frame]

    @kernel
    def _open(self, frame: int) -> None:
        """Stack every arc that can come before this one."""
        run = self.run[frame]
        call = self.call[frame] - 1
        self.is_open[frame] = True
        self.is_fruitful[frame] = False
        self.is_typical[frame] = True
        if self.runs.departure(run, call) < self.earliest:
            return
        if run <= self.dead.get(self._dead_index(frame)):
            return
        if self.then[frame] == CHANGES and self._is_same_vehicle(frame):
            self._pass_over(frame)
            return
        if self.vehicles == ANY_NUMBER and self._is_on_path(self.parent[frame], run, call + 1):
            self._mark_fruitful(frame)  # not here, but perhaps on another path
            return
        phase = phase_after(self.runs, call, self.phase[frame])
        self._push(frame, STAYS, run, call, phase, 0)
        if self.runs.call_flags[call] & LINK_IN:
            self._push_links(frame, call, phase)
        if not self.runs.call_flags[call] & BOARD:
            return
        if self.vehicles_before[frame] > 0 or self.vehicles == ANY_NUMBER:
            self._push_changes(frame, call, phase)
        if self.vehicles_before[frame] == 0 and phase == self.query.last_phase:
            self._reach_origin(frame, call)

    @kernel
    def _is_same_vehicle(self, frame: int) -> bool:
        after = self.run[self.parent[frame]]
        return self.run[frame] == after or self.seats.continues_as(self.run[frame], after)

    @kernel
    def _pass_over(self, frame: int) -> None:
        """Nobody boards again the vehicle just left. That says nothing about dead ends."""
        parent = self.parent[frame]
        self.is_typical[frame] = False
        self.barren_from[frame] = self.run[frame] - 1
        # If the vehicle might feed the run before the parent's, the parent cannot speak for that.
        before = self.run[parent] - 1
        if before >= self.dijkstra.first_run.get(self.call[parent]):
            leaves = self.runs.departure(before, self.call[parent] - 1)
            if self.runs.arrival(self.run[frame], self.call[frame]) <= leaves:
                self.is_typical[parent] = False

    @kernel
    def _push_links(self, frame: int, call: int, phase: int) -> None:
        self.is_typical[frame] = False
        trip = self.runs.trip[self.run[frame]]
        for i in range(self.seats.first_in[trip], self.seats.first_in[trip + 1]):
            link = self.seats.links_in[i]
            before = self.seats.run_before(link, self.run[frame], call)
            if before == 0:
                continue
            if self._is_on_path(frame, before, self.seats.from_call[link]):
                self._mark_fruitful(frame)  # not here, but perhaps on another path
            else:
                self._push(frame, STAYS_SEATED, before, self.seats.from_call[link], phase, 0)

    @kernel
    def _is_on_path(self, frame: int, run: int, call: int) -> bool:
        """Arcs that take no time could go round for ever, so no run of an arc is used twice."""
        time = self.runs.arrival(run, call)
        while frame != NONE and self.runs.arrival(self.run[frame], self.call[frame]) == time:
            if self.run[frame] == run and self.call[frame] == call:
                return True
            frame = self.parent[frame]
        return False

    @kernel
    def _push_changes(self, frame: int, call: int, phase: int) -> None:
        stop = self.runs.call_stop[call]
        time = self.runs.departure(self.run[frame], call)
        if time < self.dijkstra.ready.get(stop) or not self.query.allows_change(stop):
            return
        first = self.footpaths.incoming.first[stop]
        for arc in range(self.footpaths.incoming.first[stop + 1] - 1, first - 1, -1):
            other = self.footpaths.incoming.other[arc]
            at_best = time - self.footpaths.incoming.seconds[arc]
            if at_best >= self.dijkstra.arrived.get(other):
                self._push_feeders(frame, arc, time, phase)

    @kernel
    def _push_feeders(self, frame: int, arc: int, time: int, phase: int) -> None:
        """Stack the last run of each pattern that makes the change; `_close` tries the others."""
        stop = self.footpaths.incoming.other[arc]
        to_call = self.call[frame] - 1
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            first = self.dijkstra.first_run.get(call)
            if first != NEVER and self.runs.call_flags[call] & ALIGHT:
                seconds = self.footpaths.change_time(self.footpaths.incoming, arc, call, to_call)
                run = self.runs.last_arriving(call, time - seconds, first)
                self._push(frame, CHANGES, run, call, phase, self.footpaths.incoming.metres[arc])

    @kernel
    def _close(self, frame: int) -> None:
        """Learn from a finished frame, and reuse it for the run before, or drop it."""
        run = self.run[frame]
        index = self._dead_index(frame)
        if self.is_fruitful[frame]:
            self.barren_from[frame] = run - 1
        elif self.is_typical[frame] and run > self.dead.get(index):
            self.dead.put(index, run)
        if self.then[frame] == STAYS and not self.is_typical[frame]:
            self.is_typical[self.parent[frame]] = False
        if self.then[frame] == CHANGES:
            if run > max(self.dijkstra.first_run.get(self.call[frame]), self.dead.get(index)):
                self.run[frame] = run - 1
                self.is_open[frame] = False
                return
            if self.barren_from[frame] > self.dead.get(index):
                self.dead.put(index, self.barren_from[frame])
        self.size -= 1

    @kernel
    def _reach_origin(self, frame: int, call: int) -> None:
        stop = self.runs.call_stop[call]
        departure = self.runs.departure(self.run[frame], call) - self.query.origin.seconds.get(stop)
        if departure < self.earliest:
            return
        self._mark_fruitful(frame)
        self._add_rides(frame)
        if self.found.overflowed:
            return
        self.kept.push(self.found.count, departure)
        metres = self.metres[frame] + self.query.origin.metres[stop]
        self.found.add(departure, self.arrival, self.vehicles, metres)
        if self.kept.size > self.room:
            self.kept.pop()
        if self.kept.size == self.room and self.vehicles == ANY_NUMBER:
            self.size = 0
        elif self.kept.size == self.room:
            self.earliest = self.kept.keys[0] + 1

    @kernel
    def _mark_fruitful(self, frame: int) -> None:
        while frame != NONE and not self.is_fruitful[frame]:
            self.is_fruitful[frame] = True
            frame = self.parent[frame]

    @kernel
    def _add_rides(self, frame: int) -> None:
        is_seated: bool = False
        while frame != NONE:
            board = self.call[frame] - 1
            while self.then[frame] == STAYS:
                frame = self.parent[frame]
            self.found.add_ride(self.run[frame], board, self.call[frame], is_seated)
            is_seated = self.then[frame] == STAYS_SEATED
            frame = self.parent[frame]
