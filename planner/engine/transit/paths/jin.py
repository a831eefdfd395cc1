"""Algorithms 1 to 3 of Jin, Chen and Jiang (2013) on the paper's own kind of network.

`dijkstra.py` is Algorithm 1 with the auxiliary nodes of Algorithm 3, and `backtrack.py` is
Algorithm 2. They are the kernels that answer `journeys --list all`; this file only drives them.
Time O(m log(nr) + K m r² η), for r departures on an arc and an in-degree of η.
"""

from typing import TYPE_CHECKING

from planner.engine.native import native, nogil
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgress
from planner.engine.transit.backtrack import BackTrack
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALL
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.query import Query
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers


@native
class Jin:
    runs: Runs
    query: Query
    dijkstra: Dijkstra
    found: JourneyBuffer
    backtrack: BackTrack

    def __init__(
        self, network: "TransitNetwork", transfers: "Transfers", days: "ServiceDays"
    ) -> None:
        self.runs = Runs(network, 1)
        self.runs.set_days(days)
        footpaths = TransferGraph(self.runs)
        footpaths.set_transfers(transfers)
        self.query = Query(network.stop_count)
        self.dijkstra = Dijkstra(
            self.runs, InSeatIndex(network, self.runs), footpaths, self.query, 0
        )
        self.make_room(1 << 16)

    def make_room(self, capacity: int) -> None:
        self.found = JourneyBuffer(capacity)
        self.backtrack = BackTrack(self.dijkstra, self.found, 1, 1)

    def capacity(self) -> int:
        return self.found.capacity

    def begin(self, source: int, target: int, start: int, k: int) -> None:
        access = {source: AccessEgress(source, 0, 0, source)}
        egress = {target: AccessEgress(target, 0, 0, target)}
        self.query.set_request(SearchRequest(access, egress, start, self.runs.end, k, ALL, 1))
        self.found.clear()
        self.dijkstra.begin()

    def paths(self) -> "list[list[int]] | None":
        """The events of each of the first k paths; or None if they need more room."""
        with self.query.checkpoint, nogil:
            self.backtrack.search_without_limit()
        if self.found.overflowed:
            return None
        return [self._events(path) for path in range(self.found.count)]

    def _events(self, path: int) -> "list[int]":
        events = []
        for ride in range(self.found.first_ride[path], self.found.first_ride[path + 1]):
            events.append(self.runs.trip[self.found.run[ride]])
        return events

    def iterate(self) -> "tuple[int, list[int]] | None":
        """For a trace: settle the next node of the paper's network, without BackTrack.

        Gives that node and no events; or -1 and the events of the auxiliary nodes settled.
        """
        while self.dijkstra.queue.size > 0:
            node = self.dijkstra.queue.nodes[0]
            self.dijkstra.settle()
            if node < self.runs.stop_count:
                return node, []
            if node >= self.dijkstra.first_auxiliary_node:
                events = []
                for i in range(self.dijkstra.arrival_count):
                    events.append(self.runs.trip[self.dijkstra.arrival_run[i]])
                return -1, events
        return None

    def label(self, node: int) -> "int | None":
        time = self.dijkstra.arrived.get(node)
        return None if time == NEVER else time

    def event_taken(self, arc: int) -> "int | None":
        """The event of an arc's auxiliary node; or, if it has none, its first in reach."""
        call = 2 * arc + 1
        run = self.dijkstra.first_run.get(call)
        if self.query.destination.inside.get(self.runs.call_stop[call]):
            node = self.dijkstra.first_auxiliary_node + call
            is_queued: bool = self.dijkstra.queue.slot_after[node] != 0
            run = self.dijkstra.next_run[self.runs.call_count + call] if is_queued else NEVER
        return None if run == NEVER else self.runs.trip[run]
