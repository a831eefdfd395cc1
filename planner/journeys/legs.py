"""From itineraries to journeys, whose legs are the rides and the walks around them."""

from __future__ import annotations

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING, cast

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.engine.transit.itinerary import Itinerary
from planner.fares.fare import UNKNOWN
from planner.journeys.clock import local_time
from planner.journeys.journey import Journey, Leg
from planner.journeys.prices import price_of
from planner.journeys.query import JourneyQuery
from planner.journeys.rides import RideReader
from planner.journeys.search_options import SearchOptions
from planner.journeys.walk_geometry import describe_walk
from planner.places.stop import Stop
from planner.transfers.walk_router import WalkRouter

if TYPE_CHECKING:
    from planner.journeys.on_demand.itinerary import OnDemandItinerary

NO_WAIT = timedelta()


def journeys_of(query: JourneyQuery, itineraries: list[Itinerary]) -> list[Journey]:
    """Their legs and prices are worked out when they are first read."""
    context, origin, destination = query.context, query.origin.stop, query.destination.stop
    legs: Callable[[Itinerary], tuple[Leg, ...]] = leg_builder(query).legs
    if query.options.vias:
        from planner.journeys.vias.legs import with_stays

        legs = partial(with_stays, query, legs)
    return [
        Journey(
            local_time(one.departure, origin.time_zone),
            local_time(one.arrival, destination.time_zone),
            one.vehicles and one.vehicles - 1,
            one.metres,
            partial(legs, one),
            partial(price_of, query, one) if context.feed.fares else UNKNOWN,
        )
        if type(one) is Itinerary
        else _on_demand_journey(query, one)
        for one in itineraries
    ]


def _on_demand_journey(query: JourneyQuery, itinerary: Itinerary) -> Journey:
    from planner.journeys.on_demand.legs import on_demand_journey

    return on_demand_journey(query, cast("OnDemandItinerary", itinerary))


def leg_builder(query: JourneyQuery) -> LegBuilder:
    context, options = query.context, query.options
    if options.streets:
        from planner.journeys.roads.legs import RoadLegBuilder

        return RoadLegBuilder(query)
    walks = context.networks.walk_router(options.walk)
    return LegBuilder(context.reader, walks, options, query.origin.stop, query.destination.stop)


class LegBuilder:
    """For the itineraries between two places."""

    def __init__(
        self,
        reader: RideReader,
        walk_router: WalkRouter,
        options: SearchOptions,
        origin: Stop,
        destination: Stop,
    ) -> None:
        self.reader, self.walk_router, self.options = reader, walk_router, options
        self.origin, self.destination = origin, destination

    def legs(self, itinerary: Itinerary) -> tuple[Leg, ...]:
        time, access, egress = itinerary.departure, itinerary.access, itinerary.egress
        legs: list[Leg] = []
        if access.place_stop != access.stop or egress is None:
            legs += self.end_legs(access, time, True, egress is None)
            time += access.seconds
        stop = access.stop
        for ride in itinerary.rides:
            if ride.is_seated:
                legs[-1].drop_off = None  # one does not get off
            elif stop != ride.from_stop:
                seconds, metres = self.walk_router.for_change(stop, ride.from_stop)
                seconds = min(seconds, ride.departure - time)  # transfers.txt may allow less
                legs.append(self.street_leg(WALK, stop, ride.from_stop, time, seconds, metres))
                time += seconds
            legs.append(self.reader.leg(ride, ride.departure - time))
            stop, time = ride.to_stop, ride.arrival
        if egress and egress.place_stop != stop:
            legs += self.end_legs(egress, time, False, False)
        return tuple(legs)

    def end_legs(self, way: AccessEgress, time: int, is_origin: bool, is_direct: bool) -> list[Leg]:
        """Those of the access or the egress, or of a journey with no ride."""
        ends = (way.place_stop, way.stop) if is_origin else (way.stop, way.place_stop)
        return [self.street_leg(way.mode, *ends, time, way.seconds, way.metres, is_direct)]

    def street_leg(
        self,
        mode: str,
        start: int,
        end: int,
        time: int,
        seconds: int,
        metres: int,
        is_direct: bool = False,
    ) -> Leg:
        """`start` and `end` are stops, or NONE for the origin and the destination."""
        leaves = self.origin if start == NONE else self.reader.stops[start]
        reaches = self.destination if end == NONE else self.reader.stops[end]
        departure = local_time(time, leaves.time_zone)
        arrival = local_time(time + seconds, reaches.time_zone)
        leg = Leg(mode, leaves, reaches, departure, arrival, NO_WAIT, metres)
        limit = self.options.longest_direct_walk if is_direct else self.options.max_access
        describe_walk(leg, self.walk_router, self.reader.stops, (start, end), limit)
        return leg
