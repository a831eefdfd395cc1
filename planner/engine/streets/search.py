"""The shortest walks between anchors."""

from typing import TYPE_CHECKING, Final

from planner.engine.checkpoint import Checkpoint
from planner.engine.distances import Distances
from planner.engine.native import Ints, ReadBytes, ReadInts, kernel, native, nogil
from planner.engine.streets.grid import ANCHOR_SIZE
from planner.engine.structures.buffers import NEVER, NONE

if TYPE_CHECKING:
    from planner.engine.streets.network import Streets

EVERY_EDGE: Final = 256  # an access bit that every edge has, even a closed one
AT_JUNCTION: Final = 100  # a move this short needs no access, as the anchor is at its junction


@native
class StreetSearch:
    """One thread's scratch space. Lengths are centimetres, and include the gaps at both ends."""

    distances: Distances
    first_out: ReadInts
    head: ReadInts
    length: ReadInts
    arc_edge: ReadInts
    edge_ends: ReadInts
    first_point: ReadInts
    along: ReadInts
    arc_access: ReadBytes
    edge_access: ReadBytes
    ahead: int  # the access bits that let the search run along an edge or arc
    behind: int  # and those that let it run against one

    edge: int  # the anchor that the search started from
    position: int
    gap: int
    entry: int  # the junction from which the walk last measured enters its last edge, or NONE

    def __init__(self, streets: "Streets") -> None:
        self.distances = Distances(streets.first_out, streets.head, streets.length)
        self.first_out = streets.first_out.data
        self.head = streets.head.data
        self.length = streets.length.data
        self.arc_edge = streets.arc_edge.data
        self.edge_ends = streets.edge_ends.reshape(-1).data
        self.first_point = streets.first_point.data
        self.along = streets.along.data
        self.arc_access = streets.arc_access.data
        self.edge_access = streets.edge_access.data

    def use_access(self, ahead: int, behind: int) -> None:
        """Set the mode of later searches. With the two swapped, they find walks to their start."""
        self.ahead = ahead
        self.behind = behind

    def measure(
        self, starts: ReadInts, limits: ReadInts, start_of: ReadInts, ends: ReadInts, out: Ints
    ) -> None:
        """For each end, the length from its start; NEVER past that start's limit or off the map.

        It searches once for each run of ends with the same start.
        """
        checkpoint: Checkpoint = Checkpoint()
        with checkpoint, nogil:
            searched: int = NONE
            for i in range(len(start_of)):
                at, own = start_of[i] * ANCHOR_SIZE, i * ANCHOR_SIZE
                out[i] = NEVER
                if starts[at] == NONE or ends[own] == NONE:
                    continue
                if start_of[i] != searched:
                    if checkpoint.must_stop():
                        break
                    searched = start_of[i]
                    self._search(starts[at], starts[at + 1], starts[at + 2], limits[searched])
                length = self._length_to(ends[own], ends[own + 1]) + ends[own + 2]
                out[i] = length if length <= limits[searched] else NEVER

    def pieces(
        self, start: "list[int]", end: "list[int]", limit: int
    ) -> "list[tuple[int, int, int]]":
        """A walk as (edge, position entered, position left). Empty if there is no walk."""
        self._search(start[0], start[1], start[2], limit)
        if self._length_to(end[0], end[1]) >= NEVER:
            return []
        if self.entry == NONE:
            return [(self.edge, self.position, end[1])]
        backwards = [(end[0], self._position_of(self.entry, end[0], end[1], 1), end[1])]
        junction: int = self.entry
        while self.distances.reached_by[junction] != NONE:
            way: int = self.arc_edge[self.distances.reached_by[junction]]
            length: int = self._edge_length(way >> 1)
            entered_at: int = length if way & 1 else 0
            backwards.append((way >> 1, entered_at, length - entered_at))
            junction = self.edge_ends[way]
        left_at = self._position_of(junction, self.edge, self.position, -1)
        return [(self.edge, self.position, left_at), *backwards[::-1]]

    @kernel
    def _search(self, edge: int, position: int, gap: int, limit: int) -> None:
        self.edge = edge
        self.position = position
        self.gap = gap
        self.distances.begin(limit)
        rest = self._edge_length(edge) - position
        self.distances.offer(self.edge_ends[2 * edge], gap + self._move(edge, -position), NONE)
        self.distances.offer(self.edge_ends[2 * edge + 1], gap + self._move(edge, rest), NONE)
        while self.distances.queue.size > 0:
            self._settle(self.distances.queue.pop())

    @kernel
    def _settle(self, junction: int) -> None:
        distance = self.distances.distance.get(junction)
        for arc in range(self.first_out[junction], self.first_out[junction + 1]):
            if (self.arc_access[arc] | EVERY_EDGE) & self.ahead:
                self.distances.offer(self.head[arc], distance + self.length[arc], arc)

    @kernel
    def _move(self, edge: int, change: int) -> int:
        """The length of a change of position along an edge, or NEVER without access."""
        length = max(change, -change)
        needed = self.ahead if change > 0 else self.behind
        access: int = self.edge_access[edge] | EVERY_EDGE
        return length if length <= AT_JUNCTION or access & needed else NEVER

    @kernel
    def _length_to(self, edge: int, position: int) -> int:
        self.entry = NONE
        best: int = NEVER
        if edge == self.edge:
            best = min(self.gap + self._move(edge, position - self.position), NEVER)
        for side in range(2):
            junction = self.edge_ends[2 * edge + side]
            rest = self._move(edge, position - side * self._edge_length(edge))
            if self.distances.distance.get(junction) < best - rest:
                best = self.distances.distance.get(junction) + rest
                self.entry = junction
        return best

    @kernel
    def _position_of(self, junction: int, edge: int, near: int, sign: int) -> int:
        """The junction's position along the edge. On a loop, the end with the shorter move.

        `sign` is 1 for a move from the junction to the position `near`, and -1 for one back.
        """
        length = self._edge_length(edge)
        if self.edge_ends[2 * edge] == self.edge_ends[2 * edge + 1]:
            by_start = self._move(edge, sign * near)
            return 0 if by_start <= self._move(edge, sign * (near - length)) else length
        return 0 if self.edge_ends[2 * edge] == junction else length

    @kernel
    def _edge_length(self, edge: int) -> int:
        return self.along[self.first_point[edge + 1] - 1]
