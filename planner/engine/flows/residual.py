"""The residual network of a flow.

Few arcs ever carry flow, so the edges that run against an arc are listed only once it does.
An *edge* is 2 × arc along the arc, or 2 × arc + 1 against it.
"""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.native import Floats, Ints, ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_floats, new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import FloatArray
    from planner.engine.shortest.graph import Graph


@native
class Incidence:
    """The arcs at each node: all that it is the tail of, or all that it is the head of."""

    first: Ints  # by node, and two more
    arc: Ints
    last_used: Ints  # by node: the newest of its arcs to carry flow, as its number in use, or 0
    earlier_used: Ints  # by number in use: the node's one before it, or 0

    def __init__(self, node_of: ReadInts, node_count: int) -> None:
        self.first, self.arc = new_ints(node_count + 2), new_ints(len(node_of))
        self.last_used, self.earlier_used = new_ints(node_count), new_ints(len(node_of) + 1)
        with nogil:
            self._sort(node_of)

    @kernel
    def _sort(self, node_of: ReadInts) -> None:
        """A counting sort. Each node's start is in `first[node + 1]`, and rises to its end."""
        for arc in range(len(node_of)):
            self.first[node_of[arc] + 2] += 1
        for node in range(2, len(self.first)):
            self.first[node] += self.first[node - 1]
        for arc in range(len(node_of)):
            self.arc[self.first[node_of[arc] + 1]] = arc
            self.first[node_of[arc] + 1] += 1

    @kernel
    def use(self, node: int, number: int) -> None:
        self.earlier_used[number] = self.last_used[node]
        self.last_used[node] = number


@native
class Residual:
    tail: ReadInts  # by arc
    head: ReadInts
    cost: ReadFloats
    room: Floats  # how much more it can take
    flow: Floats
    number_in_use: Ints  # from 1, once it has carried flow
    used_arc: Ints  # by number in use
    used_count: int
    outgoing: Incidence
    incoming: Incidence

    def __init__(self, graph: "Graph", capacity: "FloatArray") -> None:
        arcs = len(graph.tail)
        self.tail, self.head = graph.tail.data, graph.head.data
        self.cost, self.room = graph.cost.data, capacity.copy().data  # type: ignore[assignment]
        self.flow, self.number_in_use = new_floats(arcs), new_ints(arcs)
        self.used_arc, self.used_count = new_ints(arcs + 1), 0
        self.outgoing = Incidence(self.tail, graph.node_count)
        self.incoming = Incidence(self.head, graph.node_count)

    def flows(self) -> "dict[int, float]":
        """By arc, of those that carry any."""
        found = {}
        for number in range(1, self.used_count + 1):
            if self.flow[self.used_arc[number]] > 0:
                found[self.used_arc[number]] = self.flow[self.used_arc[number]]
        return found

    def restart(self, capacity: "FloatArray") -> None:
        """With no flow, and these capacities."""
        np.asarray(self.room)[:] = capacity
        for number in range(1, self.used_count + 1):
            self.flow[self.used_arc[number]] = 0

    @kernel
    def room_on(self, edge: int) -> float:
        return self.flow[edge >> 1] if edge & 1 else self.room[edge >> 1]

    @kernel
    def start_of(self, edge: int) -> int:
        return self.head[edge >> 1] if edge & 1 else self.tail[edge >> 1]

    @kernel
    def send(self, edge: int, amount: float) -> None:
        arc = edge >> 1
        self.flow[arc] += -amount if edge & 1 else amount
        self.room[arc] -= -amount if edge & 1 else amount
        if self.number_in_use[arc] == 0:
            self.used_count += 1
            self.number_in_use[arc] = self.used_count
            self.used_arc[self.used_count] = arc
            self.outgoing.use(self.tail[arc], self.used_count)
            self.incoming.use(self.head[arc], self.used_count)
