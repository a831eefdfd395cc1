"""The modified Dijkstra and its auxiliary nodes: Algorithms 1 and 3 of Jin et al. (2013).

The labels are earliest times with any number of vehicles. A constrained or in-seat transfer that
holds for only some vehicles is taken to hold for all, so the labels are lower bounds. The backward
search, `BackTrack` or `ReverseRaptor`, applies the rules exactly.

A node's key adds a lower bound on the time to the destination, as in A*. So every label that could
lie on a journey to the next arrival is final, and the backward search needs no others.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.structures.coarse_bucket_queue import CoarseBucketQueue
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_OUT
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

# Seconds. A pattern scan is suspended once its key is this far behind the head of the queue.
LOOK_AHEAD: Final = 1500


@native
class Dijkstra:
    """Yields the arrivals at the destination in order, settling no more than the next one needs.

    The queue holds five kinds of node, numbered in this order: stops to board at, stops alighted
    at, calls where a pattern scan is suspended, calls with in-seat transfers, and the auxiliary
    nodes, one for each arc into the destination. The last two stand for one run at a time, and
    re-enter the queue with the next run.

    The first three kinds go to `coarse_queue` while it has capacity. A node that is taken from it
    too early is visited again when its label improves. With a capacity of 0, nodes are settled in
    the paper's order.
    """

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query

    queue: Heap  # keyed by 2 * the earliest arrival, plus 1 for auxiliary nodes, which lose ties
    coarse_queue: CoarseBucketQueue
    ready: Labels  # by stop: the earliest time to board
    arrived: Labels  # by stop: the earliest time to alight
    first_run: Labels  # by call: the earliest run on which one can reach it
    next_run: Ints  # by node - first_link_node: the run that the node stands for
    first_ride_node: int
    first_link_node: int
    first_auxiliary_node: int
    now: int  # the key of the node being settled, as an arrival time

    # The auxiliary nodes that the last `next_arrival` settled: `arrival_count` calls and runs.
    tied: Heap
    arrival_call: Ints
    arrival_run: Ints
    arrival_count: int

    def __init__(
        self,
        runs: Runs,
        in_seat: InSeatIndex,
        transfers: TransferGraph,
        query: Query,
        coarse_capacity: int,
    ) -> None:
        self.runs = runs
        self.in_seat = in_seat
        self.transfers = transfers
        self.query = query
        self.first_ride_node = 2 * runs.stop_count
        self.first_link_node = self.first_ride_node + runs.call_count
        self.first_auxiliary_node = self.first_link_node + runs.call_count
        self.queue = Heap(self.first_auxiliary_node + runs.call_count)
        self.coarse_queue = CoarseBucketQueue(self.first_link_node, coarse_capacity)
        self.ready = Labels(runs.stop_count, NEVER)
        self.arrived = Labels(runs.stop_count, NEVER)
        self.first_run = Labels(runs.call_count, NEVER)
        self.next_run = new_ints(2 * runs.call_count)
        self.tied = Heap(runs.call_count)
        self.arrival_call = new_ints(runs.call_count)
        self.arrival_run = new_ints(runs.call_count)

    @kernel
    def begin(self) -> None:
        self.runs.set_window(self.query.start, self.query.deadline)
        self.queue.clear()
        self.coarse_queue.begin(self.query.start)
        self.ready.clear()
        self.arrived.clear()
        self.first_run.clear()
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            self._offer_ready(stop, self.query.start + self.query.origin.seconds.get(stop))

    @kernel
    def next_arrival(self, limit: int) -> int:
        """The next time by `limit` at which vehicles reach the destination, or NEVER.

        For each auxiliary node settled then, `arrival_run` has the last of its runs that arrive.
        """
        while not self.query.checkpoint.must_stop_inner_loop():
            key = self.queue.keys[0] if self.queue.size > 0 else 2 * limit + 2
            self.now = self.coarse_queue.earliest()
            if self.now <= min(key >> 1, limit):
                self._visit(self.coarse_queue.take())
            elif key >> 1 > limit:
                return NEVER
            else:
                self.settle()
                if key & 1:
                    return key >> 1
        return NEVER

    @kernel
    def settle(self) -> None:
        """One iteration: the node at the head of the queue."""
        key = self.queue.keys[0]
        self.now = key >> 1
        if key & 1:
            self._settle_auxiliary_nodes(key)
        else:
            self._visit(self.queue.pop())

    @kernel
    def _visit(self, node: int) -> None:
        if node >= self.first_link_node:
            self._stay_seated(node - self.first_link_node)
        elif node >= self.first_ride_node:
            call = node - self.first_ride_node
            self._ride(call, self.first_run.get(call))
        elif node >= self.runs.stop_count:
            self._transfer(node - self.runs.stop_count)
        elif node != NONE:
            self._board(node, self.ready.get(node))

    @kernel
    def _settle_auxiliary_nodes(self, key: int) -> None:
        """In order of their calls, so that the choice among equal journeys does not depend on k."""
        while self.queue.size > 0 and self.queue.keys[0] == key:
            call = self.queue.pop() - self.first_auxiliary_node
            self.tied.push(call, call)
        self.arrival_count = 0
        while self.tied.size > 0:
            call = self.tied.pop()
            run = self.next_run[self.runs.call_count + call]
            run = self.runs.last_arriving(call, self.runs.arrival(run, call), run)
            self.arrival_call[self.arrival_count] = call
            self.arrival_run[self.arrival_count] = run
            self.arrival_count += 1
            self._queue_auxiliary_node(call, run + 1)

    @kernel
    def _board(self, stop: int, time: int) -> None:
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if not self.runs.call_flags[call] & BOARD:
                continue
            known = self.first_run.get(call + 1)
            if known == NEVER or self.runs.departure(known - 1, call) >= time:
                self._ride(call, self.runs.first_leaving(call, time))

    @kernel
    def _ride(self, call: int, run: int) -> None:
        """Scan the pattern up to a call that the same or an earlier run has already reached."""
        while not self.runs.call_flags[call] & LAST and run < self.first_run.get(call + 1):
            call += 1
            time = self.runs.arrival(run, call)
            if time > self.query.deadline:
                return
            self.first_run.put(call, run)
            if self.runs.call_flags[call] & LINK_OUT:
                self._queue_link_node(call, run)
            arrival = self._alight(call, run, time) if self.runs.call_flags[call] & ALIGHT else 0
            if arrival > self.now + LOOK_AHEAD and not self.runs.call_flags[call] & LAST:
                self._queue(self.first_ride_node + call, arrival)
                return

    @kernel
    def _alight(self, call: int, run: int, time: int) -> int:
        """If the stop's label improves, a lower bound on the arrival through it; else 0."""
        stop = self.runs.call_stop[call]
        if self.query.destination.seconds.get(stop) != NEVER:
            self._queue_auxiliary_node(call, run)
        if time >= self.arrived.get(stop) or not self.query.allows_transfer(stop):
            return 0
        self.arrived.put(stop, time)
        arrival = time + self.query.bounds.to_destination(stop)
        self._queue(self.runs.stop_count + stop, arrival)
        return arrival

    @kernel
    def _transfer(self, stop: int) -> None:
        time = self.arrived.get(stop)
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            ready = time + self.transfers.outgoing.seconds[arc]
            self._offer_ready(self.transfers.outgoing.other[arc], ready)

    @kernel
    def _offer_ready(self, stop: int, time: int) -> None:
        if time < self.ready.get(stop) and time <= self.query.deadline:
            self.ready.put(stop, time)
            self._queue(stop, time + self.query.bounds.to_destination(stop))

    @kernel
    def _queue(self, node: int, arrival: int) -> None:
        if arrival > self.query.deadline:
            return
        kind: int = (node < self.first_ride_node) + (node < self.runs.stop_count)
        if node >= self.first_link_node or not self.coarse_queue.offer(node, arrival, kind):
            self.queue.push(node, 2 * arrival)

    @kernel
    def _stay_seated(self, call: int) -> None:
        run = self.next_run[call]
        self._queue_link_node(call, run + 1)
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after = self.in_seat.run_after(link, run, call)
            if after != 0:
                self._ride(self.in_seat.to_call[link], after)

    @kernel
    def _queue_link_node(self, call: int, run: int) -> None:
        if run < self.runs.end_run[self.runs.call_pattern[call]]:
            self.next_run[call] = run
            rest = self.query.bounds.to_destination(self.runs.call_stop[call])
            self._queue(self.first_link_node + call, self.runs.arrival(run, call) + rest)

    @kernel
    def _queue_auxiliary_node(self, call: int, run: int) -> None:
        walk = self.query.destination.seconds.get(self.runs.call_stop[call])
        if self.query.skipped_until > 0:
            run = max(run, self.runs.last_arriving(call, self.query.skipped_until - walk, run) + 1)
        if run < self.runs.end_run[self.runs.call_pattern[call]]:
            self.next_run[self.runs.call_count + call] = run
            key = 2 * (self.runs.arrival(run, call) + walk) + 1
            self.queue.push(self.first_auxiliary_node + call, key)
