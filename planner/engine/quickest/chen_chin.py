"""Chen and Chin (1990): one Dijkstra in a network with a copy of every node for each level.

An arc leads from a level to the same one, or down to its own bandwidth's. So the copy of the target
at a level has the paths of just that bandwidth. Time O(r(m + n log n)), space O(r(m + n)).
"""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import ints
from planner.engine.loading import load_kernels
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Adjacency, Arcs


def chen_chin(cargo: QuickestProblem) -> Arcs | None:
    problem, count = cargo.problem, len(cargo.levels)
    nodes = problem.graph.node_count
    if not count:
        return None
    tree = load_kernels("planner.engine.shortest").Tree(_layered(cargo), problem.width)
    tree.restart((count - 1) * nodes + problem.source, problem.min_width)
    # From the top level down, so that of equally quick paths the widest is taken.
    found = (tree.path(level * nodes + problem.target) for level in reversed(range(count)))
    # A path may visit a node at two levels. Removing that loop never makes it slower.
    walks = (tuple(reversed(path)) for path in found if path is not None)
    return cargo.quickest(map(problem.without_loops, walks))


def _layered(cargo: QuickestProblem) -> Adjacency:
    """Node v at level i is i * n + v. A copy of an arc keeps the arc's own number."""
    graph, out = cargo.problem.graph, cargo.problem.graph.outgoing
    level = np.arange(len(cargo.levels), dtype=np.int32)[:, None]
    own_level = ints(np.searchsorted(cargo.levels, cargo.problem.width[out.arc]))
    return Adjacency(
        first=ints(np.append(level * len(out.arc) + out.first[:-1], len(level) * len(out.arc))),
        arc=np.tile(out.arc, len(level)),
        other=(np.minimum(level, own_level) * graph.node_count + out.other).ravel(),
        cost=np.tile(out.cost, len(level)),
    )
