"""Prices the rides of a journey. Each feed of a network prices its own."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from planner.fares.cheapest import CheapestPayments, TariffRide
from planner.fares.choice import FareChoice, currencies_of
from planner.fares.fare import Fare, FareRide, Price, Ticket
from planner.fares.offers import Offers
from planner.fares.tariff import NOTHING, Event, Tariff
from planner.fares.tickets import ticket_of
from planner.fares.version_1 import ZoneTariff
from planner.fares.version_2 import AreaTariff
from planner.fares.zone_pricer import zone_pricer
from planner.model.fares import ZoneRules
from planner.model.feed import Feed
from planner.model.money import as_decimal

if TYPE_CHECKING:
    from planner.fares.automaton import NetworkAutomaton

CACHED_PRICES = 1 << 14


# A ride's leg, its feed, and what that feed's tariff reads of it. Without fares, -1 and None.
_Read: TypeAlias = tuple[int, int, TariffRide | None]


class _Bill(NamedTuple):
    """Of one feed, in one currency."""

    unpriced: int
    tickets: list[Ticket]


class Pricer:
    """For one choice of rider category and medium. Any number of threads may use one."""

    def __init__(self, feed: Feed, choice: FareChoice) -> None:
        self.feed, self.choice = feed, choice
        self.currencies = currencies_of(feed.fares)
        classes = np.stack([fares.route_class for fares in feed.fares])
        # By route: its feed among those with fares, or -1; and its class there.
        self.route_feed: list[int] = np.where(classes.max(0) < 0, -1, classes.argmax(0)).tolist()
        self.route_class: list[int] = classes.max(0).tolist()
        self._payments = cache(self._new_payments)
        # By feed. What a tariff reads of a ride is the same in every currency.
        self._readers = [
            self.tariff(number, fares.products.currencies[0])
            for number, fares in enumerate(feed.fares)
        ]
        self.automaton = cache(self._new_automaton)
        self.by_zones = zone_pricer(feed, choice)  # the quick way, where it applies
        self._price = lru_cache(CACHED_PRICES)(self._find_price)

    def tariff(self, feed: int, currency: str) -> Tariff[Any]:
        return self._payments(feed, currency).tariff

    def price(self, rides: Sequence[FareRide], currency: str | None = None) -> Price:
        """Where prices are given in several currencies, `currency` is preferred."""
        return self._price(tuple(map(self._read, rides)), currency)

    def timeframe_changes(self, first: int, last: int) -> set[int]:
        """Moments that include each one between two times at which a price may change."""
        clocks = (tariff.clock for tariff in self._readers if tariff.clock)
        return {m for one in clocks for z in self.feed.zones for m in one.changes(first, last, z)}

    def _read(self, ride: FareRide) -> _Read:
        leg, route, stops, departure, arrival, is_seated = ride
        # A live feed may add routes, which have no fares.
        feed = self.route_feed[route] if route < len(self.route_feed) else -1
        if feed < 0:
            return leg, feed, None
        tariff = self._readers[feed]
        place, start, end = tariff.stop_place.item, NOTHING, NOTHING
        if clock := tariff.clock:
            start = clock.groups_at(departure, self._time_zone(stops[0], route))
            end = clock.groups_at(arrival, self._time_zone(stops[-1], route))
        passed = tuple(dict.fromkeys(map(place, stops[1:-1]))) if tariff.reads_passed_stops else ()
        boarding = Event(place(stops[0]), self.route_class[route], is_seated, start)
        alighting = Event(place(stops[-1]), -1, False, end)
        times = (departure, arrival) if tariff.most_timers else (0, 0)
        return leg, feed, TariffRide(boarding, passed, alighting, *times)

    def _time_zone(self, stop: int, route: int) -> str:
        feed = self.feed
        return feed.zones[feed.stops.zone.item(stop) if stop >= 0 else feed.routes.zone.item(route)]

    def _find_price(self, rides: tuple[_Read, ...], preferred: str | None) -> Price:
        feeds = dict.fromkeys(feed for _, feed, _ in rides)
        best: dict[int, _Bill] = {}
        for currency in sorted(self.currencies, key=lambda code: code != preferred):
            bills = {feed: self._bill(feed, rides, currency) for feed in feeds if feed >= 0}
            if len(bills) == len(feeds) and not any(bill.unpriced for bill in bills.values()):
                tickets = _in_order(bills)
                total = sum((ticket.amount for ticket in tickets), as_decimal(0, currency))
                return Price(Fare(total, currency, tickets))
            best |= {
                feed: bill
                for feed, bill in bills.items()
                if feed not in best or bill.unpriced < best[feed].unpriced
            }
        return Price(None, _in_order(best))

    def _bill(self, feed: int, rides: tuple[_Read, ...], currency: str) -> _Bill:
        legs = [leg for leg, own, _ in rides if own == feed]
        own_rides = [ride for _, own, ride in rides if ride and own == feed]
        unpriced, items = self._payments(feed, currency).purchases(own_rides)
        fares = self.feed.fares[feed]
        return _Bill(
            unpriced,
            [
                ticket_of(
                    fares, offer, tuple(legs[ride] for ride in covered), currency, is_transfer
                )
                for offer, covered, is_transfer in items
            ],
        )

    def _new_automaton(self, currency: str) -> NetworkAutomaton:
        from planner.fares.automaton import NetworkAutomaton  # only for a budget

        return NetworkAutomaton(self, currency)

    def _new_payments(self, feed: int, currency: str) -> CheapestPayments:
        fares = self.feed.fares[feed]
        offers = Offers(fares, self.choice.riders[feed], self.choice.media[feed], currency)
        if isinstance(fares.rules, ZoneRules):
            return CheapestPayments(ZoneTariff(fares.rules, offers))
        return CheapestPayments(AreaTariff(self.feed, fares.rules, offers))


def _in_order(bills: dict[int, _Bill]) -> tuple[Ticket, ...]:
    tickets = [ticket for bill in bills.values() for ticket in bill.tickets]
    return tuple(sorted(tickets, key=lambda ticket: ticket.legs[0]) if len(bills) > 1 else tickets)
