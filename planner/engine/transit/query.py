"""A `SearchRequest` as the kernels read it."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.bounds import Bounds
from planner.engine.transit.flags import ALL, BEST

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressByStop
    from planner.engine.transit.request import SearchRequest


@native
class Place:
    """The stops that reach one end of the journey."""

    seconds: Labels  # by stop; NEVER for the others
    metres: Ints
    inside: Labels  # 1 for the stops of the place itself

    def __init__(self, stop_count: int) -> None:
        self.seconds = Labels(stop_count, NEVER)
        self.metres = new_ints(stop_count)
        self.inside = Labels(stop_count, 0)

    def set_ends(self, ends: "AccessEgressByStop") -> None:
        self.seconds.clear()
        self.inside.clear()
        stop: int
        own: int
        for way in ends.values():
            stop, own = way[0], way[3]  # by position, which compiles to less than by name
            self.seconds.put(stop, way[1])
            self.metres[stop] = way[2]
            if own == stop:
                self.inside.put(stop, 1)


@native
class Query:
    origin: Place
    destination: Place
    bounds: Bounds
    start: int
    deadline: int
    k: int
    listing: int
    max_vehicles: int
    slack: int
    change_cost: int
    walk_time: int
    listed_after: int
    # With a via place, a label has two phases: 1 once its part of the journey has called there.
    # Without one there is only phase 0. Either way a whole journey must reach `last_phase`.
    last_phase: int

    def __init__(self, stop_count: int) -> None:
        self.origin = Place(stop_count)
        self.destination = Place(stop_count)
        self.bounds = Bounds()

    def set_request(self, request: "SearchRequest") -> None:
        self.origin.set_ends(request.access)
        self.destination.set_ends(request.egress)
        self.bounds.set_ends(self.origin.seconds, self.destination.seconds)
        self.start = request.start
        self.deadline = request.deadline
        self.k = request.k
        self.listing = request.listing
        self.max_vehicles = request.max_vehicles
        self.slack = 0 if request.listing == BEST else request.slack
        self.change_cost = request.change_cost
        self.walk_time = request.walk_time
        self.listed_after = request.listed_after
        self.last_phase = 1 if request.needs_via else 0

    @kernel
    def allows_change(self, stop: int) -> bool:
        """The full list has no change at either end. The others drop such journeys by merit."""
        if self.listing != ALL:
            return True
        return self.origin.inside.get(stop) + self.destination.inside.get(stop) == 0
