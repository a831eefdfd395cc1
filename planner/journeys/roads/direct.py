"""Journeys that go all the way on streets."""

from __future__ import annotations

from operator import attrgetter

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.engine.transit.itinerary import Itinerary
from planner.journeys.direct_walks import measured_walks
from planner.journeys.query import JourneyQuery
from planner.streets.street_walks import MAX_WALK_METRES

FIRST_WALK_METRES = 1000


def street_itineraries(query: JourneyQuery, page: int) -> list[Itinerary]:
    """The one journey of `by`, which is on the first page."""
    options = query.options
    assert options.streets
    way = None if page else direct_way(query, options.streets.by, options.horizon)
    if way is None:
        return []
    start = query.at - way.seconds * options.arrive_by
    return [Itinerary(start, start + way.seconds, 0, way.metres, way, [], None)]


def direct_way(query: JourneyQuery, mode: str, limit: int) -> AccessEgress | None:
    """The quickest within `limit` seconds. Its metres are those on foot."""
    if mode == WALK:
        return _walk(query, limit)
    roads = query.context.networks.roads()
    vehicle = roads.vehicle(query.options, mode)
    drive = roads.drive(vehicle, query.origin.stop, query.destination.stop, limit)
    if drive is None or drive.route.seconds + vehicle.park_time > limit:
        return None
    return AccessEgress(NONE, drive.route.seconds + vehicle.park_time, 0, NONE, mode)


def _walk(query: JourneyQuery, limit: int) -> AccessEgress | None:
    """The search visits all that is within its radius, so that starts small."""
    router = query.context.networks.roads().street_walker(query.options.walk)
    longest, radius = min(limit * router.street_router.speed, MAX_WALK_METRES), FIRST_WALK_METRES
    while True:
        walks = measured_walks(router, query.origin, query.destination, min(radius, longest))
        if walks or radius >= longest:
            within = (walk for walk in walks if walk.seconds <= limit)
            return min(within, key=attrgetter("seconds", "metres"), default=None)
        radius *= 2
