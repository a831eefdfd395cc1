"""A journey request after its places, time and options are resolved."""

from __future__ import annotations

from typing import NamedTuple

from planner.journeys.context import RoutingContext
from planner.journeys.risk.options import RiskOptions
from planner.journeys.search_options import SearchOptions
from planner.places.finder import Place


class JourneyQuery(NamedTuple):
    context: RoutingContext
    origin: Place
    destination: Place
    at: int  # seconds since 1970
    options: SearchOptions
    on_demand: bool = False  # the feed has on-demand rides, and they may be used
    booked_at: int | None = None
    risk: RiskOptions | None = None  # None if there is nothing to assess

    @property
    def goes_nowhere(self) -> bool:
        """Whether origin and destination are one place, with no via between them."""
        origin, destination = self.origin, self.destination
        if self.options.filters.via or self.options.waypoints:
            return False
        if origin.numbers and destination.numbers and origin.stop.id != destination.stop.id:
            return not set(origin.numbers).isdisjoint(destination.numbers)
        return origin.stop == destination.stop
