"""KSP-DSA of Chang (2001), completed so that it is exact on networks with cycles.

The trees from the source and to the target give an *apparent* path through every arc. A *hidden*
path is exposed from a known one by entering a node of its forepart over another arc, which adds
that arc's reduced cost. The paper assumes that these paths have no loop. Here one with a loop
is not reported but is still expanded, as loopless paths may hide behind it. There can be
exponentially many of those, so past a bound the rest are ranked by Yen's deviations.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.path_finder import PathFinder
from planner.engine.shortest.yen import yen

LOOPS_ALLOWED = 200
LOOPS_ALLOWED_A_PATH = 20


def chang(finder: PathFinder, min_width: float) -> Iterator[Arcs]:
    reported: set[Arcs] = set()
    loops = 0
    for path in _DoubleArborescence(finder, min_width).walks():
        if len(set(finder.problem.nodes(path))) > len(path):
            reported.add(path)
            yield path
            continue
        loops += 1
        if loops > LOOPS_ALLOWED + LOOPS_ALLOWED_A_PATH * len(reported):
            yield from (other for other in yen(finder, min_width) if other not in reported)
            return


class _DoubleArborescence:
    def __init__(self, finder: PathFinder, min_width: float) -> None:
        problem = self.problem = finder.problem
        graph, self.trees = problem.graph, PathFinder(problem)
        self.trees.forward.restart(problem.source, min_width)
        self.trees.backward.restart(problem.target, min_width)
        pi, self.tree_arc = self.trees.forward.labels()
        delta, _ = self.trees.backward.labels()
        self.through = pi[graph.tail] + graph.cost + delta[graph.head]  # equation (1.1)
        is_detour = np.isfinite(self.through) & (problem.width >= min_width)
        is_detour &= (graph.tail != problem.target) & (graph.head != problem.source)
        is_detour[self.tree_arc[self.tree_arc >= 0]] = False
        self.spurs = np.flatnonzero(is_detour)
        self.reduced = np.full(len(graph.cost), np.inf)
        tail, head = graph.tail[self.spurs], graph.head[self.spurs]
        self.reduced[self.spurs] = pi[tail] + graph.cost[self.spurs] - pi[head]

    def walks(self) -> Iterator[Arcs]:
        """Apparent and hidden paths, each once and the shortest first. Some have loops."""
        hidden: list[tuple[float, int, int, Arcs, int]] = []  # length, serial, arc, parent, index
        serial, seen = count(), set[Arcs]()
        apparent = self._apparent()
        next_apparent = next(apparent, None)
        while next_apparent or hidden:
            if next_apparent and (not hidden or next_apparent[0] <= hidden[0][0]):
                (length, path), next_apparent = next_apparent, next(apparent, None)
            else:
                length, _, arc, parent, index = heapq.heappop(hidden)
                path = self._joined(arc, parent[index:])
            if path not in seen:
                seen.add(path)
                yield path
                for arc, index in self._inward_arcs(path):
                    longer = length + self.reduced[arc]  # equation (2.2)
                    heapq.heappush(hidden, (longer, next(serial), arc, path, index))

    def _apparent(self) -> Iterator[tuple[float, Arcs]]:
        shortest = self.trees.forward.path(self.problem.target)
        if shortest is None:
            return
        yield self.problem.cost(tuple(shortest)), tuple(reversed(shortest))
        for arc in self.spurs[np.argsort(self.through[self.spurs], kind="stable")].tolist():
            spur = self.trees.backward.path(self.problem.graph.head[arc]) or ()
            yield self.through[arc], self._joined(arc, tuple(spur))

    def _joined(self, arc: int, spur: Arcs) -> Arcs:
        forepart = self.trees.forward.path(self.problem.graph.tail[arc]) or ()
        return (*reversed(forepart), arc, *spur)

    def _inward_arcs(self, path: Arcs) -> Iterator[tuple[int, int]]:
        """Each other arc into the path's forepart, with the index at which its spur starts."""
        incoming, nodes = self.problem.graph.incoming, self.problem.nodes(path)
        in_tree = (self.tree_arc[nodes[1:]] == path).tolist()
        forepart = [*in_tree, False].index(False)
        spur = set(nodes[forepart + 1 :])
        if len(spur) < len(path) - forepart:
            return
        for index in range(forepart, 0, -1):
            node = nodes[index]
            if node in spur:
                return
            spur.add(node)
            for i in range(incoming.first[node], incoming.first[node + 1]):
                if self.reduced[incoming.arc[i]] < np.inf and incoming.other[i] not in spur:
                    yield int(incoming.arc[i]), index
