"""The modified Dijkstra and its auxiliary nodes: Algorithms 1 and 3 of Jin et al. (2013).

The labels are earliest times with any number of vehicles. A node's key adds a lower bound on the
time to the destination, as in A*. So every label that could lie on a journey to the next arrival is
final, and the backward search needs no others.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.structures.coarse_bucket_queue import CoarseBucketQueue
from planner.engine.structures.heap import Heap
from planner.engine.transit.flags import ALIGHT, BOARD, LAST, LINK_OUT
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

# Seconds. A pattern scan is suspended once its key is this far behind the head of the queue.
LOOK_AHEAD: Final = 1500


@native
class Dijkstra:
    """Yields the arrivals at the destination in order, settling no more than the next one needs.

    There are four kinds of node, numbered in this order: stops to board at, stops alighted at,
    calls where a pattern scan is suspended, and calls with in-seat transfers. The last stand for
    one run at a time, and re-enter the queue with the next run. The auxiliary nodes have a queue of
    their own, and lose ties.

    The first three kinds go to `coarse_queue` while it has capacity. A node that is taken from it
    too early is visited again when its label improves. With a capacity of 0, nodes are settled in
    the paper's order.
    """

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    reached: ForwardLabels

    queue: Heap  # keyed by the earliest arrival at the destination
    coarse_queue: CoarseBucketQueue
    next_run: Ints  # by call: the run that its link node stands for
    first_ride_node: int
    first_link_node: int
    now: int  # the key of the node being settled

    def __init__(self, reached: ForwardLabels, coarse_capacity: int) -> None:
        self.runs = reached.runs
        self.in_seat = reached.in_seat
        self.transfers = reached.transfers
        self.query = reached.query
        self.reached = reached
        self.first_ride_node = 2 * self.runs.stop_count
        self.first_link_node = self.first_ride_node + self.runs.call_count
        self.queue = Heap(self.first_link_node + self.runs.call_count)
        self.coarse_queue = CoarseBucketQueue(self.first_link_node, coarse_capacity)
        self.next_run = new_ints(self.runs.call_count)

    @kernel
    def begin(self) -> None:
        self.queue.clear()
        self.coarse_queue.begin(self.query.start)
        self.reached.clear()
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            self._offer_ready(stop, self.query.start + self.query.origin.seconds.get(stop))

    @kernel
    def next_arrival(self, limit: int) -> int:
        """The next time by `limit` at which vehicles reach the destination, or NEVER."""
        while not self.query.checkpoint.must_stop_inner_loop():
            key = self.queue.keys[0] if self.queue.size > 0 else NEVER
            arrival = self.reached.arrivals.earliest()
            self.now = self.coarse_queue.earliest()
            if self.now <= min(key, arrival, limit):
                self._visit(self.coarse_queue.take())
            elif key <= min(arrival, limit):
                self.now = key
                self._visit(self.queue.pop())
            else:
                return self.reached.arrivals.settle() if arrival <= limit else NEVER
        return NEVER

    @kernel
    def _visit(self, node: int) -> None:
        if node >= self.first_link_node:
            self._stay_seated(node - self.first_link_node)
        elif node >= self.first_ride_node:
            call = node - self.first_ride_node
            self._ride(call, self.reached.first_run.get(call))
        elif node >= self.runs.stop_count:
            self._transfer(node - self.runs.stop_count)
        elif node != NONE:
            self._board(node, self.reached.ready.get(node))

    @kernel
    def _board(self, stop: int, time: int) -> None:
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            if not self.runs.call_flags[call] & BOARD:
                continue
            known = self.reached.first_run.get(call + 1)
            if known == NEVER or self.runs.departure(known - 1, call) >= time:
                self._ride(call, self.runs.first_leaving(call, time))

    @kernel
    def _ride(self, call: int, run: int) -> None:
        """Scan the pattern up to a call that the same or an earlier run has already reached."""
        while not self.runs.call_flags[call] & LAST and run < self.reached.first_run.get(call + 1):
            call += 1
            time = self.runs.arrival(run, call)
            if time > self.query.deadline:
                return
            self.reached.first_run.put(call, run)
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
            self.reached.arrivals.offer(call, run)
        if time >= self.reached.arrived.get(stop) or not self.query.allows_transfer(stop):
            return 0
        self.reached.arrived.put(stop, time)
        arrival = time + self.query.bounds.to_destination(stop)
        self._queue(self.runs.stop_count + stop, arrival)
        return arrival

    @kernel
    def _transfer(self, stop: int) -> None:
        time = self.reached.arrived.get(stop)
        first = self.transfers.outgoing.first[stop]
        for arc in range(first, self.transfers.outgoing.first[stop + 1]):
            ready = time + self.transfers.outgoing.seconds[arc]
            self._offer_ready(self.transfers.outgoing.other[arc], ready)

    @kernel
    def _offer_ready(self, stop: int, time: int) -> None:
        if time < self.reached.ready.get(stop) and time <= self.query.deadline:
            self.reached.ready.put(stop, time)
            self._queue(stop, time + self.query.bounds.to_destination(stop))

    @kernel
    def _queue(self, node: int, arrival: int) -> None:
        if arrival > self.query.deadline:
            return
        kind: int = (node < self.first_ride_node) + (node < self.runs.stop_count)
        if node >= self.first_link_node or not self.coarse_queue.offer(node, arrival, kind):
            self.queue.push(node, arrival)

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
