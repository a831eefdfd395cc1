"""Yen (1971): each path found spawns one candidate for each node at which a path can leave it.

Time O(K n (m + n log n)). With Lawler's rule, a path spawns only from its own deviation on.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from itertools import count

from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.path_finder import PathFinder


def yen(finder: PathFinder, min_width: float) -> Iterator[Arcs]:
    def shortest(root: Arcs, banned: Arcs) -> Arcs | None:
        return finder.completion(root, banned, min_width)

    return rank_by_deviations(shortest, finder.problem.cost)


def rank_by_deviations(
    best: Callable[[Arcs, Arcs], Arcs | None], value: Callable[[Arcs], float]
) -> Iterator[Arcs]:
    """Yen's partition holds for any objective, given the best path with a root and banned arcs."""
    candidates: list[tuple[float, int, Arcs, int, Arcs]] = []
    serial = count()

    def spawn(root: Arcs, banned: Arcs) -> None:
        if (path := best(root, banned)) is not None:
            heapq.heappush(candidates, (value(path), next(serial), path, len(root), banned))

    spawn((), ())
    while candidates:
        _, _, path, deviation, banned = heapq.heappop(candidates)
        yield path
        for at in range(deviation, len(path)):
            spawn(path[:at], (*banned, path[at]) if at == deviation else (path[at],))
