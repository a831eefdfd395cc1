"""What queries with bikes and cars share, cached between them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import repeat

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgressByStop, walks_by_stop
from planner.journeys.roads.handovers import Handovers
from planner.journeys.roads.vehicles import Vehicle, vehicle_of
from planner.journeys.search_options import SearchOptions
from planner.journeys.street_modes import StreetModes, require_map
from planner.model.feed import Feed
from planner.places.stop import Stop
from planner.transfers.walk_router import WalkOptions, WalkRouter


class RoadNetwork:
    def __init__(self, feed: Feed, walk_router: Callable[[WalkOptions], WalkRouter]) -> None:
        self._feed, self._walk_router = feed, walk_router
        self._vehicle = lru_cache(maxsize=4)(self._new_vehicle)
        self._handovers = lru_cache(maxsize=4)(self._new_handovers)
        self.drive = lru_cache(maxsize=256)(Vehicle.drive)
        self.street_walker = lru_cache(maxsize=4)(self._street_walker)

    def vehicle(self, options: SearchOptions, mode: str) -> Vehicle:
        return self._vehicle(options.streets, mode, options.walk.speed)

    def _new_vehicle(self, modes: StreetModes, mode: str, walk_kmh: float | None) -> Vehicle:
        return vehicle_of(self._feed, modes, mode, walk_kmh)

    def handovers(self, options: SearchOptions, is_origin: bool) -> Handovers:
        """For an end of the journey that is not walked."""
        assert options.streets
        vehicle = self.vehicle(options, options.streets.at_end(is_origin))
        walk = options.max_access if options.streets.needs_car_park(is_origin) else None
        return self._handovers(vehicle, options.walk, is_origin, walk)

    def _new_handovers(
        self, vehicle: Vehicle, walk: WalkOptions, is_origin: bool, car_park_walk: float | None
    ) -> Handovers:
        return Handovers(vehicle, self._walk_router(walk), is_origin, car_park_walk)

    def _street_walker(self, walk: WalkOptions) -> WalkRouter:
        """One that walks on the map, also for the demo, whose other walks do not."""
        model = self._feed.transfer_model
        if model.map:
            return self._walk_router(walk)
        return WalkRouter(replace(model, map=require_map(self._feed, "by")), walk)

    def with_vehicle(
        self, walks: AccessEgressByStop, place: Stop, options: SearchOptions, is_origin: bool
    ) -> AccessEgressByStop:
        """A walk is kept where it is quicker, unless a car is to be parked or fetched."""
        modes = options.streets
        if modes is None or (mode := modes.at_end(is_origin)) == WALK:
            return walks
        _, stop, seconds, metres = self.handovers(options, is_origin).from_place(
            place, modes.limit(mode)
        )
        on_foot = metres.tolist() if metres.any() else repeat(0)
        ways = walks_by_stop(stop.tolist(), seconds.tolist(), on_foot, NONE, mode)
        keeps_walks = not modes.needs_car_park(is_origin)
        for own, walk in walks.items():
            is_quicker = own not in ways or walk.seconds <= ways[own].seconds
            if walk.place_stop == own or (keeps_walks and is_quicker):
                ways[own] = walk
        return ways
