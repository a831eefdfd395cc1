"""How early a journey may leave the origin and still be of use."""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.flags import BOARD
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs

SOON: Final = 120  # seconds; raising a floor by less is not worth a look at every departure


@native
class DepartureBounds:
    """A floor for each level, and one more. Within a search they only rise."""

    runs: Runs
    query: Query
    floor: Ints

    def __init__(self, runs: Runs, query: Query, levels: int) -> None:
        self.runs = runs
        self.query = query
        self.floor = new_ints(levels + 1)

    @kernel
    def begin(self, time: int) -> None:
        for level in range(self.query.max_vehicles + 1):
            self.floor[level] = time

    @kernel
    def get(self, level: int) -> int:
        return self.floor[level]

    @kernel
    def lift(self, level: int, time: int) -> None:
        """What is too early with so many vehicles is too early with more."""
        for higher in range(level, self.query.max_vehicles + 1):
            self.floor[higher] = max(self.floor[higher], time)

    @kernel
    def lift_to_departure(self, level: int, time: int) -> None:
        """As `lift`, and on to when something leaves. That pays where little does."""
        if time > self.floor[level]:
            self.lift(level, self._departure_from(time))

    @kernel
    def _departure_from(self, time: int) -> int:
        first: int = NEVER
        for end in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[end]
            walk = self.query.origin.seconds.get(stop)
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                call = self.runs.served[i]
                run = self.runs.first_leaving(call, time + walk)
                if run != NEVER and self.runs.call_flags[call] & BOARD:
                    first = min(first, self.runs.departure(run, call) - walk)
                if first < time + SOON:
                    return time
        return first
