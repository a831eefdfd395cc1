"""The quickest route for each sequence of lines, without listing the paths that merely repeat one.

A best-first search over the starts of paths. One is dropped if another reaches the same node on the
same lines with no more delay, no less bandwidth, and no place called at that it lacks. The bound on
the time still to come is the shortest delay to the target within each of a few ranges of levels.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.cargo.delay_bandwidth_model import Progress, RouteNetwork
from planner.engine.arrays import Array, FloatArray
from planner.engine.loading import load_kernels
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs

LEVEL_RANGES = 24


class _Label(NamedTuple):
    path: Arcs
    delay: float
    bandwidth: float
    progress: Progress

    def beats(self, other: _Label) -> bool:
        has_more_places = self.progress.places & ~other.progress.places
        return (
            self.delay <= other.delay and self.bandwidth >= other.bandwidth and not has_more_places
        )


class _Branch(NamedTuple):
    """A label's arcs that are still to be tried, the most promising first."""

    label: _Label
    arcs: Iterator[tuple[float, int]]


class RouteSearch:
    def __init__(self, network: RouteNetwork, cargo: QuickestProblem) -> None:
        self._network, self._problem, self._load = network, cargo.problem, cargo.load
        self._widest, self._delay_to_go = _bounds(cargo)
        self._queue: list[tuple[float, int, int, _Branch]] = []
        self._serial = count(0, -1)  # of equal bounds, the newest is nearest to the target
        self.examined = 0

    def routes(self, most_examined: int) -> Iterator[Arcs]:
        """By rising time, each with other lines than all before it."""
        graph, width = self._problem.graph, self._problem.width
        kept: dict[tuple[int, tuple[int, ...]], list[_Label]] = defaultdict(list)
        self._branch(_Label((), 0, math.inf, self._network.at_origin), self._problem.source)
        while self._queue and self.examined < most_examined:
            _, _, arc, branch = heapq.heappop(self._queue)
            self._offer(branch)
            before, node = branch.label, graph.head.item(arc)
            if (progress := self._network.after(before.progress, arc)) is None:
                continue
            delay, bandwidth = before.delay + graph.cost.item(arc), width.item(arc)
            label = _Label((*before.path, arc), delay, min(before.bandwidth, bandwidth), progress)
            others = kept[node, progress.lines]
            if node == self._problem.target and not others:
                others.append(label)
                yield label.path
            elif node != self._problem.target and not any(one.beats(label) for one in others):
                others.append(label)
                self._branch(label, node)

    def _branch(self, label: _Label, node: int) -> None:
        self.examined += 1
        out = self._problem.graph.outgoing
        own = slice(out.first[node], out.first[node + 1])
        width = self._problem.width[out.arc[own]]
        usable = np.flatnonzero(width >= self._problem.min_width) + own.start
        bandwidth = np.minimum(self._problem.width[out.arc[usable]], label.bandwidth)
        to_go = self._delay_to_go[out.other[usable]]
        to_go += self._load / np.minimum(bandwidth[:, None], self._widest)
        bound = label.delay + out.cost[usable] + to_go.min(axis=1, initial=math.inf)
        order = np.argsort(bound, kind="stable")[: np.isfinite(bound).sum()]
        arcs = zip(bound[order].tolist(), out.arc[usable[order]].tolist(), strict=True)
        self._offer(_Branch(label, arcs))

    def _offer(self, branch: _Branch) -> None:
        if found := next(branch.arcs, None):
            heapq.heappush(self._queue, (found[0], next(self._serial), found[1], branch))


def _bounds(cargo: QuickestProblem) -> tuple[Array, FloatArray]:
    """Each range's widest level, and [node, range]: the delay to the target at its narrowest."""
    problem, tree = cargo.problem, cargo.finder.backward
    widest = load_kernels("planner.engine.shortest").BottleneckSearch(problem).width()
    levels = np.array([level for level in cargo.levels if problem.min_width <= level <= widest])
    ranges = np.array_split(levels, min(len(levels), LEVEL_RANGES if cargo.load else 1) or 1)
    delays = np.full((problem.graph.node_count, len(ranges)), math.inf)
    for column, own in enumerate(ranges if len(levels) else ()):
        tree.restart(problem.target, own[0])
        delays[:, column] = tree.labels()[0]
    return np.array([own.max(initial=0) or math.inf for own in ranges]), delays
