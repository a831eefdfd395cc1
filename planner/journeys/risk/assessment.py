"""The risk of one journey. Each part is worked out when it is first read."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise
from math import prod

from planner.engine.transit.access_egress import WALK, AccessEgress
from planner.engine.transit.itinerary import Itinerary
from planner.journeys.changes import LIKELY, Change, changing_legs
from planner.journeys.clock import local_time
from planner.journeys.journey import Journey, Leg
from planner.journeys.query import JourneyQuery
from planner.journeys.risk.arrival_time import ArrivalTime
from planner.journeys.risk.fallbacks import FallbackFinder
from planner.journeys.risk.models import borrowed_delays
from planner.journeys.risk.vehicles import Chances, Vehicle, chances_of, vehicles_of

DIGITS = 4


def assess(query: JourneyQuery, itineraries: list[Itinerary], journeys: list[Journey]) -> None:
    finder = FallbackFinder(query)
    for itinerary, journey in zip(itineraries, journeys, strict=True):
        journey._risk = Assessment(query, itinerary, finder)


def _rounded(chance: float | None) -> float | None:
    return None if chance is None else round(chance, DIGITS)


class Assessment:
    """A `Risk`."""

    def __init__(self, query: JourneyQuery, itinerary: Itinerary, finder: FallbackFinder) -> None:
        assert query.risk is not None
        self.query, self.itinerary, self.finder = query, itinerary, finder
        self.is_observed, self.wants_fallbacks = bool(query.risk.history), query.risk.fallbacks
        # Nothing is observed of on-demand rides, nor of the traffic on a journey by road alone.
        is_by_road = not itinerary.rides and itinerary.access.mode != WALK
        self.is_timed = type(itinerary) is Itinerary and not is_by_road
        self._changes: tuple[Change, ...] | None = None

    @cached_property
    def _vehicles(self) -> list[Vehicle]:
        return vehicles_of(self.itinerary.rides, self.finder.times, None)

    @cached_property
    def _chances(self) -> Sequence[Chances | None]:
        if not self.is_observed:
            return [None] * len(self._vehicles)
        with borrowed_delays(self.query) as delays:
            return [chances_of(vehicle, delays) for vehicle in self._vehicles]

    @cached_property
    def holds(self) -> float | None:
        known = [one for one in self._chances if one]
        if not (self.is_observed and self.is_timed and len(known) == len(self._vehicles)):
            return None
        return prod((one.gap * one.carries for one in known), start=1.0)

    @property
    def chance(self) -> float | None:
        return _rounded(self.holds)

    @cached_property
    def holds_in_time(self) -> float | None:
        if self.holds is None or not self.query.options.arrive_by:
            return None
        margin = self.query.at - self.itinerary.arrival
        if not self.itinerary.rides:
            return float(margin >= 0)
        last = self.itinerary.rides[-1]
        with borrowed_delays(self.query) as delays:
            return self.holds * delays.of_arrival(last.trip, last.alight_call, margin)

    @property
    def on_time_chance(self) -> float | None:
        return _rounded(self.holds_in_time)

    @cached_property
    def arrival_p90(self) -> datetime | None:
        time: int | None = self.itinerary.arrival
        if self.holds is None:
            return None
        if self._vehicles:
            with borrowed_delays(self.query) as delays:
                estimate = ArrivalTime(delays, self.finder)
                time = estimate.of(self._vehicles, self.itinerary.arrival)
        return None if time is None else local_time(time, self.query.destination.stop.time_zone)

    @cached_property
    def _change_chances(self) -> list[float | None]:
        """By vehicle: of the change onto it."""
        found: list[float | None] = [None]
        for vehicle, (one, other) in zip(self._vehicles[1:], pairwise(self._chances), strict=True):
            if vehicle.is_guaranteed and self.is_observed:
                found.append(1.0)
            else:
                found.append(_rounded(one and other and one.sets_down * other.gap * other.picks_up))
        return found

    def _numbered(self, legs: Sequence[Leg]) -> dict[int, int]:
        """From a leg to the vehicle that it boards, for the changes between timed rides."""
        boarded = (at for at, leg in enumerate(legs) if leg.is_timetabled and not leg.stay_seated)
        return {at: number for number, at in enumerate(boarded) if number}

    def mark(self, legs: Sequence[Leg]) -> None:
        if self.is_observed and self.itinerary.vehicles > 1:
            for at, number in self._numbered(legs).items():
                legs[at].chance = self._change_chances[number]

    def changes(self, legs: Sequence[Leg]) -> tuple[Change, ...]:
        if self._changes is None:
            numbers = self._numbered(legs)
            self._changes = tuple(
                self._change(at, numbers[at]) if at in numbers else Change(at)
                for at in changing_legs(legs)
            )
        return self._changes

    def _change(self, leg: int, number: int) -> Change:
        vehicle, chance = self._vehicles[number], self._change_chances[number]
        known = leg, chance, timedelta(seconds=vehicle.spare), vehicle.is_guaranteed
        is_wanted = self.wants_fallbacks or (chance is not None and chance < LIKELY)
        if not is_wanted or type(self.itinerary.egress) is not AccessEgress:  # it ends on demand
            return Change(*known)
        before = [ride for earlier in self._vehicles[:number] for ride in earlier.rides]
        arrival = self.itinerary.arrival
        way = self.finder.after_missing(vehicle, arrival, before)
        if way is None:
            return Change(*known, None, True)
        return Change(
            *known, self.finder.described(way), self.finder.waits_for_next_day(way, arrival)
        )
