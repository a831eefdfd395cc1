"""The search for a spur path: the shortest path to the target that avoids a root path."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import INFINITY, Floats, Ints, ReadFloats, ReadInts, kernel, native
from planner.engine.shortest.cost_heap import CostHeap
from planner.engine.shortest.prefix_tree import PrefixTree
from planner.engine.shortest.tree import Tree
from planner.engine.structures.buffers import NONE, new_floats, new_ints
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.shortest.graph import Graph

CLEAR: Final = 1  # a node's tree path meets no node of the root path
BLOCKED: Final = 2


@native
class SpurSearch:
    """A* with the tree's distances as potentials. It ends at the first CLEAR node."""

    first: ReadInts
    arc: ReadInts
    head: ReadInts
    arc_cost: ReadFloats
    tree: Tree  # to the target
    prefixes: PrefixTree

    passed: Labels  # by node: 1 + the step of the root path that ends there
    way: Labels  # by node: CLEAR or BLOCKED
    reached_by: Labels  # by node: 1 + the place of its arc among the outgoing ones
    before: Ints
    cost: Floats
    queue: CostHeap
    end: int  # the node at which it joined the tree, or NONE
    stack: Ints

    def __init__(self, graph: "Graph", tree: Tree, prefixes: PrefixTree) -> None:
        self.first, self.arc = graph.outgoing.first.data, graph.outgoing.arc.data
        self.head, self.arc_cost = graph.outgoing.other.data, graph.outgoing.cost.data  # type: ignore[assignment]
        self.tree, self.prefixes = tree, prefixes
        nodes = graph.node_count
        self.passed, self.way, self.reached_by = (
            Labels(nodes, 0),
            Labels(nodes, 0),
            Labels(nodes, 0),
        )
        self.before, self.cost, self.stack = new_ints(nodes), new_floats(nodes), new_ints(nodes)
        self.queue = CostHeap(nodes)

    @kernel
    def block_root(self, step: int) -> None:
        """Block the nodes of the root path that ends with this step."""
        self.passed.clear()
        while step != NONE:
            self.passed.put(self.prefixes.node[step], step + 1)
            step = self.prefixes.before[step]

    @kernel
    def search(self, step: int, place: int, limit: float) -> float:
        """The length of the shortest path that goes on from `step` by the arc at `place`.

        If it is above `limit`, `end` is NONE and the result is only a lower bound.
        """
        self.way.clear()
        self.reached_by.clear()
        self.queue.clear()
        self.end = NONE
        self._offer(NONE, place, self.prefixes.cost[step])
        while self.queue.size > 0:
            length = self.queue.keys[1]
            if length > limit:
                return length
            node = self.queue.pop()
            if self._is_clear(node):
                self.end = node
                return length
            for i in range(self.first[node], self.first[node + 1]):
                if self.tree.is_open(self.arc[i]) and self.passed.get(self.head[i]) == 0:
                    self._offer(node, i, self.cost[node])
        return INFINITY

    @kernel
    def add_steps(self, step: int) -> int:
        """Append the spur path just found to `step`, as far as `end`."""
        depth = 0
        node = self.end
        while node != NONE:
            self.stack[depth] = self.reached_by.get(node) - 1
            depth += 1
            node = self.before[node]
        for at in range(depth - 1, -1, -1):
            i = self.stack[at]
            step = self.prefixes.add(step, self.arc[i], self.head[i], self.arc_cost[i])
        return step

    @kernel
    def _offer(self, tail: int, place: int, cost: float) -> None:
        node = self.head[place]
        cost += self.arc_cost[place]
        if self.reached_by.get(node) != 0:
            if self.queue.slot_of[node] == 0 or cost >= self.cost[node]:
                return
        elif self.tree.reach(node) == INFINITY:
            return
        self.reached_by.put(node, place + 1)
        self.before[node] = tail
        self.cost[node] = cost
        self.queue.push(node, cost + self.tree.distance[node])

    @kernel
    def _is_clear(self, node: int) -> bool:
        last = node
        while last != self.tree.root and self.way.get(last) == 0 and self.passed.get(last) == 0:
            last = self.tree.parent[last]
        way = CLEAR if self.passed.get(last) == 0 and self.way.get(last) != BLOCKED else BLOCKED
        while node != last:
            self.way.put(node, way)
            node = self.tree.parent[node]
        return way == CLEAR
