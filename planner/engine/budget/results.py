"""What the kernels of this package are asked, and what they answer."""

from __future__ import annotations

from typing import NamedTuple

from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.router import SearchTooLarge


class TooManyLabels(SearchTooLarge):
    """A search within a budget would need more labels than are allowed."""


class Box(NamedTuple):
    """The journeys with just so many vehicles whose departure and arrival lie in these ranges."""

    first_departure: int
    last_departure: int
    first_arrival: int
    last_arrival: int
    vehicles: int


class KnownJourney(NamedTuple):
    departure: int  # on the search's clock
    arrival: int
    vehicles: int


class FoundJourney(NamedTuple):
    departure: int  # on the search's clock
    arrival: int
    lines: int  # a number for its sequence of lines; 0 unless the list is `distinct`
    shortfall: int  # how tight its transfers are
    itinerary: Itinerary
    shortened: Itinerary  # without its double-backs, which may change its fare
