"""Chen (1993), the survey's Algorithm 1: the K quickest paths that may have loops.

Arcs are put in order of falling bandwidth, and a path belongs to the last of them that it uses. It
is then a path to that arc, the arc, and a path on from it, each ranked by delay. The part before
keeps to earlier arcs, or a path that uses the arc twice would be found twice. An arc's first
candidate is sought only once the shortest way through it in the whole network is next in line.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator

import numpy as np

from planner.engine.arrays import FloatArray
from planner.engine.loading import load_kernels
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.ranking import Ranking
from planner.engine.shortest.graph import Arcs


def chen(cargo: QuickestProblem) -> Iterator[Arcs]:
    problem = cargo.problem
    # A width under which the earlier arcs are wider: the first has m, and the last 1.
    rank = np.zeros(len(problem.width))
    rank[np.argsort(problem.width, kind="stable")] = np.arange(1, len(rank) + 1)
    bound = _time_through(cargo)
    waiting = np.argsort(-bound)[np.isinf(bound).sum() :].tolist()
    candidates: list[tuple[float, int, Arcs, Iterator[Arcs]]] = []

    def advance(arc: int, paths: Iterator[Arcs]) -> None:
        if (path := next(paths, None)) is not None:
            heapq.heappush(candidates, (cargo.time(path), arc, path, paths))

    while waiting or candidates:
        if waiting and (not candidates or bound[waiting[-1]] < candidates[0][0]):
            advance(waiting[-1], _constrained(cargo, waiting.pop(), rank))
            continue
        _, arc, path, paths = heapq.heappop(candidates)
        yield path
        advance(arc, paths)


def _time_through(cargo: QuickestProblem) -> FloatArray:
    """By arc: no path that belongs to it is quicker."""
    problem, graph, finder = cargo.problem, cargo.problem.graph, cargo.finder
    finder.forward.restart(problem.source, problem.min_width)
    finder.backward.restart(problem.target, problem.min_width)
    cost = (
        finder.forward.labels()[0][graph.tail]
        + graph.cost
        + finder.backward.labels()[0][graph.head]
    )
    time: FloatArray = cost / cargo.cost_factor + cargo.load / problem.width
    return np.where(problem.width > 0, time, np.inf)


def _constrained(cargo: QuickestProblem, arc: int, rank: FloatArray) -> Iterator[Arcs]:
    """The paths that belong to `arc`, by delay: pairs of a j-th path before and a k-th after."""
    problem, graph = cargo.problem._replace(width=rank), cargo.problem.graph
    walks = load_kernels("planner.engine.shortest").LazyDeviations
    before: Ranking = walks(problem._replace(target=graph.tail[arc], min_width=rank[arc] + 1), True)
    if not before.extend(1):
        return
    after: Ranking = walks(problem._replace(source=graph.head[arc], min_width=rank[arc]), True)
    pairs: list[tuple[float, int, int, int]] = []

    def offer(j: int, k: int) -> None:
        if before.extend(j + 1) > j and after.extend(k + 1) > k:
            heapq.heappush(pairs, (before.cost(j) + after.cost(k), j + k, j, k))

    offer(0, 0)
    while pairs:
        _, _, j, k = heapq.heappop(pairs)
        yield (*before.arcs(j), arc, *after.arcs(k))
        offer(j, k + 1)
        if k == 0:
            offer(j + 1, 0)
