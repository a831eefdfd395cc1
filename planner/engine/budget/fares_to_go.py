"""Lower bounds on the fare from each stop to the destination, for one who holds no ticket."""

from typing import TYPE_CHECKING

from planner.engine.budget.ticket_graph import MOST_PRICE
from planner.engine.native import Long, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER
from planner.engine.structures.heap import Heap
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.budget.ticket_graph import TicketGraph


@native
class FaresToGo:
    """Dijkstra's algorithm on a `TicketGraph`. Without one, every bound is 0."""

    is_known: bool
    most_price: int
    boarding_node: ReadInts
    alighting_node: ReadInts
    first: ReadInts
    tail: ReadInts
    price: ReadInts
    least: Labels  # by node; NEVER if it is over the budget
    heap: Heap

    def __init__(self, graph: "TicketGraph | None") -> None:
        self.is_known = graph is not None
        self.most_price = MOST_PRICE
        if graph is not None:
            self.boarding_node = graph.boarding_node.data
            self.alighting_node = graph.alighting_node.data
            self.first = graph.first.data
            self.tail = graph.tail.data
            self.price = graph.price.data
            self.least = Labels(len(graph.first), NEVER)
            self.heap = Heap(len(graph.first))

    @kernel
    def find(self, destination: Labels, budget: Long) -> None:
        """`destination` has the stops at which a journey may end."""
        if not self.is_known:
            return
        self.least.clear()
        for i in range(destination.count):
            self._reach(self.alighting_node[destination.touched[i]], 0)
        while self.heap.size > 0:
            node = self.heap.pop()
            rest = self.least.get(node)
            for arc in range(self.first[node], self.first[node + 1]):
                if rest + self.price[arc] <= budget:
                    self._reach(self.tail[arc], min(rest + self.price[arc], self.most_price))

    @kernel
    def _reach(self, node: int, price: int) -> None:
        if price < self.least.get(node):
            self.least.put(node, price)
            self.heap.push(node, price)

    @kernel
    def allows_boarding(self, stop: int, left: Long) -> bool:
        """With so much of the budget left."""
        return not self.is_known or self._is_within(self.boarding_node[stop], left)

    @kernel
    def allows_alighting(self, stop: int, left: Long) -> bool:
        return not self.is_known or self._is_within(self.alighting_node[stop], left)

    @kernel
    def _is_within(self, node: int, left: Long) -> bool:
        return self.least.get(node) != NEVER and self.least.get(node) <= left
