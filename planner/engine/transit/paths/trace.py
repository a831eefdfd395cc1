"""The labels of each iteration of Algorithm 3, as in Tables 2 and 3 of Jin et al. (2013)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.transit.paths.timed import TimedGraph

if TYPE_CHECKING:
    from planner.engine.transit.paths.jin import Jin


class RawIteration(NamedTuple):
    """A node's number is its own; an auxiliary node's is the node count plus its arc."""

    queue: list[int]  # S, before the iteration
    settled: int  # u
    labels: dict[int, int]  # after it: the event that gives each node its label; -1 at the source
    paths: list[int]  # which of the ranked paths BackTrack found in it


def iterations(
    search: Jin, graph: TimedGraph, source: int, target: int, last_events: list[int], k: int
) -> Iterator[RawIteration]:
    """`search` has just begun. `last_events` has the final event of each ranked path."""
    first_out, arcs_out = graph.outgoing
    labels, queue, found = {source: -1}, [source], 0
    last_arcs = set(np.flatnonzero(graph.head == target).tolist())
    while found < k and (step := search.iterate()):
        node, events = step
        if node >= 0:
            before, queue = queue, [other for other in queue if other != node]
            for arc in arcs_out[first_out[node] : first_out[node + 1]].tolist():
                head, event = int(graph.head[arc]), search.event_taken(arc)
                if event is None or not _is_new(
                    search, graph, labels, head, event, arc in last_arcs
                ):
                    continue
                reached = graph.node_count + arc if arc in last_arcs else head
                queue += [reached] * (reached not in queue)
                labels[reached] = event
            yield RawIteration(before, node, dict(labels), [])
        for event in events:
            arc = int(graph.event_arc[event])
            auxiliary, later = graph.node_count + arc, search.event_taken(arc)
            before, queue = queue, [other for other in queue if other != auxiliary]
            if later is not None:
                queue, labels[auxiliary] = [*queue, auxiliary], later
            paths = [i for i, last in enumerate(last_events) if last == event]
            found += len(paths)
            yield RawIteration(before, auxiliary, dict(labels), paths)


def _is_new(
    search: Jin, graph: TimedGraph, labels: dict[int, int], head: int, event: int, is_last: bool
) -> bool:
    """Whether the search has just labelled `head`, or an auxiliary node, by this event."""
    if is_last:
        return True
    is_better = head not in labels or graph.arrival[event] < graph.arrival[labels[head]]
    return bool(is_better and graph.arrival[event] == search.label(head))
