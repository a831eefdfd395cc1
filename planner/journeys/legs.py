"""A journey's legs: its rides, with the walks before, between and after them."""

from __future__ import annotations

from datetime import timedelta

from planner.gtfs.walking import Walking
from planner.journeys.clock import local_time
from planner.journeys.journey import WALK, Leg
from planner.journeys.rides import Ride, RideReader
from planner.places.ends import Ends, Walk
from planner.places.finder import Place

NO_WAIT = timedelta()


class LegMaker:
    def __init__(
        self,
        reader: RideReader,
        walking: Walking,
        places: tuple[Place, Place],
        ends: tuple[Ends, Ends],
    ) -> None:
        self.reader, self.walking = reader, walking
        self.origin, self.destination = places
        self.leaving, self.arriving = ends

    def of_rides(self, rides: list[Ride], time: int) -> tuple[Leg, ...]:
        """`time` is the journey's departure, in seconds since 1970."""
        legs: list[Leg] = []
        stop = None
        for ride in rides:
            departure, arrival = self.reader.times(ride)
            if walk := self._walk_to(ride, stop):
                if walk.seconds > departure - time:  # transfers.txt allows less
                    walk = walk._replace(seconds=departure - time)
                legs.append(self.of_walk(walk, time))
                time += walk.seconds
            legs.append(self.reader.leg(ride, departure, arrival, departure - time))
            stop, time = self.reader.call_stop[ride.alight], arrival
        assert stop is not None
        end = self.arriving.stops[stop]
        if not end.is_inside:
            walk = Walk(end.seconds, end.metres, stop, self.arriving.own_stop.get(stop))
            legs.append(self.of_walk(walk, time))
        return tuple(legs)

    def of_walk(self, walk: Walk, time: int) -> Leg:
        start = self.origin.stop if walk.start is None else self.reader.stops[walk.start]
        end = self.destination.stop if walk.end is None else self.reader.stops[walk.end]
        departure = local_time(time, start.time_zone)
        arrival = local_time(time + walk.seconds, end.time_zone)
        return Leg(WALK, start, end, departure, arrival, NO_WAIT, walk.metres)

    def _walk_to(self, ride: Ride, last_stop: int | None) -> Walk | None:
        stop = self.reader.call_stop[ride.board]
        if last_stop is None:
            end = self.leaving.stops[stop]
            if end.is_inside:
                return None
            return Walk(end.seconds, end.metres, self.leaving.own_stop.get(stop), stop)
        if ride.is_seated or last_stop == stop:
            return None
        return Walk(*self.walking.for_change(last_stop, stop), last_stop, stop)
