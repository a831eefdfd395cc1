"""The ways between many places and the vehicles, where these may be booked or hailed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.analysis.access_egress import PlaceWalks
from planner.engine.arrays import Array, IntArray, Mask, first_of, ints, owners_of
from planner.engine.transit.access_egress import AccessEgressTable
from planner.flex.rides import PointsByArea
from planner.journeys.context import RoutingContext
from planner.journeys.on_demand.hailing import hailing_of
from planner.journeys.on_demand.points import ride_finder_for
from planner.journeys.search_options import SearchOptions
from planner.places.finder import Place


class OnDemandEnds(AccessEgressTable):
    """Its own rows are the walks to stops, as in any table."""

    to_vehicles: AccessEgressTable  # those, and the walks to the points of hail-and-ride
    points: Sequence[PointsByArea]  # by place: where an on-demand vehicle can halt for it

    @staticmethod
    def made(
        walks: AccessEgressTable, to_vehicles: AccessEgressTable, points: Sequence[PointsByArea]
    ) -> OnDemandEnds:
        ends = OnDemandEnds._make(walks)
        ends.to_vehicles, ends.points = to_vehicles, points
        return ends

    def of(self, places: Array) -> OnDemandEnds:
        points = [self.points[place] for place in places.tolist()]
        return self.made(super().of(places), self.to_vehicles.of(places), points)

    @cached_property
    def known_rides(self) -> dict[int, object]:
        """What `OnDemandSearch` has worked out for these as its targets, by the time asked."""
        return {}

    @property
    def are_served(self) -> Mask:
        """By place: whether a vehicle can be booked or hailed there."""
        is_served: Mask = np.diff(self.to_vehicles.first) > np.diff(self.first)
        is_served |= np.array([any(own.values()) for own in self.points], dtype=bool)
        return is_served


class OnDemandWalks(PlaceWalks):
    def __init__(
        self, context: RoutingContext, options: SearchOptions, places: Sequence[Place]
    ) -> None:
        super().__init__(context.networks.walk_router(options.walk), options, places)
        self._networks, self._finder = context.networks, ride_finder_for(context, options)

    def ends(self, is_origin: bool, threads: int = 1) -> OnDemandEnds:
        options, places = self._options, self._places
        walks = to_vehicles = super().ends(is_origin, threads)
        if hailing := hailing_of(self._networks):
            place, point, seconds, _ = hailing.reach(
                places, options.walk, options.max_access, is_origin
            )
            stops = point + hailing.feed.network.stop_count
            to_vehicles = with_rows(walks, place, stops, seconds)
        points = [self._finder.points(place, is_origin) for place in places]
        return OnDemandEnds.made(walks, to_vehicles, points)


def with_rows(
    table: AccessEgressTable, place: Array, stop: Array, seconds: Array
) -> AccessEgressTable:
    """The new stops are none of the places' own."""
    owner = np.append(owners_of(table.first), place)
    order = np.argsort(owner, kind="stable")
    pairs = (table.stop, stop), (table.seconds, seconds), (table.is_inside, 0 * stop)
    columns = (ints(np.append(*pair)[order]) for pair in pairs)
    return AccessEgressTable(first_of(owner, len(table.first) - 1), *columns)


def each_stop(stops: IntArray) -> AccessEgressTable:
    """A place for each stop, which is reached only by a vehicle."""
    zeros = np.zeros_like(stops)
    return AccessEgressTable(ints(np.arange(len(stops) + 1)), stops, zeros, zeros)
