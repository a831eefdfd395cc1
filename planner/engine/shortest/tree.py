"""Dijkstra's algorithm, as a shortest-path tree that is extended on demand."""

from typing import TYPE_CHECKING, Final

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
from planner.engine.shortest.cost_heap import CostHeap
from planner.engine.structures.buffers import NONE, new_floats, new_ints
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from collections.abc import Iterable

    from planner.engine.arrays import FloatArray, IntArray
    from planner.engine.shortest.graph import Adjacency

# The states of a node.
UNSEEN: Final = 0
QUEUED: Final = 1
SETTLED: Final = 2
CLOSED: Final = 3


@native
class Tree:
    """From a root along outgoing arcs, or towards it along incoming ones. No cost is negative."""

    first: ReadInts
    arc: ReadInts
    other: ReadInts
    cost: ReadFloats
    width: ReadFloats
    min_width: float
    root: int

    state: Labels  # by node; NONE or UNSEEN until it is labelled
    distance: Floats
    parent: Ints  # the node towards the root
    parent_arc: Ints
    closed_arcs: Labels
    queue: CostHeap

    def __init__(self, side: "Adjacency", width: "FloatArray") -> None:
        self.first, self.arc = side.first.data, side.arc.data
        self.other, self.cost, self.width = side.other.data, side.cost.data, width.data  # type: ignore[assignment]
        nodes = len(side.first) - 1
        self.state = Labels(nodes, NONE)
        self.distance = new_floats(nodes)
        self.parent, self.parent_arc = new_ints(nodes), new_ints(nodes)
        self.closed_arcs = Labels(len(side.arc), 0)
        self.queue = CostHeap(nodes)

    def restart(
        self, root: int, min_width: float, nodes: "Iterable[int]" = (), arcs: "Iterable[int]" = ()
    ) -> None:
        """Start again from `root`, without these nodes and arcs."""
        self.root, self.min_width = root, min_width
        self.state.clear()
        self.closed_arcs.clear()
        self.queue.clear()
        node: int
        for node in nodes:
            self.state.put(node, CLOSED)
        for arc in arcs:
            self.closed_arcs.put(arc, 1)
        self.label(root, 0, NONE, NONE)

    def path(self, node: int) -> "list[int] | None":
        """The arcs from `node` to the root, or None if it is out of reach."""
        with nogil:
            self.reach(node)
        if self.state.get(node) != SETTLED:
            return None
        arcs = []
        while node != self.root:
            arcs.append(self.parent_arc[node])
            node = self.parent[node]
        return arcs

    def labels(self) -> "tuple[FloatArray, IntArray]":
        """Each node's distance, or infinity, and its arc towards the root, or -1."""
        distances = np.full(len(self.first) - 1, np.inf)
        arcs = np.full(len(self.first) - 1, -1, dtype=np.int32)
        distance: Floats = distances.data  # type: ignore[assignment]
        arc: Ints = arcs.data
        with nogil:
            self.finish()
            for i in range(self.state.count):
                node = self.state.touched[i]
                if self.state.get(node) == SETTLED:
                    distance[node] = self.distance[node]
                    arc[node] = self.parent_arc[node]
        return distances, arcs

    def inherit(self, marks: Ints) -> None:
        """Give each node of the whole tree that is marked -1 the mark of its nearest ancestor."""
        with nogil:
            for i in range(self.state.count):
                if self.state.get(self.state.touched[i]) == SETTLED:
                    self._inherit(marks, self.state.touched[i])

    @kernel
    def _inherit(self, marks: Ints, node: int) -> None:
        above = node
        while marks[above] < 0:
            above = self.parent[above]
        while node != above:
            marks[node] = marks[above]
            node = self.parent[node]

    @kernel
    def finish(self) -> None:
        while self.queue.size > 0:
            self._settle()

    @kernel
    def reach(self, node: int) -> float:
        """The node's distance, or infinity."""
        while self.state.get(node) < SETTLED and self.queue.size > 0:
            self._settle()
        return self.distance[node] if self.state.get(node) == SETTLED else INFINITY

    @kernel
    def is_open(self, arc: int) -> bool:
        if self.closed_arcs.count > 0 and self.closed_arcs.get(arc) != 0:
            return False
        return self.width[arc] >= self.min_width

    @kernel
    def _settle(self) -> None:
        node = self.queue.pop()
        self.state.put(node, SETTLED)
        for i in range(self.first[node], self.first[node + 1]):
            self.offer(self.other[i], self.distance[node] + self.cost[i], node, self.arc[i])

    @kernel
    def offer(self, node: int, distance: float, parent: int, arc: int) -> None:
        state = self.state.get(node)
        is_better: bool = state < QUEUED or (state == QUEUED and distance < self.distance[node])
        if is_better and self.is_open(arc):
            self.label(node, distance, parent, arc)

    @kernel
    def label(self, node: int, distance: float, parent: int, arc: int) -> None:
        self.state.put(node, QUEUED)
        self.distance[node] = distance
        self.parent[node] = parent
        self.parent_arc[node] = arc
        self.queue.push(node, distance)
