"""Journeys that go all the way on streets."""

from __future__ import annotations

from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.engine.transit.itinerary import Itinerary
from planner.errors import QueryError
from planner.journeys.direct_walks import measured_walks
from planner.journeys.query import JourneyQuery
from planner.streets.street_walks import MAX_WALK_METRES
from planner.text import printable

FIRST_WALK_METRES = 1000


class Stretch(NamedTuple):
    """A part of a journey on streets, which is one leg."""

    query: JourneyQuery  # between its own two ends
    stay: int  # seconds before it


def stretches(query: JourneyQuery) -> list[Stretch]:
    """From via to via. The vehicle is parked for a stay and at the end."""
    options, modes = query.options, query.options.streets
    assert modes
    places = query.origin, *(one.place for one in options.waypoints), query.destination
    stays = [one.stay for one in options.waypoints]
    parked, passing = (
        options._replace(waypoints=(), streets=own) for own in (modes, modes._replace(park_time=0))
    )
    found = []
    for (start, end), stay, is_parked in zip(
        pairwise(places), (0, *stays), (*stays, True), strict=True
    ):
        own = query._replace(
            origin=start, destination=end, options=parked if is_parked else passing
        )
        if own.goes_nowhere and options.waypoints:
            name = printable(start.stop.name)
            raise QueryError(f"With `via`, {name} comes twice in a row. Give it once.")
        found.append(Stretch(own, stay))
    return found


def street_itineraries(query: JourneyQuery, page: int) -> list[Itinerary]:
    """The one journey of `by`, which is on the first page."""
    options = query.options
    way = None if page else whole_way(query, options.horizon)
    if way is None:
        return []
    start = query.at - way.seconds * options.arrive_by
    return [Itinerary(start, start + way.seconds, 0, way.metres, way, [], None)]


def whole_way(query: JourneyQuery, limit: int) -> AccessEgress | None:
    """With its stays. If there are vias, only its seconds and metres are of the whole."""
    assert query.options.streets
    way, seconds, metres = None, 0, 0
    for own, stay in stretches(query):
        left = limit - seconds - stay
        if left < 0 or not (way := direct_way(own, query.options.streets.by, left)):
            return None
        seconds, metres = seconds + stay + way.seconds, metres + way.metres
    return way and way._replace(seconds=seconds, metres=metres)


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
