"""The walks that start and end a journey."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints, ranges, run_starts
from planner.engine.buffers import NEVER, NONE
from planner.engine.schedule.request import Ends, ManyEnds
from planner.geo import great_circle
from planner.gtfs.walking import Walking
from planner.places.finder import Place


class Walk(NamedTuple):
    seconds: int
    metres: int
    start: int  # a stop, or NONE for the place itself
    end: int


def find_ends(walking: Walking, place: Place, max_access: float, is_origin: bool) -> Ends:
    if not place.numbers:
        assert place.stop.lat is not None and place.stop.lon is not None
        near, metres = walking.near(place.stop.lat, place.stop.lon, max_access)
        seconds, rounded = walking.seconds_for(metres).tolist(), ints(np.rint(metres)).tolist()
        return dict(zip(near.tolist(), zip(seconds, rounded, repeat(NONE)), strict=True))
    ends = walking.around(place.numbers[0], is_origin)
    for own in place.numbers[1:]:
        for stop, end in walking.around(own, is_origin).items():
            if stop not in ends or end[:2] < ends[stop][:2]:
                ends[stop] = end
    for own in place.numbers:
        ends[own] = (0, 0, own)
    return ends


def find_many_ends(
    walking: Walking, places: Sequence[Place], max_access: float, is_origin: bool
) -> ManyEnds:
    """What `find_ends` gives for each place. The places of served stops are done all at once."""
    served = [place.numbers if is_served(walking, place) else () for place in places]
    parts = [_of_served_stops(walking, served, is_origin)]
    for number, place in enumerate(places):
        if not served[number]:
            ends = find_ends(walking, place, max_access, is_origin)
            rows = [(number, stop, end[0], end[2] == stop) for stop, end in ends.items()]
            parts.append(ints(rows).reshape(-1, 4).T)
    owner, stop, seconds, is_inside = np.hstack(parts)
    order = np.lexsort((-is_inside, seconds, owner.astype(np.int64) << 32 | stop))
    kept = order[run_starts(owner[order], stop[order]) & (seconds[order] < NEVER)]
    return ManyEnds(first_of(owner[kept], len(places)), stop[kept], seconds[kept], is_inside[kept])


def _of_served_stops(
    walking: Walking, places: Sequence[Sequence[int]], is_origin: bool
) -> IntArray:
    walks, own = walking.table, ints([*chain.from_iterable(places)])
    counts = walks.first[own + 1] - walks.first[own]
    rows = ranges(walks.first[own], counts)
    owner = np.repeat(np.repeat(np.arange(len(places)), [*map(len, places)]), counts)
    stop, seconds = walks.other[rows], (walks.seconds if is_origin else walks.seconds_back)[rows]
    return ints(np.stack((owner, stop, seconds, stop == np.repeat(own, counts))))


def is_served(walking: Walking, place: Place) -> bool:
    return bool(place.numbers and walking.is_served[place.numbers[0]])


def direct_walk(
    walking: Walking, places: tuple[Place, Place], ends: tuple[Ends, Ends], max_access: float
) -> Walk | None:
    """The one walk from origin to destination, if they are close enough."""
    (origin, destination), (leaving, arriving) = places, ends
    walks = [Walk(*leaving[stop], stop) for stop in destination.numbers if stop in leaving]
    for stop in origin.numbers:
        if stop in arriving:
            seconds, metres, own = arriving[stop]
            walks.append(Walk(seconds, metres, stop, own))
    if walks:
        return min(walks, key=lambda walk: (walk.seconds, walk.metres))
    if is_served(walking, origin) or is_served(walking, destination):
        return None
    # Ends lists only served stops, and here neither place is one.
    one, other = origin.stop, destination.stop
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    length = great_circle(one.lat, one.lon, [other.lat], [other.lon])
    if length[0] > (walking.options.max_walk if one.id and other.id else max_access):
        return None
    return Walk(int(walking.seconds_for(length)[0]), round(length[0]), NONE, NONE)
