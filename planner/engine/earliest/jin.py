"""Algorithms 2 and 3 of Jin, Chen and Jiang (2013), extended to time windows.

Each arc into the target has an auxiliary node, labelled with its next arrival. When that is the
earliest label, BackTrack lists the paths that end with it, by putting arcs in front of it for as
long as Dijkstra's labels show that the source can be reached. The label then moves to the arc's
next departure. Time O(m log(nr) + K m r² η), for r departures on an arc and an in-degree of η.

After a departure, the arrival is the same however one got there. After a window it is not, so a
longer suffix may have a later arrival. It then waits in the queue as one more auxiliary node. With
departures alone that never happens, and the search is the paper's depth-first BackTrack.

Bounds for the `bounded_nodes` nearest the target let Dijkstra stop sooner. With none, it settles
nodes in the paper's order.
"""

from typing import TYPE_CHECKING, Final

from planner.engine.earliest.suffixes import Suffixes
from planner.engine.earliest.target_bounds import TargetBounds
from planner.engine.earliest.window_dijkstra import WindowDijkstra
from planner.engine.native import INFINITY, Ints, ReadFloats, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NONE, grown, new_ints

if TYPE_CHECKING:
    from planner.engine.earliest.window_graph import WindowGraph

STEPS_AT_A_TIME: Final = 1 << 18  # so that Ctrl-C is handled in between


