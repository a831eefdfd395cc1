"""Access and egress: the walks between a place and the stops."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints, ranges, run_starts
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import (
    AccessEgress,
    AccessEgressByStop,
    AccessEgressTable,
    walks_by_stop,
)
from planner.places.finder import Place
from planner.streets.points import LinkedPoints
from planner.transfers.walk_measurer import Reach
from planner.transfers.walk_router import WalkRouter

_effort = attrgetter("seconds", "metres")


def find_access_egress(
    walk_router: WalkRouter, place: Place, max_access: float, is_origin: bool
) -> AccessEgressByStop:
    if not place.walk_stops:
        reach = coordinate_walks(
            walk_router, linked_coordinates(walk_router, [place]), max_access, is_origin
        )
        return walks_by_stop(
            reach.end.tolist(), reach.seconds.tolist(), reach.metres.tolist(), NONE
        )
    ends = walk_router.around(place.walk_stops[0], is_origin)
    for own in place.walk_stops[1:]:
        for stop, end in walk_router.around(own, is_origin).items():
            if stop not in ends or _effort(end) < _effort(ends[stop]):
                ends[stop] = end
    for own in place.walk_stops:
        ends[own] = AccessEgress(own, 0, 0, own)
    return ends


def coordinate_walks(
    walk_router: WalkRouter, points: LinkedPoints, max_access: float, is_origin: bool
) -> Reach:
    """From each point to the served stops in reach, or from those to it."""
    direction = Direction.FORWARD if is_origin else Direction.REVERSE
    served = walk_router.street_router.served
    return walk_router.measurer.within(points, served, max_access, direction)


def access_egress_table(
    walk_router: WalkRouter, places: Sequence[Place], is_origin: bool, from_coordinates: Reach
) -> AccessEgressTable:
    """What `find_access_egress` gives for each place, given the coordinates' walks."""
    served = [place.walk_stops if is_served(walk_router, place) else () for place in places]
    start, end, time, _ = from_coordinates
    parts = [
        _of_served_stops(walk_router, served, is_origin),
        np.stack((start, end, time, 0 * end)),
    ]
    for number, place in enumerate(places):
        if place.walk_stops and not served[number]:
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
    return bool(place.walk_stops and walk_router.is_served[place.walk_stops[0]])


def linked_coordinates(walk_router: WalkRouter, coordinates: Sequence[Place]) -> LinkedPoints:
    positions = np.array([(place.stop.lat, place.stop.lon) for place in coordinates], float)
    return walk_router.street_router.link(*positions.reshape(-1, 2).T)
