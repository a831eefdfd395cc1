"""The fares of a matrix's journeys; and with `max_fare`, those journeys themselves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planner.analysis.budget import budget_matrix
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import Array, IntArray
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressTable
from planner.engine.transit.itinerary import Ride
from planner.engine.transit.network import TransitNetwork
from planner.fares.fare import FareRide


class FareCells:
    """The fare of each [source, target]. One that is never set is a walk's."""

    def __init__(self, travel: TravelTimeComputer, shape: tuple[int, ...]) -> None:
        self._travel, budget = travel, travel.options.budget
        self._network = travel.context.feed.network
        self._pricer = travel.context.pricer(travel.options.fares)
        self._preferred = budget.currency if budget else self._pricer.currencies[0]
        self.amount = np.zeros(shape)
        self.currency = np.full(shape, self._pricer.currencies.index(self._preferred), np.int16)

    def use_draw(self, draw: int | None) -> None:
        """A drawn timetable has its own numbers for calls."""
        travel = self._travel
        self._network = travel.transit_data(travel.sampling.at, draw, travel.options.arrive_by)[0]

    def set(self, source: int, targets: Array | int, rides: Sequence[Ride]) -> None:
        network, stops = self._network, self._network.call_stop.data
        priced = [
            FareRide(leg, _line(network, board), stops[board : alight + 1], start, end, is_seated)
            for leg, (_, _, start, end, is_seated, _, board, alight, _) in enumerate(rides)
        ]
        fare = self._pricer.price(priced, self._preferred).fare
        self.amount[source, targets] = float(fare.amount) if fare else np.nan
        if fare and fare.currency != self._preferred:
            self.currency[source, targets] = self._pricer.currencies.index(fare.currency)

    def columns(self, seconds: IntArray, is_transposed: bool) -> dict[str, Any]:
        """`seconds` is [origin, destination]."""
        amount, currency = (one.T if is_transposed else one for one in (self.amount, self.currency))
        amount = np.where(seconds == NEVER, np.nan, amount).ravel()
        codes = np.array([*self._pricer.currencies, None], dtype=object)
        names = codes[np.where(np.isnan(amount), -1, currency.ravel())]
        return {"fare": amount, "currency": pd.Series(names, dtype="str").mask(np.isnan(amount))}


class BudgetJourney(NamedTuple):
    """Of one pair. The parts of its time are in seconds."""

    origin: int
    destination: int
    rides: list[Ride]
    lines: list[int]  # on which its vehicles are boarded
    access: int
    riding: int
    changing: int
    egress: int


def journeys_within_budget(
    travel: TravelTimeComputer,
    draw: int | None,
    ends: tuple[AccessEgressTable, AccessEgressTable],
    zones: Array,
    wanted: IntArray,
) -> Iterator[BudgetJourney]:
    """The journeys that take `wanted[origin, destination]` seconds, which is then set to NEVER.

    `ends` are the origins' access and the destinations' egress, and `zones` is by origin.
    """
    egress = [ends[1].one(place) for place in range(len(ends[1].first) - 1)]
    for zone in np.unique(zones).tolist():
        matrix = budget_matrix(travel, travel.moment(zone), draw)
        search, network = matrix.one_to_many(ends[1]), matrix.data[0]
        for origin in np.flatnonzero(zones == zone).tolist():
            access, own = ends[0].one(origin), wanted[origin]
            fits = (search.travel_times(access) == own[:, None]) & (own != NEVER)[:, None]
            for destination in np.flatnonzero(fits.any(axis=1)).tolist():
                own[destination] = NEVER
                if rides := search.rides(destination, int(fits[destination].argmax())):
                    yield BudgetJourney(
                        origin,
                        destination,
                        rides,
                        lines=[_line(network, r.board_call) for r in rides if not r.is_seated],
                        access=access[rides[0].from_stop].seconds,
                        riding=sum(ride.arrival - ride.departure for ride in rides),
                        changing=_changing(travel, rides),
                        egress=egress[destination][rides[-1].to_stop].seconds,
                    )


def _line(network: TransitNetwork, call: int) -> int:
    return network.pattern_line.item(network.call_pattern.item(call))


def _changing(travel: TravelTimeComputer, rides: list[Ride]) -> int:
    return sum(
        min(travel.walk_router.for_change(a.to_stop, b.from_stop)[0], b.departure - a.arrival)
        for a, b in pairwise(rides)
        if not b.is_seated and a.to_stop != b.from_stop
    )
