"""What the safe search is asked, and what it answers."""

from __future__ import annotations

from typing import NamedTuple


class Safety(NamedTuple):
    least_chance: float
    must_be_on_time: bool  # arriving by the start of a mirrored search is part of the chance


class Hops(NamedTuple):
    """A ride, as its first and its last connection."""

    first: int
    last: int
    is_seated: bool  # the search entered it by staying seated


class SafeJourney(NamedTuple):
    """In the direction and on the clock of the search."""

    departure: int
    arrival: int
    vehicles: int
    metres: int  # without the egress
    chance: float
    rides: list[Hops]
