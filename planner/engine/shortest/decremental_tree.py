"""A shortest-path tree that is repaired when narrow arcs are removed."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.shortest.tree import SETTLED, UNSEEN, Tree
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.shortest.graph import PathProblem

INTACT: Final = 1
CUT_OFF: Final = 2


@native
class DecrementalTree:
    tree: Tree
    first_in: ReadInts
    arc_in: ReadInts
    tail_in: ReadInts
    cost_in: ReadFloats
    status: Labels  # by node
    target: int

    def __init__(self, problem: "PathProblem") -> None:
        incoming = problem.graph.incoming
        self.first_in, self.arc_in = incoming.first.data, incoming.arc.data
        self.tail_in, self.cost_in = incoming.other.data, incoming.cost.data  # type: ignore[assignment]
        self.tree = Tree(problem.graph.outgoing, problem.width)
        self.tree.restart(problem.source, problem.min_width)
        self.status, self.target = Labels(problem.graph.node_count, 0), problem.target

    def path(self, min_width: float) -> "list[int] | None":
        """The arcs of the shortest path, from the target back. `min_width` must never fall."""
        with nogil:
            self.tree.finish()
            self.tree.min_width = min_width
            self._repair()
        return self.tree.path(self.target)

    @kernel
    def _repair(self) -> None:
        self.status.clear()
        self.status.put(self.tree.root, INTACT)
        for i in range(self.tree.state.count):
            if self.tree.state.get(self.tree.state.touched[i]) == SETTLED:
                self._classify(self.tree.state.touched[i])
        for i in range(self.status.count):
            if self.status.get(self.status.touched[i]) == CUT_OFF:
                self._relabel(self.status.touched[i])

    @kernel
    def _classify(self, node: int) -> None:
        above = node
        while self.status.get(above) == 0 and self.tree.is_open(self.tree.parent_arc[above]):
            above = self.tree.parent[above]
        if self.status.get(above) == 0:
            self.status.put(above, CUT_OFF)
        while node != above:
            self.status.put(node, self.status.get(above))
            node = self.tree.parent[node]

    @kernel
    def _relabel(self, node: int) -> None:
        self.tree.state.put(node, UNSEEN)
        for i in range(self.first_in[node], self.first_in[node + 1]):
            tail = self.tail_in[i]
            if self.status.get(tail) == INTACT:
                self.tree.offer(
                    node, self.tree.distance[tail] + self.cost_in[i], tail, self.arc_in[i]
                )
