"""Version 2: the rules of fare_transfer_rules.txt, and the timers of their time limits."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import NamedTuple, TypeAlias

from planner.fares.tariff import Timer, Timers
from planner.model.fares import AB, ANY, FareTransferRules

GroupPair: TypeAlias = tuple[int, int]  # as a rule has them, so either may be ANY

# Which leg a timer started at: the one being ridden, the one before, or the first of consecutive
# transfers by one pair of groups.
CURRENT, PREVIOUS, FIRST = "current", "previous", "first"


class Limit(NamedTuple):
    seconds: int
    starts_at_arrival: bool

    def timer(self, leg: str) -> Timer:
        return Timer(self.seconds, f"{leg} {'arrival' if self.starts_at_arrival else 'departure'}")


class TransferRule(NamedTuple):
    most_transfers: float  # infinite if there is no limit
    limit: Limit | None
    ends_at_arrival: bool
    kind: int
    product: int


class TransferRules:
    def __init__(self, table: FareTransferRules) -> None:
        self._from_groups, self._to_groups = (
            set(column.tolist()) for column in (table.from_group, table.to_group)
        )
        self.by_pair: dict[GroupPair, list[TransferRule]] = defaultdict(list)
        for i in (table.kind >= 0).nonzero()[0]:
            count, seconds = table.count.item(i), table.duration.item(i)
            rule = TransferRule(
                float("inf") if count == ANY else count,
                None if seconds == ANY else Limit(seconds, table.starts_at_arrival.item(i)),
                table.ends_at_arrival.item(i),
                table.kind.item(i),
                table.product.item(i),
            )
            self.by_pair[table.from_group.item(i), table.to_group.item(i)].append(rule)
        self.all = [rule for rules in self.by_pair.values() for rule in rules]
        self.limits = _limits_of(self.all)
        # Transfers past the highest limit need not be told apart.
        self.most_counted = int(table.count.max(initial=0))
        self.leaving = cache(self._leaving)

    def pair(self, from_group: int, to_group: int) -> GroupPair | None:
        """The groups as the rules for this transfer name them; None if it has no rule."""
        if from_group < 0 or to_group < 0:
            return None
        pair = (
            from_group if from_group in self._from_groups else ANY,
            to_group if to_group in self._to_groups else ANY,
        )
        return pair if pair in self.by_pair else None

    def _leaving(self, group: int) -> dict[GroupPair, list[TransferRule]]:
        """The rules for a transfer from a leg of this group."""
        key = group if group in self._from_groups else ANY
        return {p: rules for p, rules in self.by_pair.items() if p[0] == key and group >= 0}

    def may_replace(self, group: int) -> bool:
        """Whether a transfer may take the place of the product of a leg of this group."""
        return any(rule.kind == AB for rules in self.leaving(group).values() for rule in rules)

    def timers_after(self, group: int, repeating: GroupPair | None, is_first: bool) -> Timers:
        """Those that the next transfer may need, on alighting from a leg of this group.

        `repeating` is the pair of the transfer just made, if the next may have it too. `is_first`
        says that the transfer before did not.
        """
        leaving = self.leaving(group)
        others = [rule for pair, rules in leaving.items() if pair != repeating for rule in rules]
        timers = [
            (limit.timer(PREVIOUS), None if limit.starts_at_arrival else limit.timer(CURRENT))
            for limit in _limits_of(others)
        ]
        for limit in _limits_of(leaving[repeating] if repeating else []):
            timers.append((limit.timer(FIRST), limit.timer(PREVIOUS if is_first else FIRST)))
        return tuple(timers)


def _limits_of(rules: list[TransferRule]) -> list[Limit]:
    return sorted({rule.limit for rule in rules if rule.limit})
