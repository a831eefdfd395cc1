"""The legs by bike and by car."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.journeys.clock import local_time
from planner.journeys.journey import Leg, StreetCourse
from planner.journeys.legs import NO_WAIT, LegBuilder
from planner.journeys.query import JourneyQuery
from planner.journeys.roads.direct import direct_way, stretches
from planner.journeys.roads.vehicles import Drive, Vehicle
from planner.journeys.street_modes import TRANSIT
from planner.journeys.walk_geometry import describe_walk
from planner.places.stop import Stop
from planner.streets.directions import Directions
from planner.streets.lines import line_of
from planner.streets.roads.router import RoadRouter
from planner.streets.step import Step

ROUGH_GAP_METRES = 100  # a leg with a longer straight line at an end is approximate


@dataclass(slots=True)
class RoadCourse(StreetCourse):
    router: RoadRouter
    start: Stop
    end: Stop
    drive: Drive

    def coordinates(self) -> list[tuple[float, float]]:
        first, last = ((stop.lon or 0, stop.lat or 0) for stop in (self.start, self.end))
        line = line_of(self.router.roads.streets, self.drive.route.pieces)
        points = [point for point, _ in groupby((first, *line, last))]
        return points if len(points) > 1 else [first, last]

    def directions(self) -> tuple[Step, ...]:
        (route, start, end), roads = self.drive, self.router.roads
        labels = roads.labels, roads.labels.of_roads
        directions = Directions(roads.streets, *labels, route.pieces, self.router.is_ridden)
        return directions.steps(start[2], end[2])


class RoadLegBuilder(LegBuilder):
    """For a query that has street options."""

    def __init__(self, query: JourneyQuery) -> None:
        assert query.options.streets
        self._query = query
        self._roads, self._modes = query.context.networks.roads(), query.options.streets
        walks = query.context.networks.walk_router
        if self._modes.by == WALK:
            walks = self._roads.street_walker
        ends = query.origin.stop, query.destination.stop
        super().__init__(query.context.reader, walks(query.options.walk), query.options, *ends)

    def end_legs(self, way: AccessEgress, time: int, is_origin: bool, is_direct: bool) -> list[Leg]:
        if self.options.waypoints:
            return self._through_vias(time)
        if self._modes.by == WALK:
            ends = (self._stop(way.place_stop, self.origin), self._stop(way.stop, self.destination))
            return [self._walk(ends, (way.place_stop, way.stop), time, way.seconds, way.metres)]
        if way.mode == WALK:
            return super().end_legs(way, time, is_origin, is_direct)
        vehicle = self._roads.vehicle(self.options, way.mode)
        if self._modes.by != TRANSIT:
            return [self._ride(vehicle, self.origin, self.destination, time, self.options.horizon)]
        return self._by_handover(vehicle, way, time, is_origin)

    def _through_vias(self, time: int) -> list[Leg]:
        legs = []
        for query, stay in stretches(self._query):
            way = direct_way(query, self._modes.by, self.options.horizon)
            assert way, "the search has found it"
            (leg,) = RoadLegBuilder(query).end_legs(way, time + stay, True, True)
            leg.wait, time = timedelta(seconds=stay), time + stay + way.seconds
            legs.append(leg)
        return legs

    def _by_handover(
        self, vehicle: Vehicle, way: AccessEgress, time: int, is_origin: bool
    ) -> list[Leg]:
        place, limit = self.origin if is_origin else self.destination, self._modes.limit(way.mode)
        handovers = self._roads.handovers(self.options, is_origin)
        number, car_park, seconds, metres = handovers.used_for(place, way.stop, limit)
        there, stop = car_park or self.reader.stops[number], self.reader.stops[way.stop]
        if is_origin:
            legs = [self._ride(vehicle, place, there, time, limit)]
            walk = (there, stop), (number, way.stop), time + way.seconds - seconds
        else:
            legs = [self._ride(vehicle, there, place, time + seconds, limit)]
            walk = (stop, there), (way.stop, number), time
        if number != way.stop:
            legs.insert(is_origin, self._walk(*walk, seconds, metres))
        return legs

    def _stop(self, number: int, place: Stop) -> Stop:
        return place if number == NONE else self.reader.stops[number]

    def _ride(self, vehicle: Vehicle, start: Stop, end: Stop, time: int, limit: int) -> Leg:
        drive = self._roads.drive(vehicle, start, end, limit)
        assert drive, "the search has found it"
        seconds = drive.route.seconds + vehicle.park_time
        leg = _leg(vehicle.mode, (start, end), time, seconds, drive.route.metres)
        leg.park_time = timedelta(seconds=vehicle.park_time)
        leg.approximate = max(drive.start[2], drive.end[2]) > 100 * ROUGH_GAP_METRES
        leg._course = RoadCourse(vehicle.router, start, end, drive)
        return leg

    def _walk(
        self,
        ends: tuple[Stop, Stop],
        numbers: tuple[int, int],
        time: int,
        seconds: int,
        metres: int,
    ) -> Leg:
        leg, limit = (
            _leg(WALK, ends, time, seconds, metres),
            max(metres + 1, self.options.max_access),
        )
        describe_walk(leg, self.walk_router, self.reader.stops, numbers, limit)
        return leg


def _leg(mode: str, ends: tuple[Stop, Stop], time: int, seconds: int, metres: int) -> Leg:
    times = local_time(time, ends[0].time_zone), local_time(time + seconds, ends[1].time_zone)
    return Leg(mode, *ends, *times, NO_WAIT, metres)
