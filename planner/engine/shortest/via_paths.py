"""Via paths: the shortest path through each arc, from two shortest-path trees."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import FloatArray, IntArray
from planner.engine.shortest.graph import Arcs, PathProblem
from planner.engine.shortest.path_finder import PathFinder


class _Tree(NamedTuple):
    arc: IntArray  # by node: towards the root, or -1
    parent: IntArray  # by node; itself where it has no arc

    def sums(self, by_arc: FloatArray) -> FloatArray:
        """By node, along its way to the root. Each round doubles the part that is summed."""
        total, above = np.where(self.arc >= 0, by_arc[self.arc], 0), self.parent
        while (above != above[above]).any():
            total, above = total + total[above], above[above]
        return total

    def path(self, node: int) -> list[int]:
        arcs = []
        while (arc := self.arc.item(node)) >= 0:
            arcs.append(arc)
            node = self.parent.item(node)
        return arcs


class ViaPaths:
    """`arcs` has one arc for each distinct via path, shortest path first."""

    def __init__(self, problem: PathProblem) -> None:
        self.problem, graph, finder = problem, problem.graph, PathFinder(problem)
        finder.forward.restart(problem.source, problem.min_width)
        finder.backward.restart(problem.target, problem.min_width)
        (before, into), (after, onward) = finder.forward.labels(), finder.backward.labels()
        nodes = np.arange(graph.node_count, dtype=np.int32)
        self._forward = _Tree(into, np.where(into >= 0, graph.tail[into], nodes))
        self._backward = _Tree(onward, np.where(onward >= 0, graph.head[onward], nodes))
        length = before[graph.tail] + graph.cost + after[graph.head]
        is_open = np.isfinite(length) & (problem.width >= problem.min_width)
        # An arc of the forward tree gives the same path as the next arc that is not in it.
        arcs = np.flatnonzero(is_open & (into[graph.head] != np.arange(len(length))))
        self.arcs = arcs[np.argsort(length[arcs], kind="stable")]

    def sums(self, by_arc: FloatArray) -> FloatArray:
        """For each of `arcs`, the sum of these values along its path."""
        tail, head = self.problem.graph.tail[self.arcs], self.problem.graph.head[self.arcs]
        return (
            self._forward.sums(by_arc)[tail] + by_arc[self.arcs] + self._backward.sums(by_arc)[head]
        )

    def loopless_path(self, index: int) -> Arcs | None:
        arc, graph = int(self.arcs[index]), self.problem.graph
        before, after = self._forward.path(graph.tail[arc]), self._backward.path(graph.head[arc])
        path = (*reversed(before), arc, *after)
        return path if len(set(self.problem.nodes(path))) > len(path) else None
