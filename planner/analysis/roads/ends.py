"""The access and egress of many places, where a bike or a car is used."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner import limits
from planner.analysis.access_egress import DirectWalks, PlaceWalks, quickest_by_pair
from planner.analysis.on_demand.ends import OnDemandWalks
from planner.engine.arrays import IntArray, first_of, ints, offsets, owners_of, ranges
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import WALK, AccessEgressTable
from planner.errors import QueryError
from planner.journeys.access_egress import access_egress_table
from planner.journeys.roads.network import RoadNetwork
from planner.journeys.street_modes import TRANSIT, StreetModes
from planner.places.finder import Place
from planner.threads import in_order
from planner.transfers.walk_measurer import Reach

if TYPE_CHECKING:
    from planner.analysis.travel_time_computer import TravelTimeComputer

PLACES_PER_TASK = 128


class PlaceRides(PlaceWalks):
    """A bike or a car only leads to or from a ride. So no stop is marked as a place's own, which
    would let the search end there without one, and all the walks alone are given by `direct_to`.
    """

    roads: RoadNetwork

    @property
    def _modes(self) -> StreetModes:
        assert self._options.streets
        return self._options.streets

    @cached_property
    def _stop_walks(self) -> dict[bool, AccessEgressTable]:
        return {}

    def ends(self, is_origin: bool, threads: int = 1) -> AccessEgressTable:
        if self._modes.by != TRANSIT:
            return AccessEgressTable(ints(np.zeros(len(self._places) + 1)), *ints([[], [], []]))
        table = super().ends(is_origin, threads)
        if self._modes.at_end(is_origin) != WALK:
            table = self._with_vehicle(table, is_origin, threads)
        return table._replace(is_inside=np.zeros_like(table.stop))

    def _with_vehicle(
        self, walks: AccessEgressTable, is_origin: bool, threads: int
    ) -> AccessEgressTable:
        handovers = self.roads.handovers(self._options, is_origin)
        vehicle, stop_count = handovers.vehicle, len(self._router.is_served)
        anchors = vehicle.anchors([place.stop for place in self._places], is_origin)
        vehicle.router.expect(len(anchors))

        def part(low: int) -> tuple[IntArray, IntArray, IntArray]:
            rows = np.arange(low, min(low + PLACES_PER_TASK, len(anchors)))
            seconds = np.full((len(rows), stop_count), NEVER, dtype=np.int32)
            limit = self._modes.limit(vehicle.mode)
            seconds[:, handovers.stops] = handovers.seconds(anchors[rows], limit)
            own = walks.of(rows)
            kept = (own.is_inside != 0) | (not self._modes.needs_car_park(is_origin))
            cells = owners_of(own.first)[kept], own.stop[kept]
            seconds[cells] = np.minimum(seconds[cells], own.seconds[kept])
            place, stop = np.nonzero(seconds < NEVER)
            return ints(np.bincount(place, minlength=len(rows))), ints(stop), seconds[place, stop]

        lows, parts, total = range(0, len(anchors), PLACES_PER_TASK), [], 0
        for found in in_order(part, lows, threads) if threads > 1 else map(part, lows):
            parts.append(found)
            if (total := total + len(found[1])) > limits.WALKS:
                raise QueryError(
                    f"By {vehicle.mode}, these points reach over {limits.WALKS:,} stops in all. "
                    "Lower `max_bike` or `max_drive`, or give fewer points."
                )
        counts, stop, seconds = map(np.concatenate, zip(*parts, strict=True))
        return AccessEgressTable(offsets(counts), stop, seconds, stop)

    def direct_to(self, destinations: PlaceWalks) -> DirectWalks:
        """With those between stops."""
        assert isinstance(destinations, PlaceRides)
        leaving, arriving = self._walks_of_stops(True), destinations._walks_of_stops(False)
        there = self._to_own_stops(leaving, arriving)
        end, start, seconds = self._to_own_stops(arriving, leaving)
        parts = super().direct_to(destinations), there, DirectWalks(start, end, seconds)
        start, end, seconds = map(np.concatenate, zip(*parts, strict=True))
        kept = seconds <= self._options.horizon
        return quickest_by_pair(start[kept], end[kept], seconds[kept])

    def _walks_of_stops(self, is_origin: bool) -> AccessEgressTable:
        if is_origin not in self._stop_walks:
            none = Reach(*np.zeros((4, 0), dtype=np.int32))
            table = access_egress_table(self._router, self._places, is_origin, none)
            self._stop_walks[is_origin] = table
        return self._stop_walks[is_origin]

    def _to_own_stops(self, walks: AccessEgressTable, others: AccessEgressTable) -> DirectWalks:
        """The walks that end at a stop of one of the other places."""
        own = np.flatnonzero(others.is_inside)
        own = own[np.argsort(others.stop[own], kind="stable")]
        first = first_of(others.stop[own], len(self._router.is_served))
        count = np.diff(first)[walks.stop]
        other = owners_of(others.first)[own[ranges(first[walks.stop], count)]]
        return DirectWalks(owners_of(walks.first).repeat(count), other, walks.seconds.repeat(count))


class _WithOnDemand(OnDemandWalks, PlaceRides):
    """Adds the ways to on-demand vehicles, which are walked."""


def place_rides(travel: TravelTimeComputer, places: Sequence[Place]) -> PlaceRides:
    rides = (
        _WithOnDemand(travel.context, travel.options, places)
        if travel.uses_on_demand
        else PlaceRides(travel.walk_router, travel.options, places)
    )
    rides.roads = travel.context.networks.roads()
    return rides
