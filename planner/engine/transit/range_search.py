"""The lists `best` and `distinct`: a range query over arrivals, and the filters of each list."""

from typing import Final

from planner.engine.native import Ints, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.double_backs import DoubleBackRemover
from planner.engine.transit.flags import BEST
from planner.engine.transit.forward_search import ForwardSearch
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.line_sequences import LineSequenceSearch
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import ReverseRaptor
from planner.engine.transit.variants import VariantFilter

DEEPENING_COST: Final = 2  # for each call boarded at, in calls that the backward search examines


@native
class RangeSearch:
    """Fills `journeys` in the list's order, with `is_listed` cleared on those filtered out.

    For each arrival of the forward search, one iteration of `ReverseRaptor` gives the latest
    departure in each round. The Pareto set and the slack then leave a window of departures for each
    round, which is usually empty. `LineSequenceSearch` enumerates the journeys in the others.
    """

    query: Query
    forward: ForwardSearch
    raptor: ReverseRaptor
    sequences: LineSequenceSearch
    double_backs: DoubleBackRemover
    variants: VariantFilter
    journeys: JourneyBuffer

    # By entry, in order of arrival: each round's Pareto set on departure and arrival.
    front_departure: Ints
    front_arrival: Ints
    front_round: Ints
    front_count: int
    first_recent: int  # the entries before it arrived more than the slack ago
    known_departure: Ints  # by round: the departure of its last entry

    final_count: int  # the first journeys, which no later one can dominate
    listed_count: int  # those of them that are listed

    def __init__(
        self,
        forward: ForwardSearch,
        raptor: ReverseRaptor,
        journeys: JourneyBuffer,
        station: ReadInts,
    ) -> None:
        self.query = raptor.query
        self.forward = forward
        self.raptor = raptor
        self.journeys = journeys
        self.sequences = LineSequenceSearch(raptor, journeys)
        self.double_backs = DoubleBackRemover(raptor.transfers, journeys, station)
        self.variants = VariantFilter(journeys)
        self.front_departure = new_ints(journeys.capacity)
        self.front_arrival = new_ints(journeys.capacity)
        self.front_round = new_ints(journeys.capacity)
        self.known_departure = new_ints(len(raptor.departure))

    @kernel
    def search(self) -> None:
        self._begin()
        if self.query.skipped_until >= self.query.start:
            self._search_until(self.query.skipped_until)
        while self.listed_count < self.query.k and not self.journeys.overflowed:
            limit = min(self._next_final_time(), self.query.deadline)
            arrival = self.forward.next_arrival(limit)
            if arrival != NEVER:
                self._search_arrival(arrival)
                self._finalize(arrival)
            elif limit < self.query.deadline and not self.query.checkpoint.has_error:
                self._finalize(limit)
            else:
                return

    @kernel
    def _begin(self) -> None:
        self.forward.begin()
        self.raptor.begin()
        self.front_count = 0
        self.first_recent = 0
        self.final_count = 0
        self.listed_count = 0
        for round_ in range(self.query.max_vehicles):
            self.known_departure[round_] = 0
        self.raptor.departure_bounds.begin(0)
        self.raptor.departure_bounds.raise_to(self.query.max_vehicles, NEVER)
        self.raptor.departure_bounds.raise_to_next_departure(0, self.query.start)

    @kernel
    def _search_until(self, time: int) -> None:
        """One iteration for all the arrivals up to `time`, which only serve to dominate others."""
        self.forward.next_arrival(time)
        self.raptor.departure_bounds.raise_to(0, time - self.query.walk_time + 1)
        self.raptor.add_deadline(time)
        self._extend_front(time)

    @kernel
    def _search_arrival(self, arrival: int) -> None:
        if self.query.checkpoint.must_stop():
            return
        self._raise_departure_bounds(arrival)
        self._deepen_vehicle_bounds()
        if not self.raptor.add_arrivals():
            return
        self._extend_front(arrival)
        if arrival <= self.query.compared_after:
            return
        for round_ in range(self.query.max_vehicles):
            bound = self.raptor.departure_bounds.get(round_)
            if bound <= self.raptor.departure[round_]:
                first_new = self.journeys.count
                self.sequences.add_journeys(arrival, round_ + 1, bound)
                for journey in range(first_new, self.journeys.count):
                    self._filter(journey)

    @kernel
    def _deepen_vehicle_bounds(self) -> None:
        """Once the backward search has cost about as much as the next depth will."""
        cost = DEEPENING_COST * self.raptor.vehicle_bounds.next_cost
        if self.raptor.work > cost and self.raptor.vehicle_bounds.depth < self.query.max_vehicles:
            self.raptor.vehicle_bounds.deepen()
            self.raptor.work = 0

    @kernel
    def _filter(self, journey: int) -> None:
        self.double_backs.apply(journey)
        if self.journeys.arrival[journey] <= self.query.listed_after:
            self.journeys.is_listed[journey] = False
        if self.query.listing != BEST:
            self._apply_change_cost(journey)
        if self.query.drops_variants:
            self.variants.apply(journey, self.query.slack)

    @kernel
    def _extend_front(self, arrival: int) -> None:
        if self.raptor.overflowed:
            self.journeys.overflowed = True
        for round_ in range(self.query.max_vehicles):
            departure = self.raptor.departure[round_]
            if departure == self.known_departure[round_]:
                continue
            self.known_departure[round_] = departure
            if self.front_count == self.journeys.capacity:
                self.journeys.overflowed = True
                return
            self.front_departure[self.front_count] = departure
            self.front_arrival[self.front_count] = arrival
            self.front_round[self.front_count] = round_
            self.front_count += 1

    @kernel
    def _raise_departure_bounds(self, arrival: int) -> None:
        """Prune the departures that the direct walk or an earlier arrival dominates."""
        slack = self.query.slack
        self.raptor.departure_bounds.raise_to(0, arrival - self.query.walk_time + 1)
        while (
            self.first_recent < self.front_count
            and self.front_arrival[self.first_recent] + slack < arrival
        ):
            departure = self.front_departure[self.first_recent]
            self.raptor.departure_bounds.raise_to_next_departure(
                self.front_round[self.first_recent], departure + 1
            )
            self.first_recent += 1
        for i in range(self.first_recent, self.front_count):
            within_slack = self.front_departure[i] + arrival - self.front_arrival[i] - slack
            self.raptor.departure_bounds.raise_to(self.front_round[i], within_slack)

    @kernel
    def _apply_change_cost(self, new: int) -> None:
        """Filter out the journeys, new or old, whose extra transfers save less than they cost."""
        max_cost = (self.query.max_vehicles - 1) * self.query.change_cost
        for old in range(new - 1, -1, -1):
            if self.journeys.arrival[old] < self.journeys.departure[new] - max_cost:
                return
            if self._dominates(old, new):
                self.journeys.is_listed[new] = False
            if self._dominates(new, old) and not self._is_first_listed(old):
                self.journeys.is_listed[old] = False

    @kernel
    def _dominates(self, simpler: int, other: int) -> bool:
        saved = self.journeys.vehicles[other] - self.journeys.vehicles[simpler]
        earlier = max(self.journeys.departure[other] - self.journeys.departure[simpler], 0)
        later = max(self.journeys.arrival[simpler] - self.journeys.arrival[other], 0)
        return earlier + later < saved * self.query.change_cost

    @kernel
    def _is_first_listed(self, journey: int) -> bool:
        """The earliest arrival is listed whatever its transfers cost."""
        walk_arrival = self.query.start + self.query.walk_time
        return journey == 0 and self.journeys.arrival[0] < walk_arrival

    @kernel
    def _next_final_time(self) -> int:
        """The last arrival time that could still dominate the first journey that is not final."""
        journey = self.final_count
        if journey == self.journeys.count:
            return NEVER
        is_decided: bool = self._is_first_listed(journey) or not self.journeys.is_listed[journey]
        if is_decided or self.query.listing == BEST:
            return 0
        changes = self.journeys.vehicles[journey] - 1
        return self.journeys.arrival[journey] + changes * self.query.change_cost - 1

    @kernel
    def _finalize(self, time: int) -> None:
        while self._next_final_time() <= time:
            self.listed_count += self.journeys.is_listed[self.final_count]
            self.final_count += 1
