"""A maximum flow into sinks that open one by one, as in an earliest arrival flow (Minieka, 1973).

Each sink takes all that can reach it, by shortest augmenting paths that are searched backwards.
Nodes from which a search fails stay cut off from the source for good, so all failed searches
together read each edge once.
"""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.flows.residual import Residual
from planner.engine.native import Ints, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_ints

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray


@native
class EarliestArrivalFlow:
    edges: Residual
    source: int
    cut_off_at: Ints  # by node: the number of the sink whose search failed there, from 1; or 0
    seen: Ints  # by node: the number of the last search that reached it; NEVER once cut off
    search_number: int
    onward_edge: Ints  # by node: towards the sink
    queue: Ints
    queued: int

    def __init__(self, edges: Residual, source: int) -> None:
        nodes = len(edges.outgoing.first) - 2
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
            most = min(most, self.edges.room_on(self.onward_edge[node]))
            node = self.edges.start_of(self.onward_edge[node] ^ 1)
        node = self.source
        while node != sink:
            self.edges.send(self.onward_edge[node], most)
            node = self.edges.start_of(self.onward_edge[node] ^ 1)
        return most

    def cut_off(self) -> "IntArray":
        """By node: the number of the sink at which it was cut off from the source, or 0."""
        return np.array(self.cut_off_at, dtype=np.int32)

    @kernel
    def _search(self, sink: int, number: int) -> None:
        self.search_number += 1
        self.queued = 0
        self._reach(sink, 0)
        scanned = 0
        while scanned < self.queued:
            self._scan(self.queue[scanned])
            scanned += 1
            if self.seen[self.source] == self.search_number:
                return
        for i in range(self.queued):
            self.cut_off_at[self.queue[i]] = number
            self.seen[self.queue[i]] = NEVER

    @kernel
    def _scan(self, node: int) -> None:
        for i in range(self.edges.incoming.first[node], self.edges.incoming.first[node + 1]):
            arc = self.edges.incoming.arc[i]
            if self.seen[self.edges.tail[arc]] < self.search_number and self.edges.room[arc] > 0:
                self._reach(self.edges.tail[arc], 2 * arc)
        used = self.edges.outgoing.last_used[node]
        while used != 0:
            arc = self.edges.used_arc[used]
            if self.seen[self.edges.head[arc]] < self.search_number and self.edges.flow[arc] > 0:
                self._reach(self.edges.head[arc], 2 * arc + 1)
            used = self.edges.outgoing.earlier_used[used]

    @kernel
    def _reach(self, node: int, onward_edge: int) -> None:
        self.seen[node] = self.search_number
        self.onward_edge[node] = onward_edge
        self.queue[self.queued] = node
        self.queued += 1
