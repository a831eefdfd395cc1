"""The journey search, and the entry into its kernels."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import kernel, native, nogil
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.backtrack import BackTrack
from planner.engine.transit.connections import Connections
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import ALL
from planner.engine.transit.forward_labels import ForwardLabels
from planner.engine.transit.forward_search import ForwardSearch
from planner.engine.transit.in_seat_index import InSeatIndex
from planner.engine.transit.itinerary_builder import ItineraryBuilder
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.query import Query
from planner.engine.transit.range_search import RangeSearch
from planner.engine.transit.reverse_raptor import ReverseRaptor
from planner.engine.transit.runs import Runs
from planner.engine.transit.transfer_graph import TransferGraph

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.transit.itinerary import Itinerary
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.shortcuts import Shortcuts
    from planner.engine.transit.transfers import Transfers

FIRST_SPAN: Final = 3600  # seconds
SPAN_PER_JOURNEY: Final = 1200  # seconds
# A window of many hours omits few of a day's patterns, and costs much if it proves too short.
LONGEST_SHORT_SPAN: Final = 12 * 3600
LONG_SPAN: Final = 36 * 3600


@native
class Search:
    """Finds the k earliest journeys. An instance is one thread's scratch space.

    A forward search yields the arrivals at the destination in order, by the auxiliary nodes of [1],
    and a backward search finds the journeys to each:

    - `all`: the modified Dijkstra of [1], Algorithms 1 and 3 (`dijkstra.py`), guided by the
      landmark bounds of [3]; then BackTrack, its Algorithm 2 (`backtrack.py`).
    - `distinct` and `best`: the connection scan of [4] on a network of a city's size, and otherwise
      that Dijkstra (`forward_search.py`); then the range query of [2] in reverse
      (`reverse_raptor.py`). Journeys are enumerated within its labels (`line_sequences.py`) and
      filtered (`range_search.py`, `variants.py`).

    It supports:

    - depart-at and, on a mirrored network, arrive-by searches over several service days;
    - several access and egress legs, each with a fixed duration;
    - a limit on the number of vehicles, and one via place;
    - walking transfers, and timed, minimum-time and forbidden transfers by stop, route or trip;
    - in-seat transfers, and calls without pickup or drop-off.

    The criteria are departure, arrival and number of vehicles. Walking distance and the spare time
    of transfers only break ties, and there is no generalised cost.

    [1] Jin, Chen and Jiang (2013), "Finding the K shortest paths in a time-schedule network with
    constraints on arcs".
    [2] Delling, Pajor and Werneck (2012), "Round-Based Public Transit Routing".
    [3] Goldberg and Harrelson (2005), "Computing the Shortest Path: A* Search Meets Graph Theory".
    [4] Dibbelt, Pajor, Strasser and Wagner (2013), "Intriguingly Simple and Fast Transit Routing".
    """

    runs: Runs
    transfer_graph: TransferGraph
    query: Query
    connections: Connections
    dijkstra: Dijkstra
    forward: ForwardSearch
    journeys: JourneyBuffer
    backtrack: BackTrack
    range_search: RangeSearch
    builder: ItineraryBuilder
    network: object
    shortcuts: object
    days: object  # those of the last request
    timetable_key: object  # of those days
    may_scan: bool  # on those days
    transfers: object  # those of the last request

    def __init__(
        self,
        network: "TransitNetwork",
        station: "IntArray",
        max_days: int,
        rounds: int,
        phases: int,
        capacity: int,
        shortcuts: "Shortcuts",
    ) -> None:
        self.runs = Runs(network, max_days)
        self.transfer_graph = TransferGraph(self.runs)
        self.query = Query(network.stop_count)
        in_seat, coarse_capacity = InSeatIndex(network, self.runs), 8 * network.stop_count
        reached = ForwardLabels(in_seat, self.transfer_graph, self.query)
        self.dijkstra = Dijkstra(reached, coarse_capacity)
        self.journeys = JourneyBuffer(capacity)
        self.backtrack = BackTrack(self.dijkstra, self.journeys, rounds, phases)
        self.connections = Connections(self.runs, shortcuts.pool_size(max_days))
        raptor = ReverseRaptor(reached, self.connections, rounds, phases, capacity)
        self.forward = ForwardSearch(self.dijkstra, raptor.vehicle_bounds, phases, self.connections)
        self.range_search = RangeSearch(self.forward, raptor, self.journeys, station.data)
        self.builder = ItineraryBuilder(self.runs, self.journeys)
        self.network = network
        self.shortcuts = shortcuts
        self.days = None
        self.timetable_key = None
        self.transfers = None

    def itineraries(
        self, transfers: "Transfers", days: "ServiceDays", request: "SearchRequest"
    ) -> "list[Itinerary] | None":
        """The first k; or None if they need more capacity."""
        if days is not self.days:
            self._set_days(days)
        if transfers is not self.transfers:
            self._set_transfers(transfers)
        self.connections.is_in_use = self.may_scan and not self.runs.towns.has_towns
        self.query.set_request(request)
        self._open_towns()
        if self.query.last_phase:
            self.runs.call_flags = self.network.flags_with_via(request.via).data  # type: ignore[attr-defined]
            for stop in request.via:
                self.runs.towns.open_at(stop)
        with self.query.checkpoint, nogil:
            self._search()
        return None if self.journeys.overflowed else self.builder.itineraries(request)

    def _set_days(self, days: "ServiceDays") -> None:
        if days.timetable_key != self.timetable_key:
            self.runs.set_days(days)
            self.may_scan = self.shortcuts.allows_scan(days)  # type: ignore[attr-defined]
            self.timetable_key = days.timetable_key
        self.builder.set_days(days)
        self.days = days

    def _set_transfers(self, transfers: "Transfers") -> None:
        self.transfer_graph.set_transfers(transfers)
        self.query.bounds.set_potentials(transfers.potentials)
        self.runs.towns.set_towns(transfers.town, self.shortcuts.dead_ends(transfers))  # type: ignore[attr-defined]
        self.transfers = transfers

    @kernel
    def _open_towns(self) -> None:
        self.runs.towns.begin(self.query.listing != ALL)
        for i in range(self.query.origin.seconds.count):
            self.runs.towns.open_at(self.query.origin.seconds.touched[i])
        for i in range(self.query.destination.seconds.count):
            self.runs.towns.open_at(self.query.destination.seconds.touched[i])

    @kernel
    def _search(self) -> None:
        """If the scan gives up, as where there is no journey for hours, the Dijkstra takes over."""
        deadline = self.query.deadline
        self.forward.scan.renew_allowance()
        self._search_windows()
        if self.forward.scan.allowance < 0:
            self.connections.is_in_use = False
            self.query.deadline = deadline
            self._search_windows()

    @kernel
    def _search_windows(self) -> None:
        """Try a short search window first, in which fewer patterns run, and widen it if needed."""
        deadline = self.query.deadline
        start = max(self.query.start, self.query.listed_after)
        span = min(2 * self._least_time(), deadline) + FIRST_SPAN + self.query.k * SPAN_PER_JOURNEY
        if self.forward.widens_window():
            self.runs.set_window(self.query.start, start + span)
            self._fills_the_list()
            return
        while True:
            span = span if span < LONGEST_SHORT_SPAN else max(span, LONG_SPAN)
            self.query.deadline = deadline if span > (deadline - start) // 2 else start + span
            self.runs.set_window(self.query.start, self.query.deadline)
            if self._fills_the_list() or self.query.deadline == deadline:
                return
            if self.journeys.overflowed or self.query.checkpoint.must_stop():
                return
            span *= 4

    @kernel
    def _least_time(self) -> int:
        """A lower bound on the journey's duration."""
        least: int = NEVER >> 2
        for i in range(self.query.origin.seconds.count):
            stop = self.query.origin.seconds.touched[i]
            rest = self.query.bounds.to_destination(stop)
            least = min(least, self.query.origin.seconds.get(stop) + rest)
        return least

    @kernel
    def _fills_the_list(self) -> bool:
        """Search up to the deadline. True if that finds k journeys."""
        self.journeys.clear()
        if self.query.listing == ALL:
            self.dijkstra.begin()
            self.backtrack.search()
            return self.journeys.count >= self.query.k
        self.range_search.search()
        return self.range_search.listed_count >= self.query.k
