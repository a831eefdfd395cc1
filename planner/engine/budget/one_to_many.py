"""Travel times within a budget, from one place to many."""

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import group_by, owners_of
from planner.engine.budget.fare_labels import ALIGHTED, BY_TIME
from planner.engine.budget.label_search import LabelSearch
from planner.engine.budget.one_to_one import FIRST_LABELS, MOST_LABELS
from planner.engine.budget.results import TooManyLabels
from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.itinerary_builder import ItineraryBuilder
from planner.engine.transit.journey_buffer import JourneyBuffer

if TYPE_CHECKING:
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.transit.access_egress import AccessEgressByStop, AccessEgressTable
    from planner.engine.transit.itinerary import Ride
    from planner.engine.transit.matrix.many_to_many import TransitData


@native
class BudgetOneToMany:
    """One thread's scratch space. It searches forwards in time, from the last departure back.

    Minute m leaves m minutes after `at`; or with `arrive_by`, arrives m minutes before it.
    """

    search: LabelSearch
    builder: ItineraryBuilder
    at: int
    minutes: int
    longest: int
    arrive_by: bool

    # The rows of the targets' egress, by stop.
    first_row: ReadInts
    row_target: ReadInts
    row_seconds: ReadInts
    row_is_inside: ReadInts
    target_count: int

    arrival: Ints  # by target: the earliest so far
    arrived_by: Ints  # by target: its label
    seconds: Ints  # the result, by target * minutes + minute
    label_of: Ints  # like `seconds`: the journey's last label, or 0 for a walk

    def __init__(
        self,
        data: "TransitData",
        automaton: "FareAutomaton",
        budget: "int",
        targets: "AccessEgressTable",
        vehicles: int,
    ) -> None:
        network, transfers, days = data
        self.search = LabelSearch(network, automaton, len(days.running), vehicles, FIRST_LABELS)
        self.search.set_days(days)
        self.search.set_transfers(transfers)
        self.search.pruning.budget = budget
        self.search.pruning.max_vehicles = vehicles
        self.search.pruning.has_destination = False
        self.search.query.listing = 0
        self.search.query.last_phase = 0
        self.builder = ItineraryBuilder(self.search.runs, JourneyBuffer(1))
        self.builder.set_days(days)
        first, rows = group_by(targets.stop, network.stop_count)
        self.first_row = first.data
        self.row_target = owners_of(targets.first)[rows].data
        self.row_seconds = targets.seconds[rows].data
        self.row_is_inside = targets.is_inside[rows].data
        self.target_count = len(targets.first) - 1
        self.arrival = new_ints(self.target_count)
        self.arrived_by = new_ints(self.target_count)

    def set_times(self, at: int, minutes: int, longest: int, arrive_by: bool) -> None:
        self.at = at
        self.minutes = minutes
        self.longest = longest
        self.arrive_by = arrive_by
        self.seconds = new_ints(self.target_count * minutes)
        self.label_of = new_ints(self.target_count * minutes)

    def travel_times(self, origin: "AccessEgressByStop") -> "np.ndarray":
        """[target, minute] in seconds, or NEVER. The next call overwrites it."""
        self.search.query.origin.set_access_egress(origin)
        while True:
            with self.search.query.checkpoint, nogil:
                self._fill()
            if not self.search.labels.is_full():
                cells = np.asarray(self.seconds)[: self.target_count * self.minutes]
                return cells.reshape(self.target_count, self.minutes)
            if self.search.labels.capacity >= MOST_LABELS:
                raise TooManyLabels
            self.search.set_capacity(4 * self.search.labels.capacity)

    def rides(self, target: int, minute: int) -> "list[Ride]":
        """Of a journey that has the travel time of the last search."""
        found = []
        end: int = self.label_of[target * self.minutes + minute]
        while end != 0:
            ride: int = self.search.labels.parent[end]
            run, board = self.search.labels.run[ride], self.search.labels.call[ride]
            alight = self.search.labels.call[end]
            found.append(self.builder.ride(run, board, alight, self.search.is_seated(ride)))
            end = self.search.alighting_before(ride)
        found.reverse()
        return found

    @kernel
    def _fill(self) -> None:
        for target in range(self.target_count):
            self.arrival[target] = NEVER
        for cell in range(self.target_count * self.minutes):
            self.seconds[cell] = NEVER
            self.label_of[cell] = 0
        if self.arrive_by:
            self._fill_by_arrival()
        else:
            self._fill_by_departure()
        self._add_walks()

    @kernel
    def _fill_by_departure(self) -> None:
        last = self.at + 60 * (self.minutes - 1) + self.longest
        self.search.begin(BY_TIME, self.search.pruning.max_vehicles, last)
        for minute in range(self.minutes - 1, -1, -1):
            first = self.at + 60 * minute
            self.search.pruning.lower_limit(0, first + self.longest)
            self._depart(first, last)
            last = first - 1
            for target in range(self.target_count):
                self._offer(target, minute, self.arrival[target] - first, self.arrived_by[target])

    @kernel
    def _fill_by_arrival(self) -> None:
        self.search.begin(BY_TIME, self.search.pruning.max_vehicles, self.at)
        departure = self.search.last_departure(self.at)
        while departure >= self.at - 60 * (self.minutes - 1) - self.longest:
            self.search.pruning.lower_limit(0, departure + self.longest)
            self._depart(departure, departure)
            departure = self.search.last_departure(departure - 1)

    @kernel
    def _depart(self, first: int, last: int) -> None:
        first_new = self.search.labels.count
        self.search.depart(first, last)
        for label in range(first_new, self.search.labels.count):
            if (
                self.search.labels.stage[label] != ALIGHTED
                or self.search.labels.is_dominated[label]
            ):
                continue
            stop = self.search.labels.stop[label]
            if self.search.riding.total(label) <= self.search.pruning.budget:
                for row in range(self.first_row[stop], self.first_row[stop + 1]):
                    arrival = self.search.labels.time[label] + self.row_seconds[row]
                    self._arrive(self.row_target[row], first, arrival, label)

    @kernel
    def _arrive(self, target: int, departure: int, arrival: int, label: int) -> None:
        if arrival >= self.arrival[target]:
            return
        self.arrival[target] = arrival
        self.arrived_by[target] = label
        if self.arrive_by and arrival <= self.at:
            for minute in range(min((self.at - arrival) // 60 + 1, self.minutes)):
                self._offer(target, minute, self.at - 60 * minute - departure, label)

    @kernel
    def _offer(self, target: int, minute: int, seconds: int, label: int) -> None:
        cell = target * self.minutes + minute
        if seconds <= self.longest and seconds < self.seconds[cell] + (label == 0):
            self.seconds[cell] = seconds
            self.label_of[cell] = label

    @kernel
    def _add_walks(self) -> None:
        """Walks do not chain, so the stop between must be part of either place."""
        for i in range(self.search.query.origin.seconds.count):
            stop = self.search.query.origin.seconds.touched[i]
            for row in range(self.first_row[stop], self.first_row[stop + 1]):
                if self.search.query.origin.inside.get(stop) + self.row_is_inside[row] > 0:
                    seconds = self.search.query.origin.seconds.get(stop) + self.row_seconds[row]
                    for minute in range(self.minutes):
                        self._offer(self.row_target[row], minute, seconds, 0)
