"""A `SearchRequest` as the kernels read it."""

from typing import TYPE_CHECKING

from planner.engine.checkpoint import Checkpoint
from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.flags import ALL, BEST, DISTINCT
from planner.engine.transit.lower_bounds import LowerBounds

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressByStop
    from planner.engine.transit.request import SearchRequest


@native
class AccessEgressIndex:
    """The access or the egress of one request, indexed by stop."""

    seconds: Labels  # by stop; NEVER for a stop without a leg
    metres: Ints  # by stop
    inside: Labels  # by stop: 1 if it belongs to the origin or destination itself

    def __init__(self, stop_count: int) -> None:
        self.seconds = Labels(stop_count, NEVER)
        self.metres = new_ints(stop_count)
        self.inside = Labels(stop_count, 0)

    def set_access_egress(self, legs: "AccessEgressByStop") -> None:
        self.seconds.clear()
        self.inside.clear()
        stop: int
        place_stop: int
        for leg in legs.values():
            stop, place_stop = leg[0], leg[3]  # by position, which compiles to less than by name
            self.seconds.put(stop, leg[1])
            self.metres[stop] = leg[2]
            if place_stop == stop:
                self.inside.put(stop, 1)


@native
class Query:
    """The fields without a comment are those of `SearchRequest`."""

    origin: AccessEgressIndex  # access
    destination: AccessEgressIndex  # egress
    bounds: LowerBounds  # on the time from the origin and to the destination
    checkpoint: Checkpoint
    start: int
    deadline: int
    k: int
    listing: int
    max_vehicles: int
    slack: int
    change_cost: int
    drops_variants: bool
    walk_time: int
    listed_after: int
    compared_after: (
        int  # a journey that arrives by then cannot remove a listed one in steps 3 and 4
    )
    skipped_until: int  # the arrivals up to then are not taken one by one; 0 if all are
    # A label's phase is 1 if its partial journey has called at the via place, and otherwise 0.
    # A complete journey must be in `last_phase`, which is 0 if there is no via place.
    last_phase: int

    def __init__(self, stop_count: int) -> None:
        self.origin = AccessEgressIndex(stop_count)
        self.destination = AccessEgressIndex(stop_count)
        self.bounds = LowerBounds(stop_count)
        self.checkpoint = Checkpoint()

    def set_request(self, request: "SearchRequest") -> None:
        self.origin.set_access_egress(request.access)
        self.destination.set_access_egress(request.egress)
        self.bounds.set_access_egress(self.origin.seconds, self.destination.seconds)
        self.start = request.start
        self.deadline = request.deadline
        self.k = request.k
        self.listing = request.listing
        self.max_vehicles = request.max_vehicles
        self.slack = 0 if request.listing == BEST else request.slack
        self.change_cost = request.change_cost
        self.walk_time = request.walk_time
        self.drops_variants = request.listing == DISTINCT and not request.keeps_variants
        self.listed_after = request.listed_after
        max_cost: int = (self.max_vehicles - 1) * self.change_cost
        self.compared_after = self.listed_after - max(max_cost, self.slack * self.drops_variants)
        self.skipped_until = max(self.compared_after - self.slack, 0)
        self.last_phase = 1 if request.via else 0
        if request.via:
            self.bounds.set_via(request.via)

    @kernel
    def allows_transfer(self, stop: int) -> bool:
        """`all` bars transfers at the origin and the destination. The other lists allow them."""
        if self.listing != ALL:
            return True
        return self.origin.inside.get(stop) + self.destination.inside.get(stop) == 0
