"""What a search is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from planner.engine.arrays import IntArray


class End(NamedTuple):
    """A stop from which one end of the journey is reached."""

    stop: int
    seconds: int
    metres: int
    is_inside: bool  # the stop is part of the place itself


class Targets(NamedTuple):
    """Many destinations: the fields of their `End`s, end to end."""

    first: IntArray  # by destination, and one more
    stop: IntArray
    seconds: IntArray
    is_inside: IntArray


class Request(NamedTuple):
    """Times are on the clock of `Days`."""

    origin: Sequence[End]
    destination: Sequence[End]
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


# Plain tuples, as a search makes many and the caller reads few.
# The trip, the start of its service day, the calls of boarding and alighting, and whether it is
# entered by staying seated.
RawRide: TypeAlias = tuple[int, int, int, int, bool]
# Departure, arrival, vehicles, metres walked, rides.
RawRoute: TypeAlias = tuple[int, int, int, int, list[RawRide]]
# The time, the trip, the start of its service day, and the call.
RawDeparture: TypeAlias = tuple[int, int, int, int]
