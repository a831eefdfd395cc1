"""The lists `best` and `distinct`, which BackTrack prunes as it goes."""

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.dijkstra import Dijkstra
from planner.engine.transit.flags import BEST
from planner.engine.transit.found import Found
from planner.engine.transit.query import Query
from planner.engine.transit.reverse_raptor import ReverseRaptor
from planner.engine.transit.sequences import Sequences


@native
class PrunedList:
    """Fills `found` in the list's order, with `is_listed` cleared on those left out."""

    query: Query
    dijkstra: Dijkstra
    latest: ReverseRaptor
    sequences: Sequences
    found: Found

    # The Pareto set on departure and arrival for each level, in order of arrival.
    front_departure: Ints
    front_arrival: Ints
    front_level: Ints
    front_count: int
    first_recent: int  # the entries before it arrived more than the slack ago
    known_departure: Ints  # by level: of its last entry

    final_count: int  # the journeys in `found` that nothing can displace any more
    listed_count: int  # those of them that are listed

    def __init__(self, latest: ReverseRaptor, found: Found) -> None:
        self.query = latest.query
        self.dijkstra = latest.dijkstra
        self.latest = latest
        self.found = found
        self.sequences = Sequences(latest, found)
        self.front_departure = new_ints(found.capacity)
        self.front_arrival = new_ints(found.capacity)
        self.front_level = new_ints(found.capacity)
        self.known_departure = new_ints(len(latest.departure))

    @kernel
    def search(self) -> None:
        self._begin()
        while self.listed_count < self.query.k and not self.found.overflowed:
            limit = min(self._next_final_time(), self.query.deadline)
            arrival = self.dijkstra.next_arrival(limit)
            if arrival != NEVER:
                self._backtrack(arrival)
                self._finalize(arrival)
            elif limit < self.query.deadline:
                self._finalize(limit)
            else:
                return

    @kernel
    def _begin(self) -> None:
        self.latest.begin()
        self.front_count = 0
        self.first_recent = 0
        self.final_count = 0
        self.listed_count = 0
        for level in range(self.query.max_vehicles):
            self.known_departure[level] = 0
        self.latest.floors.begin(0)
        self.latest.floors.lift(self.query.max_vehicles, NEVER)
        self.latest.floors.lift_to_departure(0, self.query.start)

    @kernel
    def _backtrack(self, arrival: int) -> None:
        self._lift_floors(arrival)
        if not self.latest.add_arrivals():
            return
        if self.latest.overflowed:
            self.found.overflowed = True
        self._extend_front(arrival)
        reach = (self.query.max_vehicles - 1) * self.query.change_cost
        if arrival + reach <= self.query.listed_after:
            return
        for level in range(self.query.max_vehicles):
            floor = self.latest.floors.get(level)
            if floor <= self.latest.departure[level]:
                first_new = self.found.count
                self.sequences.add_journeys(arrival, level + 1, floor)
                for journey in range(first_new, self.found.count):
                    self._weigh_changes(journey)

    @kernel
    def _extend_front(self, arrival: int) -> None:
        for level in range(self.query.max_vehicles):
            departure = self.latest.departure[level]
            if departure == self.known_departure[level]:
                continue
            self.known_departure[level] = departure
            if self.front_count == self.found.capacity:
                self.found.overflowed = True
                return
            self.front_departure[self.front_count] = departure
            self.front_arrival[self.front_count] = arrival
            self.front_level[self.front_count] = level
            self.front_count += 1

    @kernel
    def _lift_floors(self, arrival: int) -> None:
        """Rule out the departures that earlier arrivals beat. `ReverseRaptor` does the rest."""
        slack = self.query.slack
        self.latest.floors.lift(0, arrival - self.query.walk_time + 1)
        while (
            self.first_recent < self.front_count
            and self.front_arrival[self.first_recent] + slack < arrival
        ):
            departure = self.front_departure[self.first_recent]
            self.latest.floors.lift_to_departure(self.front_level[self.first_recent], departure + 1)
            self.first_recent += 1
        for i in range(self.first_recent, self.front_count):
            within_slack = self.front_departure[i] + arrival - self.front_arrival[i] - slack
            self.latest.floors.lift(self.front_level[i], within_slack)

    @kernel
    def _weigh_changes(self, new: int) -> None:
        """Leave out the journeys, new or old, whose extra changes are not worth their cost."""
        if self.found.arrival[new] <= self.query.listed_after:
            self.found.is_listed[new] = False
        if self.query.listing == BEST:
            return
        reach = (self.query.max_vehicles - 1) * self.query.change_cost
        for old in range(new - 1, -1, -1):
            if self.found.arrival[old] < self.found.departure[new] - reach:
                return
            if self._displaces(old, new):
                self.found.is_listed[new] = False
            if self._displaces(new, old) and not self._heads_the_list(old):
                self.found.is_listed[old] = False

    @kernel
    def _displaces(self, simpler: int, other: int) -> bool:
        saved = self.found.vehicles[other] - self.found.vehicles[simpler]
        earlier = max(self.found.departure[other] - self.found.departure[simpler], 0)
        later = max(self.found.arrival[simpler] - self.found.arrival[other], 0)
        return earlier + later < saved * self.query.change_cost

    @kernel
    def _heads_the_list(self, journey: int) -> bool:
        walk_arrival = self.query.start + self.query.walk_time
        return journey == 0 and self.found.arrival[0] < walk_arrival

    @kernel
    def _next_final_time(self) -> int:
        """The arrival up to which the first undecided journey may still be displaced."""
        journey = self.final_count
        if journey == self.found.count:
            return NEVER
        is_decided: bool = self._heads_the_list(journey) or not self.found.is_listed[journey]
        if is_decided or self.query.listing == BEST:
            return 0
        changes = self.found.vehicles[journey] - 1
        return self.found.arrival[journey] + changes * self.query.change_cost - 1

    @kernel
    def _finalize(self, time: int) -> None:
        while self._next_final_time() <= time:
            self.listed_count += self.found.is_listed[self.final_count]
            self.final_count += 1
