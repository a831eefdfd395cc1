"""Shortest paths in a time-expanded network, by one pass over its nodes in order of time."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.native import (
    INFINITY,
    Floats,
    Ints,
    ReadFloats,
    ReadInts,
    kernel,
    native,
    nogil,
)
from planner.engine.structures.buffers import new_floats, new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import FloatArray
    from planner.engine.shortest.graph import Graph


@native
class TimeSweep:
    """Nodes are numbered in order of time. No cost is negative.

    An arc that takes no time may lead to a lower number. The pass then goes back to there.
    """

    first: ReadInts
    arc: ReadInts
    head: ReadInts  # these two are in the order of `arc`
    cost: ReadFloats
    tail: ReadInts  # by arc
    distance: Floats
    parent_arc: Ints
    source: int

    def __init__(self, graph: "Graph") -> None:
        out = graph.outgoing
        self.first, self.arc, self.head = out.first.data, out.arc.data, out.other.data
        self.tail = graph.tail.data
        self.distance, self.parent_arc = new_floats(graph.node_count), new_ints(graph.node_count)

    def set_costs(self, by_arc: "FloatArray") -> None:
        self.cost = by_arc[np.asarray(self.arc)].data

    def distances(self, source: int, end: int) -> "FloatArray":
        """By node, and exact for those before `end`. The next call overwrites them."""
        self.source = source
        with nogil:
            self._sweep(end)
        return np.asarray(self.distance)

    def path(self, node: int) -> "list[int]":
        arcs = []
        while node != self.source:
            arcs.append(self.parent_arc[node])
            node = self.tail[self.parent_arc[node]]
        arcs.reverse()
        return arcs

    @kernel
    def _sweep(self, end: int) -> None:
        for node in range(len(self.distance)):
            self.distance[node] = INFINITY
        self.distance[self.source] = 0
        node = self.source
        while node < end:
            node = self._scan(node) if self.distance[node] < INFINITY else node + 1

    @kernel
    def _scan(self, node: int) -> int:
        """Relax the node's arcs, and return the node to scan next."""
        following = node + 1
        for i in range(self.first[node], self.first[node + 1]):
            head = self.head[i]
            if self.distance[node] + self.cost[i] < self.distance[head]:
                self.distance[head] = self.distance[node] + self.cost[i]
                self.parent_arc[head] = self.arc[i]
                following = min(following, head)
        return following
