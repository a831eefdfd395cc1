"""The lists `best` and `distinct`, which BackTrack prunes as it goes."""

from typing import Final

from planner.engine.buffers import NEVER, new_ints
from planner.engine.native import Ints, kernel, native
from planner.engine.schedule.dijkstra import Dijkstra
from planner.engine.schedule.flags import BEST, BOARD
from planner.engine.schedule.found import Found
from planner.engine.schedule.latest import Latest
from planner.engine.schedule.query import Query
from planner.engine.schedule.runs import Runs
from planner.engine.schedule.sequences import Sequences

SOON: Final = 120  # seconds; raising a floor by less is not worth the look at every departure


@native
class PrunedList:
    """Fills `found` in the list's order, with `is_listed` cleared on those left out."""

    runs: Runs
    query: Query
    dijkstra: Dijkstra
    latest: Latest
    sequences: Sequences
    found: Found

    # The Pareto set on departure and arrival for each level, in order of arrival.
    front_departure: Ints
    front_arrival: Ints
    front_level: Ints
    front_count: int
    first_recent: int  # the entries before it arrived more than the slack ago
    closed_before: Ints  # by level: the bound on departures that those entries leave
    known_departure: Ints  # by level: of its last entry
    next_departure: Ints  # by level: no vehicle leaves the origin between its floor and this

    final_count: int  # the journeys in `found` that nothing can displace any more
    listed_count: int  # those of them that are listed

    def __init__(self, latest: Latest, found: Found) -> None:
        self.runs = latest.runs
        self.query = latest.query
        self.dijkstra = latest.dijkstra
        self.latest = latest
        self.found = found
        self.sequences = Sequences(latest, found)
        self.front_departure = new_ints(found.capacity)
        self.front_arrival = new_ints(found.capacity)
        self.front_level = new_ints(found.capacity)
        self.closed_before = new_ints(len(latest.floor))
        self.known_departure = new_ints(len(latest.floor))
        self.next_departure = new_ints(len(latest.floor))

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
            self.closed_before[level] = self.query.start
            self.known_departure[level] = 0
            self.next_departure[level] = 0
        self.latest.floor[self.query.max_vehicles] = NEVER

    @kernel
    def _backtrack(self, arrival: int) -> None:
        self._set_floors(arrival)
        if not self.latest.add_arrivals():
            return
        if self.latest.overflowed:
            self.found.overflowed = True
        self._extend_front(arrival)
        self._set_floors(arrival)
        reach = (self.query.max_vehicles - 1) * self.query.change_cost
        if arrival + reach <= self.query.listed_after:
            return
        for level in range(self.query.max_vehicles):
            if self.latest.floor[level] <= self.latest.departure[level]:
                first_new = self.found.count
                self.sequences.add_journeys(arrival, level + 1, self.latest.floor[level])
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
    def _set_floors(self, arrival: int) -> None:
        """For each level, the earliest departure that no known journey rules out."""
        slack = 0 if self.query.listing == BEST else self.query.slack
        while (
            self.first_recent < self.front_count
            and self.front_arrival[self.first_recent] + slack < arrival
        ):
            level = self.front_level[self.first_recent]
            self.closed_before[level] = self.front_departure[self.first_recent] + 1
            self.first_recent += 1
        floor = arrival - self.query.walk_time + 1
        for level in range(self.query.max_vehicles):
            self.latest.floor[level] = max(floor, self.closed_before[level])
            floor = max(floor, self.latest.departure[level] + 1)
        for i in range(self.first_recent, self.front_count):
            level = self.front_level[i]
            within_slack = self.front_departure[i] + arrival - self.front_arrival[i] - slack
            self.latest.floor[level] = max(self.latest.floor[level], within_slack)
        if self.query.walk_time == NEVER:  # else the floors follow the arrivals closely anyway
            self._raise_floors_to_departures()

    @kernel
    def _raise_floors_to_departures(self) -> None:
        for level in range(self.query.max_vehicles):
            if self.latest.floor[level] > self.next_departure[level]:
                self.next_departure[level] = self._departure_from(self.latest.floor[level])
            self.latest.floor[level] = self.next_departure[level]

    @kernel
    def _departure_from(self, time: int) -> int:
        """The origin's first departure from `time` on, or `time` itself if that is soon."""
        first = NEVER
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
