"""Access and egress: the ways between a journey's two places and the stops."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import repeat
from typing import NamedTuple, TypeAlias

from planner.engine.arrays import Array, IntArray, offsets, ranges
from planner.engine.structures.buffers import NONE

WALK = "walk"


class AccessEgress(NamedTuple):
    """One way from the origin to a stop, or from a stop to the destination."""

    stop: int
    seconds: int
    metres: int  # on foot
    place_stop: int  # the place's own stop at the other end, or NONE for a coordinate
    mode: str = WALK  # the search does not read it


AccessEgressByStop: TypeAlias = dict[int, AccessEgress]

_from_row = partial(tuple.__new__, AccessEgress)  # a third of the constructor's time


def walks_by_stop(
    stops: list[int],
    seconds: Iterable[int],
    metres: Iterable[int],
    place_stop: int,
    mode: str = WALK,
) -> AccessEgressByStop:
    """From columns, for the walks of one coordinate or one of a place's stops."""
    rows = zip(stops, seconds, metres, repeat(place_stop), repeat(mode), strict=False)
    return dict(zip(stops, map(_from_row, rows), strict=True))


class AccessEgressTable(NamedTuple):
    """The access or egress of many places, grouped by place."""

    first: IntArray  # by place, and one more: into the other columns
    stop: IntArray
    seconds: IntArray
    is_inside: IntArray  # 1 where the stop is one of the place's own

    def of(self, places: Array) -> AccessEgressTable:
        counts = self.first[places + 1] - self.first[places]
        rows = ranges(self.first[places], counts)
        columns = self.stop[rows], self.seconds[rows], self.is_inside[rows]
        return AccessEgressTable(offsets(counts), *columns)

    def one(self, place: int) -> AccessEgressByStop:
        """Those of one place, with 0 for their metres."""
        rows = slice(self.first[place], self.first[place + 1])
        stops = self.stop[rows]
        found = walks_by_stop(stops.tolist(), self.seconds[rows].tolist(), repeat(0), NONE)
        for stop in stops[self.is_inside[rows] != 0].tolist():
            found[stop] = found[stop]._replace(place_stop=stop)
        return found
