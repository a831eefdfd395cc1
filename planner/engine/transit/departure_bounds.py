"""Target pruning: the earliest departure from the origin that is not yet dominated."""

from typing import Final

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.flags import BOARD
from planner.engine.transit.query import Query
from planner.engine.transit.runs import Runs

LEAST_RAISE: Final = 120  # seconds; a smaller gain is not worth checking every departure


@native
class DepartureBounds:
    """Within a search the bounds only rise."""

    runs: Runs
    query: Query
    bound: Ints  # a time, by round, and one more

    def __init__(self, runs: Runs, query: Query, rounds: int) -> None:
        self.runs = runs
        self.query = query
        self.bound = new_ints(rounds + 1)

    @kernel
    def begin(self, time: int) -> None:
        for round_ in range(self.query.max_vehicles + 1):
            self.bound[round_] = time

    @kernel
    def get(self, round_: int) -> int:
        """Rounds past the last all have one bound."""
        return self.bound[min(round_, self.query.max_vehicles)]

    @kernel
    def raise_to(self, round_: int, time: int) -> None:
        """A departure that is dominated in one round is dominated in all later rounds."""
        for later_round in range(round_, self.query.max_vehicles + 1):
            self.bound[later_round] = max(self.bound[later_round], time)

    @kernel
    def raise_to_next_departure(self, round_: int, time: int) -> None:
        """Raise the bound to the first departure from `time` on, which prunes sparse services."""
        if time > self.bound[round_]:
            self.raise_to(round_, self._next_departure(time))

    @kernel
    def _next_departure(self, time: int) -> int:
        first: int = NEVER
        for leg in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[leg]
            walk = self.query.origin.seconds.get(stop)
            first = min(first, self.runs.window_end + 1 - walk)  # `served` knows no later ones
            for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
                call = self.runs.served[i]
                run = self.runs.first_leaving(call, time + walk)
                if run != NEVER and self.runs.call_flags[call] & BOARD:
                    first = min(first, self.runs.departure(run, call) - walk)
                if first < time + LEAST_RAISE:
                    return time
        return first
