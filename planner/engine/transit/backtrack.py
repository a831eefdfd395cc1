"""BackTrack, Algorithm 2 of Jin et al. (2013): every journey, in order of arrival.

It runs only for the list `all`. From each arrival it goes back arc by arc, entering only the arcs
that the Dijkstra's labels show to be reachable in time.

One arrival can have millions of journeys, so two prunings are added to the paper's. Once the list
is full, only later departures are sought. And dead ends are remembered for each number of vehicles.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALIGHT, BOARD, LINK_IN
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import phase_after
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

# What the traveller does after the arc of a frame.
STAYS: Final = 0
STAYS_SEATED: Final = 1  # into another trip
TRANSFERS: Final = 2
ARRIVES: Final = 3


@native
class BackTrack:
    """A depth-first search. A frame of its stack is one arc: aboard `run`, into `call`."""

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    dijkstra: Dijkstra
    reached: ForwardLabels
    journeys: JourneyBuffer

    # By frame.
    run: Ints
    call: Ints
    next_action: Ints  # STAYS, STAYS_SEATED, TRANSFERS or ARRIVES
    phase: Ints
    vehicles_before: Ints  # the exact number that must come before this one
    metres: Ints  # from here to the destination
    parent: Ints  # the frame of the next arc
    is_open: Ints  # the arcs before it are on the stack, or done
    has_journey: Ints  # a journey was found through it, so it is no dead end
    covers_earlier: Ints  # if it is a dead end, so are the pattern's earlier runs
    dead_from: Ints  # for TRANSFERS: the runs from this one down to `run` were dead ends
    size: int  # of the stack

    dead_ends: Labels  # by call, phase and vehicles before: the last run that is a dead end
    departures: Heap  # the latest departures found for this arrival and number of vehicles
    free_places: int  # how many of those the list can take
    earliest: int  # the earliest departure that can still enter the list
    arrival: int
    vehicles: int

    def __init__(
        self, dijkstra: Dijkstra, journeys: JourneyBuffer, rounds: int, phases: int
    ) -> None:
        self.runs = dijkstra.runs
        self.in_seat = dijkstra.in_seat
        self.transfers = dijkstra.transfers
        self.query = dijkstra.query
        self.dijkstra = dijkstra
        self.reached = dijkstra.reached
        self.journeys = journeys
        self.run = new_ints(journeys.capacity)
        self.call = new_ints(journeys.capacity)
        self.next_action = new_ints(journeys.capacity)
        self.phase = new_ints(journeys.capacity)
        self.vehicles_before = new_ints(journeys.capacity)
        self.metres = new_ints(journeys.capacity)
        self.parent = new_ints(journeys.capacity)
        self.is_open = new_ints(journeys.capacity)
        self.has_journey = new_ints(journeys.capacity)
        self.covers_earlier = new_ints(journeys.capacity)
        self.dead_from = new_ints(journeys.capacity)
        self.dead_ends = Labels(self.runs.call_count * rounds * phases, 0)
        self.departures = Heap(journeys.capacity)

    @kernel
    def search(self) -> None:
        """Fill `journeys` with at least the first k. The caller sorts them and cuts the list."""
        self.dead_ends.clear()
        self.earliest = self.query.start
        while self.journeys.count < self.query.k and not self.journeys.overflowed:
            self.arrival = self.dijkstra.next_arrival(self.query.deadline)
            if self.arrival == NEVER:
                return
            for vehicles in range(1, self.query.max_vehicles + 1):
                if self.arrival > self.query.listed_after and self.journeys.count < self.query.k:
                    self._enumerate(vehicles)

    @kernel
    def _enumerate(self, vehicles: int) -> None:
        self.vehicles = vehicles
        self.free_places = self.query.k - self.journeys.count
        self.departures.clear()
        self.size = 0
        for i in range(self.reached.arrivals.count):
            self._push_arrivals(self.reached.arrivals.call[i], self.reached.arrivals.run[i])
        while self.size > 0 and not self.journeys.overflowed:
            if self.query.checkpoint.must_stop_inner_loop():
                return
            if self.is_open[self.size - 1]:
                self._close(self.size - 1)
            else:
                self._open(self.size - 1)

    @kernel
    def _push_arrivals(self, call: int, last: int) -> None:
        metres = self.query.destination.metres[self.runs.call_stop[call]]
        for run in range(last, self.reached.first_run.get(call) - 1, -1):
            if self.runs.arrival(run, call) < self.runs.arrival(last, call):
                return
            self._push(NONE, ARRIVES, run, call, 0, metres)

    @kernel
    def _push(
        self, parent: int, next_action: int, run: int, call: int, phase: int, metres: int
    ) -> None:
        if run < self.reached.first_run.get(call):
            return
        frame = self.size
        if frame == self.journeys.capacity:
            self.journeys.overflowed = True
            return
        before = self.vehicles - 1 if parent == NONE else self.vehicles_before[parent]
        self.run[frame] = run
        self.call[frame] = call
        self.next_action[frame] = next_action
        self.phase[frame] = phase_after(self.runs, call, phase)
        self.vehicles_before[frame] = max(before - 1 if next_action == TRANSFERS else before, 0)
        self.metres[frame] = metres if parent == NONE else metres + self.metres[parent]
        self.parent[frame] = parent
        self.is_open[frame] = False
        self.dead_from[frame] = run
        if run > self.dead_ends.get(self._dead_index(frame)):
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
        self.has_journey[frame] = False
        self.covers_earlier[frame] = True
        if self.runs.departure(run, call) < self.earliest:
            return
        if run <= self.dead_ends.get(self._dead_index(frame)):
            return
        if self.next_action[frame] == TRANSFERS and self._is_same_vehicle(frame):
            self._skip_same_vehicle(frame)
            return
        phase = phase_after(self.runs, call, self.phase[frame])
        self._push(frame, STAYS, run, call, phase, 0)
        if self.runs.call_flags[call] & LINK_IN:
            self._push_links(frame, call, phase)
        if not self.runs.call_flags[call] & BOARD:
            return
        if self.vehicles_before[frame] > 0:
            self._push_transfers(frame, call, phase)
        if self.vehicles_before[frame] == 0 and phase == self.query.last_phase:
            self._reach_origin(frame, call)

    @kernel
    def _is_same_vehicle(self, frame: int) -> bool:
        after = self.run[self.parent[frame]]
        return self.run[frame] == after or self.in_seat.continues_as(self.run[frame], after)

    @kernel
    def _skip_same_vehicle(self, frame: int) -> None:
        """Bar a transfer back onto the same vehicle, without marking the frame as a dead end."""
        parent = self.parent[frame]
        self.covers_earlier[frame] = False
        self.dead_from[frame] = self.run[frame] - 1
        # This vehicle may still feed the run before the parent's, so that one is no dead end.
        before = self.run[parent] - 1
        if before >= self.reached.first_run.get(self.call[parent]):
            leaves = self.runs.departure(before, self.call[parent] - 1)
            if self.runs.arrival(self.run[frame], self.call[frame]) <= leaves:
                self.covers_earlier[parent] = False

    @kernel
    def _push_links(self, frame: int, call: int, phase: int) -> None:
        self.covers_earlier[frame] = False
        trip = self.runs.trip[self.run[frame]]
        for i in range(self.in_seat.first_in[trip], self.in_seat.first_in[trip + 1]):
            link = self.in_seat.links_in[i]
            before = self.in_seat.run_before(link, self.run[frame], call)
            if before == 0:
                continue
            if self._is_on_path(frame, before, self.in_seat.from_call[link]):
                self._mark_success(frame)  # a cycle on this path, but no dead end on others
            else:
                self._push(frame, STAYS_SEATED, before, self.in_seat.from_call[link], phase, 0)

    @kernel
    def _is_on_path(self, frame: int, run: int, call: int) -> bool:
        """Whether the path already uses this arc. Arcs of zero time could form a cycle."""
        time = self.runs.arrival(run, call)
        while frame != NONE and self.runs.arrival(self.run[frame], self.call[frame]) == time:
            if self.run[frame] == run and self.call[frame] == call:
                return True
            frame = self.parent[frame]
        return False

    @kernel
    def _push_transfers(self, frame: int, call: int, phase: int) -> None:
        stop = self.runs.call_stop[call]
        time = self.runs.departure(self.run[frame], call)
        if time < self.reached.ready.get(stop) or not self.query.allows_transfer(stop):
            return
        first = self.transfers.incoming.first[stop]
        for arc in range(self.transfers.incoming.first[stop + 1] - 1, first - 1, -1):
            other = self.transfers.incoming.other[arc]
            at_best = time - self.transfers.incoming.seconds[arc]
            if at_best >= self.reached.arrived.get(other):
                self._push_feeders(frame, arc, time, phase)

    @kernel
    def _push_feeders(self, frame: int, arc: int, time: int, phase: int) -> None:
        """Stack each pattern's last run that makes the transfer. `_close` tries earlier runs."""
        stop = self.transfers.incoming.other[arc]
        to_call = self.call[frame] - 1
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            first = self.reached.first_run.get(call)
            if first != NEVER and self.runs.call_flags[call] & ALIGHT:
                seconds = self.transfers.transfer_time(self.transfers.incoming, arc, call, to_call)
                run = self.runs.last_arriving(call, time - seconds, first)
                self._push(frame, TRANSFERS, run, call, phase, self.transfers.incoming.metres[arc])

    @kernel
    def _close(self, frame: int) -> None:
        """Record a finished frame's dead ends, then reuse it for the previous run or pop it."""
        run = self.run[frame]
        index = self._dead_index(frame)
        if self.has_journey[frame]:
            self.dead_from[frame] = run - 1
        elif self.covers_earlier[frame] and run > self.dead_ends.get(index):
            self.dead_ends.put(index, run)
        if self.next_action[frame] == STAYS and not self.covers_earlier[frame]:
            self.covers_earlier[self.parent[frame]] = False
        if self.next_action[frame] == TRANSFERS:
            if run > max(self.reached.first_run.get(self.call[frame]), self.dead_ends.get(index)):
                self.run[frame] = run - 1
                self.is_open[frame] = False
                return
            if self.dead_from[frame] > self.dead_ends.get(index):
                self.dead_ends.put(index, self.dead_from[frame])
        self.size -= 1

    @kernel
    def _reach_origin(self, frame: int, call: int) -> None:
        stop = self.runs.call_stop[call]
        departure = self.runs.departure(self.run[frame], call) - self.query.origin.seconds.get(stop)
        if departure < self.earliest:
            return
        self._mark_success(frame)
        self._add_rides(frame)
        if self.journeys.overflowed:
            return
        self.departures.push(self.journeys.count, departure)
        metres = self.metres[frame] + self.query.origin.metres[stop]
        self.journeys.add(departure, self.arrival, self.vehicles, metres)
        if self.departures.size > self.free_places:
            self.departures.pop()
        if self.departures.size == self.free_places:
            self.earliest = self.departures.keys[0] + 1

    @kernel
    def _mark_success(self, frame: int) -> None:
        while frame != NONE and not self.has_journey[frame]:
            self.has_journey[frame] = True
            frame = self.parent[frame]

    @kernel
    def _add_rides(self, frame: int) -> None:
        is_seated: bool = False
        while frame != NONE:
            board = self.call[frame] - 1
            while self.next_action[frame] == STAYS:
                frame = self.parent[frame]
            self.journeys.add_ride(self.run[frame], board, self.call[frame], is_seated)
            is_seated = self.next_action[frame] == STAYS_SEATED
            frame = self.parent[frame]
