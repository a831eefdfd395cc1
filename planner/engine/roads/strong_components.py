"""Tarjan's strongly connected components."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_ints

if TYPE_CHECKING:
    from planner.engine.roads.graph import Arcs


@native
class StrongComponents:
    first: ReadInts
    head: ReadInts
    number: Ints  # by state: its place in the order of visits, from 1
    low: Ints  # by state: the lowest number that it reaches; NEVER once it has a component
    next_arc: Ints  # by state
    path: Ints  # the states from the root to the current one
    waiting: Ints  # the visited states without a component
    depth: int
    waiting_count: int
    visits: int

    def __init__(self, arcs: "Arcs") -> None:
        self.first = arcs.first.data
        self.head = arcs.head.data
        self.number = new_ints(arcs.state_count)
        self.low = new_ints(arcs.state_count)
        self.next_arc = new_ints(arcs.state_count)
        self.path = new_ints(arcs.state_count)
        self.waiting = new_ints(arcs.state_count)
        self.depth = self.waiting_count = self.visits = 0

    def fill(self, out: Ints) -> None:
        """By state: one state of its component, the same for all of them."""
        with nogil:
            for root in range(len(out)):
                if self.number[root] == 0:
                    self._enter(root)
                while self.depth > 0:
                    self._step(self.path[self.depth - 1], out)

    @kernel
    def _enter(self, state: int) -> None:
        self.visits += 1
        self.number[state] = self.visits
        self.low[state] = self.visits
        self.next_arc[state] = self.first[state]
        self.path[self.depth] = state
        self.depth += 1
        self.waiting[self.waiting_count] = state
        self.waiting_count += 1

    @kernel
    def _step(self, state: int, out: Ints) -> None:
        while self.next_arc[state] < self.first[state + 1]:
            head = self.head[self.next_arc[state]]
            if self.number[head] == 0:
                self._enter(head)
                return
            self.low[state] = min(self.low[state], self.low[head])
            self.next_arc[state] += 1
        self.depth -= 1
        while self.low[state] == self.number[state]:
            self.waiting_count -= 1
            out[self.waiting[self.waiting_count]] = state
            self.low[self.waiting[self.waiting_count]] = NEVER
