"""The journeys of a `JourneyTree` to one target."""

from typing import TYPE_CHECKING

from planner.engine.native import Ints, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.transit.matrix.arrival_log import AccessEgressView
from planner.engine.transit.matrix.journey_tree import JourneyTree

if TYPE_CHECKING:
    from planner.engine.transit.access_egress import AccessEgressTable


@native
class BestJourneys:
    """The Pareto set on departure minute, arrival and vehicles. The earliest arrival comes last."""

    tree: JourneyTree
    targets: AccessEgressView

    # By journey.
    node: Ints
    egress: Ints  # seconds
    arrival: Ints
    minute: Ints
    vehicles: Ints
    count: int

    # By minute * rounds + vehicles - 1: the best journey of that kind. Node 0 is none.
    cell_node: Ints
    cell_egress: Ints
    has_minute: Ints
    earliest: Ints  # by vehicles - 1: the first arrival from a later minute

    def __init__(self, tree: JourneyTree, targets: "AccessEgressTable") -> None:
        self.tree = tree
        self.targets = AccessEgressView(targets)
        cells = (tree.minutes + tree.later_minutes) * tree.rounds
        self.node = new_ints(cells)
        self.egress = new_ints(cells)
        self.arrival = new_ints(cells)
        self.minute = new_ints(cells)
        self.vehicles = new_ints(cells)
        self.cell_node = new_ints(cells)
        self.cell_egress = new_ints(cells)
        self.has_minute = new_ints(cells)
        self.earliest = new_ints(tree.rounds)

    @kernel
    def find(self, target: int) -> None:
        for end in range(self.targets.first[target], self.targets.first[target + 1]):
            node = self.tree.last_node.get(self.targets.stop[end])
            while node != 0:
                self._offer(node, self.targets.seconds[end])
                node = self.tree.rides.earlier[node]
        self.count = 0
        for round_ in range(self.tree.rounds):
            self.earliest[round_] = NEVER
        for minute in range(self.tree.minutes + self.tree.later_minutes - 1, -1, -1):
            if self.has_minute[minute]:
                self.has_minute[minute] = 0
                self._take(minute)

    @kernel
    def walk_to(self, target: int) -> int:
        """Seconds, or NEVER. Walks do not chain, so the stop between is part of either place."""
        best = NEVER
        for end in range(self.targets.first[target], self.targets.first[target + 1]):
            own = self.tree.origin_end.get(self.targets.stop[end]) - 1
            if own >= 0 and self.tree.origins.is_inside[own] + self.targets.is_inside[end] > 0:
                best = min(best, self.tree.origins.seconds[own] + self.targets.seconds[end])
        return best

    @kernel
    def walking(self, node: int, egress: int) -> int:
        ride = self.tree.rides.ride[node]
        return self.tree.rides.access[ride] + self.tree.rides.changing[ride] + egress

    @kernel
    def _offer(self, node: int, egress: int) -> None:
        ride = self.tree.rides.ride[node]
        minute = self.tree.rides.minute[ride]
        cell = minute * self.tree.rounds + self.tree.rides.vehicles[ride] - 1
        known = self.cell_node[cell]
        if known != 0:
            later = self.tree.rides.time[node] + egress - self._arrival_in(cell)
            if later > 0 or (
                later == 0
                and self.walking(node, egress) >= self.walking(known, self.cell_egress[cell])
            ):
                return
        self.cell_node[cell] = node
        self.cell_egress[cell] = egress
        self.has_minute[minute] = 1

    @kernel
    def _arrival_in(self, cell: int) -> int:
        return self.tree.rides.time[self.cell_node[cell]] + self.cell_egress[cell]

    @kernel
    def _take(self, minute: int) -> None:
        bound = NEVER
        for round_ in range(self.tree.rounds):
            cell = minute * self.tree.rounds + round_
            bound = min(bound, self.earliest[round_])
            if self.cell_node[cell] != 0:
                if self._arrival_in(cell) < bound:
                    bound = self._arrival_in(cell)
                    self._insert(cell, minute, round_ + 1)
                self.cell_node[cell] = 0
            self.earliest[round_] = bound

    @kernel
    def _insert(self, cell: int, minute: int, vehicles: int) -> None:
        """They are kept last first, as each is likely to arrive before those found so far."""
        arrival = self._arrival_in(cell)
        at = self.count
        while at > 0 and (
            self.arrival[at - 1] < arrival
            or (self.arrival[at - 1] == arrival and self.vehicles[at - 1] < vehicles)
        ):
            self.node[at] = self.node[at - 1]
            self.egress[at] = self.egress[at - 1]
            self.arrival[at] = self.arrival[at - 1]
            self.minute[at] = self.minute[at - 1]
            self.vehicles[at] = self.vehicles[at - 1]
            at -= 1
        self.node[at] = self.cell_node[cell]
        self.egress[at] = self.cell_egress[cell]
        self.arrival[at] = arrival
        self.minute[at] = minute
        self.vehicles[at] = vehicles
        self.count += 1
