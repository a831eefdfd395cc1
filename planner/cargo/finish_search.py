"""The route that really finishes first for each sequence of lines, over all points of change.

A best-first search over the starts of paths, each loaded on the real departures. One is dropped if
another reaches the same node on the same lines with no less cargo by every time, no more legs, and
no place called at that it lacks. Bounds come from the most that can still be carried to the target,
and from the least time to it without waits.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.cargo.delay_bandwidth_model import Progress
from planner.cargo.route_loading import ROUNDING, Batch, RouteLoader
from planner.engine.arrays import Array, FloatArray
from planner.engine.shortest.graph import Arcs, Graph, PathProblem
from planner.engine.shortest.path_finder import PathFinder

_STAY = -1  # in place of an arc: the label itself is next
_Step = tuple[float, float, int]  # bounds on minus what is delivered and on the finish; an arc


class _Label(NamedTuple):
    path: Arcs
    node: int
    batches: list[Batch]
    progress: Progress

    def beats(self, other: _Label) -> bool:
        if self.progress.places & ~other.progress.places or len(self.path) > len(other.path):
            return False
        lead, at = 0.0, 0
        for time, load in other.batches:
            while at < len(self.batches) and self.batches[at][0] <= time:
                lead, at = lead + self.batches[at][1], at + 1
            if (lead := lead - load) < -ROUNDING * load:
                return False
        return True


class FinishSearch:
    def __init__(self, loader: RouteLoader, amount: float) -> None:
        self._loader, self._network, self._amount = loader, loader.network, amount
        problem, rides = self._network.problem, self._network.rides
        self._seconds = problem.graph.cost.astype(float)  # by arc: the least that it takes
        self._seconds[: len(rides.start)] = rides.least_seconds + loader.handling
        self._room = np.full(len(self._seconds), math.inf)  # by arc: the most that it carries
        self._room[: len(rides.start)] = rides.capacity * rides.departures
        self._room[problem.width < 0] = 0
        self._room_to_go = _widest_to_target(problem, self._room)
        self._seconds_to_go = _shortest_to_target(problem, self._seconds)
        # Amounts are compared in whole steps, so that rounding breaks no tie.
        self._step = ROUNDING * (min(amount, self._room_to_go[problem.source]) or 1)
        self._queue: list[tuple[float, float, int, int, int, _Label, Iterator[_Step]]] = []
        self._serial = count(0, -1)  # of equal bounds, the newest is nearest to the target
        self.is_cut_short = False

    def routes(self, most_examined: int) -> Iterator[Arcs]:
        """Those that deliver anything: the most first, then by finish, each with other lines."""
        problem, examined = self._network.problem, 0
        kept: dict[tuple[int, tuple[int, ...]], list[_Label]] = defaultdict(list)
        self._branch(_Label((), problem.source, [(0, self._amount)], self._network.at_origin))
        while self._queue and examined < most_examined:
            *_, arc, label, steps = heapq.heappop(self._queue)
            self._offer(label, steps)
            if arc != _STAY:
                examined += 1
                self._extend(label, arc)
                continue
            others = kept[label.node, label.progress.lines]
            if label.node == problem.target and not others:
                others.append(label)
                yield label.path
            elif label.node != problem.target and not any(one.beats(label) for one in others):
                others.append(label)
                self._branch(label)
        self.is_cut_short = bool(self._queue)

    def _extend(self, before: _Label, arc: int) -> None:
        progress = self._network.after(before.progress, arc)
        if progress and (batches := self._loader.after(before.batches, arc)):
            node = self._network.problem.graph.head.item(arc)
            label = _Label((*before.path, arc), node, batches, progress)
            room, seconds = self._room_to_go[[node]], self._seconds_to_go[[node]]
            self._offer(label, self._steps(label, np.array([_STAY]), room, seconds))

    def _branch(self, label: _Label) -> None:
        out = self._network.problem.graph.outgoing
        own = slice(out.first[label.node], out.first[label.node + 1])
        arcs, heads = np.asarray(out.arc[own]), out.other[own]
        room = np.minimum(self._room[arcs], self._room_to_go[heads])
        seconds = self._seconds[arcs] + self._seconds_to_go[heads]
        self._offer(label, self._steps(label, arcs[room > 0], room[room > 0], seconds[room > 0]))

    def _steps(self, label: _Label, arcs: Array, room: Array, seconds: Array) -> Iterator[_Step]:
        """The most promising first. Cargo cannot go on before it has reached the label's node."""
        times, loads = np.array(label.batches).T
        reached = np.rint(loads.cumsum() / self._step)
        most = np.minimum(np.rint(room / self._step), reached[-1])
        finish = times[reached.searchsorted(most)] + seconds
        return iter(sorted(zip((-most).tolist(), finish.tolist(), arcs.tolist(), strict=True)))

    def _offer(self, label: _Label, steps: Iterator[_Step]) -> None:
        if step := next(steps, None):
            # Of routes that finish together, the one with the fewest loadings is found first.
            ties = len(label.path) + (step[2] != _STAY), next(self._serial)
            heapq.heappush(self._queue, (*step[:2], *ties, step[2], label, steps))


def _widest_to_target(problem: PathProblem, room: FloatArray) -> FloatArray:
    """By node: the most that one path from it can carry."""
    graph = problem.graph
    widest = np.zeros(graph.node_count)
    widest[problem.target] = math.inf
    while True:
        by_arc = np.minimum(room, widest[graph.head])
        if not (is_wider := by_arc > widest[graph.tail]).any():
            return widest
        np.maximum.at(widest, graph.tail[is_wider], by_arc[is_wider])


def _shortest_to_target(problem: PathProblem, seconds: FloatArray) -> FloatArray:
    graph = problem.graph
    timed = Graph(graph.node_count, graph.tail, graph.head, seconds)
    tree = PathFinder(problem._replace(graph=timed)).backward
    tree.restart(problem.target, 0)
    return np.array(tree.labels()[0])
