"""Dijkstra's algorithm on a static graph with integer arc lengths."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, NONE, new_ints
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class Distances:
    """One thread's scratch space. A search visits only the nodes within its limit."""

    first_out: ReadInts  # by node, and one more: its first arc
    head: ReadInts  # by arc: a node
    length: ReadInts  # by arc, in the caller's unit; NEVER closes an arc

    distance: Labels  # by node
    reached_by: Ints  # by node: an arc, or NONE at a source
    queue: Heap
    limit: int

    def __init__(self, first_out: "IntArray", head: "IntArray", length: "IntArray") -> None:
        self.first_out = first_out.data
        self.head = head.data
        self.length = length.data
        self.distance = Labels(len(first_out), NEVER)
        self.reached_by = new_ints(len(first_out))
        self.queue = Heap(len(first_out))

    def to_all(self, sources: ReadInts, limit: int, out: Ints) -> None:
        """Fill `out` with each node's distance from the nearest source, but at most `limit`."""
        most: int = limit
        with nogil:
            self.begin(most)
            for i in range(len(sources)):
                self.offer(sources[i], 0, NONE)
            self.spread()
            for node in range(len(out)):
                out[node] = min(self.distance.get(node), most)

    def components(self, out: Ints) -> None:
        """Fill `out` with the lowest node of each node's component. The graph must be symmetric."""
        with nogil:
            self.begin(NEVER - 1)
            for node in range(len(out)):
                if self.distance.get(node) == NEVER:
                    self.offer(node, 0, NONE)
                while self.queue.size > 0:
                    out[self.settle()] = node

    @kernel
    def begin(self, limit: int) -> None:
        self.limit = limit
        self.distance.clear()
        self.queue.clear()

    @kernel
    def offer(self, node: int, distance: int, arc: int) -> None:
        if distance <= self.limit and distance < self.distance.get(node):
            self.distance.put(node, distance)
            self.reached_by[node] = arc
            self.queue.push(node, distance)

    @kernel
    def spread(self) -> None:
        while self.queue.size > 0:
            self.settle()

    @kernel
    def settle(self) -> int:
        node = self.queue.pop()
        distance = self.distance.get(node)
        for arc in range(self.first_out[node], self.first_out[node + 1]):
            self.offer(self.head[arc], distance + self.length[arc], arc)
        return node
