"""Where the route from or to an anchor meets the graph of turns."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import Ints, Long, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, NONE, new_ints

if TYPE_CHECKING:
    from planner.engine.roads.graph import TurnGraph
    from planner.engine.streets.network import Streets

NEAR_JUNCTION: Final = 100  # centimetres; an anchor this close to a junction may use all its links


@native
class Seeds:
    """One thread's scratch space. A *spot* is a link's edge and the position along that edge, or
    a junction, which is written as the edge NONE and the junction's number.
    """

    first_out: ReadInts  # these five are those of `Streets`
    arc_edge: ReadInts
    edge_ends: ReadInts
    first_point: ReadInts
    along: ReadInts
    first_turn: ReadInts  # and these those of `TurnGraph`
    turn_head: ReadInts
    turn_time: ReadInts
    link_time: ReadInts
    next_copy: ReadInts

    edge: int  # the spot of the anchor that was placed last
    position: int
    count: int
    state: Ints  # by seed
    time: Ints  # by seed: from the spot to the state, or from the state to the spot
    link: Ints  # by seed: on which a start reaches the state, or NONE

    def __init__(self, streets: "Streets", graph: "TurnGraph") -> None:
        self.first_out = streets.first_out.data
        self.arc_edge = streets.arc_edge.data
        self.edge_ends = streets.edge_ends.reshape(-1).data
        self.first_point = streets.first_point.data
        self.along = streets.along.data
        self.first_turn = graph.turns.first.data
        self.turn_head = graph.turns.head.data
        self.turn_time = graph.turns.time.data
        self.link_time = graph.link_time.data
        self.next_copy = graph.next_copy.data
        self.state = new_ints(2 * len(graph.next_copy))
        self.time = new_ints(2 * len(graph.next_copy))
        self.link = new_ints(2 * len(graph.next_copy))

    @kernel
    def place(self, edge: int, position: int, is_start: bool) -> None:
        """Find the spot and the seeds of an anchor that has an edge."""
        self.count = 0
        self.edge = edge
        self.position = position
        if min(position, self.length(edge) - position) > NEAR_JUNCTION:
            self._on_link(2 * edge, position, is_start)
            self._on_link(2 * edge + 1, self.length(edge) - position, is_start)
            return
        self.edge = NONE
        self.position = self.edge_ends[2 * edge + (2 * position > self.length(edge))]
        for arc in range(self.first_out[self.position], self.first_out[self.position + 1]):
            link = self.arc_edge[arc]
            if not is_start:
                self._on_link(link ^ 1, self.length(link >> 1), False)
            elif self.link_time[link] < NEVER:
                self._add(link, 0, NONE)

    @kernel
    def _on_link(self, link: int, covered: int, is_start: bool) -> None:
        if self.link_time[link] == NEVER:
            return
        time = self._part(link, covered)
        if is_start:
            for turn in range(self.first_turn[link], self.first_turn[link + 1]):
                self._add(self.turn_head[turn], self.turn_time[turn] - time, link)
            return
        state = link
        while state != NONE:
            self._add(state, time, NONE)
            state = self.next_copy[state]

    @kernel
    def _add(self, state: int, time: int, link: int) -> None:
        self.state[self.count] = state
        self.time[self.count] = time
        self.link[self.count] = link
        self.count += 1

    @kernel
    def without_turn(self, edge: int, position: int, end_edge: int, end: int, side: int) -> int:
        """The time between two spots that passes no state, on the first one's link `side`."""
        if edge == NONE:
            return 0 if end_edge == NONE and end == position else NEVER
        link, length = 2 * edge + side, self.length(edge)
        if end_edge == NONE and end == self.edge_ends[link ^ 1]:
            end = 0 if side else length
        elif end_edge != edge:
            return NEVER
        if end == position:
            return 0
        if side:
            position, end = length - position, length - end
        if end < position or self.link_time[link] == NEVER:
            return NEVER
        return self._part(link, end) - self._part(link, position)

    @kernel
    def _part(self, link: int, covered: int) -> int:
        whole: Long = self.link_time[link]
        length = self.length(link >> 1)
        return whole if covered == length else whole * covered // length

    @kernel
    def length(self, edge: int) -> int:
        return self.along[self.first_point[edge + 1] - 1]
