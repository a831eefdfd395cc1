"""The search from one end of a route, up a hierarchy."""

from typing import TYPE_CHECKING

from planner.engine.distances import Distances
from planner.engine.native import ReadInts, kernel, native
from planner.engine.roads.seeds import Seeds
from planner.engine.structures.buffers import NONE

if TYPE_CHECKING:
    from planner.engine.roads.graph import Arcs, TurnGraph
    from planner.engine.streets.network import Streets


@native
class Upward:
    """One thread's scratch space. `times.reached_by` has the state before each, and not an arc."""

    seeds: Seeds
    is_start: bool
    times: Distances
    middle: ReadInts
    first_back: ReadInts  # the arcs that the search from the other end follows
    back_head: ReadInts
    back_time: ReadInts

    def __init__(
        self, streets: "Streets", graph: "TurnGraph", own: "Arcs", other: "Arcs", is_start: bool
    ) -> None:
        self.seeds = Seeds(streets, graph)
        self.is_start = is_start
        self.times = Distances(own.first, own.head, own.time)
        self.middle = own.middle.data
        self.first_back = other.first.data
        self.back_head = other.head.data
        self.back_time = other.time.data

    @kernel
    def begin(self, edge: int, position: int, limit: int) -> None:
        self.seeds.place(edge, position, self.is_start)
        self.times.begin(limit)
        for i in range(self.seeds.count):
            self.times.offer(self.seeds.state[i], self.seeds.time[i], NONE)

    @kernel
    def spread(self) -> None:
        while self.times.queue.size > 0:
            self.settle()

    @kernel
    def settle(self) -> int:
        """It goes no further from a state to which a way down is quicker (stall-on-demand)."""
        state = self.times.queue.pop()
        time = self.times.distance.get(state)
        for arc in range(self.first_back[state], self.first_back[state + 1]):
            if self.times.distance.get(self.back_head[arc]) + self.back_time[arc] < time:
                return state
        for arc in range(self.times.first_out[state], self.times.first_out[state + 1]):
            self.times.offer(self.times.head[arc], time + self.times.length[arc], state)
        return state

    @kernel
    def arc_between(self, state: int, other: int) -> int:
        for arc in range(self.times.first_out[state], self.times.first_out[state + 1]):
            if self.times.head[arc] == other:
                return arc
        return NONE
