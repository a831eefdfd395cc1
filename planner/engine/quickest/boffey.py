"""Boffey et al. (2002): Rosen's sequence of levels, with one tree kept from each to the next.

Only the nodes that hung from an arc now too narrow are labelled again. Time O(r(m + n log n)).
"""

from __future__ import annotations

from planner.engine.loading import load_kernels
from planner.engine.quickest.cargo import Cargo
from planner.engine.shortest.graph import Arcs


def boffey(cargo: Cargo) -> Arcs | None:
    tree = load_kernels("planner.engine.shortest").NarrowedTree(cargo.problem)
    paths = cargo.ever_wider(lambda width: tuple(reversed(tree.path(width) or ())) or None)
    return cargo.quickest(paths)
