"""Algorithm 1 of Jin, Chen and Jiang (2013): Dijkstra's algorithm on arcs with departure lists.

An arc's departures are generalised to windows. Time O(m log(nr)), for r windows on an arc.
"""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.earliest.target_bounds import TargetBounds
from planner.engine.native import (
    INFINITY,
    Floats,
    Ints,
    ReadBytes,
    ReadFloats,
    ReadInts,
    kernel,
    native,
)
from planner.engine.shortest.cost_heap import CostHeap
from planner.engine.structures.buffers import NONE

if TYPE_CHECKING:
    from planner.engine.earliest.window_graph import WindowGraph


@native
class WindowDijkstra:
    """The target gets no label: the arcs into it lead to auxiliary nodes, which `Jin` keeps."""

    first_out: ReadInts
    arc_out: ReadInts
    head_out: ReadInts
    cost_out: ReadFloats
    first_window: ReadInts
    opens: ReadFloats
    closes: ReadFloats
    is_zone: ReadBytes
    target: int

    time: Floats  # by node: t(v), the earliest arrival
    window: Ints  # q(v): the window that gives it
    travel: Floats  # the time under way on that path, without its waits
    bounds: TargetBounds
    queue: CostHeap  # S, by label plus bound
    meets_target: bool  # whether the node settled last has an arc into the target

    def __init__(
        self, network: "WindowGraph", source: int, target: int, start: float, bounds: TargetBounds
    ) -> None:
        out, nodes = network.graph.outgoing, network.graph.node_count
        self.first_out, self.arc_out, self.head_out = out.first.data, out.arc.data, out.other.data
        self.cost_out = out.cost.data  # type: ignore[assignment]
        self.first_window, self.is_zone = network.windows.first.data, network.is_zone.data
        self.opens, self.closes = network.windows.opens.data, network.windows.closes.data  # type: ignore[assignment]
        self.target, self.bounds = target, bounds
        self.time = np.full(nodes, np.inf).data  # type: ignore[assignment]
        self.window = np.full(nodes, NONE, dtype=np.int32).data
        self.travel = np.zeros(nodes).data  # type: ignore[assignment]
        self.queue = CostHeap(nodes)
        self.time[source] = start
        self.queue.push(source, start + bounds.of(source))

    @kernel
    def least_arrival(self) -> float:
        """No path through a node that is not settled reaches the target sooner."""
        return self.queue.keys[1] if self.queue.size > 0 else INFINITY

    @kernel
    def settle(self) -> int:
        """Make the queue's first label permanent, relax its node's arcs, and return the node."""
        node = self.queue.pop()
        time = self.time[node]
        self.meets_target = False
        for i in range(self.first_out[node], self.first_out[node + 1]):
            head = self.head_out[i]
            # Most arcs lose even without a wait, so their windows are never read.
            if time + self.cost_out[i] < self.time[head]:
                if head == self.target:
                    self.meets_target = True
                else:
                    self._relax(self.arc_out[i], node, head, self.cost_out[i])
        return node

    @kernel
    def _relax(self, arc: int, tail: int, head: int, cost: float) -> None:
        time = self.time[tail]
        window = self.first_open(arc, time)
        if window == NONE or self.is_zone[head] != 0:
            return
        arrival = max(time, self.opens[window]) + cost
        if arrival < self.time[head]:
            self.time[head] = arrival
            self.window[head] = window
            self.travel[head] = self.travel[tail] + cost
            self.queue.push(head, arrival + self.bounds.of(head))

    @kernel
    def first_open(self, arc: int, time: float) -> int:
        """The arc's first window that has not closed before `time`, or NONE."""
        low = self.first_window[arc]
        end = self.first_window[arc + 1]
        high = end
        while low < high:
            middle = (low + high) >> 1
            if self.closes[middle] < time:
                low = middle + 1
            else:
                high = middle
        return low if low < end else NONE
