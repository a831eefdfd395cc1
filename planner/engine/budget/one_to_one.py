"""The journeys within a budget between two places, and the entry into their kernels."""

from typing import TYPE_CHECKING, Final

from planner.engine.budget.fare_labels import ARRIVED, BY_TIME, BY_WALKING, NO_DOMINANCE
from planner.engine.budget.fares_to_go import FaresToGo
from planner.engine.budget.label_search import LabelSearch
from planner.engine.budget.results import Box, FoundJourney, TooManyLabels
from planner.engine.budget.ticket_graph import ticket_graph
from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.double_backs import DoubleBackRemover
from planner.engine.transit.flags import ALL
from planner.engine.transit.itinerary_builder import ItineraryBuilder
from planner.engine.transit.journey_buffer import JourneyBuffer

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.budget.results import KnownJourney
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers

FIRST_LABELS: Final = 1 << 12
MOST_LABELS: Final = 1 << 22
MOST_RIDES: Final = 1 << 12  # of one journey
MOST_KNOWN: Final = 256
BOX_SIZE: Final = 4  # a departure, vehicles, and the first and last arrival


@native
class BudgetOneToOne:
    """One thread's scratch space. It always searches forwards in time.

    `boxes` finds where the journeys of a list can lie, and `journeys` finds those in one box.
    """

    search: LabelSearch
    buffer: JourneyBuffer
    double_backs: DoubleBackRemover
    builder: ItineraryBuilder
    request: "SearchRequest"
    network: "TransitNetwork"
    via: object  # this and the next two are those of the last request
    days: object
    transfers: object

    known_departure: Ints  # by known journey
    known_arrival: Ints
    known_vehicles: Ints
    known_count: int

    # The Pareto set on departure, arrival and vehicles, the latest departure first. By entry.
    front_departure: Ints
    front_arrival: Ints
    front_vehicles: Ints
    front_count: int
    box_fields: Ints
    box_count: int
    earliest: Ints  # by vehicles: the first arrival so far with at most so many

    def __init__(
        self,
        network: "TransitNetwork",
        station: "IntArray",
        automaton: "FareAutomaton",
        max_days: int,
        rounds: int,
    ) -> None:
        stations: ReadInts = station.data
        self.search = LabelSearch(network, automaton, max_days, rounds, FIRST_LABELS)
        self.search.pruning.has_destination = True
        self.buffer = JourneyBuffer(MOST_RIDES)
        self.double_backs = DoubleBackRemover(self.search.transfers, self.buffer, stations)
        self.builder = ItineraryBuilder(self.search.runs, self.buffer)
        self.earliest = new_ints(rounds + 1)
        self.known_departure = new_ints(MOST_KNOWN)
        self.known_arrival = new_ints(MOST_KNOWN)
        self.known_vehicles = new_ints(MOST_KNOWN)
        self.network = network
        self.via = frozenset()
        self.days = None
        self.transfers = None
        self._set_capacity(FIRST_LABELS)

    def set_request(
        self, transfers: "Transfers", days: "ServiceDays", request: "SearchRequest", budget: "int"
    ) -> None:
        if days is not self.days:
            self.search.set_days(days)
            self.builder.set_days(days)
            self.days = days
        if transfers is not self.transfers:
            self.search.set_transfers(transfers)
            graph = ticket_graph(self.search.moves.automaton, self.network, transfers)
            self.search.pruning.fares_to_go = FaresToGo(graph)
            self.transfers = transfers
        if request.via != self.via:
            self.search.runs.call_flags = self.network.flags_with_via(request.via).data
            self.via = request.via
        self.search.query.set_request(request)
        self.search.pruning.budget = budget
        self.search.boarding.line_sequences.clear()
        self.search.pruning.fares_to_go.find(self.search.query.destination.seconds, budget)
        self.request = request

    def is_too_dear(self) -> bool:
        """Whether the lower bounds on fares alone rule out every journey."""
        for i in range(self.search.query.origin.seconds.count):
            if self.search.pruning.may_start_ticket(self.search.query.origin.seconds.touched[i], 0):
                return False
        return True

    def set_known(self, journeys: "list[KnownJourney]") -> None:
        """Some that are within the budget. `boxes` then need only look for better ones."""
        self.known_count = min(len(journeys), MOST_KNOWN)
        for i, (departure, arrival, vehicles) in enumerate(journeys[:MOST_KNOWN]):
            self.known_departure[i] = departure
            self.known_arrival[i] = arrival
            self.known_vehicles[i] = vehicles

    def set_window(self, first: int, last: int) -> None:
        """What is asked from now on lies between these times."""
        self.search.runs.set_window(first, last)

    def first_arrival(self, first: int, last: int) -> int:
        """Of the journeys between two times; NEVER if there is none."""
        while True:
            with self.search.query.checkpoint, nogil:
                self._begin(BY_TIME, self.search.query.max_vehicles, first, last)
                self.search.depart(first, last)
            if self._had_room():
                limit: int = self.search.pruning.limit[self.search.pruning.max_vehicles]
                return limit + 1 if limit < last else NEVER

    def boxes(self, first: int, last: int) -> "list[Box]":
        """For the journeys between two times that no other beats by vehicles or by the slack."""
        while True:
            with self.search.query.checkpoint, nogil:
                self._find_boxes(first, last)
            if self._had_room():
                break
        found = []
        for at in range(0, BOX_SIZE * self.box_count, BOX_SIZE):
            departure, vehicles = self.box_fields[at], self.box_fields[at + 1]
            arrivals = self.box_fields[at + 2], self.box_fields[at + 3]
            found.append(Box(departure, departure, *arrivals, vehicles))
        return found

    def journeys(self, box: "Box") -> "list[FoundJourney]":
        """For the list `all`, every one. Else, those with the least walking for their lines."""
        first: int = box.first_departure
        last: int = box.last_departure
        deadline: int = box.last_arrival
        vehicles: int = box.vehicles
        dominance: int = NO_DOMINANCE if self.search.query.listing == ALL else BY_WALKING
        while True:
            with self.search.query.checkpoint, nogil:
                self._begin(dominance, vehicles, first, deadline)
                self.search.depart(first, last)
            if self._had_room():
                return self._arrivals(box.first_arrival, vehicles)

    def last_departure(self, time: int) -> int:
        return self.search.last_departure(time)

    def next_arrival(self, after: int) -> int:
        return self.search.next_arrival(after)

    def _set_capacity(self, capacity: int) -> None:
        self.search.set_capacity(capacity)
        self.front_departure = new_ints(capacity)
        self.front_arrival = new_ints(capacity)
        self.front_vehicles = new_ints(capacity)
        self.box_fields = new_ints(BOX_SIZE * capacity)

    def _had_room(self) -> bool:
        """If not, it makes more."""
        if not self.search.labels.is_full():
            return True
        if self.search.labels.capacity >= MOST_LABELS:
            raise TooManyLabels
        self._set_capacity(4 * self.search.labels.capacity)
        return False

    def _arrivals(self, first: int, vehicles: int) -> "list[FoundJourney]":
        found = []
        for label in range(1, self.search.labels.count):
            if self.search.labels.stage[label] != ARRIVED or self.search.labels.is_dominated[label]:
                continue
            if self.search.labels.time[label] >= first:  # noqa: SIM102
                if self.search.labels.vehicles[label] == vehicles:
                    found.append(self._found(label))
        return found

    def _found(self, label: int) -> "FoundJourney":
        departure: int = self._buffer_journey(label)
        if self.buffer.overflowed:
            raise TooManyLabels
        itinerary = self.builder.itineraries(self.request)[0]
        shortened = itinerary
        if self.search.query.listing != ALL and itinerary.vehicles > 1:
            self.double_backs.apply(0)
            shortened = self.builder.itineraries(self.request)[0]
        lines, shortfall = self.search.labels.lines[label], self.search.labels.shortfall[label]
        arrival = self.search.labels.time[label]
        return FoundJourney(departure, arrival, lines, shortfall, itinerary, shortened)

    @kernel
    def _buffer_journey(self, label: int) -> int:
        """Make a label's journey the only one in the buffer. Gives its departure."""
        self.buffer.clear()
        end = self.search.labels.parent[label]
        ride = end
        while end != 0:
            ride = self.search.labels.parent[end]
            run, board = self.search.labels.run[ride], self.search.labels.call[ride]
            self.buffer.add_ride(
                run, board, self.search.labels.call[end], self.search.is_seated(ride)
            )
            end = self.search.alighting_before(ride)
        self.buffer.reverse_rides()
        access = self.search.query.origin.seconds.get(self.search.labels.stop[ride])
        departure = self.search.labels.time[ride] - access
        vehicles, metres = self.search.labels.vehicles[label], self.search.labels.metres[label]
        self.buffer.add(departure, self.search.labels.time[label], vehicles, metres)
        return departure

    @kernel
    def _begin(self, dominance: int, vehicles: int, first: int, last: int) -> None:
        self.search.begin(dominance, vehicles, last)
        self.search.pruning.find_latest_times(first)

    @kernel
    def _find_boxes(self, first: int, last: int) -> None:
        rounds = self.search.query.max_vehicles
        self.search.begin(BY_TIME, rounds, last)
        self.front_count = 0
        self.box_count = 0
        for vehicles in range(rounds + 1):
            self.earliest[vehicles] = last + 1
        departure = self.search.last_departure(last)
        while departure >= first and not self.search.must_stop():
            # A journey must be quicker than the direct walk.
            deadline = departure + min(self.search.query.walk_time - 1, last - departure)
            self.search.pruning.lower_limit(0, deadline)
            self._narrow(departure, first)
            self.search.depart(departure, departure)
            self._extend_front(departure, deadline)
            for vehicles in range(1, rounds + 1):
                self._add_box(departure, vehicles, min(deadline, self.earliest[vehicles - 1] - 1))
            departure = self.search.last_departure(departure - 1)

    @kernel
    def _narrow(self, departure: int, first: int) -> None:
        """Keep the search to the journeys that beat all those that leave then or later."""
        for i in range(self.known_count):
            if self.known_departure[i] == departure:
                self.search.pruning.lower_limit(self.known_vehicles[i], self.known_arrival[i] - 1)
        if self.search.pruning.has_lower_limits or departure < self.search.pruning.latest.start:
            span = self.search.pruning.limit[self.search.pruning.max_vehicles] - departure
            self.search.pruning.find_latest_times(max(first, departure - max(span >> 1, 0)))

    @kernel
    def _extend_front(self, departure: int, deadline: int) -> None:
        for vehicles in range(1, self.search.pruning.max_vehicles + 1):
            arrival = self.search.pruning.limit[vehicles] + 1
            best = min(self.earliest[vehicles], self.earliest[vehicles - 1])
            if arrival <= deadline and arrival < best:
                self.front_departure[self.front_count] = departure
                self.front_arrival[self.front_count] = arrival
                self.front_vehicles[self.front_count] = vehicles
                self.front_count += 1
                best = arrival
            self.earliest[vehicles] = best

    @kernel
    def _add_box(self, departure: int, vehicles: int, last: int) -> None:
        """A journey is beaten by one within its times that is shorter by more than the slack."""
        first = self.earliest[vehicles]
        for entry in range(self.front_count - 1, -1, -1):
            if first > last:
                return
            if self.front_vehicles[entry] == vehicles:
                arrival = self.front_arrival[entry]
                if arrival > last:
                    break
                within_slack = departure + arrival - self.front_departure[entry]
                last = min(last, max(arrival - 1, within_slack + self.search.query.slack))
        if first > last:
            return
        if self.box_count == self.search.labels.capacity:
            self.search.labels.give_up()
            return
        at = BOX_SIZE * self.box_count
        self.box_fields[at] = departure
        self.box_fields[at + 1] = vehicles
        self.box_fields[at + 2] = first
        self.box_fields[at + 3] = last
        self.box_count += 1
