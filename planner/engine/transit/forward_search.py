"""Chooses the forward search of the lists `best` and `distinct`."""

from planner.engine.native import kernel, native
from planner.engine.transit.connection_scan import ConnectionScan
from planner.engine.transit.connections import Connections
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALL
from planner.engine.transit.query import Query
from planner.engine.transit.vehicle_bounds import FewestVehicles, VehicleBounds


@native
class ForwardSearch:
    """The connection scan if the network is small enough for it, and otherwise the Dijkstra."""

    query: Query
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
        else:
            self.dijkstra.begin()

    @kernel
    def next_arrival(self, limit: int) -> int:
        """The next time by `limit` at which vehicles reach the destination, or NEVER."""
        return self.scan.next_arrival(limit) if self._scans() else self.dijkstra.next_arrival(limit)

    @kernel
    def _scans(self) -> bool:
        return (
            self.scan.connections.is_in_use
            and self.query.listing != ALL
            and self.query.listed_after == 0
        )
