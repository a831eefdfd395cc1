"""One thread's scratch space, and the entry into the kernels."""

from typing import TYPE_CHECKING, Final

from planner.engine.buffers import NEVER
from planner.engine.native import kernel, native, nogil
from planner.engine.schedule.answers import Answers
from planner.engine.schedule.backtrack import BackTrack
from planner.engine.schedule.dijkstra import Dijkstra
from planner.engine.schedule.flags import ALL, BOARD
from planner.engine.schedule.footpaths import Footpaths
from planner.engine.schedule.found import Found
from planner.engine.schedule.latest import Latest
from planner.engine.schedule.pruned import PrunedList
from planner.engine.schedule.query import Query
from planner.engine.schedule.runs import Runs
from planner.engine.schedule.seats import Seats

if TYPE_CHECKING:
    from planner.engine.schedule.changes import Changes
    from planner.engine.schedule.days import Days
    from planner.engine.schedule.network import Network
    from planner.engine.schedule.request import RawRide, RawRoute, Request

FIRST_SPAN: Final = 3600  # seconds
SPAN_A_JOURNEY: Final = 1200


@native
class Search:
    runs: Runs
    footpaths: Footpaths
    query: Query
    dijkstra: Dijkstra
    found: Found
    backtrack: BackTrack
    pruned: PrunedList
    answers: Answers
    days: object
    changes: object

    def __init__(
        self, network: "Network", most_days: int, levels: int, phases: int, capacity: int
    ) -> None:
        self.runs = Runs(network, most_days)
        self.footpaths = Footpaths(self.runs)
        self.query = Query(network.stop_count)
        seats, room = Seats(network, self.runs), 8 * network.stop_count
        self.dijkstra = Dijkstra(self.runs, seats, self.footpaths, self.query, room)
        self.found = Found(capacity)
        self.backtrack = BackTrack(self.dijkstra, self.found, levels, phases)
        self.pruned = PrunedList(Latest(self.dijkstra, levels, phases, capacity), self.found)
        self.answers = Answers(self.runs, self.found)
        self.days = None
        self.changes = None

    def routes(
        self, changes: "Changes", days: "Days", request: "Request"
    ) -> "list[RawRoute] | None":
        """The first k; or None if they need more capacity."""
        self._use(days)
        if changes is not self.changes:
            self.footpaths.set_changes(changes)
            self.query.bounds.set_potentials(changes.potentials)
            self.changes = changes
        self.query.set_request(request)
        with nogil:
            self._search()
        return None if self.found.overflowed else self.answers.routes(self.query.k)

    def departures(
        self, days: "Days", stop: int, start: int, end: int, most: int
    ) -> "list[RawRide]":
        """The first `most` from each call at `stop`."""
        self._use(days)
        self.runs.look_between(start, end)
        result = []
        for i in range(self.runs.first_stop_call[stop], self.runs.end_served(stop)):
            call = self.runs.served[i]
            pattern = self.runs.call_pattern[call]
            first = self.runs.first_leaving(call, start)
            for run in range(first, min(first + most, self.runs.end_run[pattern])):
                time = self.runs.departure(run, call)
                if time <= end and self.runs.call_flags[call] & BOARD:
                    result.append(self.answers.ride(run, call, call, False))
        return result

    def _use(self, days: "Days") -> None:
        if days is not self.days:
            self.runs.set_days(days)
            self.answers.set_days(days)
            self.days = days

    @kernel
    def _search(self) -> None:
        """Most lists are complete within hours, when fewer patterns run. That is tried first."""
        deadline = self.query.deadline
        start = max(self.query.start, self.query.listed_after)
        span = min(2 * self._least_time(), deadline) + FIRST_SPAN + self.query.k * SPAN_A_JOURNEY
        while True:
            self.query.deadline = deadline if span > (deadline - start) // 2 else start + span
            if self._fills_the_list() or self.found.overflowed or self.query.deadline == deadline:
                return
            span *= 4

    @kernel
    def _least_time(self) -> int:
        least: int = NEVER >> 2
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            rest = self.query.bounds.to_destination(stop)
            least = min(least, self.query.origin.seconds.get(stop) + rest)
        return least

    @kernel
    def _fills_the_list(self) -> bool:
        self.found.clear()
        self.dijkstra.begin()
        if self.query.listing == ALL:
            self.backtrack.search()
            return self.found.count >= self.query.k
        self.pruned.search()
        return self.pruned.listed_count >= self.query.k
