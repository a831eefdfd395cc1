"""Lower bounds on the time to the target, which direct Dijkstra's search as in A*."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.native import Floats, ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.shortest.cost_heap import CostHeap

if TYPE_CHECKING:
    from planner.engine.shortest.graph import Graph


@native
class TargetBounds:
    """Travel times without waits, from a backward search that stops after the nearest nodes."""

    first_in: ReadInts
    tail_in: ReadInts
    cost_in: ReadFloats
    distance: Floats  # by node; exact up to `radius`
    radius: float  # no node that was not settled is nearer
    queue: CostHeap

    def __init__(self, graph: "Graph", target: int, nearest: int) -> None:
        self.first_in, self.tail_in = graph.incoming.first.data, graph.incoming.other.data
        self.cost_in = graph.incoming.cost.data  # type: ignore[assignment]
        self.distance = np.full(graph.node_count, np.inf).data  # type: ignore[assignment]
        self.queue, self.radius = CostHeap(graph.node_count), 0
        with nogil:
            self._search(target, nearest)

    @kernel
    def of(self, node: int) -> float:
        return min(self.distance[node], self.radius)

    @kernel
    def _search(self, target: int, nearest: int) -> None:
        self.distance[target] = 0
        self.queue.push(target, 0)
        while nearest > 0 and self.queue.size > 0:
            nearest -= 1
            node = self.queue.pop()
            self.radius = self.distance[node]
            for i in range(self.first_in[node], self.first_in[node + 1]):
                if self.radius + self.cost_in[i] < self.distance[self.tail_in[i]]:
                    self.distance[self.tail_in[i]] = self.radius + self.cost_in[i]
                    self.queue.push(self.tail_in[i], self.radius + self.cost_in[i])
