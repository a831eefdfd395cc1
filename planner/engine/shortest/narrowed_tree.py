"""A shortest-path tree that is repaired, not grown anew, when narrow arcs are taken away."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.shortest.tree import SETTLED, UNSEEN, Tree
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.shortest.graph import Problem

INTACT: Final = 1
CUT_OFF: Final = 2


@native
class NarrowedTree:
    tree: Tree
    first_in: ReadInts
    arc_in: ReadInts
    tail_in: ReadInts
    cost_in: ReadFloats
    fate: Labels  # by node
    target: int

    def __init__(self, problem: "Problem") -> None:
        incoming = problem.graph.incoming
        self.first_in, self.arc_in = incoming.first.data, incoming.arc.data
        self.tail_in, self.cost_in = incoming.other.data, incoming.cost.data  # type: ignore[assignment]
        self.tree = Tree(problem.graph.outgoing, problem.width)
        self.tree.plant(problem.source, problem.min_width)
        self.fate, self.target = Labels(problem.graph.node_count, 0), problem.target

    def path(self, min_width: float) -> "list[int] | None":
        """The arcs of the shortest path, from the target back. `min_width` must never fall."""
        with nogil:
            self.tree.finish()
            self.tree.min_width = min_width
            self._repair()
        return self.tree.path(self.target)

    @kernel
    def _repair(self) -> None:
        self.fate.clear()
        self.fate.put(self.tree.root, INTACT)
        for i in range(self.tree.state.count):
            if self.tree.state.get(self.tree.state.touched[i]) == SETTLED:
                self._judge(self.tree.state.touched[i])
        for i in range(self.fate.count):
            if self.fate.get(self.fate.touched[i]) == CUT_OFF:
                self._relabel(self.fate.touched[i])

    @kernel
    def _judge(self, node: int) -> None:
        above = node
        while self.fate.get(above) == 0 and self.tree.is_open(self.tree.parent_arc[above]):
            above = self.tree.parent[above]
        if self.fate.get(above) == 0:
            self.fate.put(above, CUT_OFF)
        while node != above:
            self.fate.put(node, self.fate.get(above))
            node = self.tree.parent[node]

    @kernel
    def _relabel(self, node: int) -> None:
        self.tree.state.put(node, UNSEEN)
        for i in range(self.first_in[node], self.first_in[node + 1]):
            tail = self.tail_in[i]
            if self.fate.get(tail) == INTACT:
                self.tree.offer(
                    node, self.tree.distance[tail] + self.cost_in[i], tail, self.arc_in[i]
                )
