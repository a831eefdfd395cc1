"""A directed graph with costs, as plain arrays."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from planner.engine.arrays import FloatArray, IntArray, group_by
from planner.engine.loading import load_kernels

Arcs: TypeAlias = tuple[int, ...]  # a path


class Adjacency(NamedTuple):
    """The outgoing or the incoming arcs of each node, in compressed sparse rows."""

    first: IntArray
    arc: IntArray
    other: IntArray  # the node at the arc's far end
    cost: FloatArray


@dataclass(frozen=True, eq=False)
class Graph:
    node_count: int
    tail: IntArray  # by arc
    head: IntArray
    cost: FloatArray

    @cached_property
    def outgoing(self) -> Adjacency:
        first, arcs = group_by(self.tail, self.node_count)
        return Adjacency(first, arcs, self.head[arcs], self.cost[arcs])

    @cached_property
    def incoming(self) -> Adjacency:
        first, arcs = group_by(self.head, self.node_count)
        return Adjacency(first, arcs, self.tail[arcs], self.cost[arcs])

    @cached_property
    def topological_order(self) -> IntArray:
        """It has every node only if the graph is acyclic. Self-loops are ignored."""
        order: IntArray = load_kernels(__package__).TopologicalSort(self).order()
        return order

    @property
    def is_acyclic(self) -> bool:
        return len(self.topological_order) == self.node_count

    @cached_property
    def has_negative_cost(self) -> bool:
        return bool((self.cost < 0).any())

    def cycle(self) -> list[int]:
        """The nodes of one cycle, with the first again at the end. The graph must have a cycle."""
        is_left = np.ones(self.node_count, dtype=bool)
        is_left[self.topological_order] = False
        # Each node that the order leaves out has an arc from another such node.
        first, _, tails, _ = self.incoming
        node, walk = int(is_left.argmax()), dict[int, int]()
        while node not in walk:
            walk[node] = len(walk)
            before = tails[first[node] : first[node + 1]]
            node = int(before[is_left[before] & (before != node)][0])
        return [node, *reversed([*walk][walk[node] :])]

    @cached_property
    def no_widths(self) -> FloatArray:
        return np.zeros(len(self.tail))


class PathProblem(NamedTuple):
    """Paths from `source` to `target` over the arcs whose width is at least `min_width`."""

    graph: Graph
    source: int
    target: int
    width: FloatArray  # by arc
    min_width: float = 0.0

    def cost(self, arcs: Arcs) -> float:
        return sum(self.graph.cost[list(arcs)].tolist(), 0.0)

    def nodes(self, arcs: Arcs) -> list[int]:
        return [self.source, *self.graph.head[list(arcs)].tolist()]

    def without_loops(self, walk: Arcs) -> Arcs:
        """The walk with everything between two visits of a node removed."""
        nodes = self.nodes(walk)
        last_visit = {node: at for at, node in enumerate(nodes)}
        kept, at = [], last_visit[self.source]
        while at < len(walk):
            kept.append(walk[at])
            at = last_visit[nodes[at + 1]]
        return tuple(kept)
