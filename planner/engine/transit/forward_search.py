"""Chooses the forward search of the lists `best` and `distinct`."""

from typing import Final

from planner.engine.native import kernel, native
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.connection_scan import ConnectionScan
from planner.engine.transit.connections import Connections
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALL
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.query import Query
from planner.engine.transit.vehicle_bounds import FewestVehicles, VehicleBounds

LONGEST_SCANNED_SKIP: Final = 2 * 3600  # seconds


@native
class ForwardSearch:
    """The connection scan if the network is small enough for it, and otherwise the Dijkstra.

    An earlier page starts a horizon before the arrivals that it lists, by when the times would rule
    out next to nothing. So on a small network it has no forward search.
    """

    query: Query
    reached: ForwardLabels
    dijkstra: Dijkstra
    scan: ConnectionScan
    vehicle_bounds: VehicleBounds

    def __init__(
        self,
        dijkstra: Dijkstra,
        vehicle_bounds: VehicleBounds,
        phases: int,
        connections: Connections,
    ) -> None:
        self.query = dijkstra.query
        self.reached = dijkstra.reached
        self.dijkstra = dijkstra
        self.vehicle_bounds = vehicle_bounds
        fewest = vehicle_bounds.fewest
        if phases > 1:  # the scan knows no via place, so the backward search has better bounds
            fewest = FewestVehicles(dijkstra.runs.stop_count, dijkstra.runs.call_count)
        self.scan = ConnectionScan(dijkstra.reached, fewest, connections)

    @kernel
    def widens_window(self) -> bool:
        """Whether the search window grows as needed. If not, it must cover the deadline."""
        return self._scans() and self.query.last_phase == 0

    @kernel
    def begin(self) -> None:
        if self.widens_window():
            self.vehicle_bounds.adopt_labels()
        else:
            self.vehicle_bounds.begin()
        if self._scans():
            self.scan.begin()
        elif self._ignores_times():
            self.reached.reach_all()
            self.vehicle_bounds.deepen()
        else:
            self.dijkstra.begin()

    @kernel
    def next_arrival(self, limit: int) -> int:
        """The next time by `limit` at which vehicles reach the destination, or NEVER."""
        if self._scans():
            return self.scan.next_arrival(limit)
        if not self._ignores_times():
            return self.dijkstra.next_arrival(limit)
        if self.reached.arrivals.earliest() > limit or self.query.checkpoint.has_error:
            return NEVER
        return self.reached.arrivals.settle()

    @kernel
    def _scans(self) -> bool:
        is_small: bool = self.scan.connections.is_in_use
        return is_small and self.query.listing != ALL and not self._ignores_times()

    @kernel
    def _ignores_times(self) -> bool:
        is_long: bool = self.query.skipped_until - self.query.start > LONGEST_SCANNED_SKIP
        return is_long and self.scan.connections.is_in_use
