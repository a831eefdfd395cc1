"""The time by which one arrives nine times in ten, missed changes included."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import TYPE_CHECKING, NamedTuple

from planner.engine.transit.itinerary import Ride
from planner.journeys.risk.fallbacks import FallbackFinder
from planner.journeys.risk.vehicles import Vehicle, chances_of, vehicles_of

if TYPE_CHECKING:
    from planner.engine.risk.delays import Delays

SHARE = 0.9
UNFOLLOWED = 0.03  # the share of travellers who may be counted as late without being followed
MOST_FOLLOWED = 24  # misses, for one journey


class _Miss(NamedTuple):
    """Travellers who could not take a vehicle. The largest group comes first."""

    minus_share: float
    number: int  # so that a comparison never reaches the fields below
    vehicle: Vehicle
    arrival: int  # that they had planned
    before: list[Ride]
    too_late: float  # the share of the arriving vehicle's delays that is too small for them


class ArrivalTime:
    """Each miss leads to its fallback, whose changes may be missed in turn."""

    def __init__(self, delays: Delays, finder: FallbackFinder) -> None:
        self.delays, self.finder = delays, finder
        self._misses: list[_Miss] = []
        self._count = 0
        self._arrivals: list[tuple[float, int, int, int]] = []  # as `Delays.quantile` takes them

    def of(self, vehicles: list[Vehicle], arrival: int) -> int | None:
        """None if over a tenth are not known to arrive within a day of the plan."""
        self._follow(1.0, vehicles, arrival, [], 0.0)
        for _ in range(MOST_FOLLOWED):
            if -sum(miss.minus_share for miss in self._misses) <= UNFOLLOWED:
                break
            minus_share, _, vehicle, planned, before, too_late = heappop(self._misses)
            way = self.finder.after_missing(vehicle, planned, before)
            left = vehicle.left
            if way and way.rides:
                onward = vehicles_of(way.rides, self.finder.times, left)
                self._follow(-minus_share, onward, way.arrival, before, too_late)
            elif way:
                self._arrivals.append((-minus_share, way.arrival, -1, -1))
        return self.delays.quantile(self._arrivals, SHARE, arrival)

    def _follow(
        self, share: float, vehicles: list[Vehicle], arrival: int, before: list[Ride], late: float
    ) -> None:
        for vehicle in vehicles:
            chances = chances_of(vehicle, self.delays)
            if chances is None:
                return
            in_time = max(chances.gap - late, 0) / (1 - late)
            self._add_miss(share * (1 - in_time), vehicle, arrival, before, max(chances.gap, late))
            self._add_miss(share * in_time * (1 - chances.carries), vehicle, arrival, before, late)
            share, before, late = share * in_time * chances.carries, before + vehicle.rides, 0.0
        self._arrivals.append((share, arrival, before[-1].trip, before[-1].alight_call))

    def _add_miss(
        self, share: float, vehicle: Vehicle, arrival: int, before: list[Ride], too_late: float
    ) -> None:
        if share > 1e-9:
            self._count += 1
            heappush(self._misses, _Miss(-share, self._count, vehicle, arrival, before, too_late))
