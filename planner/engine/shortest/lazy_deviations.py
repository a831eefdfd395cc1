"""Yen's partition with lazy evaluation of the deviations. `auto` uses it on networks with cycles.

One shortest-path tree to the target gives a lower bound for every deviation, which is exact for
most. Each path keeps only its next-best deviation in the heap. If the tree path of that deviation
has a loop, A* searches for a spur path. A long search stops at a higher bound, and the deviation is
queued again. Without such searches, a path costs O(its arcs and their neighbours).
"""

from typing import TYPE_CHECKING, Final

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import INFINITY, Floats, Ints, ReadFloats, kernel, native, nogil
from planner.engine.shortest.cost_heap import CostHeap
from planner.engine.shortest.prefix_tree import PrefixTree
from planner.engine.shortest.spur_search import SpurSearch
from planner.engine.shortest.tree import Tree
from planner.engine.structures.buffers import NONE, grown, new_floats, new_ints

if TYPE_CHECKING:
    from planner.engine.shortest.graph import PathProblem

# The owner of a candidate that is no longer a path's next-best deviation.
WAITING: Final = -1  # queued again with a higher bound
FINISHED: Final = -2  # its whole path is in the prefix tree


@native
class LazyDeviations:
    """With `allows_loops` it ranks walks, which may also pass through either end."""

    tree: Tree
    prefixes: PrefixTree
    spur: SpurSearch
    arc_cost: ReadFloats
    allows_loops: bool

    first_step: Ints  # by path: from this step on, it may be left
    last_step: Ints
    length: Floats
    count: int

    owner: Ints  # by candidate: the path that it leaves, WAITING or FINISHED
    step: Ints  # where it leaves; if FINISHED, its first step
    place: Ints  # of its arc among the outgoing ones; if FINISHED, its last step
    candidate_count: int
    heap: CostHeap
    checkpoint: Checkpoint

    def __init__(self, problem: "PathProblem", allows_loops: bool) -> None:
        self.tree = Tree(problem.graph.incoming, problem.width)
        self.tree.restart(problem.target, problem.min_width)
        self.prefixes = PrefixTree(problem.source)
        self.spur = SpurSearch(problem.graph, self.tree, self.prefixes)
        self.arc_cost, self.allows_loops = problem.graph.cost.data, allows_loops  # type: ignore[assignment]
        self.first_step, self.last_step, self.length = new_ints(1), new_ints(1), new_floats(1)
        self.owner, self.step, self.place = new_ints(1), new_ints(1), new_ints(1)
        self.heap, self.count, self.candidate_count = CostHeap(1), 0, 0
        self.checkpoint = Checkpoint()
        self._make_room()
        with nogil:
            if self.tree.reach(self.prefixes.node[0]) < INFINITY:
                self._accept(0, self._follow_tree(0))

    def extend(self, wanted: int) -> int:
        """Rank up to `wanted` paths in all, and return how many are ranked."""
        while self.count < wanted and self.heap.size > 0:
            self._make_room()
            with self.checkpoint, nogil:
                while self.count < wanted and self.heap.size > 0 and self._has_room():
                    self._take_candidate()
                    if self.checkpoint.must_stop():
                        break
        return self.count

    def cost(self, path: int) -> float:
        return self.length[path]

    def arcs(self, path: int) -> "list[int]":
        return self.prefixes.arcs(self.last_step[path])

    def _make_room(self) -> None:
        self.prefixes.make_room(len(self.tree.first))
        if self.candidate_count + 2 >= len(self.owner):
            size = 2 * self.candidate_count + 256
            self.first_step, self.last_step = (
                grown(self.first_step, size),
                grown(self.last_step, size),
            )
            self.length, self.owner = grown(self.length, size), grown(self.owner, size)
            self.step, self.place = grown(self.step, size), grown(self.place, size)
            self.heap.grow(size)

    @kernel
    def _has_room(self) -> bool:
        if self.prefixes.count + len(self.tree.first) > len(self.prefixes.arc):
            return False
        return self.candidate_count + 2 < len(self.owner)

    @kernel
    def _take_candidate(self) -> None:
        bound = self.heap.keys[1]
        candidate = self.heap.pop()
        step = self.step[candidate]
        place = self.place[candidate]
        if self.owner[candidate] == FINISHED:
            self._accept(step, place)
            return
        if self.owner[candidate] != WAITING:
            self._offer_deviation(self.owner[candidate], bound, place)
        if self.allows_loops:
            arc = self.spur.arc[place]
            first = self.prefixes.add(step, arc, self.spur.head[place], self.arc_cost[arc])
            self._accept(first, self._follow_tree(first))
        else:
            self._complete(candidate, bound)

    @kernel
    def _complete(self, candidate: int, bound: float) -> None:
        step = self.step[candidate]
        # Doubling the distance from the shortest path keeps all repeats within twice the last.
        limit = bound + max(bound, self.length[self.count - 1]) - self.length[0]
        self.spur.block_root(step)
        length = self.spur.search(step, self.place[candidate], max(limit, bound))
        self.owner[candidate] = WAITING
        if self.spur.end != NONE:
            self.owner[candidate] = FINISHED
            self.step[candidate] = self.prefixes.count
            self.place[candidate] = self._follow_tree(self.spur.add_steps(step))
        if length < INFINITY:
            self.heap.push(candidate, length)

    @kernel
    def _follow_tree(self, step: int) -> int:
        while self.prefixes.node[step] != self.tree.root:
            node = self.prefixes.node[step]
            arc = self.tree.parent_arc[node]
            step = self.prefixes.add(step, arc, self.tree.parent[node], self.arc_cost[arc])
        return step

    @kernel
    def _accept(self, first: int, last: int) -> None:
        path = self.count
        self.count += 1
        self.first_step[path] = first
        self.last_step[path] = last
        # Rounding must not put costs out of order.
        self.length[path] = max(self.prefixes.cost[last], self.length[path - 1] if path else 0)
        self._offer_deviation(path, -1, NONE)

    @kernel
    def _offer_deviation(self, path: int, last_bound: float, last_place: int) -> None:
        """Queue the path's deviation that comes next after the last, by bound and then by place."""
        last = self.last_step[path]
        if not self.allows_loops:
            self.spur.block_root(last)
        candidate = self.candidate_count
        best = INFINITY
        self.place[candidate] = NONE
        for step in range(self.first_step[path], last + 1 if self.allows_loops else last):
            node = self.prefixes.node[step]
            for place in range(self.spur.first[node], self.spur.first[node + 1]):
                bound = self._bound(
                    step, place, self.prefixes.arc[step + 1] if step < last else NONE
                )
                if bound < last_bound or (bound == last_bound and place <= last_place):
                    continue
                if bound < best or (bound == best and place < self.place[candidate]):
                    best = bound
                    self.step[candidate] = step
                    self.place[candidate] = place
        if best < INFINITY:
            self.owner[candidate] = path
            self.candidate_count += 1
            self.heap.push(candidate, best)

    @kernel
    def _bound(self, step: int, place: int, own_arc: int) -> float:
        arc = self.spur.arc[place]
        head = self.spur.head[place]
        if arc == own_arc or 0 < self.spur.passed.get(head) <= step + 1:
            return INFINITY
        if not self.tree.is_open(arc):
            return INFINITY
        return self.prefixes.cost[step] + self.spur.arc_cost[place] + self.tree.reach(head)
