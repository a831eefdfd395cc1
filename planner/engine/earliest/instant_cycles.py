"""Cycles of arcs that take no time, which a path may go round but once.

BackTrack checks that as it goes. Deletion and counting cannot, so for them the cycles are unrolled:
a node gets a copy for each set of such events by which it can be reached at one instant.
"""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import Array, IntArray, LongArray, Mask, ints, offsets
from planner.engine.earliest.timed_graph import TimedGraph

MOST_UNROLLED_ARCS = 200_000


class TooManyCycles(Exception):
    pass


def _instant_events(graph: TimedGraph) -> tuple[Array, LongArray, LongArray]:
    """The events that take no time, and keys for the node and time at each end."""
    events = np.flatnonzero(graph.arrival == graph.departure)
    time, arcs = graph.departure[events].astype(np.int64) << 32, graph.event_arc[events]
    return events, time | graph.tail[arcs], time | graph.head[arcs]


def instant_depths(graph: TimedGraph) -> IntArray:
    """By event: the longest chain of instant events that ends with it. There must be no cycle."""
    depth = np.zeros(len(graph.departure), dtype=np.int32)
    events, tails, heads = _instant_events(graph)
    while len(events):
        depth[events] += 1
        is_fed = np.isin(tails, heads)
        events, tails, heads = events[is_fed], tails[is_fed], heads[is_fed]
    return depth


def on_instant_cycles(graph: TimedGraph) -> Mask:
    """By event. It may also mark events that lead from one cycle to another."""
    events, tails, heads = _instant_events(graph)
    while not (inner := np.isin(tails, heads) & np.isin(heads, tails)).all():
        events, tails, heads = events[inner], tails[inner], heads[inner]
    marked = np.zeros(len(graph.departure), dtype=bool)
    marked[events] = True
    return marked


def unrolled(
    graph: TimedGraph, cyclic: Mask, source: int, target: int
) -> tuple[TimedGraph, IntArray]:
    """A network with the same paths and no instant cycle, and each of its events' original."""
    first_out, arcs_out = graph.outgoing
    states: list[tuple[int, int, frozenset[int]]] = [
        (n, 0, frozenset()) for n in range(graph.node_count)
    ]
    numbers: dict[tuple[int, int, frozenset[int]], int] = {}
    arcs: list[tuple[int, int, Array]] = []
    for tail, (node, time, used) in enumerate(states):  # which grows
        for arc in arcs_out[first_out[node] : first_out[node + 1]].tolist():
            head, events = int(graph.head[arc]), np.arange(*graph.first_event[arc : arc + 2])
            if head == source or node == target:
                continue
            events = events[graph.departure[events] >= time]
            is_cyclic = cyclic[events] & (head != target)
            arcs.append((tail, head, events[~is_cyclic]))
            for event in set(events[is_cyclic].tolist()) - used:
                leaves = int(graph.departure[event])
                state = (head, leaves, (used if leaves == time else frozenset()) | {event})
                if numbers.setdefault(state, len(states)) == len(states):
                    states.append(state)
                arcs.append((tail, numbers[state], ints([event])))
        if len(arcs) > len(graph.tail) + MOST_UNROLLED_ARCS:
            raise TooManyCycles
    original = ints(np.concatenate([ints([]), *(arc[2] for arc in arcs)]))
    tails, heads = ints([arc[0] for arc in arcs]), ints([arc[1] for arc in arcs])
    first_event = offsets(ints([len(arc[2]) for arc in arcs]))
    times = graph.departure[original], graph.arrival[original]
    return TimedGraph(len(states), tails, heads, first_event, *times), original
