"""Access and egress: the walks between a place and the stops, and directly between two places."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints, ranges, run_starts
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import (
    AccessEgress,
    AccessEgressByStop,
    AccessEgressTable,
    walks_by_stop,
)
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.places.finder import Place
from planner.streets.street_router import LinkedPoints, Pairs, Reach
from planner.transfers.walk_router import WalkRouter

_effort = attrgetter("seconds", "metres")


def find_access_egress(
    walk_router: WalkRouter, place: Place, max_access: float, is_origin: bool
) -> AccessEgressByStop:
    if not place.numbers:
        street_router = walk_router.street_router
        reach = street_router.within(
            linked_points_of(walk_router, [place]), street_router.served, max_access
        )
        metres = ints(np.rint(reach.metres)).tolist()
        return walks_by_stop(reach.end.tolist(), reach.seconds.tolist(), metres, NONE)
    ends = walk_router.around(place.numbers[0], is_origin)
    for own in place.numbers[1:]:
        for stop, end in walk_router.around(own, is_origin).items():
            if stop not in ends or _effort(end) < _effort(ends[stop]):
                ends[stop] = end
    for own in place.numbers:
        ends[own] = AccessEgress(own, 0, 0, own)
    return ends


def access_egress_table(
    walk_router: WalkRouter, places: Sequence[Place], is_origin: bool, from_coordinates: Reach
) -> AccessEgressTable:
    """What `find_access_egress` gives for each place, given the coordinates' walks."""
    served = [place.numbers if is_served(walk_router, place) else () for place in places]
    start, end, _, time = from_coordinates
    parts = [
        _of_served_stops(walk_router, served, is_origin),
        np.stack((start, end, time, 0 * end)),
    ]
    for number, place in enumerate(places):
        if place.numbers and not served[number]:
            ends = find_access_egress(walk_router, place, 0, is_origin)
            rows = [
                (number, stop, walk.seconds, walk.place_stop == stop) for stop, walk in ends.items()
            ]
            parts.append(ints(rows).reshape(-1, 4).T)
    owner, stop, seconds, is_inside = np.hstack(parts)
    order = np.lexsort((-is_inside, seconds, owner.astype(np.int64) << 32 | stop))
    kept = order[run_starts(owner[order], stop[order]) & (seconds[order] < NEVER)]
    return AccessEgressTable(
        first_of(owner[kept], len(places)), stop[kept], seconds[kept], is_inside[kept]
    )


def _of_served_stops(
    walk_router: WalkRouter, places: Sequence[Sequence[int]], is_origin: bool
) -> IntArray:
    walks, own = walk_router.table, ints([*chain.from_iterable(places)])
    counts = walks.first[own + 1] - walks.first[own]
    rows = ranges(walks.first[own], counts)
    owner = np.repeat(np.repeat(np.arange(len(places)), [*map(len, places)]), counts)
    stop, seconds = walks.other[rows], (walks.seconds if is_origin else walks.seconds_back)[rows]
    return ints(np.stack((owner, stop, seconds, stop == np.repeat(own, counts))))


def is_served(walk_router: WalkRouter, place: Place) -> bool:
    return bool(place.numbers and walk_router.is_served[place.numbers[0]])


def linked_points_of(walk_router: WalkRouter, places: Sequence[Place]) -> LinkedPoints:
    lat, lon = (
        np.array([(place.stop.lat, place.stop.lon) for place in places], float).reshape(-1, 2).T
    )
    return walk_router.street_router.spots(lat, lon)


def direct_walk(
    walk_router: WalkRouter,
    places: tuple[Place, Place],
    ends: tuple[AccessEgressByStop, AccessEgressByStop],
    max_access: float,
) -> AccessEgress | None:
    """The one walk from origin to destination, if they are close enough."""
    (origin, destination), (leaving, arriving) = places, ends
    walks = [leaving[stop] for stop in destination.numbers if stop in leaving]
    for stop in origin.numbers:
        if stop in arriving:
            walks.append(arriving[stop]._replace(stop=arriving[stop].place_stop, place_stop=stop))
    if walks:
        return min(walks, key=_effort)
    if is_served(walk_router, origin) or is_served(walk_router, destination):
        return None
    # AccessEgressByStop lists only served stops, and here neither place is one.
    one, other = origin.stop, destination.stop
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    limit = walk_router.options.max_walk if one.id and other.id else max_access
    if abs(one.lat - other.lat) * METRES_PER_DEGREE > limit + 1:
        return None
    straight = great_circle(one.lat, one.lon, [other.lat], [other.lon])
    if straight[0] > limit:
        return None
    spots = linked_points_of(walk_router, places)
    length = walk_router.street_router.lengths(
        spots, spots, Pairs(ints([0]), ints([1]), straight), limit
    )
    if length.metres[0] > limit:
        return None
    seconds = int(walk_router.street_router.seconds(length)[0])
    return AccessEgress(NONE, seconds, round(length.metres[0]), NONE)
