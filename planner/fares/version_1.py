"""The tariff of version 1, in which one ticket covers consecutive rides."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from functools import cache
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from planner.engine.arrays import ints
from planner.engine.budget.automaton import LeastTickets
from planner.fares.offers import Offer, Offers
from planner.fares.tariff import NOTHING, Event, Move, Payment, Tariff, Timer
from planner.model.fares import ANY, ZoneRules

_UNLIMITED = 1 << 29
_amount = attrgetter("offer.amount")


class _OpenTicket(NamedTuple):
    """The rides so far on a ticket whose fare is settled only at its destination."""

    origin: int  # a zone, or ANY if no rule starts there
    classes: frozenset[int]  # of its routes
    zones: frozenset[int]  # those passed, if a rule asks for them
    transfers: int
    duration: int  # it will be a fare that lasts at least so many seconds
    deposit: int  # what is paid already: the least that it can cost


class _Sale(NamedTuple):
    """A rule, with its fare's terms."""

    offer: Offer
    transfers: int
    duration: int
    zones: frozenset[int] | None


class _Sales(NamedTuple):
    """The rules for one class of route and one origin."""

    by_destination: dict[int, list[_Sale]]
    least_price: dict[int, int]  # by duration, among the fares that last at least as long
    most_transfers: int


_State: TypeAlias = _OpenTicket | None


class ZoneTariff(Tariff[_State]):
    """A place is a zone. Each ride of a ticket needs a rule for its route and the ticket's ends."""

    start = None

    def __init__(self, rules: ZoneRules, offers: Offers) -> None:
        self._rules, self._offers = rules, offers
        self.stop_place = ints(np.append(rules.stop_zone, ANY))
        self.reads_passed_stops = len(rules.zones) > 0
        self.most_timers = int((rules.duration != ANY).any())
        # Transfers past the highest limit need not be told apart.
        self._counted_transfers = int(rules.transfers.max(initial=ANY)) + 1
        self._origins = frozenset(np.unique(rules.origin).tolist())
        self._scopes = frozenset(np.unique(rules.scope).tolist())
        self._sales = cache(self._find_sales)
        self._terms = cache(self._find_terms)
        self.tickets_end_with_rides = not rules.transfers.any()

    def least_tickets(self) -> LeastTickets:
        rules = self._rules
        sales = [self._terms(product, ANY) for product in range(len(rules.transfers))]
        price = np.array([sale.offer.amount if sale else -1 for sale in sales])[rules.product]
        is_sold = price >= 0
        return LeastTickets(rules.origin[is_sold], rules.destination[is_sold], price[is_sold])

    def closing_costs(self, state: _State) -> dict[int, int] | None:
        if not (state and self.tickets_end_with_rides) or self.reads_passed_stops:
            return None
        route_class, *others = state.classes
        sales, deposit = self._sales(route_class, state.origin).by_destination, state.deposit
        if others or ANY in sales:
            return None
        return {place: min(map(_amount, own)) - deposit for place, own in sales.items()}

    def board(self, state: _State, event: Event) -> list[Move[_State]]:
        if state is None:
            return self._open(event)
        transfers = state.transfers + (not event.is_seated)
        classes = state.classes | {event.route_class}
        if event.expired and not event.is_seated:
            return []
        if not self._allows(classes, state.origin, transfers):
            return []
        ticket = state._replace(classes=classes, transfers=min(transfers, self._counted_transfers))
        return [Move(self.pass_by(ticket, event.place))]

    def _allows(self, classes: frozenset[int], origin: int, transfers: int) -> bool:
        return all(self._sales(one, origin).most_transfers >= transfers for one in classes)

    def _open(self, event: Event) -> list[Move[_State]]:
        origin = event.place if event.place in self._origins else ANY
        classes, moves = frozenset([event.route_class]), []
        for duration, price in self._sales(event.route_class, origin).least_price.items():
            ticket = _OpenTicket(origin, classes, NOTHING, 0, duration, price)
            timers = () if duration == _UNLIMITED else ((Timer(duration), None),)
            moves.append(Move(self.pass_by(ticket, event.place), price, timers))
        return moves

    def pass_by(self, state: _State, place: int) -> _State:
        if state is None or not self.reads_passed_stops or place == ANY:
            return state
        return state._replace(zones=state.zones | {place})

    def alight(self, state: _State, event: Event) -> list[Move[_State]]:
        ticket = self.pass_by(state, event.place)
        assert ticket is not None
        moves: list[Move[_State]] = []
        if not event.gets_off or self._allows(ticket.classes, ticket.origin, ticket.transfers + 1):
            moves.append(Move(ticket))
        if offers := self._valid_offers(ticket, event.place):
            cheapest = min(offers)
            moves.append(Move(None, cheapest.amount - ticket.deposit, (), Payment(cheapest)))
        return moves

    def finish(self, state: _State) -> int | None:
        return 0 if state is None else None

    def _valid_offers(self, ticket: _OpenTicket, destination: int) -> set[Offer]:
        by_class = []
        for route_class in ticket.classes:
            sales = self._sales(route_class, ticket.origin).by_destination
            by_class.append(
                {
                    sale.offer
                    for sale in (*sales.get(destination, ()), *sales.get(ANY, ()))
                    if sale.transfers >= ticket.transfers
                    and sale.duration >= ticket.duration
                    and sale.zones in (None, ticket.zones)
                }
            )
        return set.intersection(*by_class)

    def _find_sales(self, route_class: int, origin: int) -> _Sales:
        by_destination, least, most_transfers = defaultdict(list), dict[int, int](), -1
        for scope in {route_class, self._rules.class_agency.item(route_class), ANY} & self._scopes:
            for zone in {origin, ANY} & self._origins:
                for destination, product, zone_set in self._rules_from(scope, zone):
                    if sale := self._terms(product, zone_set):
                        by_destination[destination].append(sale)
                        price = sale.offer.amount
                        least[sale.duration] = min(price, least.get(sale.duration, price))
                        most_transfers = max(most_transfers, sale.transfers)
        lasting = {d: min(p for other, p in least.items() if other >= d) for d in least}
        return _Sales(dict(by_destination), lasting, most_transfers)

    def _rules_from(self, scope: int, origin: int) -> list[tuple[int, int, int]]:
        """The destination, product and zone set of each."""
        rules = self._rules
        scopes, origins = rules.scope.data, rules.origin.data
        low, high = bisect_left(scopes, scope), bisect_right(scopes, scope)
        rows = slice(
            bisect_left(origins, origin, low, high), bisect_right(origins, origin, low, high)
        )
        columns = rules.destination.data, rules.product.data, rules.zone_set.data
        return list(zip(*(column[rows] for column in columns), strict=True))

    def _find_terms(self, product: int, zone_set: int) -> _Sale | None:
        rules, offers = self._rules, self._offers.for_rider([product])
        if not offers:
            return None
        transfers, duration = rules.transfers.item(product), rules.duration.item(product)
        zones = None
        if zone_set != ANY:
            first, end = rules.first_zone[zone_set : zone_set + 2]
            zones = frozenset(rules.zones[first:end].tolist())
        return _Sale(
            min(offers),
            _UNLIMITED if transfers == ANY else transfers,
            _UNLIMITED if duration == ANY or transfers == 0 else min(duration, _UNLIMITED),
            zones,
        )
