"""The journeys from one place to every stop, for each minute of a window.

This is range RAPTOR (Delling, Pajor and Werneck 2012) with parent pointers. Minutes are searched
from last to first and the labels are kept. Nothing in the tree is overwritten, so it ends with
every journey that is best on departure minute, arrival and vehicles. As in `ReverseRaptor`, calls
have labels too, which lets it follow constrained and in-seat transfers.
"""

from typing import TYPE_CHECKING

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels, RoundLabels
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_OUT
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.matrix.arrival_log import AccessEgressView
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.transit.access_egress import AccessEgressTable
    from planner.engine.transit.matrix.many_to_many import TransitData


@native
class Rides:
    """A *ride* is boarding a run, and a *node* is leaving it. Both are numbered from 1."""

    # By ride.
    parent: Ints  # the node before it, or 0
    run: Ints
    boarded: Ints  # a call
    minute: Ints  # the last minute at which one can set out for it
    vehicles: Ints  # with this one; staying seated adds none
    access: Ints  # seconds
    changing: Ints  # seconds of walking between vehicles so far
    riding: Ints  # seconds on earlier rides
    ride_count: int

    # By node.
    ride: Ints
    call: Ints
    time: Ints
    earlier: Ints  # the node that its stop had before, or 0
    node_count: int

    capacity: int
    overflowed: bool

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.parent = new_ints(capacity)
        self.run = new_ints(capacity)
        self.boarded = new_ints(capacity)
        self.minute = new_ints(capacity)
        self.vehicles = new_ints(capacity)
        self.access = new_ints(capacity)
        self.changing = new_ints(capacity)
        self.riding = new_ints(capacity)
        self.ride = new_ints(capacity)
        self.call = new_ints(capacity)
        self.time = new_ints(capacity)
        self.earlier = new_ints(capacity)
        self.overflowed = False

    @kernel
    def clear(self) -> None:
        self.ride_count = 1
        self.node_count = 1

    @kernel
    def add_ride(self, parent: int, run: int, call: int) -> int:
        ride = self.ride_count
        self.overflowed = self.overflowed or ride + 1 == self.capacity
        self.ride_count = min(ride + 1, self.capacity - 1)
        self.parent[ride] = parent
        self.run[ride] = run
        self.boarded[ride] = call
        return ride

    @kernel
    def add_node(self, ride: int, call: int, time: int) -> int:
        node = self.node_count
        self.overflowed = self.overflowed or node + 1 == self.capacity
        self.node_count = min(node + 1, self.capacity - 1)
        self.ride[node] = ride
        self.call[node] = call
        self.time[node] = time
        return node

    @kernel
    def is_seated(self, ride: int) -> bool:
        parent = self.parent[ride]
        return parent != 0 and self.vehicles[self.ride[parent]] == self.vehicles[ride]


