"""Boffey et al. (2002): Rosen's sequence of levels, with one tree kept from each to the next.

Only the nodes below an arc that is now too narrow are labelled again. Time O(r(m + n log n)).
"""

from __future__ import annotations

from planner.engine.loading import load_kernels
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs


def boffey(cargo: QuickestProblem) -> Arcs | None:
    tree = load_kernels("planner.engine.shortest").DecrementalTree(cargo.problem)
    paths = cargo.paths_by_level(lambda width: tuple(reversed(tree.path(width) or ())) or None)
    return cargo.quickest(paths)
