"""Transfers between vehicles: arcs from stop to stop that can be used at any time."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from planner.engine.arrays import Array, ByteArray, IntArray, LongArray, first_of, ints


@dataclass(frozen=True, eq=False)
class TransferArcs:
    """Arcs grouped by the stop at one end."""

    first: IntArray  # by stop, and one more: its first arc
    other: IntArray  # by arc: the stop at the other end
    seconds: IntArray  # by arc; with rules, the least that any of them allows
    metres: IntArray  # by arc
    rule_set: IntArray  # by arc; -1 where the time is the same for all vehicles
    stop_has_rules: ByteArray  # by stop: 1 if one of its arcs has a rule set


@dataclass(frozen=True, eq=False)
class ConstrainedTransfers:
    """Transfer times that depend on the routes or trips of the two vehicles.

    A rule names a class at each end: 0 for any vehicle, 1 + line for a line, and higher numbers for
    `TransitNetwork.pattern_class`. Of the rules that match, the one of highest rank holds.
    """

    first: IntArray  # by rule set, and one more: its first rule
    fallback: IntArray  # by rule set: seconds when no rule matches
    key: LongArray  # by rule: from_class << 32 | to_class, ascending within a set
    rank: IntArray  # by rule
    seconds: IntArray  # by rule; NEVER forbids the transfer


@dataclass(frozen=True, eq=False)
class Transfers:
    outgoing: TransferArcs
    incoming: TransferArcs
    rules: ConstrainedTransfers
    potentials: IntArray  # of landmarks.py, for these transfers and their network; or empty
    is_mirrored: bool = False
    # By stop: its town, counted from 1. Empty unless there are several large ones.
    town: IntArray = field(default_factory=lambda: ints([]))

    def mirrored(self) -> Transfers:
        return Transfers(
            self.incoming,
            self.outgoing,
            self.rules,
            -self.potentials,
            not self.is_mirrored,
            self.town,
        )


def group_arcs(
    stop_count: int, stop: Array, other: Array, seconds: Array, metres: Array, rule_set: Array
) -> TransferArcs:
    """Each stop's arcs, quickest first, so that a search can stop at the first that is too slow."""
    order = np.argsort(stop.astype(np.int64) << 31 | seconds, kind="stable")
    has_rules = np.zeros(stop_count, dtype=np.uint8)
    has_rules[stop[rule_set >= 0]] = 1
    return TransferArcs(
        first=first_of(stop, stop_count),
        other=ints(other[order]),
        seconds=ints(seconds[order]),
        metres=ints(metres[order]),
        rule_set=ints(rule_set[order]),
        stop_has_rules=has_rules,
    )
