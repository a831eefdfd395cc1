"""Rosen, Sun and Xue (1991): a shortest path at each level that the path before does not settle.

The quickest path takes O(r(m + n log n)). Their ranking is Yen's partition with that search for
each deviation, in O(Krn(m + n log n)).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.yen import rank_by_deviations


def rosen(cargo: QuickestProblem, root: Arcs = (), banned: Arcs = ()) -> Arcs | None:
    """The survey's Procedure 1: the quickest loopless path that begins with `root`."""
    return cargo.quickest(
        cargo.paths_by_level(partial(cargo.finder.completion, root, banned), root)
    )


def rosen_ranking(cargo: QuickestProblem) -> Iterator[Arcs]:
    """The survey's Algorithm 2."""
    return rank_by_deviations(partial(rosen, cargo), cargo.time)
