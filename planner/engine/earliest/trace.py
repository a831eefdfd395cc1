"""The labels of each iteration of Algorithm 3, as in Tables 2 and 3 of Jin et al. (2013)."""

from __future__ import annotations

from typing import NamedTuple

from planner.engine.earliest.earliest_paths import JinRanking
from planner.engine.earliest.window_graph import WindowGraph
from planner.engine.structures.buffers import NONE


class RawIteration(NamedTuple):
    """A node's number is its own; an auxiliary node's is the node count plus its arc."""

    queue: list[int]  # S, before the iteration
    settled: int  # u
    labels: dict[int, int]  # after it: the departure that labels each node; NONE at the source
    paths: list[int]  # which of the ranked paths BackTrack found in it


def iterations(
    network: WindowGraph, source: int, target: int, start: float, k: int
) -> list[RawIteration]:
    """For a network that has only departures."""
    search, nodes = JinRanking(network, source, target, start, k).search, network.graph.node_count
    labels, queue, done = {source: NONE}, [source], set[int]()
    found: list[RawIteration] = []
    while (listed := search.path_count()) < k and (step := search.step()):
        node, arc = step
        if step != (NONE, NONE):
            settled = nodes + arc if node == NONE else node
            by_node, waiting = search.labels()
            auxiliary = dict(zip((nodes + network.arcs_of(waiting)).tolist(), waiting, strict=True))
            reached = {one: window for one, window in enumerate(by_node) if window != NONE}
            labels = labels | reached | auxiliary
            found.append(RawIteration(queue, settled, labels, []))
            done.add(node)
            queue = [one for one in queue if one != settled]
            queue += sorted({*reached, *auxiliary} - done - set(queue))
        found[-1].paths.extend(range(listed, search.path_count()))
    return found
