"""The earliest arrival at the destination from every connection, if no change were ever missed."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import Bytes, Ints, ReadBytes, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, new_bytes, new_ints
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.transfer_graph import TransferArcsView

if TYPE_CHECKING:
    from planner.engine.risk.connections import Connections
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.transfers import Transfers


@native
class ArrivalBounds:
    """The profile Connection Scan of [1], with a bound for each number of further changes.

    It takes the most generous rule for each transfer, so its times are lower bounds. *Phase* 0 is
    before the via place and the last phase after it; without one they are the same.

    [1] Dibbelt, Pajor, Strasser and Wagner (2018), "Connection Scan Algorithm".
    """

    checkpoint: Checkpoint
    call_stop: ReadInts
    call_flags: ReadBytes
    arcs: TransferArcsView
    # The arrays of `Connections`.
    departure: ReadInts
    arrival: ReadInts
    call: ReadInts
    onward: ReadInts
    later: ReadInts
    first_link: ReadInts
    links: ReadInts

    egress: Ints  # by stop: seconds to the destination, or NEVER
    is_via: Bytes  # by stop
    earliest: Ints  # by stop: the first connection that has been scanned, or NEVER
    first: int  # the connections in the window
    end: int
    first_arrival: int  # the arrivals that count
    last_arrival: int
    rounds: int
    last_phase: int
    width: int  # the bounds of one connection

    # By `index` + further changes.
    riding: Ints  # for a traveller on that connection
    waiting: Ints  # for one who may board it, or any later one at its stop
    room: int

    def __init__(self, network: "TransitNetwork") -> None:
        self.checkpoint = Checkpoint()
        self.call_stop = network.call_stop.data
        self.call_flags = network.call_flags.data
        self.egress = new_ints(network.stop_count)
        self.is_via = new_bytes(network.stop_count)
        self.earliest = new_ints(network.stop_count)
        self.room = -1

    def set_request(
        self, connections: "Connections", transfers: "Transfers", request: "SearchRequest"
    ) -> None:
        self.arcs = TransferArcsView(transfers.outgoing)
        self.departure = connections.departure.data
        self.arrival = connections.arrival.data
        self.call = connections.call.data
        self.onward = connections.onward.data
        self.later = connections.later.data
        self.first_link = connections.first_link.data
        self.links = connections.links.data
        np.asarray(self.earliest).fill(NEVER)
        np.asarray(self.egress).fill(NEVER)
        np.asarray(self.is_via).fill(0)
        for stop, way in request.egress.items():
            self.egress[stop] = way.seconds
        for stop in request.via:
            self.is_via[stop] = 1
        window = np.array([request.start, request.deadline + 1], dtype=np.int32)
        self.first, self.end = connections.departure.searchsorted(window).tolist()
        self.last_arrival = request.deadline
        self.rounds = request.max_vehicles
        self.last_phase = 1 if request.via else 0
        self.width = self.rounds * (self.last_phase + 1)
        if (self.end - self.first) * self.width > self.room:
            self.room = (self.end - self.first) * self.width
            self.riding = new_ints(self.room)
            self.waiting = new_ints(self.room)

    @kernel
    def index(self, connection: int, phase: int) -> int:
        return (connection - self.first) * self.width + phase * self.rounds

    @kernel
    def phase_at(self, stop: int, phase: int) -> int:
        return self.last_phase if self.is_via[stop] else phase

    @kernel
    def final_arrival(self, connection: int, phase: int) -> int:
        """For one who may alight at its end and goes to the destination; or NEVER."""
        stop = self.call_stop[self.call[connection] + 1]
        if self.egress[stop] == NEVER or phase != self.last_phase:
            return NEVER
        time = self.arrival[connection] + self.egress[stop]
        return time if self.first_arrival <= time <= self.last_arrival else NEVER

    @kernel
    def scan(self) -> None:
        for connection in range(self.end - 1, self.first - 1, -1):
            for phase in range(self.last_phase + 1):
                self._ride(connection, phase)
            if self.call_flags[self.call[connection]] & BOARD:
                self._wait(connection)
            if self.checkpoint.must_stop_inner_loop():
                return

    @kernel
    def _ride(self, connection: int, phase: int) -> None:
        at = self.index(connection, phase)
        call = self.call[connection] + 1
        after = self.phase_at(self.call_stop[call], phase)
        if self.onward[connection] < self.end:
            onward = self.index(self.onward[connection], after)
            for changes in range(self.rounds):
                self.riding[at + changes] = self.riding[onward + changes]
        else:
            for changes in range(self.rounds):
                self.riding[at + changes] = NEVER
        for link in range(self.first_link[connection], self.first_link[connection + 1]):
            self._stay_seated(connection, self.links[link], at, after)
        if self.call_flags[call] & ALIGHT:
            if self.egress[self.call_stop[call]] != NEVER:
                self._lower(at, 0, self.final_arrival(connection, after))
            self._change(connection, self.call_stop[call], at, after)

    @kernel
    def _stay_seated(self, connection: int, into: int, at: int, phase: int) -> None:
        if into <= connection:  # it leaves in the same second, and has not been scanned yet
            self._lower(at, 0, self.departure[connection])
        elif into < self.end:
            other = self.index(into, self.phase_at(self.call_stop[self.call[into]], phase))
            for changes in range(self.rounds):
                self.riding[at + changes] = min(
                    self.riding[at + changes], self.riding[other + changes]
                )

    @kernel
    def _change(self, connection: int, stop: int, at: int, phase: int) -> None:
        for arc in range(self.arcs.first[stop], self.arcs.first[stop + 1]):
            ready = self.arrival[connection] + self.arcs.seconds[arc]
            if ready == self.departure[connection] and self._has_tie(connection, arc):
                self._lower(at, 1, ready)
            boarding = self.earliest[self.arcs.other[arc]]
            if boarding == NEVER:
                continue
            while boarding < self.end and self.departure[boarding] < ready:
                boarding = self.later[boarding]
            if boarding < self.end:
                other = self.index(boarding, phase)
                for changes in range(1, self.rounds):
                    self.riding[at + changes] = min(
                        self.riding[at + changes], self.waiting[other + changes - 1]
                    )

    @kernel
    def _has_tie(self, connection: int, arc: int) -> bool:
        """Whether one that has not been scanned yet leaves the arc's end in the same second."""
        other = connection
        while other >= self.first and self.departure[other] == self.departure[connection]:
            if self.call_stop[self.call[other]] == self.arcs.other[arc]:
                return True
            other -= 1
        return False

    @kernel
    def _lower(self, at: int, fewest_changes: int, time: int) -> None:
        for changes in range(fewest_changes, self.rounds):
            self.riding[at + changes] = min(self.riding[at + changes], time)

    @kernel
    def _wait(self, connection: int) -> None:
        stop = self.call_stop[self.call[connection]]
        later = self.later[connection]
        for phase in range(self.last_phase + 1):
            at = self.index(connection, phase)
            boarded = self.index(connection, self.phase_at(stop, phase))
            if later < self.end:
                other = self.index(later, phase)
                for changes in range(self.rounds):
                    self.waiting[at + changes] = min(
                        self.riding[boarded + changes], self.waiting[other + changes]
                    )
            else:
                for changes in range(self.rounds):
                    self.waiting[at + changes] = self.riding[boarded + changes]
        # Until one leads to the destination, there is no need to look at this stop.
        if self.waiting[self.index(connection, self.last_phase) + self.rounds - 1] != NEVER:
            self.earliest[stop] = connection
