"""The topological order of a graph. Self-loops do not count."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.shortest.graph import Graph


@native
class TopologicalSort:
    """Kahn's method: take away the nodes that no arc enters, until none is left."""

    first: ReadInts
    other: ReadInts
    entering: Ints  # by node: arcs from nodes not yet taken
    taken: Ints
    count: int

    def __init__(self, graph: "Graph") -> None:
        self.first, self.other = graph.outgoing.first.data, graph.outgoing.other.data
        self.entering, self.taken = new_ints(graph.node_count), new_ints(graph.node_count)
        self.count = 0
        with nogil:
            self._sort()

    def order(self) -> "IntArray":
        """The nodes taken. A cycle leaves out itself and all that it leads to."""
        return np.array(self.taken)[: self.count]

    @kernel
    def _sort(self) -> None:
        for node in range(len(self.first) - 1):
            for i in range(self.first[node], self.first[node + 1]):
                self.entering[self.other[i]] += 1 if self.other[i] != node else 0
        for node in range(len(self.first) - 1):
            self._take_if_free(node)
        done = 0
        while done < self.count:
            node = self.taken[done]
            done += 1
            for i in range(self.first[node], self.first[node + 1]):
                if self.other[i] != node:
                    self.entering[self.other[i]] -= 1
                    self._take_if_free(self.other[i])

    @kernel
    def _take_if_free(self, node: int) -> None:
        if self.entering[node] == 0:
            self.taken[self.count] = node
            self.count += 1
