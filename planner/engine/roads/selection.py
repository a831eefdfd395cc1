"""The part of a hierarchy that leads down to some targets, as in RPHAST (Delling et al., 2011)."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, ReadInts, kernel, native
from planner.engine.roads.seeds import Seeds
from planner.engine.streets.grid import ANCHOR_SIZE
from planner.engine.structures.buffers import NONE, grown, new_ints

if TYPE_CHECKING:
    from planner.engine.roads.graph import Arcs


@native
class Selection:
    """Its states have *places*, each after all that lead down to it. Threads may share one."""

    is_reverse: bool  # the targets are the starts of routes
    place_after: Ints  # by state: its place + 1, or 0 if it is not selected
    count: int
    first: Ints  # by place, and one more: its first arc
    above: Ints  # by arc: a place
    time: Ints  # by arc

    target_count: int
    spot_edge: Ints  # by target; see `Seeds`
    spot_position: Ints
    gap: Ints  # by target, in centimetres; NONE if it is off the map
    first_seed: Ints  # by target, and one more
    seed_place: Ints  # by seed
    seed_time: Ints

    first_arc: ReadInts  # these are used only while it is built
    head: ReadInts
    arc_time: ReadInts
    path: Ints
    next_arc: Ints  # by depth

    def __init__(self, arcs: "Arcs", seeds: Seeds, anchors: ReadInts, is_reverse: bool) -> None:
        """`arcs` are those that a search from the targets would follow."""
        self.is_reverse = is_reverse
        self.first_arc = arcs.first.data
        self.head = arcs.head.data
        self.arc_time = arcs.time.data
        self.path = new_ints(arcs.state_count)
        self.next_arc = new_ints(arcs.state_count)
        self.place_after = new_ints(arcs.state_count)
        self.count = 0
        self.first = new_ints(arcs.state_count + 1)
        self.above = new_ints(len(arcs.head))
        self.time = new_ints(len(arcs.head))
        self.target_count = len(anchors) // ANCHOR_SIZE
        self.spot_edge = new_ints(self.target_count)
        self.spot_position = new_ints(self.target_count)
        self.gap = new_ints(self.target_count)
        self.first_seed = new_ints(self.target_count + 1)
        self.seed_place = new_ints(4 * self.target_count)
        self.seed_time = new_ints(4 * self.target_count)
        for target in range(self.target_count):
            self._add_target(target, seeds, anchors)

    def _add_target(self, target: int, seeds: Seeds, anchors: ReadInts) -> None:
        at: int = target * ANCHOR_SIZE
        first: int = self.first_seed[target]
        self.first_seed[target + 1] = first
        self.gap[target] = NONE
        if anchors[at] == NONE:
            return
        seeds.place(anchors[at], anchors[at + 1], self.is_reverse)
        self.spot_edge[target] = seeds.edge
        self.spot_position[target] = seeds.position
        self.gap[target] = anchors[at + 2]
        self.first_seed[target + 1] = first + seeds.count
        if first + seeds.count > len(self.seed_place):
            self.seed_place = grown(self.seed_place, 2 * (first + seeds.count))
            self.seed_time = grown(self.seed_time, 2 * (first + seeds.count))
        for i in range(seeds.count):
            self.seed_place[first + i] = self._select(seeds.state[i])
            self.seed_time[first + i] = seeds.time[i]

    @kernel
    def _select(self, root: int) -> int:
        """Returns its place. The arcs have no cycle, so a state is never met on its own path."""
        depth: int = 0 if self.place_after[root] == 0 else NONE
        self.path[0] = root
        self.next_arc[0] = self.first_arc[root]
        while depth >= 0:
            state, arc = self.path[depth], self.next_arc[depth]
            if arc == self.first_arc[state + 1]:
                self._append(state)
                depth -= 1
                continue
            self.next_arc[depth] += 1
            if self.place_after[self.head[arc]] == 0:
                depth += 1
                self.path[depth] = self.head[arc]
                self.next_arc[depth] = self.first_arc[self.head[arc]]
        return self.place_after[root] - 1

    @kernel
    def _append(self, state: int) -> None:
        at = self.first[self.count]
        for arc in range(self.first_arc[state], self.first_arc[state + 1]):
            self.above[at] = self.place_after[self.head[arc]] - 1
            self.time[at] = self.arc_time[arc]
            at += 1
        self.count += 1
        self.first[self.count] = at
        self.place_after[state] = self.count
