"""The time-expanded network: a copy of a node for each event that arrives at it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints
from planner.engine.earliest.instant_cycles import instant_depths
from planner.engine.earliest.timed_graph import TimedGraph


@dataclass(frozen=True, eq=False)
class Expansion:
    first_copy: IntArray  # by node, and one more; a node's copies are in order of time
    node: IntArray  # by copy
    event: IntArray
    tail: IntArray  # the node that its event leaves
    departure: IntArray
    tail_copy: IntArray  # that node's last copy in time for it, or -1
    order: IntArray  # the copies, each after those that lead to it


def expand(graph: TimedGraph) -> Expansion:
    head = graph.head[graph.event_arc]
    in_time = np.argsort(
        graph.arrival.astype(np.int64) << 32 | instant_depths(graph), kind="stable"
    )
    by_node = np.argsort(head[in_time], kind="stable")
    event = ints(in_time[by_node])
    order = np.empty(len(event), dtype=np.int32)
    order[by_node] = np.arange(len(event), dtype=np.int32)
    first_copy, node = first_of(head, graph.node_count), head[event]
    tail = graph.tail[graph.event_arc]
    reached = node.astype(np.int64) << 32 | graph.arrival[event]
    last = np.searchsorted(reached, tail.astype(np.int64) << 32 | graph.departure, side="right") - 1
    tail_copy = ints(np.where(last >= first_copy[tail], last, -1))
    return Expansion(
        first_copy, node, event, tail[event], graph.departure[event], tail_copy[event], order
    )
