"""Algorithm B of Jin et al. (2013): counting paths in the time-expanded network.

A node has a copy for each event that arrives at it. In topological order, each copy gets the
number of paths that have reached the node by then; the k-th path is read back from those numbers.
The network must have no cycle that takes no time. Time O(mr + K n log(ηr)) once it is expanded.
"""

from typing import TYPE_CHECKING

from planner.engine.native import Long, Longs, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import new_longs

if TYPE_CHECKING:
    from planner.engine.earliest.expansion import Expansion


@native
class TimeExpanded:
    first_copy: ReadInts
    node: ReadInts
    event: ReadInts
    tail: ReadInts
    departure: ReadInts
    tail_copy: ReadInts
    order: ReadInts
    source: int
    target: int
    start: int

    total: Longs  # by copy: the paths that have reached its node by then
    counted: int  # how far along `order`
    last_arrival: int  # the target's latest copy that is counted
    taken: Long

    def __init__(self, expansion: "Expansion", source: int, target: int, start: int) -> None:
        self.first_copy, self.node = expansion.first_copy.data, expansion.node.data
        self.event, self.tail = expansion.event.data, expansion.tail.data
        self.departure, self.tail_copy = expansion.departure.data, expansion.tail_copy.data
        self.order = expansion.order.data
        self.source, self.target, self.start = source, target, start
        self.total = new_longs(len(expansion.order))
        self.counted, self.last_arrival, self.taken = 0, -1, 0

    def next_path(self) -> "list[int] | None":
        with nogil:
            self._count_until(self.taken + 1)
        if self._arrived() <= self.taken:
            return None
        rank: Long = self.taken
        events = []
        copy: int = self.last_arrival
        while True:
            copy = self._copy_of_rank(copy, rank)
            rank -= self._waiting(copy)
            events.append(self.event[copy])
            if self.tail[copy] == self.source:
                break
            copy = self.tail_copy[copy]
        self.taken += 1
        events.reverse()
        return events

    @kernel
    def _arrived(self) -> Long:
        return self.total[self.last_arrival] if self.last_arrival >= 0 else 0

    @kernel
    def _count_until(self, wanted: Long) -> None:
        most: Long = 1
        most <<= 61  # more than anyone can list, and the sum of two still fits
        while self._arrived() < wanted and self.counted < len(self.order):
            copy = self.order[self.counted]
            self.counted += 1
            self.total[copy] = min(self._waiting(copy) + self._arriving(copy), most)
            if self.node[copy] == self.target:
                self.last_arrival = copy

    @kernel
    def _waiting(self, copy: int) -> Long:
        return self.total[copy - 1] if copy > self.first_copy[self.node[copy]] else 0

    @kernel
    def _arriving(self, copy: int) -> Long:
        if self.tail[copy] == self.source:
            return 1 if self.departure[copy] >= self.start else 0
        if self.tail[copy] == self.target or self.tail_copy[copy] < 0:
            return 0
        return self.total[self.tail_copy[copy]]

    @kernel
    def _copy_of_rank(self, last: int, rank: Long) -> int:
        """The copy, up to `last`, at which the node's path of this rank arrives."""
        low = self.first_copy[self.node[last]]
        while low < last:
            middle = (low + last) >> 1
            if self.total[middle] <= rank:
                low = middle + 1
            else:
                last = middle
        return low
