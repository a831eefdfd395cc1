"""Which partial journeys can still be of use, by their times and by what they have paid."""

from typing import TYPE_CHECKING

from planner.engine.budget.fares_to_go import FaresToGo
from planner.engine.budget.latest_times import LatestTimes
from planner.engine.budget.move_table import MoveTable
from planner.engine.native import Ints, Long, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.query import Query
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork


@native
class Pruning:
    query: Query
    moves: MoveTable
    latest: LatestTimes
    fares_to_go: FaresToGo

    budget: Long
    max_vehicles: int
    has_destination: bool  # without one, `latest` and `fares_to_go` are not used
    limit: Ints  # by vehicles: the last arrival of interest
    has_lower_limits: bool  # than when `latest` was found

    def __init__(
        self,
        network: "TransitNetwork",
        transfers: TransferGraph,
        query: Query,
        moves: MoveTable,
        rounds: int,
    ) -> None:
        self.query = query
        self.moves = moves
        self.latest = LatestTimes(network, transfers, query, rounds)
        self.fares_to_go = FaresToGo(None)
        self.limit = new_ints(rounds + 2)

    @kernel
    def set_limits(self, vehicles: int, deadline: int) -> None:
        self.max_vehicles = vehicles
        self.has_lower_limits = True
        for count in range(vehicles + 1):
            self.limit[count] = deadline

    @kernel
    def find_latest_times(self, start: int) -> None:
        """For the present limits, and the journeys that leave at `start` or later."""
        self.latest.find(start, self.limit, self.max_vehicles)
        self.has_lower_limits = False

    @kernel
    def may_start_ticket(self, stop: int, paid: Long) -> bool:
        """For a label in the automaton's start state."""
        return self.fares_to_go.allows_boarding(stop, self.budget - paid)

    @kernel
    def may_end_ticket(self, stop: int, paid: Long) -> bool:
        return self.fares_to_go.allows_alighting(stop, self.budget - paid)

    @kernel
    def lower_limit(self, vehicles: int, time: int) -> None:
        self.has_lower_limits |= time < self.limit[vehicles]
        for count in range(vehicles, self.max_vehicles + 1):
            self.limit[count] = min(self.limit[count], time)

    @kernel
    def last_of_use(self, stop: int, vehicles: int) -> int:
        """The last time at which a label with so many vehicles is of use at a stop."""
        if not self.has_destination:
            return self.limit[vehicles]
        return self.limit[vehicles] - self.query.bounds.to_destination(stop)

    @kernel
    def last_run(self, call: int, vehicles: int) -> int:
        if not self.has_destination:
            return NEVER
        return self.latest.last_run.get(call, self.max_vehicles - vehicles)

    @kernel
    def is_affordable(self, paid: Long) -> bool:
        return paid <= self.budget or self.moves.has_refunds

    @kernel
    def may_alight(self, stop: int, vehicles: int, time: int) -> bool:
        if not self.has_destination:
            return True
        return time <= self.latest.alight_by.get(stop, self.max_vehicles - vehicles)

    @kernel
    def may_board(self, stop: int, vehicles: int, time: int) -> bool:
        changes = self.max_vehicles - vehicles
        if self.has_destination and time > self.latest.board_by.get(stop, changes):
            return False
        return time <= self.last_of_use(stop, vehicles) and self.query.allows_transfer(stop)
