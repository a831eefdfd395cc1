"""Travel times all the way on streets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from planner.analysis.points import Points
from planner.engine.arrays import IntArray, Mask
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import WALK
from planner.journeys.direct_walks import PlacePoints
from planner.places.finder import Place
from planner.streets.roads.router import RoadTargets
from planner.streets.street_walks import MAX_WALK_METRES

if TYPE_CHECKING:
    from planner.analysis.travel_time_computer import TravelTimeComputer


def are_on_map(travel: TravelTimeComputer, places: Sequence[Place], is_origin: bool) -> Mask:
    if travel.by == WALK:
        own = PlacePoints(travel.walk_router, places)
        return np.bincount(own.place, own.points.anchors[:, 0] != NONE, len(places)) > 0
    vehicle = travel.context.networks.roads().vehicle(travel.options, travel.by)
    is_on_map: Mask = vehicle.anchors([place.stop for place in places], is_origin)[:, 0] != NONE
    return is_on_map


class _ByVehicle:
    def __init__(self, travel: TravelTimeComputer, points: Points, origin_count: int) -> None:
        vehicle = travel.context.networks.roads().vehicle(travel.options, travel.by)
        self._vehicle, self._limit = vehicle, travel.options.horizon - vehicle.park_time
        self._positions = np.array([1, 1j]) @ points.positions()
        vehicle.router.expect(origin_count)
        anchors = vehicle.anchors([place.stop for place in points.places], False)
        self._targets = RoadTargets(vehicle.router, anchors)

    def seconds(self, origins: Points) -> IntArray:
        vehicle, positions = self._vehicle, origins.positions()
        anchors = vehicle.anchors([place.stop for place in origins.places], True)
        seconds = self._targets.seconds(anchors, self._limit, vehicle.walk_kmh)
        if vehicle.park_time:
            seconds[seconds < NEVER] += vehicle.park_time
        seconds[(np.array([1, 1j]) @ positions)[:, None] == self._positions] = 0
        return seconds


class _OnFoot:
    def __init__(self, travel: TravelTimeComputer, points: Points) -> None:
        self._router, self._limit = travel.walk_router, travel.options.horizon
        self._ends, self._count = PlacePoints(self._router, points.places), len(points.ids)

    def seconds(self, origins: Points) -> IntArray:
        starts, ends = PlacePoints(self._router, origins.places), self._ends
        radius = min(self._limit * self._router.street_router.speed, MAX_WALK_METRES)
        reach = self._router.measurer.within(starts.points, ends.all.targets, radius)
        reach = reach.take(reach.seconds <= self._limit)
        seconds = np.full((len(origins.ids), self._count), NEVER, dtype=np.int32)
        np.minimum.at(seconds, (starts.place[reach.start], ends.place[reach.end]), reach.seconds)
        return seconds


class StreetDestinations:
    """Like `Destinations`. The time of day plays no part, so all percentiles are equal."""

    def __init__(self, travel: TravelTimeComputer, points: Points, origins: Points) -> None:
        self._travel = travel
        self._way = (
            _OnFoot(travel, points)
            if travel.by == WALK
            else _ByVehicle(travel, points, len(origins.ids))
        )
        is_on_map = are_on_map(travel, points.places, False)
        self.out_of_reach: list[int] = np.flatnonzero(~is_on_map).tolist()

    def block(self, origins: Points, rows: slice) -> tuple[IntArray, Mask]:
        """[origin, percentile, destination], and which origins are on the map. For any thread."""
        own, travel = origins.take(range(rows.start, rows.stop)), self._travel
        seconds = self._way.seconds(own)[:, None].repeat(len(travel.sampling.percentiles), axis=1)
        return seconds, are_on_map(travel, own.places, True)
