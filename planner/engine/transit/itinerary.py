"""What a search answers: journeys in the indices of the network.

Times are seconds since 1970. Indices and order are those of the stored network, also when the
search ran on its mirror.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from planner.engine.transit.access_egress import AccessEgress


class Ride(NamedTuple):
    """The part of one trip between boarding and alighting."""

    from_stop: int
    to_stop: int
    departure: int
    arrival: int
    is_seated: bool  # it is entered by staying seated from the ride before
    trip: int  # of the network, where each vehicle of a frequency is a trip
    board_call: int
    alight_call: int
    day_start: int  # of the trip's service day: noon less twelve hours


class Itinerary(NamedTuple):
    """A journey. One with no ride is the direct way to the destination, held in `access`."""

    departure: int
    arrival: int
    vehicles: int
    metres: int  # on foot
    access: AccessEgress
    rides: list[Ride]
    egress: AccessEgress | None


# From a tuple of all fields, in a third of the constructors' time.
new_ride = partial(tuple.__new__, Ride)
new_itinerary = partial(tuple.__new__, Itinerary)
