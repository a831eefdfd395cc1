"""The walks that start and end a journey."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.engine.buffers import NEVER
from planner.engine.schedule.request import End
from planner.geo import great_circle
from planner.gtfs.walking import Walking
from planner.places.finder import Place


class Walk(NamedTuple):
    seconds: int
    metres: int
    start: int | None  # a stop, or None for a coordinate
    end: int | None


@dataclass(frozen=True, eq=False)
class Ends:
    """The stops from which a place is reached, or to which it leads."""

    stops: dict[int, End]
    own_stop: dict[int, int]  # for each of them, the place's own stop at the other end of the walk
    as_list: list[End]


def find_ends(walking: Walking, place: Place, max_access: float, is_origin: bool) -> Ends:
    stops: dict[int, End] = {}
    own_stop: dict[int, int] = {}
    if not place.numbers:
        assert place.stop.lat is not None and place.stop.lon is not None
        near, metres = walking.near(place.stop.lat, place.stop.lon, max_access)
        for stop, seconds, length in zip(near, walking.seconds_for(metres), metres, strict=True):
            stops[int(stop)] = End(int(stop), int(seconds), round(length), False)
    for own, end in _walks_around(walking, place, is_origin):
        if end.stop not in stops or end[1:3] < stops[end.stop][1:3]:
            stops[end.stop], own_stop[end.stop] = end, own
    for own in place.numbers:
        stops[own], own_stop[own] = End(own, 0, 0, True), own
    return Ends(stops, own_stop, list(stops.values()))


def _walks_around(walking: Walking, place: Place, is_origin: bool) -> list[tuple[int, End]]:
    if not place.numbers:
        return []
    reach = [walking.in_reach(own) for own in place.numbers]
    others = np.concatenate(reach)
    owns = np.repeat(place.numbers, [len(stops) for stops in reach])
    seconds, metres = walking.between(*((owns, others) if is_origin else (others, owns)))
    rows = zip(owns.tolist(), others.tolist(), seconds.tolist(), metres.tolist(), strict=True)
    return [
        (own, End(stop, time, length, False)) for own, stop, time, length in rows if time < NEVER
    ]


def direct_walk(
    walking: Walking, places: tuple[Place, Place], ends: tuple[Ends, Ends], max_access: float
) -> Walk | None:
    """The one walk from origin to destination, if they are close enough."""
    (origin, destination), (leaving, arriving) = places, ends
    walks = [
        Walk(end.seconds, end.metres, leaving.own_stop.get(stop), stop)
        for stop in destination.numbers
        if (end := leaving.stops.get(stop))
    ] + [
        Walk(end.seconds, end.metres, stop, arriving.own_stop.get(stop))
        for stop in origin.numbers
        if (end := arriving.stops.get(stop))
    ]
    if walks:
        return min(walks, key=lambda walk: (walk.seconds, walk.metres))
    is_served = walking.ground.index.is_served
    if any(place.numbers and is_served[place.numbers[0]] for place in places):
        return None
    # Ends lists only served stops, and here neither place is one.
    one, other = origin.stop, destination.stop
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    metres = great_circle(one.lat, one.lon, [other.lat], [other.lon])
    if metres[0] > (walking.options.max_walk if one.id and other.id else max_access):
        return None
    return Walk(int(walking.seconds_for(metres)[0]), round(metres[0]), None, None)
