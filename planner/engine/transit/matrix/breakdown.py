"""The parts of the journeys behind a matrix's travel times."""

from typing import TYPE_CHECKING, Final

import numpy as np

from planner.engine.native import Ints, ReadInts, kernel, native, nogil
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.itinerary_builder import ItineraryBuilder
from planner.engine.transit.journey_buffer import JourneyBuffer
from planner.engine.transit.matrix.best_journeys import BestJourneys
from planner.engine.transit.matrix.journey_kinds import JourneyKinds
from planner.engine.transit.matrix.journey_tree import JourneyTree

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressTable
    from planner.engine.transit.itinerary import Ride
    from planner.engine.transit.service_days import ServiceDays

# The rows of a result.
ACCESS_ROW: Final = 0
RIDING_ROW: Final = 1
CHANGING_ROW: Final = 2
EGRESS_ROW: Final = 3
VEHICLES_ROW: Final = 4
LINES_ROW: Final = 5  # the number of a sequence of lines
NODE_ROW: Final = 6  # where the journey ends in the tree, until that grows again
KIND_ROW: Final = 7  # of `JourneyKinds`


@native
class Breakdown:
    tree: JourneyTree
    best: BestJourneys
    builder: ItineraryBuilder
    kinds: JourneyKinds
    target_count: int

    sequence_of: Ints  # by ride: 1 + its sequence, or 0
    lines: Ints  # by sequence * rounds + i: the line of its ith vehicle
    lengths: Ints  # by sequence
    last_ride: Ints  # by sequence
    sequence_count: int

    def __init__(
        self,
        tree: JourneyTree,
        targets: "AccessEgressTable",
        days: "ServiceDays",
        call_class: ReadInts,
    ) -> None:
        self.tree = tree
        self.builder = ItineraryBuilder(tree.runs, JourneyBuffer(1))
        self.builder.set_days(days)
        self.best = BestJourneys(tree, targets)
        self.kinds = JourneyKinds(call_class)
        self.target_count = len(targets.first) - 1
        self.sequence_of = new_ints(1)
        self.lines = new_ints(self.target_count * tree.rounds)
        self.lengths = new_ints(self.target_count)
        self.last_ride = new_ints(self.target_count)

    def describe(
        self,
        origins: "AccessEgressTable",
        origin: int,
        wanted: Ints,
        out: Ints,
        first_sequence: int,
    ) -> "tuple[np.ndarray, np.ndarray]":
        """Fill `out[row, target]` for a journey that takes `wanted[target]` seconds, if any does.

        Each such target is then set to NEVER in `wanted`. Gives the sequences of lines, numbered
        from `first_sequence`, as [sequence, vehicle], and their lengths.
        """
        self.tree.grow(origins, origin)
        if len(self.sequence_of) < self.tree.rides.capacity:
            self.sequence_of = new_ints(self.tree.rides.capacity)
        with nogil:
            self._fill(wanted, out, first_sequence)
        lines = np.asarray(self.lines)[: self.sequence_count * self.tree.rounds]
        lengths = np.asarray(self.lengths)[: self.sequence_count]
        return lines.reshape(-1, self.tree.rounds).copy(), lengths.copy()

    def rides_to(self, node: int) -> "list[Ride]":
        """In the order in which they are ridden, also on a mirrored network."""
        found = []
        is_mirrored: bool = self.tree.transfers.is_mirrored
        next_is_seated: bool = False
        while node != 0:
            ride = self.tree.rides.ride[node]
            run, board = self.tree.rides.run[ride], self.tree.rides.boarded[ride]
            is_seated: bool = next_is_seated if is_mirrored else self.tree.rides.is_seated(ride)
            found.append(self.builder.ride(run, board, self.tree.rides.call[node], is_seated))
            next_is_seated = self.tree.rides.is_seated(ride)
            node = self.tree.rides.parent[ride]
        return found if is_mirrored else found[::-1]

    @kernel
    def _fill(self, wanted: Ints, out: Ints, first_sequence: int) -> None:
        self.sequence_count = 0
        width = self.target_count
        for target in range(width):
            if wanted[target] == NEVER or wanted[target] == self.best.walk_to(target):
                continue
            self.best.find(target)
            journey = self._taking(wanted[target])
            if journey >= 0:
                node = self.best.node[journey]
                ride = self.tree.rides.ride[node]
                out[ACCESS_ROW * width + target] = self.tree.rides.access[ride]
                out[RIDING_ROW * width + target] = self.tree.riding_until(node)
                out[CHANGING_ROW * width + target] = self.tree.rides.changing[ride]
                out[EGRESS_ROW * width + target] = self.best.egress[journey]
                out[VEHICLES_ROW * width + target] = self.tree.rides.vehicles[ride]
                out[LINES_ROW * width + target] = first_sequence + self._sequence(ride)
                out[NODE_ROW * width + target] = node
                out[KIND_ROW * width + target] = self.kinds.of(self.tree.rides, node)
                wanted[target] = NEVER
        for sequence in range(self.sequence_count):
            self.sequence_of[self.last_ride[sequence]] = 0

    @kernel
    def _taking(self, seconds: int) -> int:
        """The journey of the first minute that has this travel time, or -1."""
        first_minute: int = 0  # of those that no earlier arrival serves
        for journey in range(self.best.count - 1, -1, -1):
            set_out = self.best.arrival[journey] - seconds - self.tree.start
            if 60 * first_minute <= set_out <= 60 * self.best.minute[journey] and set_out % 60 == 0:
                return journey
            first_minute = max(first_minute, self.best.minute[journey] + 1)
        return -1

    @kernel
    def _sequence(self, last: int) -> int:
        if self.sequence_of[last] == 0:
            sequence = self.sequence_count
            self.sequence_count += 1
            self.sequence_of[last] = sequence + 1
            self.last_ride[sequence] = last
            self.lengths[sequence] = self.tree.rides.vehicles[last]
            self._write_lines(last, sequence * self.tree.rounds)
        return self.sequence_of[last] - 1

    @kernel
    def _write_lines(self, ride: int, at: int) -> None:
        """A vehicle that changes its line counts as the one on which it is really boarded."""
        written: int = 0
        while ride != 0:
            vehicle = self.tree.rides.vehicles[ride]
            if vehicle != written or not self.tree.transfers.is_mirrored:
                self.lines[at + vehicle - 1] = self.tree.runs.line(self.tree.rides.boarded[ride])
            written = vehicle
            ride = self.tree.rides.ride[self.tree.rides.parent[ride]]
