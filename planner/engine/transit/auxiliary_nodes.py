"""The auxiliary nodes of Jin et al. (2013), which give the arrivals at the destination in order."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.heap import Heap
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs


@native
class AuxiliaryNodes:
    """One for each call from which the destination is reached on foot.

    A node stands for one run at a time, and re-enters the queue with the next run.
    """

    runs: Runs
    query: Query
    queue: Heap  # of calls, by the arrival at the destination
    next_run: Ints  # by call: the run that its node stands for

    # The nodes that were settled last: `count` calls, each with the last of its runs that arrive.
    tied: Heap
    call: Ints
    run: Ints
    count: int

    def __init__(self, runs: Runs, query: Query) -> None:
        self.runs = runs
        self.query = query
        self.queue = Heap(runs.call_count)
        self.next_run = new_ints(runs.call_count)
        self.tied = Heap(runs.call_count)
        self.call = new_ints(runs.call_count)
        self.run = new_ints(runs.call_count)

    @kernel
    def offer(self, call: int, run: int) -> None:
        """`run` must be earlier than the node's, if it is queued."""
        walk = self.query.destination.seconds.get(self.runs.call_stop[call])
        if self.query.skipped_until > 0:
            run = max(run, self.runs.last_arriving(call, self.query.skipped_until - walk, run) + 1)
        if run < self.runs.end_run[self.runs.call_pattern[call]]:
            self.next_run[call] = run
            self.queue.push(call, self.runs.arrival(run, call) + walk)

    @kernel
    def earliest(self) -> int:
        return self.queue.keys[0] if self.queue.size > 0 else NEVER

    @kernel
    def settle(self) -> int:
        """Settle the nodes of the earliest arrival, and return its time.

        They go in order of their calls, so that k does not sway the choice among equal journeys.
        """
        arrival = self.queue.keys[0]
        while self.earliest() == arrival:
            call = self.queue.pop()
            self.tied.push(call, call)
        self.count = 0
        while self.tied.size > 0:
            call = self.tied.pop()
            run = self.next_run[call]
            run = self.runs.last_arriving(call, self.runs.arrival(run, call), run)
            self.call[self.count] = call
            self.run[self.count] = run
            self.count += 1
            self.offer(call, run + 1)
        return arrival
