"""A maximum flow into sinks that open one by one, as in an earliest arrival flow (Minieka, 1973).

Each sink takes all that can reach it, by shortest augmenting paths that are searched backwards.
Nodes from which a search fails stay cut off from the source for good, so all failed searches
together read each edge once.
"""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.flows.residual import Residual
from planner.engine.native import Ints, kernel, native, nogil
from planner.engine.structures.buffers import new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class EarliestArrivalFlow:
    edges: Residual
    source: int
    cut_off_at: Ints  # by node: the number of the sink whose search failed there, from 1; or 0
    seen: Ints  # by node: the number of the last search that reached it
    search_number: int
    onward_edge: Ints  # by node: towards the sink
    queue: Ints

    def __init__(self, edges: Residual, source: int) -> None:
        nodes = len(edges.first) - 2
        self.edges, self.source, self.search_number = edges, source, 0
        self.cut_off_at, self.seen = new_ints(nodes), new_ints(nodes)
        self.onward_edge, self.queue = new_ints(nodes), new_ints(nodes)

    def augment(self, sink: int, number: int, most: float) -> float:
        """Send up to `most` to the sink along one path, and return how much. 0 if it is cut off."""
        if self.cut_off_at[sink] != 0:
            return 0
        with nogil:
            self._search(sink, number)
        if self.cut_off_at[sink] != 0:
            return 0
        node: int = self.source
        while node != sink:
            most = min(most, self.edges.room[self.onward_edge[node]])
            node = self.edges.head[self.onward_edge[node]]
        node = self.source
        while node != sink:
            self.edges.send(self.onward_edge[node], most)
            node = self.edges.head[self.onward_edge[node]]
        return most

    def cut_off(self) -> "IntArray":
        """By node: the number of the sink at which it was cut off from the source, or 0."""
        return np.array(self.cut_off_at, dtype=np.int32)

    @kernel
    def _search(self, sink: int, number: int) -> None:
        self.search_number += 1
        self.seen[sink] = self.search_number
        self.queue[0] = sink
        scanned = 0
        count = 1
        while scanned < count:
            node = self.queue[scanned]
            scanned += 1
            for edge in range(self.edges.first[node], self.edges.first[node + 1]):
                tail = self.edges.head[edge]
                is_new: bool = self.seen[tail] != self.search_number and self.cut_off_at[tail] == 0
                if is_new and self.edges.room[self.edges.opposite[edge]] > 0:
                    self.seen[tail] = self.search_number
                    self.onward_edge[tail] = self.edges.opposite[edge]
                    if tail == self.source:
                        return
                    self.queue[count] = tail
                    count += 1
        for i in range(count):
            self.cut_off_at[self.queue[i]] = number
