"""Martins and Santos (1997): the quickest path is among those best on both delay and bandwidth.

Taking the widest of the shortest paths at each level finds exactly those. Time O(r(m + n log n)).
"""

from __future__ import annotations

from collections.abc import Iterator

from planner.engine.loading import load_kernels
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs


def non_dominated(cargo: QuickestProblem) -> Iterator[Arcs]:
    """By rising delay and bandwidth."""
    tree = load_kernels("planner.engine.shortest").WidestTree(cargo.problem)
    return cargo.paths_by_level(lambda width: tuple(reversed(tree.path(width) or ())) or None)


def martins_santos(cargo: QuickestProblem) -> Arcs | None:
    return cargo.quickest(non_dominated(cargo))
