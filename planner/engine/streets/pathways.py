"""The quickest walks on the pathways of stations."""

from typing import TYPE_CHECKING, Final

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import (
    INFINITY,
    Floats,
    ReadFloats,
    ReadInts,
    kernel,
    native,
    nogil,
    truncated,
)
from planner.engine.structures.buffers import NEVER, NONE, new_floats
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.arrays import FloatArray, IntArray

UNREACHED: Final = -2


@native
class PathwaySearch:
    """Dijkstra's algorithm on seconds, and then on metres. An instance is one thread's scratch.

    A stop stands for several nodes: itself and its boarding areas. The queue is ordered by whole
    milliseconds, so a node is queued again if it is improved by less than one.
    """

    first_out: ReadInts  # by node, and one more
    head: ReadInts  # by arc
    arc_seconds: ReadFloats  # infinite where the arc is closed
    arc_metres: ReadFloats
    first_node: ReadInts  # by stop, and one more
    nodes: ReadInts

    previous: Labels  # by node: a node, NONE at the start, or UNREACHED
    seconds: Floats  # by node, where it is reached
    metres: Floats
    queue: Heap

    def __init__(
        self,
        arcs: "tuple[IntArray, IntArray, FloatArray, FloatArray]",
        first_node: "IntArray",
        nodes: "IntArray",
    ) -> None:
        self.first_out = arcs[0].data
        self.head = arcs[1].data
        self.arc_seconds = arcs[2].data  # type: ignore[assignment]
        self.arc_metres = arcs[3].data  # type: ignore[assignment]
        self.first_node = first_node.data
        self.nodes = nodes.data
        self.previous = Labels(len(first_node), UNREACHED)
        self.seconds = new_floats(len(first_node))
        self.metres = new_floats(len(first_node))
        self.queue = Heap(len(first_node))

    def measure(self, starts: ReadInts, ends: ReadInts, seconds: Floats, metres: Floats) -> None:
        """Fill in the pairs of stops that have a walk. A run with one start shares a search."""
        checkpoint: Checkpoint = Checkpoint()
        with checkpoint, nogil:
            for i in range(len(starts)):
                if i == 0 or starts[i] != starts[i - 1]:
                    if checkpoint.must_stop():
                        break
                    self._begin(starts[i])
                node = self._search_to(ends[i])
                if node != NONE:
                    seconds[i] = self.seconds[node]
                    metres[i] = self.metres[node]

    def path(self, start: int, end: int) -> "list[int]":
        """The nodes of the walk between two stops. Empty if there is none."""
        self._begin(start)
        node: int = self._search_to(end)
        backwards = []
        while node != NONE:
            backwards.append(node)
            node = self.previous.get(node)
        return backwards[::-1]

    @kernel
    def _begin(self, stop: int) -> None:
        self.previous.clear()
        self.queue.clear()
        for i in range(self.first_node[stop], self.first_node[stop + 1]):
            self._offer(self.nodes[i], 0.0, 0.0, NONE)

    @kernel
    def _search_to(self, stop: int) -> int:
        """Go on until the stop's best node is final, and return that node or NONE."""
        best = self._best_node(stop)
        while self.queue.size > 0 and (
            best == NONE or self.queue.keys[0] <= self._key(self.seconds[best])
        ):
            node = self.queue.pop()
            for arc in range(self.first_out[node], self.first_out[node + 1]):
                seconds: float = self.seconds[node] + self.arc_seconds[arc]
                self._offer(self.head[arc], seconds, self.metres[node] + self.arc_metres[arc], node)
            best = self._best_node(stop)
        return best

    @kernel
    def _best_node(self, stop: int) -> int:
        best: int = NONE
        for i in range(self.first_node[stop], self.first_node[stop + 1]):
            node = self.nodes[i]
            if self.previous.get(node) != UNREACHED and (
                best == NONE or self._improves(best, self.seconds[node], self.metres[node])
            ):
                best = node
        return best

    @kernel
    def _offer(self, node: int, seconds: float, metres: float, previous: int) -> None:
        if seconds < INFINITY and self._improves(node, seconds, metres):
            self.previous.put(node, previous)
            self.seconds[node] = seconds
            self.metres[node] = metres
            self.queue.push(node, self._key(seconds))

    @kernel
    def _improves(self, node: int, seconds: float, metres: float) -> bool:
        if self.previous.get(node) == UNREACHED or seconds < self.seconds[node]:
            return True
        return seconds == self.seconds[node] and metres < self.metres[node]

    @kernel
    def _key(self, seconds: float) -> int:
        return truncated(1000 * seconds) if 1000 * seconds < NEVER else NEVER
