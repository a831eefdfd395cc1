"""Katoh, Ibaraki and Mine (1982), for undirected networks: three candidates for each path found.

The best path that deviates from a given one within a range of its arcs comes from two
shortest-path trees, one from each end.
Time O(K (m + n log n)).
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.path_finder import PathFinder


class DeviationRange(NamedTuple):
    """The paths that first differ from `path` at an index from `start` to before `end`."""

    path: Arcs
    start: int
    end: int
    banned: Arcs  # at `start`

    def deviation(self, other: Arcs) -> int:
        pairs = enumerate(zip(self.path[: self.end], other, strict=False))
        return next((at for at, (mine, theirs) in pairs if mine != theirs), self.end)


def katoh(finder: PathFinder, min_width: float) -> Iterator[Arcs]:
    def shortest(span: DeviationRange) -> Arcs | None:
        return shortest_in(finder, span, min_width)

    return rank_by_ranges(finder.completion((), (), min_width), shortest, finder.problem.cost)


def rank_by_ranges(
    first: Arcs | None,
    best: Callable[[DeviationRange], Arcs | None],
    value: Callable[[Arcs], float],
) -> Iterator[Arcs]:
    """The partition holds for any objective, given the best path of all and that of a range."""
    if first is None:
        return
    yield first
    candidates: list[tuple[float, int, Arcs, DeviationRange]] = []
    serial = count()

    def spawn(span: DeviationRange) -> None:
        if span.start < span.end and (path := best(span)) is not None:
            heapq.heappush(candidates, (value(path), next(serial), path, span))

    spawn(DeviationRange(first, 0, len(first), ()))
    while candidates:
        _, _, path, span = heapq.heappop(candidates)
        yield path
        at = span.deviation(path)
        banned = (*span.banned, path[at]) if at == span.start else (path[at],)
        spawn(span._replace(end=at))
        spawn(span._replace(start=at, banned=banned))
        spawn(DeviationRange(path, at + 1, len(path), ()))


def shortest_in(finder: PathFinder, span: DeviationRange, min_width: float) -> Arcs | None:
    """The shortest path of a range, whether or not the range's own path is shortest."""
    root = span.path[: span.start]
    shortest = finder.completion(root, span.banned, min_width)
    if shortest is None or span.deviation(shortest) < span.end:
        return shortest
    crossing = _best_crossing(finder, span._replace(path=shortest), min_width)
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
    return finder.completion(root, (*span.banned, shortest[leaves_at]), min_width)


def _best_crossing(
    finder: PathFinder, span: DeviationRange, min_width: float
) -> tuple[int, int] | None:
    """The arc that best joins the two trees, and the index at which its way leaves the path.

    `finder.forward` is the tree from the range's start, and contains the range's path.
    """
    problem, graph = finder.problem, finder.problem.graph
    nodes = problem.nodes(span.path)
    from_start, _ = finder.forward.labels()
    finder.backward.restart(problem.target, min_width, nodes[: span.start + 1])
    to_target, _ = finder.backward.labels()
    leaves_at = np.full(graph.node_count, -1, dtype=np.int32)  # ξ in the paper
    leaves_at[nodes] = np.arange(len(nodes))
    finder.forward.inherit(leaves_at.data)
    at = leaves_at[graph.tail]
    crosses = (at < span.end) & (at < leaves_at[graph.head]) & (problem.width >= min_width)
    crosses[[*span.path, *span.banned]] = False
    arcs = np.flatnonzero(crosses)
    lengths = from_start[graph.tail[arcs]] + graph.cost[arcs] + to_target[graph.head[arcs]]
    if not np.isfinite(lengths).any():
        return None
    best = int(arcs[lengths.argmin()])
    return best, int(at[best])
