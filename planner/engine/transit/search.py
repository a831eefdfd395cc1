"""One thread's scratch space, and the entry into the kernels."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import kernel, native, nogil
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.answers import Answers
from planner.engine.transit.backtrack import BackTrack
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALL, BOARD
from planner.engine.transit.found import Found
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.pruned import PrunedList
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import ReverseRaptor
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.transit.itinerary import Itinerary, Ride
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers

FIRST_SPAN: Final = 3600  # seconds
SPAN_A_JOURNEY: Final = 1200


@native
class Search:
    runs: Runs
    footpaths: TransferGraph
    query: Query
    dijkstra: Dijkstra
    found: Found
    backtrack: BackTrack
    pruned: PrunedList
    answers: Answers
    days: object
    transfers: object

    def __init__(
        self, network: "TransitNetwork", most_days: int, levels: int, phases: int, capacity: int
    ) -> None:
        self.runs = Runs(network, most_days)
        self.footpaths = TransferGraph(self.runs)
        self.query = Query(network.stop_count)
        seats, room = InSeatIndex(network, self.runs), 8 * network.stop_count
        self.dijkstra = Dijkstra(self.runs, seats, self.footpaths, self.query, room)
        self.found = Found(capacity)
        self.backtrack = BackTrack(self.dijkstra, self.found, levels, phases)
        self.pruned = PrunedList(ReverseRaptor(self.dijkstra, levels, phases, capacity), self.found)
        self.answers = Answers(self.runs, self.found)
        self.days = None
        self.transfers = None

    def itineraries(
        self, transfers: "Transfers", days: "ServiceDays", request: "SearchRequest"
    ) -> "list[Itinerary] | None":
        """The first k; or None if they need more capacity."""
        self._use(days)
        if transfers is not self.transfers:
            self.footpaths.set_transfers(transfers)
            self.query.bounds.set_potentials(transfers.potentials)
            self.transfers = transfers
        self.query.set_request(request)
        with nogil:
            self._search()
        return None if self.found.overflowed else self.answers.itineraries(request)

    def departures(
        self, days: "ServiceDays", stop: int, start: int, end: int, most: int
    ) -> "list[Ride]":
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

    def _use(self, days: "ServiceDays") -> None:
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
