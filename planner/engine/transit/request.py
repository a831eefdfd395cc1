"""What a search is asked, and what it answers."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from planner.engine.arrays import Array, IntArray, offsets, ranges
from planner.engine.structures.buffers import NONE

# The stops from which one end of a journey is reached. For each: the walk's seconds and metres,
# and the place's own stop at its other end, or NONE. A stop that is its own is inside the place.
Ends: TypeAlias = dict[int, tuple[int, int, int]]


class ManyEnds(NamedTuple):
    """The ends of many places, one after the other."""

    first: IntArray  # by place, and one more
    stop: IntArray
    seconds: IntArray
    is_inside: IntArray

    def of(self, places: Array) -> ManyEnds:
        counts = self.first[places + 1] - self.first[places]
        rows = ranges(self.first[places], counts)
        return ManyEnds(offsets(counts), self.stop[rows], self.seconds[rows], self.is_inside[rows])

    def one(self, place: int) -> Ends:
        """Without the metres."""
        columns = (
            column[self.first[place] : self.first[place + 1]].tolist() for column in self[1:]
        )
        rows = zip(*columns, strict=True)
        return {
            stop: (seconds, 0, stop if is_inside else NONE) for stop, seconds, is_inside in rows
        }


class Request(NamedTuple):
    """Times are on the clock of `ServiceDays`."""

    origin: Ends
    destination: Ends
    start: int
    deadline: int
    k: int
    listing: int  # DISTINCT, BEST or ALL
    max_vehicles: int
    slack: int
    change_cost: int
    walk_time: int  # of the walk from origin to destination, or NEVER
    needs_via: bool
    listed_after: int  # journeys that arrive by this time are compared, but not listed


# Plain tuples, which are the quickest to make. Their times are seconds since 1970. Their numbers
# and order are those of the network before it was mirrored.
# The stops and times of boarding and alighting, whether it is entered by staying seated, the trip,
# and the calls of boarding and alighting.
RawRide: TypeAlias = tuple[int, int, int, int, bool, int, int, int]
# Departure, arrival, vehicles, metres walked, rides.
RawRoute: TypeAlias = tuple[int, int, int, int, list[RawRide]]
