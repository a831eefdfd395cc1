"""The breakdown's kernel for one timetable, with the fares that it has already worked out."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from planner.analysis.breakdown_fares import FareCells
from planner.analysis.journey_trees import JourneyTrees
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import Array, IntArray, group_by, ints
from planner.engine.loading import load_kernels
from planner.engine.transit.access_egress import AccessEgressTable
from planner.engine.transit.matrix.journey_kinds import KINDS
from planner.engine.transit.network import TransitNetwork

if TYPE_CHECKING:
    from planner.engine.transit.matrix.breakdown import Breakdown


class TreeDescriber:
    """For one thread, and the origins in one time zone."""

    def __init__(
        self, trees: JourneyTrees, zone: str, draw: int | None, targets: AccessEgressTable
    ) -> None:
        travel = trees.travel
        network, _, days = travel.transit_data(travel.moment(zone), draw, False)
        self.kernel: Breakdown = load_kernels("planner.engine.transit").Breakdown(
            trees.new(zone, draw), targets, days, _call_classes(travel, network).data
        )
        # By kind of journey.
        self._is_priced = np.zeros(KINDS, dtype=bool)
        self._amount, self._currency = np.zeros(KINDS), np.zeros(KINDS, dtype=np.int16)

    def price(self, fares: FareCells, source: int, nodes: IntArray, kinds: IntArray) -> None:
        """`nodes` and `kinds` are by target, for the kernel's last tree. A node of 0 is none."""
        self._price_each(fares, source, np.flatnonzero((nodes != 0) & (kinds == 0)), nodes)
        targets = np.flatnonzero((nodes != 0) & (kinds != 0))
        kinds = kinds[targets]
        for row in np.flatnonzero(~self._is_priced[kinds]).tolist():
            if not self._is_priced[kind := kinds[row]]:
                target = targets.item(row)
                fares.set(source, target, self.kernel.rides_to(nodes.item(target)))
                self._amount[kind] = fares.amount[source, target]
                self._currency[kind] = fares.currency[source, target]
                self._is_priced[kind] = True
        fares.amount[source, targets] = self._amount[kinds]
        fares.currency[source, targets] = self._currency[kinds]

    def _price_each(self, fares: FareCells, source: int, targets: Array, nodes: IntArray) -> None:
        if not len(targets):
            return
        distinct, of_target = np.unique(nodes[targets], return_inverse=True)
        first, rows = group_by(of_target, len(distinct))
        for i, node in enumerate(distinct.tolist()):
            fares.set(source, targets[rows[first[i] : first[i + 1]]], self.kernel.rides_to(node))


def _call_classes(travel: TravelTimeComputer, network: TransitNetwork) -> IntArray:
    """By call: a number for all that the fares read of it. Empty if they also read the time."""
    if not travel.context.feed.fares:
        return ints([])
    pricer = travel.context.pricer(travel.options.fares)
    tariffs = [
        pricer.tariff(number, fares.products.currencies[0])
        for number, fares in enumerate(travel.context.feed.fares)
    ]
    if any(tariff.clock or tariff.most_timers for tariff in tariffs):
        return ints([])
    if any(tariff.reads_passed_stops for tariff in tariffs):
        return ints(np.arange(len(network.call_stop)))
    route = network.pattern_line[network.call_pattern]
    feed, route_class = np.array(pricer.route_feed)[route], np.array(pricer.route_class)[route]
    place = np.stack([tariff.stop_place for tariff in tariffs])[feed, network.call_stop]
    keys = (feed.astype(np.int64) + 1 << 52) + (route_class.astype(np.int64) + 1 << 26) + place + 1
    return ints(np.unique(keys, return_inverse=True)[1])
