"""The quickest path problem: a path problem whose costs are delays and widths are bandwidths."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from planner.engine.shortest.graph import Arcs, PathProblem
from planner.engine.shortest.path_finder import PathFinder


class QuickestProblem:
    def __init__(self, problem: PathProblem, load: float, cost_factor: float = 1) -> None:
        """`load` over a bandwidth is a time, and a cost over `cost_factor` is a delay."""
        self.problem, self.load, self.cost_factor = problem, load, cost_factor
        self.finder = PathFinder(problem)

    @cached_property
    def levels(self) -> list[float]:
        """The distinct bandwidths, ascending."""
        widths: list[float] = np.unique(self.problem.width[self.problem.width > 0]).tolist()
        return widths

    def bandwidth(self, path: Arcs) -> float:
        return float(self.problem.width[list(path)].min(initial=np.inf))

    def time_of(self, cost: float, bandwidth: float) -> float:
        return cost / self.cost_factor + self.load / bandwidth

    def time(self, path: Arcs) -> float:
        return self.time_of(self.problem.cost(path), self.bandwidth(path))

    def quickest(self, paths: Iterable[Arcs]) -> Arcs | None:
        return min(paths, key=self.time, default=None)

    def paths_by_level(
        self, shortest: Callable[[float], Arcs | None], root: Arcs = ()
    ) -> Iterator[Arcs]:
        """The shortest path at the lowest level, and then at the level above each path found.

        If all begin with `root`, nothing is gained above its bandwidth.
        """
        level, end = 0, bisect_right(self.levels, self.bandwidth(root))
        while level < end and (path := shortest(self.levels[level])) is not None:
            yield path
            level = bisect_right(self.levels, self.bandwidth(path))
