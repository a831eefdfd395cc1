"""Dijkstra that, of two equally short paths, keeps the wider."""

from typing import TYPE_CHECKING

from planner.engine.native import INFINITY, Floats, kernel, native, nogil
from planner.engine.shortest.tree import QUEUED, SETTLED, Tree
from planner.engine.structures.buffers import new_floats

if TYPE_CHECKING:
    from planner.engine.shortest.graph import PathProblem


@native
class WidestTree:
    tree: Tree
    narrowest: Floats  # by node: on its path
    source: int
    target: int

    def __init__(self, problem: "PathProblem") -> None:
        self.tree = Tree(problem.graph.outgoing, problem.width)
        self.narrowest = new_floats(problem.graph.node_count)
        self.source, self.target = problem.source, problem.target

    def path(self, min_width: float) -> "list[int] | None":
        """The arcs of the widest shortest path, from the target back."""
        self.tree.restart(self.source, min_width)
        self.narrowest[self.source] = INFINITY
        with nogil:
            # Over arcs of no length, the target can still get wider after it is settled.
            while self.tree.queue.size > 0 and not (
                self.tree.state.get(self.target) == SETTLED
                and self.tree.queue.keys[1] > self.tree.distance[self.target]
            ):
                self._settle(self.tree.queue.pop())
        return self.tree.path(self.target)

    @kernel
    def _settle(self, node: int) -> None:
        self.tree.state.put(node, SETTLED)
        for i in range(self.tree.first[node], self.tree.first[node + 1]):
            head = self.tree.other[i]
            arc = self.tree.arc[i]
            distance = self.tree.distance[node] + self.tree.cost[i]
            width = min(self.narrowest[node], self.tree.width[arc])
            if self.tree.is_open(arc) and self._is_better(head, distance, width):
                self.narrowest[head] = width
                self.tree.label(head, distance, node, arc)

    @kernel
    def _is_better(self, node: int, distance: float, width: float) -> bool:
        if self.tree.state.get(node) < QUEUED or distance < self.tree.distance[node]:
            return True
        return distance == self.tree.distance[node] and width > self.narrowest[node]
