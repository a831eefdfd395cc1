"""The quickest route between two anchors, and the times between many."""

from typing import TYPE_CHECKING

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import Ints, ReadInts, kernel, native, nogil, truncated
from planner.engine.roads.selection import Selection
from planner.engine.roads.upward import Upward
from planner.engine.streets.grid import ANCHOR_SIZE
from planner.engine.structures.buffers import NEVER, NONE, new_ints

if TYPE_CHECKING:
    from planner.engine.roads.graph import Hierarchy, TurnGraph
    from planner.engine.streets.network import Streets


@native
class RoadSearch:
    """One thread's scratch space. Limits are milliseconds, and results are seconds, rounded up.

    Both include the gaps at the two ends, which take `pace` milliseconds for each centimetre.
    """

    forward: Upward
    backward: Upward
    state_link: ReadInts
    pace: float
    at_place: Ints  # the times of a sweep
    path: Ints  # the states of the last route
    path_length: int
    pending: Ints  # the states of that which are still to be reached, the next one last

    def __init__(self, streets: "Streets", graph: "TurnGraph", hierarchy: "Hierarchy") -> None:
        self.forward = Upward(streets, graph, hierarchy.up, hierarchy.down, True)
        self.backward = Upward(streets, graph, hierarchy.down, hierarchy.up, False)
        self.state_link = graph.state_link.data
        self.at_place = new_ints(len(graph.state_link))
        self.path = new_ints(len(graph.state_link))
        self.pending = new_ints(len(graph.state_link))

    def route(
        self, start: "list[int]", end: "list[int]", limit: int, pace: float
    ) -> "tuple[int, int, list[tuple[int, int, int]]]":
        """Seconds or NEVER, centimetres without the gaps, and the pieces.

        Each piece is (edge, position entered, position left).
        """
        self.pace = pace
        gaps: int = self._walked(start[2]) + self._walked(end[2])
        self.forward.begin(start[0], start[1], limit - gaps)
        self.backward.begin(end[0], end[1], limit - gaps)
        side: int = self._without_turn(1) < self._without_turn(0)
        best: int = self._without_turn(side)
        meeting: int = NONE
        with nogil:
            self.backward.spread()
            while self.forward.times.queue.size > 0 and self.forward.times.queue.keys[0] < best:
                state = self.forward.settle()
                rest = self.backward.times.distance.get(state)
                if self.forward.times.distance.get(state) < best - rest:
                    best, meeting = self.forward.times.distance.get(state) + rest, state
        if best > limit - gaps:
            return NEVER, 0, []
        pieces = self._on_one_link(side) if meeting == NONE else self._pieces(meeting)
        length: int = 0
        for piece in pieces:
            length += abs(piece[2] - piece[1])
        return (best + gaps + 999) // 1000, length, pieces

    @kernel
    def _walked(self, centimetres: int) -> int:
        return truncated(self.pace * centimetres)

    @kernel
    def _without_turn(self, side: int) -> int:
        return self.forward.seeds.without_turn(
            self.forward.seeds.edge,
            self.forward.seeds.position,
            self.backward.seeds.edge,
            self.backward.seeds.position,
            side,
        )

    def _on_one_link(self, side: int) -> "list[tuple[int, int, int]]":
        edge: int = self.forward.seeds.edge
        if edge == NONE:
            return []
        return [(edge, self.forward.seeds.position, self._end_on(2 * edge + side))]

    def _pieces(self, meeting: int) -> "list[tuple[int, int, int]]":
        self._unpack(meeting)
        pieces = []
        link: int = self._first_link()
        if link != NONE:
            pieces.append((link >> 1, self.forward.seeds.position, self._start_of(link ^ 1)))
        for i in range(self.path_length):
            link = self.state_link[self.path[i]]
            left: int = (
                self._end_on(link) if i == self.path_length - 1 else self._start_of(link ^ 1)
            )
            pieces.append((link >> 1, self._start_of(link), left))
        return pieces

    @kernel
    def _first_link(self) -> int:
        """The link on which the start reaches the first state of the path, or NONE."""
        time = self.forward.times.distance.get(self.path[0])
        for i in range(self.forward.seeds.count):
            if self.forward.seeds.state[i] == self.path[0] and self.forward.seeds.time[i] == time:
                return self.forward.seeds.link[i]
        return NONE

    @kernel
    def _start_of(self, link: int) -> int:
        return self.forward.seeds.length(link >> 1) if link & 1 else 0

    @kernel
    def _end_on(self, link: int) -> int:
        if self.backward.seeds.edge == NONE:
            return self._start_of(link ^ 1)
        return self.backward.seeds.position

    @kernel
    def _unpack(self, meeting: int) -> None:
        """Fill `path`, with each shortcut replaced by its turns."""
        count: int = 0
        state = meeting
        while state != NONE:
            self.pending[count] = state
            count += 1
            state = self.forward.times.reached_by[state]
        self.path[0] = self.pending[count - 1]
        self.path_length = 1
        self._reach_pending(count - 1)
        state = self.backward.times.reached_by[meeting]
        while state != NONE:
            self.pending[0] = state
            self._reach_pending(1)
            state = self.backward.times.reached_by[state]

    @kernel
    def _reach_pending(self, count: int) -> None:
        while count > 0:
            middle = self._middle(self.path[self.path_length - 1], self.pending[count - 1])
            if middle == NONE:
                count -= 1
                self.path[self.path_length] = self.pending[count]
                self.path_length += 1
            else:
                self.pending[count] = middle
                count += 1

    @kernel
    def _middle(self, tail: int, head: int) -> int:
        arc = self.forward.arc_between(tail, head)
        if arc != NONE:
            return self.forward.middle[arc]
        return self.backward.middle[self.backward.arc_between(head, tail)]

    def select(self, hierarchy: "Hierarchy", anchors: ReadInts, is_reverse: bool) -> "Selection":
        arcs = hierarchy.up if is_reverse else hierarchy.down
        return Selection(arcs, self.forward.seeds, anchors, is_reverse)

    def times(
        self, anchors: ReadInts, targets: Selection, limit: int, pace: float, out: Ints
    ) -> None:
        """Fill `out`, which is [anchor, target], with seconds or NEVER."""
        self.pace = pace
        search: Upward = self.backward if targets.is_reverse else self.forward
        checkpoint: Checkpoint = Checkpoint()
        with checkpoint, nogil:
            for i in range(len(anchors) // ANCHOR_SIZE):
                at, row = i * ANCHOR_SIZE, i * targets.target_count
                if anchors[at] == NONE or checkpoint.must_stop():
                    for target in range(targets.target_count):
                        out[row + target] = NEVER
                    continue
                search.begin(anchors[at], anchors[at + 1], limit)
                search.spread()
                self._sweep(search, targets)
                gap = self._walked(anchors[at + 2])
                for target in range(targets.target_count):
                    time = self._time_to(search, targets, target) + gap
                    out[row + target] = (time + 999) // 1000 if time <= limit else NEVER

    @kernel
    def _sweep(self, search: Upward, targets: Selection) -> None:
        for place in range(targets.count):
            self.at_place[place] = NEVER
        for i in range(search.times.distance.count):
            state = search.times.distance.touched[i]
            if targets.place_after[state] != 0:
                self.at_place[targets.place_after[state] - 1] = search.times.distance.get(state)
        for place in range(targets.count):
            best = self.at_place[place]
            for arc in range(targets.first[place], targets.first[place + 1]):
                best = min(best, self.at_place[targets.above[arc]] + targets.time[arc])
            self.at_place[place] = best

    @kernel
    def _time_to(self, search: Upward, targets: Selection, target: int) -> int:
        """With the target's gap."""
        if targets.gap[target] == NONE:
            return NEVER
        best: int = NEVER
        for seed in range(targets.first_seed[target], targets.first_seed[target + 1]):
            best = min(best, self.at_place[targets.seed_place[seed]] + targets.seed_time[seed])
        edge, position = search.seeds.edge, search.seeds.position
        end_edge, end = targets.spot_edge[target], targets.spot_position[target]
        if targets.is_reverse:
            edge, position, end_edge, end = end_edge, end, edge, position
        if end_edge in (edge, NONE):
            for side in range(2):
                best = min(best, search.seeds.without_turn(edge, position, end_edge, end, side))
        return best + self._walked(targets.gap[target])
