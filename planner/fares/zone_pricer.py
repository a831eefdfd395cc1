"""Prices journeys directly, where a ticket depends only on its routes, its ends and its changes.

That is most fares of version 1. The tariff's automaton gives the same prices, but first works out
every destination of each origin, which takes longer than the search for the journey.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import inf
from typing import TypeAlias

import numpy as np

from planner.engine.transit.itinerary import Ride
from planner.fares.choice import FareChoice
from planner.fares.fare import Fare, Price
from planner.fares.offers import Offer, Offers
from planner.fares.tickets import ticket_of
from planner.model.fares import ANY, Fares, ZoneRules
from planner.model.feed import Feed
from planner.model.money import as_decimal

CACHED = 1 << 14

# Plain tuples, which take a fifth of the time of named ones to make.
_ZoneRide: TypeAlias = tuple[int, int, int, int, bool]  # leg, class, both zones, and `is_seated`
_Sale: TypeAlias = tuple[Offer, float]  # and the most transfers
_Bought: TypeAlias = tuple[tuple[Offer, tuple[int, ...]], ...]  # each ticket, with its legs


def zone_pricer(feed: Feed, choice: FareChoice) -> ZonePricer | None:
    """Only for one feed, in one currency, without time limits or `contains_id`."""
    fares, *others = feed.fares
    rules = fares.rules
    if others or len(fares.products.currencies) > 1 or not isinstance(rules, ZoneRules):
        return None
    if len(rules.zones) or ((rules.duration != ANY) & (rules.transfers != 0)).any():
        return None
    return None if (fares.route_class < 0).any() else ZonePricer(feed, fares, rules, choice)


class ZonePricer:
    """For the rides of the planned network. Any number of threads may use one."""

    def __init__(self, feed: Feed, fares: Fares, rules: ZoneRules, choice: FareChoice) -> None:
        self._fares, self._rules, self._currency = fares, rules, fares.products.currencies[0]
        self._offers = Offers(fares, choice.riders[0], choice.media[0], self._currency)
        self._zone = rules.stop_zone.data
        self._class = fares.route_class[feed.network.pattern_line][feed.network.call_pattern].data
        self._has_transfers = bool(rules.transfers.any())
        # By class: the rows of each scope that holds for it, if it has any.
        first = np.searchsorted(rules.scope, np.arange(ANY, rules.class_agency.max() + 2)).tolist()
        self._rows = [
            [
                (first[s + 1], first[s + 2])
                for s in (own, agency, ANY)
                if first[s + 1] < first[s + 2]
            ]
            for own, agency in enumerate(rules.class_agency.tolist())
        ]
        self._origins = {ANY} if (rules.origin == ANY).any() else set()
        self._destinations = {ANY} if (rules.destination == ANY).any() else set()
        self._columns = rules.origin.data, rules.destination.data, rules.product.data
        self._price = lru_cache(CACHED)(self._find_price)
        self._priced = lru_cache(CACHED)(self._make_price)
        self._sales = lru_cache(CACHED)(self._find_sales)
        self._sale = lru_cache(None)(self._find_sale)

    def price(self, rides: Sequence[Ride], legs: Iterable[int]) -> Price:
        zone, own = self._zone, self._class
        return self._price(
            *[
                (
                    leg,
                    own[ride.board_call],
                    zone[ride.from_stop],
                    zone[ride.to_stop],
                    ride.is_seated,
                )
                for leg, ride in zip(legs, rides)  # noqa: B905 (the keyword is slow)
            ]
        )

    def _find_price(self, *rides: _ZoneRide) -> Price:
        """The split into tickets with the fewest unpriced rides, the least cost and the fewest."""
        best: list[tuple[int, int, int, _Bought]] = [(0, 0, 0, ())]  # by the number of rides
        for last, (_, route_class, _, destination, _) in enumerate(rides):
            unpriced, cost, tickets, bought = best[last]
            found = unpriced + 1, cost, tickets, bought
            classes, transfers = {route_class}, 0
            legs: tuple[int, ...] = ()
            for first in range(last, -1, -1):
                leg, route_class, origin, _, is_seated = rides[first]
                classes.add(route_class)
                legs = leg, *legs
                if offer := self._cheapest(classes, origin, destination, transfers):
                    unpriced, cost, tickets, bought = best[first]
                    own = unpriced, cost + offer.amount, tickets + 1, (*bought, (offer, legs))
                    found = min(own, found)
                transfers += not is_seated
                if transfers and not self._has_transfers:
                    break
            best.append(found)
        return self._priced(*best[-1])

    def _cheapest(self, classes: set[int], start: int, end: int, transfers: int) -> Offer | None:
        """The offer must hold on each class of route."""
        sales = None
        for one in classes:
            own = self._sales(one, start, end)
            sales = own if sales is None else [sale for sale in sales if sale in own]
        for offer, most in sales or ():
            if most >= transfers:
                return offer
        return None

    def _find_sales(self, route_class: int, origin: int, destination: int) -> list[_Sale]:
        """The cheapest first. The rules are sorted by scope, origin and destination."""
        origins, destinations, products = self._columns
        found: list[int] = []
        for low, high in self._rows[route_class]:
            for start in {origin, *self._origins}:
                rows = (
                    bisect_left(origins, start, low, high),
                    bisect_right(origins, start, low, high),
                )
                for end in {destination, *self._destinations}:
                    first = bisect_left(destinations, end, *rows)
                    found += products[first : bisect_right(destinations, end, *rows)]
        return sorted(filter(None, map(self._sale, found)))

    def _find_sale(self, product: int) -> _Sale | None:
        offers, transfers = self._offers.for_rider([product]), self._rules.transfers.item(product)
        return (min(offers), inf if transfers == ANY else transfers) if offers else None

    def _make_price(self, unpriced: int, cost: int, _: int, bought: _Bought) -> Price:
        fares, currency = self._fares, self._currency
        tickets = tuple([ticket_of(fares, offer, legs, currency) for offer, legs in bought])
        if unpriced:
            return Price(None, tickets)
        total = tickets[0].amount if len(tickets) == 1 else as_decimal(cost, currency)
        return Price(Fare(total, currency, tickets))
