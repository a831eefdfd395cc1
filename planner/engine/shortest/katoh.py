"""Katoh, Ibaraki and Mine (1982), for undirected networks: three candidates for each path found.

The best path that leaves a given one anywhere in a stretch comes from two trees, one from each end.
Time O(K (m + n log n)).
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.engine.shortest.finder import Finder
from planner.engine.shortest.graph import Arcs


class Stretch(NamedTuple):
    """The paths that first differ from `path` at an index from `start` to before `end`."""

    path: Arcs
    start: int
    end: int
    banned: Arcs  # at `start`

    def deviation(self, other: Arcs) -> int:
        pairs = enumerate(zip(self.path[: self.end], other, strict=False))
        return next((at for at, (mine, theirs) in pairs if mine != theirs), self.end)


def katoh(finder: Finder, min_width: float) -> Iterator[Arcs]:
    def shortest(stretch: Stretch) -> Arcs | None:
        return shortest_in(finder, stretch, min_width)

    return rank_by_stretches(finder.completion((), (), min_width), shortest, finder.problem.cost)


def rank_by_stretches(
    first: Arcs | None, best: Callable[[Stretch], Arcs | None], value: Callable[[Arcs], float]
) -> Iterator[Arcs]:
    """The partition holds for any objective, given the best path of all and that of a stretch."""
    if first is None:
        return
    yield first
    candidates: list[tuple[float, int, Arcs, Stretch]] = []
    serial = count()

    def spawn(stretch: Stretch) -> None:
        if stretch.start < stretch.end and (path := best(stretch)) is not None:
            heapq.heappush(candidates, (value(path), next(serial), path, stretch))

    spawn(Stretch(first, 0, len(first), ()))
    while candidates:
        _, _, path, stretch = heapq.heappop(candidates)
        yield path
        at = stretch.deviation(path)
        banned = (*stretch.banned, path[at]) if at == stretch.start else (path[at],)
        spawn(stretch._replace(end=at))
        spawn(stretch._replace(start=at, banned=banned))
        spawn(Stretch(path, at + 1, len(path), ()))


def shortest_in(finder: Finder, stretch: Stretch, min_width: float) -> Arcs | None:
    """The shortest path of a stretch, whether or not the stretch's own path is shortest."""
    root = stretch.path[: stretch.start]
    shortest = finder.completion(root, stretch.banned, min_width)
    if shortest is None or stretch.deviation(shortest) < stretch.end:
        return shortest
    crossing = _best_crossing(finder, stretch._replace(path=shortest), min_width)
    if crossing is None:
        return None
    arc, leaves_at = crossing
    graph = finder.problem.graph
    before, after = finder.forward.path(graph.tail[arc]), finder.backward.path(graph.head[arc])
    assert before is not None and after is not None
    path = (*root, *reversed(before), arc, *after)
    if len(set(finder.problem.nodes(path))) > len(path):
        return path
    # Under ties or zero costs the two trees can disagree, and their join has a loop. Its length is
    # still right, and is that of the shortest path without the arc where it leaves.
    return finder.completion(root, (*stretch.banned, shortest[leaves_at]), min_width)


def _best_crossing(finder: Finder, stretch: Stretch, min_width: float) -> tuple[int, int] | None:
    """The arc that best joins the two trees, and the index at which its way leaves the path.

    `finder.forward` is the tree from the stretch's start, and holds the stretch's path.
    """
    problem, graph = finder.problem, finder.problem.graph
    nodes = problem.nodes(stretch.path)
    from_start, _ = finder.forward.whole()
    finder.backward.plant(problem.target, min_width, nodes[: stretch.start + 1])
    to_target, _ = finder.backward.whole()
    leaves_at = np.full(graph.node_count, -1, dtype=np.int32)  # ξ in the paper
    leaves_at[nodes] = np.arange(len(nodes))
    finder.forward.inherit(leaves_at.data)
    at = leaves_at[graph.tail]
    crosses = (at < stretch.end) & (at < leaves_at[graph.head]) & (problem.width >= min_width)
    crosses[[*stretch.path, *stretch.banned]] = False
    arcs = np.flatnonzero(crosses)
    lengths = from_start[graph.tail[arcs]] + graph.cost[arcs] + to_target[graph.head[arcs]]
    if not np.isfinite(lengths).any():
        return None
    best = int(arcs[lengths.argmin()])
    return best, int(at[best])
