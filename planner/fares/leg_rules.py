"""Version 2: which legs are joined, and which rules of fare_leg_rules.txt match a leg."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

from planner.engine.arrays import IntArray
from planner.fares.offers import Offer, Offers
from planner.model.fares import ANY, AreaRules, JoinRules

MIXED = -2  # as the network of a joined leg whose rides have different ones


class LegEnd(NamedTuple):
    areas: int  # an area set
    timeframes: frozenset[int]


class LegOffers(NamedTuple):
    """What a leg may be bought as, within one leg group."""

    group: int
    payable: list[Offer]  # by the chosen or the default medium
    by_any_medium: list[Offer]


class LegMatcher:
    def __init__(self, rules: AreaRules, offers: Offers) -> None:
        self._rules, self._legs, self._offers = rules, rules.legs, offers
        columns = [
            c.tolist() for c in (rules.legs.network, rules.legs.from_area, rules.legs.to_area)
        ]
        self._networks, self._from_areas, self._to_areas = (set(c) - {ANY} for c in columns)
        self._by_key: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for rule, key in enumerate(zip(*columns, strict=True)):
            self._by_key[key].append(rule)
        self.offers = cache(self._find_offers)

    def _find_offers(self, network: int, start: LegEnd, end: LegEnd) -> list[LegOffers]:
        """Empty if the leg's price is not known."""
        legs, offers = self._legs, self._offers
        rules = self._matching(network, start, end)
        rules = [rule for rule in rules if not offers.is_for_others(legs.product.item(rule))]
        top = max((legs.priority.item(rule) for rule in rules), default=0)
        products = defaultdict(set)
        for rule in rules:
            if legs.priority.item(rule) == top:
                products[legs.group.item(rule)].add(legs.product.item(rule))
        eligible = offers.for_rider(set().union(*products.values()))
        payable = offers.payable(eligible)
        found = [
            LegOffers(
                group, *([o for o in some if o.product in own] for some in (payable, eligible))
            )
            for group, own in products.items()
        ]
        return [one for one in found if one.payable]

    def _matching(self, network: int, start: LegEnd, end: LegEnd) -> list[int]:
        starts, ends = self._areas(start), self._areas(end)
        if self._legs.has_priority:
            return self._with_keys(
                product({network, ANY}, starts | {ANY}, ends | {ANY}), start, end
            )
        networks = [network if network in self._networks else ANY]
        named = starts & self._from_areas, ends & self._to_areas
        exact = product(networks, named[0] or {ANY}, named[1] or {ANY})
        # A stop may lie both in an area that a rule names and in one that a blank stands for.
        wider = product(networks, _keys(starts, self._from_areas), _keys(ends, self._to_areas))
        return self._with_keys(exact, start, end) or self._with_keys(wider, start, end)

    def _with_keys(self, keys: Iterable[tuple[int, ...]], start: LegEnd, end: LegEnd) -> list[int]:
        legs = self._legs
        return [
            rule
            for key in keys
            for rule in self._by_key.get(key, ())
            if legs.from_timeframe.item(rule) in (ANY, *start.timeframes)
            and legs.to_timeframe.item(rule) in (ANY, *end.timeframes)
        ]

    def _areas(self, end: LegEnd) -> set[int]:
        first, last = self._rules.first_area[end.areas : end.areas + 2]
        return set(self._rules.areas[first:last].tolist())


def _keys(areas: set[int], named: set[int]) -> set[int]:
    return {area if area in named else ANY for area in areas} or {ANY}


class Joins:
    """fare_leg_join_rules.txt."""

    def __init__(self, rules: JoinRules, station: IntArray) -> None:
        columns = rules.from_network, rules.to_network, rules.from_stop, rules.to_stop
        self._rules = set(zip(*(column.tolist() for column in columns), strict=True))
        self._station = station
        self.from_networks = frozenset(rules.from_network.tolist())

    def are_joined(self, networks: tuple[int, int], from_stop: int, to_stop: int) -> bool:
        if from_stop < 0 or to_stop < 0:
            return False
        stations = self._station.item(from_stop), self._station.item(to_stop)
        if stations[0] == stations[1] and (*networks, ANY, ANY) in self._rules:
            return True
        pairs = product((from_stop, stations[0]), (to_stop, stations[1]))
        return any((*networks, *pair) in self._rules for pair in pairs)
