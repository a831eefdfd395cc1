"""Transfers as a sweep takes them: those open to every vehicle, and the quicker ones of some."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planner.engine.arrays import IntArray, Mask, ints, owners_of
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.transfers import TransferArcs, Transfers, group_arcs


class SweepArcs(NamedTuple):
    """An arc with rules for routes or trips is in both, unless a rule forbids some transfer."""

    for_all: TransferArcs  # each with the longest time that any two vehicles need
    with_rules: TransferArcs  # each with the shortest
    longest: IntArray  # by rule set: that longest time, or NEVER


_known: WeakKeyDictionary[Transfers, SweepArcs] = WeakKeyDictionary()


def sweep_arcs(transfers: Transfers) -> SweepArcs:
    if transfers not in _known:
        _known[transfers] = _split(transfers)
    return _known[transfers]


def _split(transfers: Transfers) -> SweepArcs:
    arcs, rules = transfers.outgoing, transfers.rules
    longest = ints(rules.fallback).copy()
    np.maximum.at(longest, owners_of(rules.first), rules.seconds)
    has_rules = arcs.rule_set >= 0
    with_rules = _subset(arcs, has_rules, arcs.seconds)
    if not has_rules.any():
        return SweepArcs(arcs, with_rules, longest)
    seconds = np.where(has_rules, longest[arcs.rule_set], arcs.seconds)
    return SweepArcs(_subset(arcs, seconds < NEVER, seconds), with_rules, longest)


def _subset(arcs: TransferArcs, chosen: Mask, seconds: IntArray) -> TransferArcs:
    rows = np.flatnonzero(chosen)
    stop = np.searchsorted(arcs.first, rows, side="right") - 1
    columns = arcs.other, seconds, arcs.metres, arcs.rule_set
    return group_arcs(len(arcs.first) - 1, stop, *(column[rows] for column in columns))
