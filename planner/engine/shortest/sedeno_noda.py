"""Sedeño-Noda's K shortest paths in an acyclic network, whose costs may be negative.

Each path is a tree that differs from its father's by one exchange of arcs, so it is stored as that
father and that arc: O(K + m) space, and O(m log m + K (n log η + log K)) time at an in-degree of η.
The paper keeps, for each path, a vector of the exchanges already made from it. They are made in
order of reduced cost, so here only the last is kept. One heap replaces the paper's n heaps.
"""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import first_of, ints
from planner.engine.checkpoint import Checkpoint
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
from planner.engine.structures.buffers import NEVER, NONE, grown, new_floats, new_ints

if TYPE_CHECKING:
    from planner.engine.shortest.graph import PathProblem


@native
class SedenoNoda:
    tail: ReadInts
    head: ReadInts
    source: int
    target: int
    distance: Floats  # in the optimal tree
    tree_arc: Ints

    # The arcs outside the tree, by rising reduced cost; an *exchange* is a place in that order.
    exchange_arc: ReadInts
    reduced_cost: ReadFloats
    first_exchange: ReadInts  # by node: into the next
    exchanges: ReadInts  # those that enter each node, ascending

    length: Floats  # by path
    father: Ints
    entering_arc: Ints
    next_exchange: Ints  # the one that it offers in the heap
    count: int
    heap: CostHeap  # of fathers
    checkpoint: Checkpoint

    def __init__(self, problem: "PathProblem") -> None:
        graph = problem.graph
        self.tail, self.head = graph.tail.data, graph.head.data
        self.source, self.target = problem.source, problem.target
        self.distance, self.tree_arc = new_floats(graph.node_count), new_ints(graph.node_count)
        is_open = (problem.width >= problem.min_width) & (graph.tail != graph.head)
        cost = np.where(is_open, graph.cost, np.inf)
        incoming = graph.incoming
        costs: ReadFloats = cost.data  # type: ignore[assignment]
        self._optimal_tree(
            graph.topological_order.data, incoming.first.data, incoming.arc.data, costs
        )
        distance = np.array(self.distance)
        is_open &= np.isfinite(distance[graph.tail])
        arcs = np.flatnonzero(
            is_open & (np.array(self.tree_arc)[graph.head] != np.arange(len(cost)))
        )
        reduced = (distance[graph.tail[arcs]] + cost[arcs]) - distance[graph.head[arcs]]
        order = np.argsort(reduced, kind="stable")
        self.exchange_arc, self.reduced_cost = ints(arcs[order]).data, reduced[order].data
        self.first_exchange = first_of(graph.head[arcs], graph.node_count).data
        self.exchanges = ints(np.argsort(graph.head[arcs[order]], kind="stable")).data
        self.length, self.father = new_floats(1), new_ints(1)
        self.entering_arc, self.next_exchange = new_ints(1), new_ints(1)
        self.heap, self.count = CostHeap(1), 0
        self.checkpoint = Checkpoint()
        if self.distance[self.target] < INFINITY:
            self._add_path(NONE, NONE, self.distance[self.target])

    def extend(self, wanted: int) -> int:
        """Rank up to `wanted` paths in all, and return how many are ranked."""
        while self.count < wanted and self.heap.size > 0:
            if self.count == len(self.length):
                size = 2 * self.count
                self.length, self.father = grown(self.length, size), grown(self.father, size)
                self.entering_arc = grown(self.entering_arc, size)
                self.next_exchange = grown(self.next_exchange, size)
                self.heap.grow(size)
            with self.checkpoint, nogil:
                while self.count < min(wanted, len(self.length)) and self.heap.size > 0:
                    self._exchange()
                    if self.checkpoint.must_stop():
                        break
        return self.count

    def cost(self, path: int) -> float:
        return self.length[path]

    def arcs(self, path: int) -> "list[int]":
        """The paper's BT, for the one path that is asked for."""
        entering = {}
        while path > 0:
            entering[self.head[self.entering_arc[path]]] = self.entering_arc[path]
            path = self.father[path]
        arcs = []
        node: int = self.target
        while node != self.source:
            arc: int = entering.get(node, self.tree_arc[node])
            arcs.append(arc)
            node = self.tail[arc]
        arcs.reverse()
        return arcs

    @kernel
    def _optimal_tree(
        self, order: ReadInts, first: ReadInts, arcs: ReadInts, cost: ReadFloats
    ) -> None:
        for at in range(len(order)):
            node = order[at]
            self.distance[node] = 0 if node == self.source else INFINITY
            self.tree_arc[node] = NONE
            for i in range(first[node], first[node + 1]):
                length = self.distance[self.tail[arcs[i]]] + cost[arcs[i]]
                if length < self.distance[node]:
                    self.distance[node] = length
                    self.tree_arc[node] = arcs[i]

    @kernel
    def _exchange(self) -> None:
        length = self.heap.keys[1]
        father = self.heap.pop()
        exchange = self.next_exchange[father]
        self._offer(father, exchange)
        self._add_path(father, self.exchange_arc[exchange], length)

    @kernel
    def _add_path(self, father: int, arc: int, length: float) -> None:
        self.father[self.count] = father
        self.entering_arc[self.count] = arc
        self.length[self.count] = length
        self._offer(self.count, NONE)
        self.count += 1

    @kernel
    def _offer(self, path: int, last_made: int) -> None:
        """The paper's SMA: the cheapest exchange left into the path's unfixed part."""
        best = NEVER
        node = self.target if path == 0 else self.tail[self.entering_arc[path]]
        while node != self.source:
            best = min(best, self._exchange_after(node, last_made))
            node = self.tail[self.tree_arc[node]]
        if best != NEVER:
            self.next_exchange[path] = best
            self.heap.push(path, self.length[path] + self.reduced_cost[best])

    @kernel
    def _exchange_after(self, node: int, last_made: int) -> int:
        low = self.first_exchange[node]
        high = self.first_exchange[node + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.exchanges[middle] <= last_made:
                low = middle + 1
            else:
                high = middle
        return self.exchanges[low] if low < self.first_exchange[node + 1] else NEVER
