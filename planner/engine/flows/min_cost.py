"""A minimum-cost flow by successive shortest paths, with Dijkstra on reduced costs.

The first potentials are the distances to the sink, so that each search is an A* that looks only at
the nodes near a shortest path.
"""

from planner.engine.flows.residual import Residual
from planner.engine.native import INFINITY, Floats, Ints, kernel, native, nogil
from planner.engine.shortest.cost_heap import CostHeap
from planner.engine.structures.buffers import new_floats, new_ints


@native
class MinCostFlow:
    """It starts from no flow, and no cost is negative. Call `shortest` and `augment` in turn."""

    edges: Residual
    source: int
    sink: int

    potential: Floats  # by node: a lower bound on its distance to the sink
    distance: Floats  # by node, in reduced costs; valid where `seen` is this search's number
    seen: Ints
    parent_edge: Ints
    search_number: int
    settled: Ints  # in order
    settled_count: int
    queue: CostHeap

    def __init__(self, edges: Residual, source: int, sink: int) -> None:
        nodes = len(edges.outgoing.first) - 2
        self.edges, self.source, self.sink = edges, source, sink
        self.potential, self.distance = new_floats(nodes), new_floats(nodes)
        self.seen, self.parent_edge = new_ints(nodes), new_ints(nodes)
        self.settled, self.queue = new_ints(nodes), CostHeap(nodes)
        self.search_number = 0
        with nogil:
            self._measure_distances_to_sink()

    def shortest(self) -> float:
        """The cost of the cheapest path that has room, or infinity."""
        with nogil:
            self._search()
        if self.seen[self.sink] != self.search_number:
            return INFINITY
        return self.potential[self.source]

    def augment(self, most: float) -> float:
        """Send as much as fits along that path, up to `most`, and return how much that is."""
        node: int = self.sink
        while node != self.source:
            most = min(most, self.edges.room_on(self.parent_edge[node]))
            node = self.edges.start_of(self.parent_edge[node])
        node = self.sink
        while node != self.source:
            self.edges.send(self.parent_edge[node], most)
            node = self.edges.start_of(self.parent_edge[node])
        return most

    @kernel
    def _measure_distances_to_sink(self) -> None:
        for node in range(len(self.potential)):
            self.potential[node] = INFINITY
        self.potential[self.sink] = 0
        self.queue.push(self.sink, 0)
        while self.queue.size > 0:
            node = self.queue.pop()
            for i in range(self.edges.incoming.first[node], self.edges.incoming.first[node + 1]):
                arc = self.edges.incoming.arc[i]
                tail = self.edges.tail[arc]
                distance = self.potential[node] + self.edges.cost[arc]
                if distance < self.potential[tail] and self.edges.room[arc] > 0:
                    self.potential[tail] = distance
                    self.queue.push(tail, distance)

    @kernel
    def _search(self) -> None:
        self.search_number += 1
        self.settled_count = 0
        self.queue.clear()
        if self.potential[self.source] < INFINITY:
            self.seen[self.source] = self.search_number
            self.distance[self.source] = 0
            self.queue.push(self.source, 0)
        while self.queue.size > 0:
            length = self.queue.keys[1]
            if self._settle_level(self.queue.pop(), length):
                self._raise_potentials(length)
                return

    @kernel
    def _settle_level(self, node: int, length: float) -> bool:
        """Settle the node and all that it reaches at no reduced cost, without the heap.

        True once the sink is among them.
        """
        scanned = self.settled_count
        self.settled[scanned] = node
        self.settled_count += 1
        while scanned < self.settled_count:
            if self.seen[self.sink] == self.search_number and self.distance[self.sink] <= length:
                return True
            self._scan(self.settled[scanned], length)
            scanned += 1
        return False

    @kernel
    def _scan(self, node: int, length: float) -> None:
        start = length - self.potential[node]
        for i in range(self.edges.outgoing.first[node], self.edges.outgoing.first[node + 1]):
            arc = self.edges.outgoing.arc[i]
            if self.edges.room[arc] > 0:
                self._relax(2 * arc, self.edges.head[arc], start + self.edges.cost[arc], length)
        used = self.edges.incoming.last_used[node]
        while used != 0:
            arc = self.edges.used_arc[used]
            if self.edges.flow[arc] > 0:
                self._relax(2 * arc + 1, self.edges.tail[arc], start - self.edges.cost[arc], length)
            used = self.edges.incoming.earlier_used[used]

    @kernel
    def _relax(self, edge: int, head: int, before_potential: float, length: float) -> None:
        # Rounding may leave a reduced cost just under 0.
        distance = max(before_potential + self.potential[head], length)
        is_new: bool = self.seen[head] != self.search_number
        if distance < (INFINITY if is_new else self.distance[head]):
            self.seen[head] = self.search_number
            self.distance[head] = distance
            self.parent_edge[head] = edge
            if is_new and distance == length:
                self.settled[self.settled_count] = head
                self.settled_count += 1
            else:
                self.queue.push(head, distance)

    @kernel
    def _raise_potentials(self, length: float) -> None:
        """Afterwards the path found has no reduced cost, and no edge has a negative one."""
        for i in range(self.settled_count):
            node = self.settled[i]
            self.potential[node] += length - self.distance[node]
