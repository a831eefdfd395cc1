"""The repeated shortest-path runs of the ranking algorithms."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from planner.engine.loading import load_kernels
from planner.engine.shortest.graph import Arcs, PathProblem

if TYPE_CHECKING:
    from planner.engine.shortest.tree import Tree


class PathFinder:
    """Scratch space for one thread. It keeps nothing between calls, so rankings may share it."""

    def __init__(self, problem: PathProblem) -> None:
        self.problem = problem

    @cached_property
    def forward(self) -> Tree:
        return self._tree(self.problem.graph.outgoing)

    @cached_property
    def backward(self) -> Tree:
        return self._tree(self.problem.graph.incoming)

    def _tree(self, side: object) -> Tree:
        tree: Tree = load_kernels(__package__).Tree(side, self.problem.width)
        return tree

    def completion(self, root: Arcs, banned: Iterable[int], min_width: float) -> Arcs | None:
        """The shortest loopless path that begins with `root` and then takes no banned arc."""
        *passed, last = self.problem.nodes(root)
        self.forward.restart(last, min_width, passed, banned)
        rest = self.forward.path(self.problem.target)
        return None if rest is None else (*root, *reversed(rest))
