"""The survey's variant of Chen's method, its Algorithm 5: one candidate for each level.

A level's ranking advances only when its candidate is taken. The worst case is Chen's.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator

from planner.engine.quickest.chen_loopless import RankShortest
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs


def chen_lazy(cargo: QuickestProblem, rank: RankShortest) -> Iterator[Arcs]:
    rankings = [rank(cargo.finder, width) for width in cargo.levels]
    candidates: list[tuple[float, int, Arcs]] = []
    listed: set[Arcs] = set()

    def advance(level: int) -> None:
        if (path := next(rankings[level], None)) is not None:
            heapq.heappush(candidates, (cargo.time(path), level, path))

    for level in range(len(rankings)):
        advance(level)
    while candidates:
        _, level, path = heapq.heappop(candidates)
        if path not in listed:  # a path is in every level up to its own
            listed.add(path)
            yield path
        advance(level)
