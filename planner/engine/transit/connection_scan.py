"""The forward search on a network of a city's size: the Connection Scan of Dibbelt et al. (2013).

It looks at every connection between the query's time and the arrival. That is several times as
many as the Dijkstra looks at, but it needs no queue and no search for a departure.
"""

from typing import Final

from planner.engine.native import Ints, kernel, native, row_at
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels, label_at, lower_label
from planner.engine.transit.connections import (
    ARRIVAL,
    BOARDING,
    BUCKET_BITS,
    BUCKET_SECONDS,
    CONNECTION_SIZE,
    RUN,
    STOPS,
    Connections,
)
from planner.engine.transit.flags import LAST, STOP_BITS
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph
from planner.engine.transit.vehicle_bounds import FewestVehicles

STOP_MASK: Final = (1 << STOP_BITS) - 1
# Past this many connections, the Dijkstra would have searched the whole network in less time.
CONNECTIONS_A_CALL: Final = 8
SMALLEST_ALLOWANCE: Final = 50_000
BUCKET_COST: Final = 4  # in connections


@native
class ConnectionScan:
    """Fills the same labels as `Dijkstra`, and bounds the number of vehicles as well.

    A stop's earliest time and its fewest vehicles may come from two journeys. Both are lower bounds
    on every journey so far.
    """

    runs: Runs
    in_seat: InSeatIndex
    transfers: TransferGraph
    query: Query
    reached: ForwardLabels
    fewest: FewestVehicles
    connections: Connections

    on_run: Labels  # by run: the fewest vehicles to be aboard, this one included
    seated: Ints  # a stack of runs whose in-seat transfers are yet to be followed
    seated_count: int
    now: int  # the connections that leave before this time have been scanned
    allowance: int  # the connections that may still be scanned; below 0, the scan has given up
    must_repeat: bool  # a label has changed in time for a connection of the current bucket

    def __init__(
        self, reached: ForwardLabels, fewest: FewestVehicles, connections: Connections
    ) -> None:
        self.runs = reached.runs
        self.in_seat = reached.in_seat
        self.transfers = reached.transfers
        self.query = reached.query
        self.reached = reached
        self.fewest = fewest
        self.connections = connections
        self.on_run = Labels(self.runs.capacity, NEVER)
        self.seated = new_ints(self.runs.capacity if self.in_seat.link_count else 0)

    @kernel
    def renew_allowance(self) -> None:
        calls = self.runs.call_count if self.connections.is_in_use else 0
        self.allowance = max(CONNECTIONS_A_CALL * calls, SMALLEST_ALLOWANCE)

    @kernel
    def begin(self) -> None:
        self.reached.clear()
        self.fewest.clear()
        self.on_run.clear()
        self.now = self.query.start >> BUCKET_BITS << BUCKET_BITS
        self.reached.ready.stop_tracking()
        self.fewest.ready.stop_tracking()
        self.reached.arrived.put(self.runs.stop_count, 0)  # which nothing improves
        self.fewest.arrived.put(self.runs.stop_count, 0)
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            self.reached.ready.put(stop, self.query.start + self.query.origin.seconds.get(stop))
            self.fewest.ready.put(stop, 1)

    @kernel
    def next_arrival(self, limit: int) -> int:
        """The next time by `limit` at which vehicles reach the destination, or NEVER."""
        while self.now <= min(self.reached.arrivals.earliest(), limit):
            if self.allowance < 0 or self.query.checkpoint.must_stop_inner_loop():
                return NEVER
            self._scan_bucket()
        if self.reached.arrivals.earliest() > limit:
            return NEVER
        self.runs.widen_window(self.now)
        return self.reached.arrivals.settle()

    @kernel
    def _scan_bucket(self) -> None:
        bucket = self.connections.departure_row(self.now)
        first, end = self.connections.first[bucket], self.connections.first[bucket + 1]
        self.now += BUCKET_SECONDS
        self.allowance -= BUCKET_COST + (end - first) // CONNECTION_SIZE
        self.must_repeat = False
        self._scan(first, end)
        while self.must_repeat:
            self.must_repeat = False
            # A run may now be boarded at a call before the one that gave it its label.
            for i in range((end - first) // CONNECTION_SIZE):
                self._board(first + i * CONNECTION_SIZE)
            self._scan(first, end)

    @kernel
    def _scan(self, first: int, end: int) -> None:
        """The innermost loop. It holds its arrays in locals, which stay in registers."""
        records = row_at(self.connections.records, 0)
        on_run, arrived = row_at(self.on_run.values, 0), row_at(self.reached.arrived.values, 0)
        to_board = row_at(self.fewest.ready.values, 0)
        to_alight = row_at(self.fewest.arrived.values, 0)
        at = first
        while at < end:
            run, stops, time = records[at + RUN], records[at + STOPS], records[at + ARRIVAL]
            if label_at(to_board, stops >> STOP_BITS) < label_at(on_run, run):
                self._board(at)
            vehicles, stop = label_at(on_run, run), stops & STOP_MASK
            time |= vehicles & NEVER  # too late if nobody is aboard, and it takes no branch
            if min(time - label_at(arrived, stop), vehicles - label_at(to_alight, stop)) < 0:
                self._alight(stop, time, vehicles)
            at += CONNECTION_SIZE

    @kernel
    def _board(self, at: int) -> None:
        stop = self.connections.records[at + STOPS] >> STOP_BITS
        boarding = self.connections.records[at + BOARDING]
        if self.reached.ready.get(stop) <= self.now - BUCKET_SECONDS + boarding % BUCKET_SECONDS:
            run, call = self.connections.records[at + RUN], boarding >> BUCKET_BITS
            vehicles = self.fewest.ready.get(stop)
            self.seated_count = 0
            self._ride(run, call, vehicles)
            while self.seated_count > 0:
                self.seated_count -= 1
                self._stay_seated(self.seated[self.seated_count], vehicles)

    @kernel
    def _ride(self, run: int, call: int, vehicles: int) -> bool:
        """Label the run, and its pattern's later calls. True if the run's own label improves."""
        is_better: bool = vehicles < self.on_run.get(run)
        if is_better:
            self.on_run.put(run, vehicles)
            if self.in_seat.pattern_continues[self.runs.call_pattern[call]]:
                self.seated[self.seated_count] = run
                self.seated_count += 1
        self._label_first_run(run, call)
        while not self.runs.call_flags[call] & LAST and vehicles < self.fewest.aboard.get(call + 1):
            call += 1
            self.fewest.aboard.put(call, vehicles)
        return is_better

    @kernel
    def _label_first_run(self, run: int, call: int) -> None:
        while not self.runs.call_flags[call] & LAST and run < self.reached.first_run.get(call + 1):
            call += 1
            self.reached.reach_call(call, run)

    @kernel
    def _stay_seated(self, run: int, vehicles: int) -> None:
        trip = self.runs.trip[run]
        for link in range(self.in_seat.first_out[trip], self.in_seat.first_out[trip + 1]):
            after = self.in_seat.run_after(link, run, self.in_seat.from_call[link])
            call = self.in_seat.to_call[link]
            time = self.runs.departure(after, call) if after != 0 else NEVER
            if self.now - BUCKET_SECONDS <= time <= self.query.deadline:
                call = self._next_call(after, call)
                self.must_repeat |= self._ride(after, call, vehicles) and time < self.now

    @kernel
    def _next_call(self, run: int, latest: int) -> int:
        """The first that is yet to be left. Once the run has a label, boarding it sets no other."""
        call = latest
        while call > 0 and not self.runs.call_flags[call - 1] & LAST:
            if self.runs.departure(run, call - 1) < self.now - BUCKET_SECONDS:
                break
            call -= 1
        return call

    @kernel
    def _alight(self, stop: int, arrival: int, vehicles: int) -> None:
        time = min(arrival, self.reached.arrived.get(stop))
        vehicles = min(vehicles, self.fewest.arrived.get(stop))
        self.reached.arrived.put(stop, time)
        self.fewest.arrived.put(stop, vehicles)
        first, end = self.transfers.outgoing.first[stop], self.transfers.outgoing.first[stop + 1]
        if vehicles == self.query.max_vehicles or first == end:
            return
        self.must_repeat |= arrival + self.transfers.outgoing.seconds[first] < self.now
        ready, to_board = row_at(self.reached.ready.values, 0), row_at(self.fewest.ready.values, 0)
        for arc in range(first, end):
            other = self.transfers.outgoing.other[arc]
            lower_label(ready, other, time + self.transfers.outgoing.seconds[arc])
            lower_label(to_board, other, vehicles + 1)
