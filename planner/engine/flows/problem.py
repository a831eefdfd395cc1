"""A flow problem, and a flow as amounts on paths."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from planner.engine.arrays import FloatArray
from planner.engine.loading import load_kernels
from planner.engine.shortest.graph import Arcs, Graph

if TYPE_CHECKING:
    from planner.engine.flows.residual import Residual

ROUNDING = 1e-12  # of a total; less than this is what floating-point sums leave over


class PathFlow(NamedTuple):
    arcs: Arcs
    amount: float


class FlowProblem(NamedTuple):
    graph: Graph
    source: int
    sink: int
    capacity: FloatArray  # by arc; it may be infinite

    def residual(self) -> Residual:
        edges: Residual = load_kernels(__package__).Residual(self.graph, self.capacity)
        return edges

    def paths_of(self, edges: Residual) -> list[PathFlow]:
        """Decompose a flow into loopless paths. Flow that only goes round a cycle is left out."""
        left = edges.flows()
        used = list(left)
        head = dict(zip(left, self.graph.head[used].tolist(), strict=True))
        leaving = defaultdict(list)
        for arc, tail in zip(left, self.graph.tail[used].tolist(), strict=True):
            leaving[tail].append(arc)
        paths = []
        while walk := self._walk(leaving, left, head):
            arcs, is_path = walk
            amount = min(left[arc] for arc in arcs)
            for arc in arcs:
                left[arc] -= amount
            if is_path:
                paths.append(PathFlow(tuple(arcs), amount))
        least = ROUNDING * sum(path.amount for path in paths)
        return [path for path in paths if path.amount > least]

    def _walk(
        self, leaving: dict[int, list[int]], left: dict[int, float], head: dict[int, int]
    ) -> tuple[list[int], bool] | None:
        """Follow flow from the source. Gives a path, or else a cycle or a dead end to remove."""
        node, arcs, reached = self.source, list[int](), dict[int, int]()
        while node != self.sink:
            if node in reached:
                return arcs[reached[node] :], False
            reached[node], choices = len(arcs), leaving[node]
            while choices and left[choices[-1]] <= 0:
                choices.pop()
            if not choices:
                return (arcs, False) if arcs else None
            arcs.append(choices[-1])
            node = head[choices[-1]]
        return arcs, True
