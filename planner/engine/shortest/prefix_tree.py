"""A prefix tree of paths, in which each step is one arc."""

from planner.engine.native import Floats, Ints, kernel, native
from planner.engine.structures.buffers import NONE, grown, new_floats, new_ints


@native
class PrefixTree:
    """Step 0 stands at the source. A step's number is higher than that of the step before it."""

    arc: Ints
    node: Ints  # where it ends
    before: Ints
    cost: Floats  # from the source
    count: int

    def __init__(self, source: int) -> None:
        self.arc, self.node, self.before = new_ints(1), new_ints(1), new_ints(1)
        self.cost = new_floats(1)
        self.node[0], self.before[0], self.count = source, NONE, 1

    def make_room(self, steps: int) -> None:
        if self.count + steps > len(self.arc):
            size = 2 * (self.count + steps)
            self.arc, self.node = grown(self.arc, size), grown(self.node, size)
            self.before, self.cost = grown(self.before, size), grown(self.cost, size)

    def arcs(self, step: int) -> "list[int]":
        arcs = []
        while step > 0:
            arcs.append(self.arc[step])
            step = self.before[step]
        arcs.reverse()
        return arcs

    @kernel
    def add(self, before: int, arc: int, node: int, cost: float) -> int:
        step = self.count
        self.count += 1
        self.arc[step] = arc
        self.node[step] = node
        self.before[step] = before
        self.cost[step] = self.cost[before] + cost
        return step
