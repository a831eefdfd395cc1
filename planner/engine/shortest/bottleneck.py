"""The width of the widest path, by Dijkstra's algorithm on the narrowest arc so far."""

from typing import TYPE_CHECKING

from planner.engine.native import INFINITY, kernel, native, nogil
from planner.engine.shortest.tree import SETTLED, Tree

if TYPE_CHECKING:
    from planner.engine.shortest.graph import PathProblem


@native
class BottleneckSearch:
    tree: Tree  # its distances are widths, negated
    target: int

    def __init__(self, problem: "PathProblem") -> None:
        self.tree = Tree(problem.graph.outgoing, problem.width)
        self.tree.restart(problem.source, problem.min_width)
        self.tree.distance[self.tree.root] = -INFINITY
        self.target = problem.target

    def width(self) -> float:
        """0 if there is no path."""
        with nogil:
            while self.tree.queue.size > 0 and self.tree.state.get(self.target) != SETTLED:
                self._settle(self.tree.queue.pop())
        is_reached = self.tree.state.get(self.target) == SETTLED
        return -self.tree.distance[self.target] if is_reached else 0

    @kernel
    def _settle(self, node: int) -> None:
        self.tree.state.put(node, SETTLED)
        for i in range(self.tree.first[node], self.tree.first[node + 1]):
            arc = self.tree.arc[i]
            narrowest = max(self.tree.distance[node], -self.tree.width[arc])
            self.tree.offer(self.tree.other[i], narrowest, node, arc)
