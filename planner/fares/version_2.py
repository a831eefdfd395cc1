"""The tariff of version 2, in which each leg has a product and rules price the transfers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ints
from planner.fares.leg_rules import MIXED, Joins, LegEnd, LegMatcher, LegOffers
from planner.fares.offers import Offer, Offers
from planner.fares.tariff import Event, Move, Payment, Tariff, Timer, Timers
from planner.fares.timeframes import TimeframeClock
from planner.fares.transfer_rules import (
    CURRENT,
    FIRST,
    PREVIOUS,
    GroupPair,
    TransferRule,
    TransferRules,
)
from planner.model.fares import A_AB_B, AB, ANY, AreaRules
from planner.model.feed import Feed


class _PaidLeg(NamedTuple):
    """The leg before, as far as a transfer rule can ask about it."""

    group: int
    medium: int  # that it was paid by, or ANY
    owed: int | None  # its price, if that is due only once no transfer has replaced it
    repeating: GroupPair | None  # the pair of the transfer to it, if the next may have that too
    transfers: int  # the consecutive ones by that pair
    timers: tuple[Timer, ...]


class _OpenLeg(NamedTuple):
    """A leg, perhaps of several rides, whose end is not known yet."""

    network: int
    start: LegEnd
    expired: frozenset[Timer]  # at its departure


class _State(NamedTuple):
    before: _PaidLeg | None = None
    leg: _OpenLeg | None = None  # between rides, only if the next ride must be joined to it
    network: int = ANY  # of the last ride, if a join rule starts from that
    stop: int = ANY  # where that ride ended


class AreaTariff(Tariff[_State]):
    """A place is an area set; or a stop, if there are join rules."""

    start = _State()

    def __init__(self, feed: Feed, rules: AreaRules, offers: Offers) -> None:
        self._offers, self._legs = offers, LegMatcher(rules, offers)
        self._joins = Joins(rules.joins, feed.stops.station)
        self._transfers = transfers = TransferRules(rules.transfers)
        self._stop_areas = ints(np.append(rules.stop_areas, 0))
        stops = ints(np.append(np.arange(len(rules.stop_areas)), ANY))
        self.stop_place = stops if self._joins.from_networks else self._stop_areas
        self._from_timeframes = frozenset(rules.legs.from_timeframe.tolist()) - {ANY}
        to_timeframes = frozenset(rules.legs.to_timeframe.tolist()) - {ANY}
        if self._from_timeframes or to_timeframes:
            self.clock = TimeframeClock(rules.timeframes, feed.calendar)
        self.most_timers = 3 * len(transfers.limits)
        # A transfer rule holds even where two tickets would cost less.
        self.more_time_never_costs = not transfers.limits
        self.arrival_time_matters = bool(to_timeframes) or any(
            rule.ends_at_arrival or rule.limit.starts_at_arrival
            for rule in transfers.all
            if rule.limit
        )
        products = {*rules.legs.product.tolist(), *(rule.product for rule in transfers.all)}
        self.has_refunds = any(offer.amount < 0 for one in products for offer in offers.of(one))

    def board(self, state: _State, event: Event) -> list[Move[_State]]:
        before, leg, network = state.before, state.leg, event.route_class
        is_joined = self._joins.are_joined((state.network, network), state.stop, event.place)
        if is_joined != (leg is not None):
            return []
        last = network if network in self._joins.from_networks else ANY
        if leg:
            joined = leg if leg.network == network else leg._replace(network=MIXED)
            return [Move(_State(before, joined, last))]
        start = LegEnd(self._areas(event.place), event.timeframes & self._from_timeframes)
        limits = (limit for limit in self._transfers.limits if not limit.starts_at_arrival)
        timers: Timers = (
            *((timer, timer) for timer in (before.timers if before else ())),
            *((limit.timer(CURRENT), None) for limit in limits),
        )
        return [Move(_State(before, _OpenLeg(network, start, event.expired), last), 0, timers)]

    def alight(self, state: _State, event: Event) -> list[Move[_State]]:
        before, leg, network, _ = state
        assert leg is not None
        stop = ANY if network == ANY else event.place
        moves = [] if network == ANY else [Move(_State(before, leg, network, stop))]
        end = LegEnd(self._areas(event.place), event.timeframes)
        for offers in self._legs.offers(leg.network, leg.start, end):
            transfers = before and [*self._transfers_to(offers, before, leg, event)]
            for paid, cost, timers, payment in transfers or self._purchases(offers, before):
                moves.append(Move(_State(paid, None, network, stop), cost, timers, payment))
        return moves

    def finish(self, state: _State) -> int | None:
        return None if state.leg else _owed(state.before)

    def _areas(self, place: int) -> int:
        return self._stop_areas.item(place) if self._joins.from_networks else place

    def _purchases(
        self, offers: LegOffers, before: _PaidLeg | None
    ) -> Iterator[Move[_PaidLeg | None]]:
        """The ways to pay for a leg that no transfer rule leads to."""
        transfers, group = self._transfers, offers.group
        timers = transfers.timers_after(group, None, True)
        for offer in _cheapest_by_medium(offers.payable):
            owed = offer.amount if transfers.may_replace(group) else None
            paid = _PaidLeg(group, offer.medium, owed, None, 0, _names(timers))
            cost = _owed(before) + (offer.amount if owed is None else 0)
            yield Move(paid if transfers.leaving(group) else None, cost, timers, Payment(offer))

    def _transfers_to(
        self, offers: LegOffers, before: _PaidLeg, leg: _OpenLeg, arrival: Event
    ) -> Iterator[Move[_PaidLeg | None]]:
        """The ways to pay for a leg by a transfer rule."""
        transfers, group = self._transfers, offers.group
        if not (pair := transfers.pair(before.group, group)):
            return
        repeats = pair == before.repeating
        count = before.transfers + 1 if repeats else 1
        rules = [
            rule
            for rule in transfers.by_pair[pair]
            if rule.most_transfers >= count and _is_in_time(rule, repeats, leg, arrival)
        ]
        repeating = pair if pair in transfers.leaving(group) else None
        timers = transfers.timers_after(group, repeating, not repeats)
        count = min(count, transfers.most_counted) if repeating else 0
        for rule, transfer in self._selected(rules, before.medium):
            medium = transfer.medium if transfer and before.medium == ANY else before.medium
            ticket = self._ticket(offers, medium) if rule.kind == A_AB_B else None
            replaces = rule.kind == AB and before.owed is not None
            cost = sum(offer.amount for offer in (transfer, ticket) if offer)
            paid = _PaidLeg(group, medium, None, repeating, count, _names(timers))
            yield Move(
                paid if transfers.leaving(group) else None,
                cost + (0 if replaces else _owed(before)),
                timers,
                Payment(ticket, transfer, replaces),
            )

    def _selected(
        self, rules: list[TransferRule], medium: int
    ) -> list[tuple[TransferRule, Offer | None]]:
        """Of the rules that this rider can use, those of the least count, each with its offers."""
        eligible = self._offers.for_rider({rule.product for rule in rules})
        offers = self._offers.payable(eligible, medium)
        usable: list[tuple[TransferRule, Offer | None]] = [
            *((rule, None) for rule in rules if rule.product < 0),
            *((rule, one) for rule in rules for one in offers if one.product == rule.product),
        ]
        least = min((rule.most_transfers for rule, _ in usable), default=0)
        return [(rule, offer) for rule, offer in usable if rule.most_transfers == least]

    def _ticket(self, offers: LegOffers, medium: int) -> Offer:
        """For the leg after a transfer: by the medium in hand, if it is sold for that."""
        return min(self._offers.payable(offers.by_any_medium, medium) or offers.payable)


def _is_in_time(rule: TransferRule, repeats: bool, leg: _OpenLeg, arrival: Event) -> bool:
    expired = arrival.expired if rule.ends_at_arrival else leg.expired
    return rule.limit is None or rule.limit.timer(FIRST if repeats else PREVIOUS) not in expired


def _cheapest_by_medium(offers: list[Offer]) -> list[Offer]:
    return sorted({offer.medium: offer for offer in sorted(offers, reverse=True)}.values())


def _owed(before: _PaidLeg | None) -> int:
    return before.owed or 0 if before else 0


def _names(timers: Timers) -> tuple[Timer, ...]:
    return tuple(timer for timer, _ in timers)
