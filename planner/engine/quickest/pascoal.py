"""Pascoal, Captivo and Clímaco (2005), for undirected networks: the survey's Algorithm 3.

It is Katoh's partition, with the quickest path of a range taken from the shortest at each level.
Time O(Kr(m + n log n)).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from planner.engine.quickest.problem import QuickestProblem
from planner.engine.quickest.rosen import rosen
from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.katoh import DeviationRange, rank_by_ranges, shortest_in


def pascoal(cargo: QuickestProblem) -> Iterator[Arcs]:
    def quickest_in(span: DeviationRange) -> Arcs | None:
        """Procedure 2."""
        shortest = partial(shortest_in, cargo.finder, span)
        return cargo.quickest(cargo.paths_by_level(shortest, span.path[: span.start]))

    return rank_by_ranges(rosen(cargo), quickest_in, cargo.time)
