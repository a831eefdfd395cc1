"""A journey's legs: its rides, with the walks before, between and after them."""

from __future__ import annotations

from datetime import timedelta

from planner.engine.structures.buffers import NONE
from planner.engine.transit.request import Ends, RawRide
from planner.journeys.clock import local_time
from planner.journeys.journey import WALK, Leg
from planner.journeys.rides import RideReader
from planner.journeys.walk_geometry import StreetCourse
from planner.places.finder import Place
from planner.transfers.walk_router import WalkRouter

NO_WAIT = timedelta()


class LegMaker:
    def __init__(
        self,
        reader: RideReader,
        walk_router: WalkRouter,
        places: tuple[Place, Place],
        ends: tuple[Ends, Ends],
    ) -> None:
        self.reader, self.walk_router = reader, walk_router
        self.origin, self.destination = places
        self.leaving, self.arriving = ends

    def of_rides(self, rides: list[RawRide], time: int) -> tuple[Leg, ...]:
        """`time` is the journey's departure, in seconds since 1970."""
        legs: list[Leg] = []
        seconds, metres, stop = self.leaving[rides[0][0]]
        for ride in rides:
            start, end, departure, arrival, is_seated = ride[:5]
            if stop != start and not is_seated:
                if legs:
                    seconds, metres = self.walk_router.for_change(stop, start)
                    seconds = min(seconds, departure - time)  # transfers.txt may allow less
                legs.append(self.of_walk(seconds, metres, stop, start, time))
                time += seconds
            legs.append(self.reader.leg(ride, departure - time))
            stop, time = end, arrival
        seconds, metres, own = self.arriving[stop]
        if own != stop:
            legs.append(self.of_walk(seconds, metres, stop, own, time))
        return tuple(legs)

    def of_walk(self, seconds: int, metres: int, start: int, end: int, time: int) -> Leg:
        leaves = self.origin.stop if start == NONE else self.reader.stops[start]
        reaches = self.destination.stop if end == NONE else self.reader.stops[end]
        departure = local_time(time, leaves.time_zone)
        arrival = local_time(time + seconds, reaches.time_zone)
        leg = Leg(WALK, leaves, reaches, departure, arrival, NO_WAIT, metres)
        street_router = self.walk_router.street_router
        if street_router.streets and (
            NONE in (start, end) or not self.walk_router.is_indoors(start, end)
        ):
            course = StreetCourse.between(street_router, leaves, reaches, metres)
            leg.approximate, leg._course = course is None, course
        return leg
