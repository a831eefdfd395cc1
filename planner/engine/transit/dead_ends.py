"""Finds the towns that no useful journey passes through by their own lines.

A town is a *dead end* if the lines from outside call at only one of its stops, its *gate*. A
journey that takes the town's own lines, and neither starts nor ends there, comes back to the gate.
Changing at the gate instead takes fewer vehicles and no longer, so `best` and `distinct` drop it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import IntArray, Mask, ints, owners_of

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.transfers import Transfers

NO_TOWN = 0


def dead_end_of_patterns(network: TransitNetwork, transfers: Transfers) -> IntArray:
    """By pattern: the dead end that it stays within, or NO_TOWN. Empty if there are no towns."""
    town = transfers.town
    if len(town) != network.stop_count or not len(network.pattern_line):
        return ints([])
    call_town, starts = town[network.call_stop], network.first_call[:-1]
    lowest = np.minimum.reduceat(call_town, starts)
    own = np.where(lowest == np.maximum.reduceat(call_town, starts), lowest, NO_TOWN)
    gates = np.unique(network.call_stop[np.repeat(own == NO_TOWN, np.diff(network.first_call))])
    is_dead_end = np.bincount(town[gates], minlength=town.max() + 1) <= 1
    gates = gates[is_dead_end[town[gates]]]
    is_dead_end[town[gates[~_allow_any_change(transfers, gates)]]] = False
    links, arcs = network.in_seat, transfers.outgoing
    for one, other in (
        (own[network.call_pattern[links.from_call]], own[network.call_pattern[links.to_call]]),
        (town[owners_of(arcs.first)], town[arcs.other]),
    ):
        leaves = np.flatnonzero(one != other)
        is_dead_end[one[leaves]] = is_dead_end[other[leaves]] = False
    return ints(np.where(is_dead_end[own], own, NO_TOWN))


def _allow_any_change(transfers: Transfers, stops: IntArray) -> Mask:
    """Whether staying at each stop is allowed, and as quick as any way out of it and back."""
    out, into = transfers.outgoing, transfers.incoming

    def allows(stop: int) -> bool:
        first, end = out.first[stop : stop + 2]
        staying = out.seconds[first:end][out.other[first:end] == stop]
        if not len(staying) or out.stop_has_rules[stop]:
            return False
        return bool(staying[0] <= out.seconds[first] + into.seconds[into.first[stop]])

    return np.array([allows(stop) for stop in stops.tolist()], dtype=bool)
