"""Access and egress by bike or car.

A *handover* is where the vehicle is left or taken: a stop, an entrance of a station with pathways,
or a park-and-ride. A walk may join it to the stop.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, ints, run_starts
from planner.engine.structures.buffers import NEVER, NONE
from planner.journeys.access_egress import coordinate_walks
from planner.journeys.roads.vehicles import Vehicle
from planner.places.stop import Stop
from planner.streets.points import LinkedPoints
from planner.streets.roads.router import RoadTargets
from planner.streets.street_router import whole_seconds
from planner.transfers.walk_measurer import Reach
from planner.transfers.walk_router import WalkRouter


class Handover(NamedTuple):
    stop: int  # the stop or entrance that it is, or NONE
    car_park: Stop | None
    walk_seconds: int
    walk_metres: int


class Handovers:
    """For the start of journeys, or for their end. `car_park_walk` is in metres, and is None if the
    vehicle needs no park-and-ride.
    """

    def __init__(
        self, vehicle: Vehicle, walks: WalkRouter, is_origin: bool, car_park_walk: float | None
    ) -> None:
        self.vehicle, self.is_origin = vehicle, is_origin
        if car_park_walk is None:
            self._points, reach = _at_stops(walks, is_origin)
        else:
            car_parks = vehicle.router.roads.park_and_rides
            self._points = walks.street_router.link(car_parks.lat, car_parks.lon)
            reach = coordinate_walks(walks, self._points, car_park_walk, is_origin)
        self._walks = reach.take(np.argsort(reach.end, kind="stable"))
        self._first = np.flatnonzero(run_starts(self._walks.end))
        self.stops: IntArray = self._walks.end[self._first]
        anchors = vehicle.router.anchors(self._points.lat, self._points.lon, not is_origin)
        self._targets = RoadTargets(vehicle.router, anchors, is_reverse=not is_origin)

    def _by_walk(self, anchors: IntArray, limit: int) -> IntArray:
        """[place, walk]: NEVER or more where the handover is out of reach."""
        seconds = self._targets.seconds(anchors, limit, self.vehicle.walk_kmh)
        return ints(seconds[:, self._walks.start] + (self._walks.seconds + self.vehicle.park_time))

    def seconds(self, anchors: IntArray, limit: int) -> IntArray:
        """[place, one of `stops`], with parking and walking. `limit` is for the ride alone."""
        seconds = self._by_walk(anchors, limit)
        if len(self._first) < seconds.shape[1]:
            seconds = np.minimum.reduceat(seconds, self._first, axis=1)
        return np.minimum(seconds, NEVER)

    def from_place(self, place: Stop, limit: int) -> Reach:
        """The quickest for each stop in reach: its handover, all its time, its metres on foot."""
        seconds = self._by_walk(ints([self.vehicle.anchor(place, self.is_origin)]), limit)[0]
        rows = np.flatnonzero(seconds < NEVER)
        if len(self._first) < len(seconds):
            rows = rows[np.lexsort((seconds[rows], self._walks.end[rows]))]
            rows = rows[run_starts(self._walks.end[rows])]
        return self._walks._replace(seconds=seconds).take(rows)

    def starts(self) -> tuple[LinkedPoints, Reach]:
        """The handovers, and their walks."""
        return self._points, self._walks

    def used_for(self, place: Stop, stop: int, limit: int) -> Handover:
        low, high = np.searchsorted(self._walks.end, (stop, stop + 1))
        if high - low > 1:
            anchor = ints([self.vehicle.anchor(place, self.is_origin)])
            low += self._by_walk(anchor, limit)[0, low:high].argmin()
        point, _, seconds, metres = (column.item(low) for column in self._walks)
        own, car_park = self._points.stop.item(point), None
        if own == NONE:
            name = self.vehicle.router.roads.park_and_rides.name[point]
            lat, lon = self._points.lat.item(point), self._points.lon.item(point)
            car_park = Stop(id=None, name=name, lat=lat, lon=lon, time_zone=place.time_zone)
        return Handover(own, car_park, seconds, metres)


def _at_stops(walks: WalkRouter, is_origin: bool) -> tuple[LinkedPoints, Reach]:
    stop = gate = walks.transfer_model.index.northwards
    seconds = metres = np.zeros_like(stop)
    if walks.measurer.has_pathways:
        gates = walks.measurer.stations.entrances if is_origin else walks.measurer.stations.exits
        index, rows = gates.rows(stop)
        stop = stop[index]
        gate = np.where(gates.gate[rows] == NONE, stop, gates.gate[rows])
        seconds, metres = whole_seconds(gates.seconds[rows]), ints(np.rint(gates.metres[rows]))
    own, point = np.unique(gate, return_inverse=True)
    return walks.street_router.stops.take(own), Reach(ints(point), stop, seconds, metres)
