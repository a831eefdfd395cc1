"""Algorithm A of Jin et al. (2013): Martins' path deletion, with departure lists on the arcs.

After one full Dijkstra, each path found is deleted by enlarging the network: every node on it
gets a copy that all the node's paths reach but that one. The copy of the destination then has the
next path. The network must have no cycle that takes no time. Time O(m log(nr) + K m log r).
"""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, grown, new_ints
from planner.engine.structures.heap import Heap

if TYPE_CHECKING:
    from planner.engine.earliest.timed_graph import TimedGraph


@native
class Deletion:
    head: ReadInts
    tail: ReadInts
    first_event: ReadInts
    departure: ReadInts
    arrival: ReadInts
    first_out: ReadInts
    arcs_out: ReadInts
    first_in: ReadInts
    arcs_in: ReadInts
    source: int
    target: int
    end: int  # the copy of the target that has the next path

    # By node of the enlarged network. The original nodes come first.
    time: Ints
    event: Ints  # by which it is reached at that time
    before: Ints  # from this node
    copy: Ints  # 0 until it has one
    first_entry: Ints  # its incoming arcs; an original node's are listed when first needed
    end_entry: Ints
    node_count: int

    # By incoming arc of the enlarged network: from a node, by a range of one arc's events.
    entry_tail: Ints
    entry_low: Ints
    entry_high: Ints
    entry_count: int

    def __init__(self, graph: "TimedGraph", source: int, target: int, start: int) -> None:
        self.head, self.tail = graph.head.data, graph.tail.data
        self.first_event = graph.first_event.data
        self.departure, self.arrival = graph.departure.data, graph.arrival.data
        self.first_out, self.arcs_out = graph.outgoing[0].data, graph.outgoing[1].data
        self.first_in, self.arcs_in = graph.incoming[0].data, graph.incoming[1].data
        self.source, self.target, self.end = source, target, target
        self.node_count, self.entry_count = graph.node_count, 1
        size = 2 * graph.node_count
        self.time, self.event, self.before = new_ints(size), new_ints(size), new_ints(size)
        self.copy, self.first_entry, self.end_entry = new_ints(size), new_ints(size), new_ints(size)
        self.entry_tail, self.entry_low, self.entry_high = new_ints(1), new_ints(1), new_ints(1)
        queue: Heap = Heap(graph.node_count)
        with nogil:
            self._dijkstra(queue, start)

    def next_path(self) -> "list[int] | None":
        """The events of the earliest path left, which is then deleted."""
        if self.time[self.end] == NEVER:
            return None
        nodes, events = [], []
        node: int = self.end
        while node != self.source:
            nodes.append(node)
            events.append(self.event[node])
            node = self.before[node]
        for node in reversed(nodes):
            if self.copy[node] == 0:
                self._make_room(node)
                self._copy(node)
        self.end = self.copy[self.end]
        events.reverse()
        return events

    def _make_room(self, node: int) -> None:
        if self.node_count == len(self.time):
            size = 2 * self.node_count
            self.time, self.event = grown(self.time, size), grown(self.event, size)
            self.before, self.copy = grown(self.before, size), grown(self.copy, size)
            self.first_entry = grown(self.first_entry, size)
            self.end_entry = grown(self.end_entry, size)
        entries = self.end_entry[node] - self.first_entry[node]
        if self.first_entry[node] == 0:
            entries = self.first_in[node + 1] - self.first_in[node]
        if self.entry_count + 2 * entries + 1 > len(self.entry_tail):
            size = 2 * (self.entry_count + 2 * entries + 1)
            self.entry_tail, self.entry_low = (
                grown(self.entry_tail, size),
                grown(self.entry_low, size),
            )
            self.entry_high = grown(self.entry_high, size)

    @kernel
    def _dijkstra(self, queue: Heap, start: int) -> None:
        for node in range(self.node_count):
            self.time[node] = NEVER
        self.time[self.source] = start
        queue.push(self.source, start)
        while queue.size > 0:
            node = queue.pop()
            if node == self.target:
                continue
            for i in range(self.first_out[node], self.first_out[node + 1]):
                arc = self.arcs_out[i]
                head = self.head[arc]
                if self._relax(node, head, self.first_event[arc], self.first_event[arc + 1]):
                    queue.push(head, self.time[head])

    @kernel
    def _relax(self, tail: int, head: int, low: int, end: int) -> bool:
        """Label `head` by the first of these events that leaves once `tail` is reached."""
        high = end
        while low < high:
            middle = (low + high) >> 1
            if self.departure[middle] < self.time[tail]:
                low = middle + 1
            else:
                high = middle
        if low == end or self.arrival[low] >= self.time[head]:
            return False
        self.time[head] = self.arrival[low]
        self.event[head] = low
        self.before[head] = tail
        return True

    @kernel
    def _copy(self, node: int) -> None:
        """The node before it on its path has a copy already, unless it is the source."""
        if self.first_entry[node] == 0:
            self._list_original_entries(node)
        copy = self.node_count
        self.node_count += 1
        self.copy[node] = copy
        self.time[copy] = NEVER
        self.first_entry[copy] = self.entry_count
        used = self.event[node]
        for entry in range(self.first_entry[node], self.end_entry[node]):
            tail = self.entry_tail[entry]
            low = self.entry_low[entry]
            if tail == self.before[node] and low <= used < self.entry_high[entry]:
                low = used + 1
                if tail != self.source:
                    self._add_entry(self.copy[tail], used, used + 1)
            self._add_entry(tail, low, self.entry_high[entry])
        self.end_entry[copy] = self.entry_count
        for entry in range(self.first_entry[copy], self.entry_count):
            self._relax(self.entry_tail[entry], copy, self.entry_low[entry], self.entry_high[entry])

    @kernel
    def _list_original_entries(self, node: int) -> None:
        self.first_entry[node] = self.entry_count
        for i in range(self.first_in[node], self.first_in[node + 1]):
            arc = self.arcs_in[i]
            if self.tail[arc] != self.target:
                self._add_entry(self.tail[arc], self.first_event[arc], self.first_event[arc + 1])
        self.end_entry[node] = self.entry_count

    @kernel
    def _add_entry(self, tail: int, low: int, high: int) -> None:
        if low < high and self.time[tail] <= self.departure[high - 1]:
            self.entry_tail[self.entry_count] = tail
            self.entry_low[self.entry_count] = low
            self.entry_high[self.entry_count] = high
            self.entry_count += 1