@native
class Jin:
    dijkstra: WindowDijkstra
    suffixes: Suffixes
    tail: ReadInts  # by arc
    cost: ReadFloats
    first_in: ReadInts
    arc_in: ReadInts
    tail_in: ReadInts
    cost_in: ReadFloats
    source: int
    tick: float
    orders_ties: bool  # by travel time, so that a long wait is not first spent going in circles
    step_room: int  # the most suffixes that one step adds

    found: Ints  # by path: its suffix
    count: int

    def __init__(
        self, network: "WindowGraph", source: int, target: int, start: float, bounded_nodes: int
    ) -> None:
        graph, into = network.graph, network.graph.incoming
        bounds = TargetBounds(graph, target, bounded_nodes)
        self.dijkstra = WindowDijkstra(network, source, target, start, bounds)
        self.suffixes = Suffixes()
        self.tail = graph.tail.data
        self.first_in, self.arc_in, self.tail_in = into.first.data, into.arc.data, into.other.data
        self.cost, self.cost_in = graph.cost.data, into.cost.data  # type: ignore[assignment]
        self.source, self.tick = source, network.tick
        self.orders_ties = not network.has_only_departures
        self.step_room = network.most_arcs_into_a_node + 1
        self.found, self.count = new_ints(1), 0

    def advance(self, wanted: int) -> bool:
        """Search for a short while. False once `wanted` paths are found, or all."""
        self._make_room()
        steps: int = 0
        with nogil:
            while steps < STEPS_AT_A_TIME and self._wants_more(wanted) and self._has_room():
                self._step()
                steps += 1
        return self._wants_more(wanted)

    def path_count(self) -> int:
        return self.count

    def suffix_count(self) -> int:
        return self.suffixes.count

    def arrival(self, path: int) -> float:
        return self.suffixes.arrival[self.found[path]]

    def windows(self, path: int) -> "list[int]":
        return self.suffixes.windows(self.found[path])

    def step(self) -> "tuple[int, int] | None":
        """For a trace: the node that one step settles, and the auxiliary node's arc; or NONE."""
        self._make_room()
        if not self._wants_more(self.count + 1):
            return None
        if self._must_settle():
            return self._settle(), NONE
        suffix = self.suffixes.heap[1]
        self._step()
        return NONE, self.suffixes.arc[suffix] if self.suffixes.rest[suffix] == 0 else NONE

    def labels(self) -> "tuple[list[int], list[int]]":
        """For a trace: the window that labels each node, or NONE; and those of auxiliary nodes."""
        auxiliary = []
        for slot in range(1, self.suffixes.queued + 1):
            if self.suffixes.rest[self.suffixes.heap[slot]] == 0:
                auxiliary.append(self.suffixes.window[self.suffixes.heap[slot]])
        return list(self.dijkstra.window), auxiliary

    def _make_room(self) -> None:
        if not self._has_room():
            size = 2 * (self.suffixes.count + self.step_room) + 500
            self.suffixes.grow(size)
            self.found = grown(self.found, size)

    @kernel
    def _has_room(self) -> bool:
        return self.suffixes.count + self.step_room < len(self.found)

    @kernel
    def _wants_more(self, wanted: int) -> bool:
        return self.count < wanted and self.suffixes.queued + self.dijkstra.queue.size > 0

    @kernel
    def _must_settle(self) -> bool:
        """Whether a node comes before the next suffix, or may yet lead into it."""
        if self.suffixes.queued == 0 or self.dijkstra.queue.size == 0:
            return self.suffixes.queued == 0
        suffix = self.suffixes.heap[1]
        arrival = self.dijkstra.least_arrival()
        bound = self.dijkstra.bounds.of(self.tail[self.suffixes.arc[suffix]])
        return (
            arrival < self.suffixes.arrival[suffix]
            or arrival <= self.suffixes.latest[suffix] + bound
        )

    @kernel
    def _step(self) -> None:
        if self._must_settle():
            self._settle()
            return
        suffix = self.suffixes.pop()
        arc = self.suffixes.arc[suffix]
        self._offer(self.suffixes.rest[suffix], arc, self.suffixes.window[suffix] + 1)
        if self.tail[arc] == self.source:
            self.found[self.count] = suffix
            self.count += 1
        else:
            self._backtrack(suffix, self.tail[arc])

    @kernel
    def _settle(self) -> int:
        node = self.dijkstra.settle()
        if self.dijkstra.meets_target:
            for i in range(self.dijkstra.first_out[node], self.dijkstra.first_out[node + 1]):
                if self.dijkstra.head_out[i] == self.dijkstra.target:
                    self._offer_first(0, self.dijkstra.arc_out[i])
        return node

    @kernel
    def _backtrack(self, suffix: int, node: int) -> None:
        """Dijkstra's own arc is offered last, and so tried first: it leads straight to a path."""
        own = NONE
        for i in range(self.first_in[node], self.first_in[node + 1]):
            arrival = self.dijkstra.time[self.tail_in[i]] + self.cost_in[i]
            if arrival < INFINITY and arrival <= self.suffixes.latest[suffix]:
                arc = self.arc_in[i]
                label = self.dijkstra.window[node]
                if self.dijkstra.first_window[arc] <= label < self.dijkstra.first_window[arc + 1]:
                    own = arc
                else:
                    self._offer_first(suffix, arc)
        self._offer(suffix, own, self.dijkstra.window[node])

    @kernel
    def _offer_first(self, rest: int, arc: int) -> None:
        window = self.dijkstra.first_open(arc, self.dijkstra.time[self.tail[arc]])
        if window != NONE:
            self._offer(rest, arc, window)

    @kernel
    def _offer(self, rest: int, arc: int, window: int) -> None:
        """Queue the arc's first window from this one on that is in time for `rest`."""
        while window < self.dijkstra.first_window[arc + 1]:
            leaves = max(self.dijkstra.time[self.tail[arc]], self.dijkstra.opens[window])
            if leaves + self.cost[arc] > self.suffixes.latest[rest]:
                return
            closes = self._closing_time(rest, arc, window)
            if leaves <= closes:
                latest = min(closes, self.suffixes.latest[rest] - self.cost[arc])
                self._add(rest, arc, window, leaves, max(latest, leaves))
                return
            window += 1

    @kernel
    def _closing_time(self, rest: int, arc: int, window: int) -> float:
        """No arc is entered twice at one instant, so a cycle that takes no time needs a wait."""
        wait_ends = -INFINITY
        while rest != 0 and self.cost[arc] == 0 and self.cost[self.suffixes.arc[rest]] == 0:
            wait_ends = max(wait_ends, self.dijkstra.opens[self.suffixes.window[rest]])
            if self.suffixes.window[rest] == window:
                is_possible: bool = wait_ends > self.dijkstra.opens[window]
                return wait_ends - self.tick if is_possible else -INFINITY
            rest = self.suffixes.rest[rest]
        return self.dijkstra.closes[window]

    @kernel
    def _add(self, rest: int, arc: int, window: int, leaves: float, latest: float) -> None:
        new = self.suffixes.count
        cost = self.cost[arc]
        opens = self.dijkstra.opens[window]
        self.suffixes.count += 1
        self.suffixes.rest[new] = rest
        self.suffixes.arc[new] = arc
        self.suffixes.window[new] = window
        self.suffixes.latest[new] = latest
        duration = self.suffixes.duration[rest] + cost
        self.suffixes.duration[new] = duration if opens < latest else -INFINITY
        self.suffixes.earliest[new] = self.suffixes.arrival_from(rest, opens + cost)
        arrival = self.suffixes.arrival_from(rest, leaves + cost)
        # Rounding must not put arrivals out of order.
        self.suffixes.arrival[new] = max(arrival, self.suffixes.arrival[rest])
        self.suffixes.travel[new] = self.suffixes.travel[rest] + cost
        if self.orders_ties:
            before = self.dijkstra.travel[self.tail[arc]]
            self.suffixes.tie_order[new] = before + self.suffixes.travel[new]
        self.suffixes.push(new)