@native
class JourneyTree:
    """One thread's scratch space. A label holds NEVER less its value, so that greater is better."""

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    arc_walk: ReadInts  # by outgoing arc: the seconds of it that are walked
    rides: Rides
    checkpoint: Checkpoint

    start: int  # the time of minute 0
    minutes: int
    later_minutes: int  # searched past the window, for the journeys that follow the last
    longest: int
    rounds: int

    first_run: RoundLabels  # by call: the first run on which one can leave it
    seated_from: RoundLabels  # by run: the first call from which one is seated on it
    arrived: RoundLabels  # by stop
    ready: RoundLabels  # by stop: when one can board
    last_node: Labels  # by stop
    marked: Labels  # by stop: the node after which it is ready sooner in this round
    marked_walk: Ints
    waiting_time: Labels  # by call: from when one can board there in this round
    waiting_parent: Ints  # by call: the node after which one can
    waiting_walk: Ints
    first_waiting: Labels  # by pattern: its first call with a waiting time
    origin_end: Labels  # by stop: 1 + its row in `origins`
    origins: AccessEgressView

    minute: int
    round: int
    end: int  # the last arrival of interest for this minute

    def __init__(
        self,
        data: "TransitData",
        arc_walk: "IntArray",
        at: int,
        minutes: int,
        later_minutes: int,
        longest: int,
        vehicles: int,
    ) -> None:
        network, transfers, days = data
        self.runs = Runs(network, len(days.running))
        self.runs.set_days(days)
        self.in_seat = InSeatIndex(network, self.runs)
        self.transfers = TransferGraph(self.runs)
        self.transfers.set_transfers(transfers)
        self.arc_walk = arc_walk.data
        self.rides = Rides(4 * network.stop_count)
        self.checkpoint = Checkpoint()
        self.start = days.clock(at)
        self.minutes = minutes
        self.later_minutes = later_minutes
        self.longest = longest
        self.rounds = vehicles
        self.runs.set_window(self.start, self.start + 60 * minutes + longest)
        self.first_run = RoundLabels(self.runs.call_count, vehicles)
        self.seated_from = RoundLabels(self.runs.capacity * (self.in_seat.link_count > 0), vehicles)
        self.arrived = RoundLabels(network.stop_count, vehicles)
        self.ready = RoundLabels(network.stop_count, vehicles)
        self.last_node = Labels(network.stop_count, 0)
        self.marked = Labels(network.stop_count, 0)
        self.marked_walk = new_ints(network.stop_count)
        self.waiting_time = Labels(self.runs.call_count, NEVER)
        self.waiting_parent = new_ints(self.runs.call_count)
        self.waiting_walk = new_ints(self.runs.call_count)
        self.first_waiting = Labels(len(network.pattern_line), NEVER)
        self.origin_end = Labels(network.stop_count, 0)

    def grow(self, origins: "AccessEgressTable", origin: int) -> None:
        self.origins = AccessEgressView(origins)
        while True:
            with self.checkpoint, nogil:
                self._search(origin)
            if not self.rides.overflowed:
                return
            self.rides = Rides(4 * self.rides.capacity)

    @kernel
    def riding_until(self, node: int) -> int:
        """The seconds on board of the journey that ends with this node."""
        ride = self.rides.ride[node]
        departure = self.runs.departure(self.rides.run[ride], self.rides.boarded[ride])
        return self.rides.riding[ride] + self.rides.time[node] - departure

    @kernel
    def _search(self, origin: int) -> None:
        self.rides.clear()
        self.first_run.clear()
        self.seated_from.clear()
        self.arrived.clear()
        self.ready.clear()
        self.last_node.clear()
        self.origin_end.clear()
        for end in range(self.origins.first[origin], self.origins.first[origin + 1]):
            self.origin_end.put(self.origins.stop[end], end + 1)
        for minute in range(self.minutes + self.later_minutes - 1, -1, -1):
            if self.rides.overflowed or self.checkpoint.must_stop():
                return
            self.minute = minute
            self.end = self.start + 60 * min(minute, self.minutes - 1) + self.longest
            self._run_rounds(origin)

    @kernel
    def _run_rounds(self, origin: int) -> None:
        self.round = 0
        first_node = self.rides.node_count
        for end in range(self.origins.first[origin], self.origins.first[origin + 1]):
            walk = self.origins.seconds[end]
            time = self.start + 60 * self.minute + walk
            self.ready.raise_to(self.origins.stop[end], 0, NEVER - time)
            self._board_at(self.origins.stop[end], time, 0, walk)
        self._scan_patterns()
        while self.round + 1 < self.rounds and first_node < self.rides.node_count:
            self.round += 1
            end_node = self.rides.node_count
            self._run_round(first_node, end_node)
            first_node = end_node

    @kernel
    def _run_round(self, first_node: int, end_node: int) -> None:
        """From the nodes of the round before."""
        self.marked.clear()
        for node in range(first_node, end_node):
            if self.last_node.get(self.runs.call_stop[self.rides.call[node]]) == node:
                self._relax_transfers(node)
        for i in range(self.marked.count):
            stop = self.marked.touched[i]
            time = NEVER - self.ready.get(stop, self.round)
            self._board_at(stop, time, self.marked.get(stop), self.marked_walk[stop])
        for node in range(first_node, end_node):
            call = self.rides.call[node]
            has_rules: bool = self.transfers.outgoing.stop_has_rules[self.runs.call_stop[call]] != 0
            if has_rules and self.runs.call_flags[call] & ALIGHT:
                self._relax_constrained_transfers(node)
        self._scan_patterns()

    @kernel
    def _relax_transfers(self, node: int) -> None:
        stop = self.runs.call_stop[self.rides.call[node]]
        arrival = self.rides.time[node]
        has_rules: bool = self.transfers.outgoing.stop_has_rules[stop] != 0
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            label = NEVER - arrival - self.transfers.outgoing.seconds[arc]
            other = self.transfers.outgoing.other[arc]
            if label > self.ready.get(other, self.round) and (
                not has_rules or self.transfers.outgoing.rule_set[arc] < 0
            ):
                self.ready.raise_to(other, self.round, label)
                self.marked.put(other, node)
                self.marked_walk[other] = self.arc_walk[arc]

    @kernel
    def _relax_constrained_transfers(self, node: int) -> None:
        from_call = self.rides.call[node]
        stop = self.runs.call_stop[from_call]
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            if self.transfers.outgoing.rule_set[arc] < 0:
                continue
            other = self.transfers.outgoing.other[arc]
            for i in range(self.runs.first_stop_call[other], self.runs.end_served(other)):
                call = self.runs.served[i]
                seconds = self.transfers.transfer_time(
                    self.transfers.outgoing, arc, from_call, call
                )
                if seconds != NEVER:
                    self._board(call, self.rides.time[node] + seconds, node, self.arc_walk[arc])

    @kernel
    def _board_at(self, stop: int, time: int, parent: int, walk: int) -> None:
        if time <= self.end:
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                self._board(self.runs.served[i], time, parent, walk)

    @kernel
    def _board(self, call: int, time: int, parent: int, walk: int) -> None:
        """The run is looked up only in the scan, when most calls are served by an earlier one."""
        if (
            self.runs.call_flags[call] & BOARD
            and self._catches_earlier_run(call, time)
            and time < self.waiting_time.get(call)
        ):
            pattern = self.runs.call_pattern[call]
            self.first_waiting.put(pattern, min(call, self.first_waiting.get(pattern)))
            self.waiting_time.put(call, time)
            self.waiting_parent[call] = parent
            self.waiting_walk[call] = walk

    @kernel
    def _catches_earlier_run(self, call: int, time: int) -> bool:
        known = NEVER - self.first_run.get(call, self.round)
        return known == NEVER or self.runs.departure(known - 1, call) >= time

    @kernel
    def _scan_patterns(self) -> None:
        """Each in the order of its calls, so that no call is scanned twice in a round."""
        for i in range(self.first_waiting.count):
            pattern = self.first_waiting.touched[i]
            for call in range(self.first_waiting.get(pattern), self.runs.first_call[pattern + 1]):
                time = self.waiting_time.get(call)
                if time != NEVER and self._catches_earlier_run(call, time):
                    run = self.runs.first_leaving(call, time)
                    if run != NEVER and self.runs.departure(run, call) <= self.end:
                        self._ride_from(call, run)
        self.first_waiting.clear()
        self.waiting_time.clear()

    @kernel
    def _ride_from(self, call: int, run: int) -> None:
        walk = self.waiting_walk[call]
        ride = self._add_ride(self.waiting_parent[call], run, call, walk, self.round + 1)
        self._scan(ride, walk)
        while ride + 1 < self.rides.ride_count:
            ride += 1
            if self.rides.is_seated(ride):
                self._scan_seated(ride)

    @kernel
    def _add_ride(self, parent: int, run: int, call: int, walk: int, vehicles: int) -> int:
        ride = self.rides.add_ride(parent, run, call)
        self.rides.minute[ride] = self.minute
        self.rides.vehicles[ride] = vehicles
        if parent == 0:
            self.rides.access[ride] = walk
            self.rides.changing[ride] = 0
            self.rides.riding[ride] = 0
            return ride
        before = self.rides.ride[parent]
        # A transfer rule may allow less than the walk.
        walk = min(walk, self.runs.departure(run, call) - self.rides.time[parent])
        self.rides.access[ride] = self.rides.access[before]
        self.rides.changing[ride] = self.rides.changing[before] + walk
        self.rides.riding[ride] = self.riding_until(parent)
        return ride

    @kernel
    def _scan(self, ride: int, walk: int) -> None:
        """Until it meets a label that is as good, or a call at which one had better board."""
        run = self.rides.run[ride]
        call = self.rides.boarded[ride]
        while not self.runs.call_flags[call] & LAST:
            known = NEVER - self.first_run.get(call, self.round)
            if run >= known or self._is_better_boarded_at(call, ride):
                return
            self.first_run.raise_to(call, self.round, NEVER - run)
            call += 1
            if not self._reach(ride, call):
                return
            if self.runs.call_flags[call] & LINK_OUT:
                self._wait_for_links(ride, call, known, walk)

    @kernel
    def _is_better_boarded_at(self, call: int, ride: int) -> bool:
        """An earlier run waits there, or the same one after less walking."""
        run, time = self.rides.run[ride], self.waiting_time.get(call)
        if call == self.rides.boarded[ride] or time > self.runs.departure(run, call):
            return False
        if time <= self.runs.departure(run - 1, call):
            return True
        before = self.rides.ride[self.waiting_parent[call]]  # 0, with no walk, at the origin
        walked = self.rides.access[before] + self.rides.changing[before] + self.waiting_walk[call]
        return walked < self.rides.access[ride] + self.rides.changing[ride]

    @kernel
    def _wait_for_links(self, ride: int, call: int, known: int, walk: int) -> None:
        """A later run is of use if it continues as another trip."""
        run = self.rides.run[ride] + 1
        while run < known and self.runs.arrival(run, call) <= self.end:
            trip = self.runs.trip[run]
            if self.in_seat.first_out[trip] < self.in_seat.first_out[trip + 1]:
                parent, boarded = self.rides.parent[ride], self.rides.boarded[ride]
                self._stay_seated(self._add_ride(parent, run, boarded, walk, self.round + 1), call)
            run += 1

    @kernel
    def _scan_seated(self, ride: int) -> None:
        run = self.rides.run[ride]
        call = self.rides.boarded[ride]
        while not self.runs.call_flags[call] & LAST:
            if NEVER - run <= self.first_run.get(call, self.round):
                return
            call += 1
            if not self._reach(ride, call):
                return

    @kernel
    def _reach(self, ride: int, call: int) -> bool:
        """False if it is too late."""
        time = self.runs.arrival(self.rides.run[ride], call)
        if time > self.end:
            return False
        stop = self.runs.call_stop[call]
        if self.runs.call_flags[call] & ALIGHT:
            if NEVER - time > self.arrived.get(stop, self.round):
                self.arrived.raise_to(stop, self.round, NEVER - time)
                node = self.rides.add_node(ride, call, time)
                self.rides.earlier[node] = self.last_node.get(stop)
                self.last_node.put(stop, node)
            elif self.transfers.outgoing.stop_has_rules[stop]:
                self.rides.add_node(ride, call, time)
        if self.runs.call_flags[call] & LINK_OUT:
            self._stay_seated(ride, call)
        return True

    @kernel
    def _stay_seated(self, ride: int, call: int) -> None:
        run = self.rides.run[ride]
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after = self.in_seat.run_after(link, run, call)
            to_call = self.in_seat.to_call[link]
            if after != 0 and NEVER - to_call > self.seated_from.get(after, self.round):
                self.seated_from.raise_to(after, self.round, NEVER - to_call)
                node = self.rides.add_node(ride, call, self.runs.arrival(run, call))
                self._add_ride(node, after, to_call, 0, self.round + 1)
