"""The residual network of a flow."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.native import Floats, Ints, ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_floats, new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import FloatArray
    from planner.engine.shortest.graph import Graph


@native
class Residual:
    """Each arc has an edge that runs with it and one that runs against it, grouped by tail."""

    first: Ints  # by node, and one more
    head: Ints  # by edge
    opposite: Ints
    room: Floats  # how much more it can take
    cost: Floats
    backward: Ints  # by arc: the edge against it, whose room is the arc's flow

    def __init__(self, graph: "Graph", capacity: "FloatArray") -> None:
        arcs = len(graph.tail)
        self.first, self.backward = new_ints(graph.node_count + 2), new_ints(arcs)
        self.head, self.opposite = new_ints(2 * arcs), new_ints(2 * arcs)
        self.room, self.cost = new_floats(2 * arcs), new_floats(2 * arcs)
        self._count_edges(graph.tail.data, graph.head.data)
        self._place_edges(graph.tail.data, graph.head.data, graph.cost.data, capacity.data)  # type: ignore[arg-type]

    def flows(self, arc_count: int) -> "FloatArray":
        """By arc."""
        flows = np.zeros(arc_count)
        flow: Floats = flows.data  # type: ignore[assignment]
        with nogil:
            for arc in range(arc_count):
                flow[arc] = self.room[self.backward[arc]]
        return flows

    @kernel
    def _count_edges(self, tail: ReadInts, head: ReadInts) -> None:
        """Leaves each node's start in `first[node + 1]`, which then rises to its end."""
        for arc in range(len(tail)):
            self.first[tail[arc] + 2] += 1
            self.first[head[arc] + 2] += 1
        for node in range(2, len(self.first)):
            self.first[node] += self.first[node - 1]

    @kernel
    def _place_edges(
        self, tail: ReadInts, head: ReadInts, cost: ReadFloats, capacity: ReadFloats
    ) -> None:
        for arc in range(len(tail)):
            forward = self._new_edge(tail[arc], head[arc], cost[arc])
            backward = self._new_edge(head[arc], tail[arc], -cost[arc])
            self.opposite[forward] = backward
            self.opposite[backward] = forward
            self.room[forward] = capacity[arc]
            self.backward[arc] = backward

    @kernel
    def _new_edge(self, tail: int, head: int, cost: float) -> int:
        edge = self.first[tail + 1]
        self.first[tail + 1] += 1
        self.head[edge] = head
        self.cost[edge] = cost
        return edge

    @kernel
    def send(self, edge: int, amount: float) -> None:
        self.room[edge] -= amount
        self.room[self.opposite[edge]] += amount
