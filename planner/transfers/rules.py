"""Combining walks, the minimum transfer time and the rules of transfers.txt into `Transfers`."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import (
    Array,
    IntArray,
    LongArray,
    Mask,
    first_of,
    ints,
    locate,
    owners_of,
)
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.landmarks import find_landmarks
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.transfers import ConstrainedTransfers, Transfers, group_arcs
from planner.model.feed import GUARANTEED, ORDINARY, TransferRules, Walks
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER, WalkRouter


def build_transfers(
    network: TransitNetwork, walk_router: WalkRouter, min_transfer: int
) -> Transfers:
    """A transfer takes its walk, and at least `min_transfer` seconds, unless a rule applies."""
    rules, count = walk_router.transfer_model.rules, len(walk_router.transfer_model.stops.lat)
    walk_keys, walk_seconds, walk_metres = _walks(walk_router.table)
    rule_keys = _pair_keys(rules.from_stop, rules.to_stop)
    # A rule may join stops that are too far apart for a walk.
    far_keys = np.unique(rule_keys[locate(walk_keys, rule_keys) < 0])
    far_seconds, far_metres = walk_router.between(*_pairs_of(far_keys))
    far = np.searchsorted(walk_keys, far_keys)
    keys, metres = np.insert(walk_keys, far, far_keys), np.insert(walk_metres, far, far_metres)
    start, end = _pairs_of(keys)
    ordinary = np.maximum(np.insert(walk_seconds, far, far_seconds), min_transfer)

    rule_arc = locate(keys, rule_keys)
    rule_seconds = _rule_seconds(rules, ordinary[rule_arc], min_transfer)
    seconds = np.insert(np.maximum(walk_seconds, min_transfer), far, NEVER)
    is_unconstrained = (rules.from_class == 0) & (rules.to_class == 0)
    winners = _last_of_each(rule_arc, is_unconstrained)
    seconds[rule_arc[winners]] = rule_seconds[winners]

    rule_set, table = _constrained_transfers(
        rules, ~is_unconstrained, rule_arc, rule_seconds, seconds
    )
    np.minimum.at(seconds, rule_arc[~is_unconstrained], rule_seconds[~is_unconstrained])
    start, end, seconds, metres, rule_set = (
        column[seconds < NEVER] for column in (start, end, seconds, metres, rule_set)
    )
    outgoing = group_arcs(count, start, end, seconds, metres, rule_set)
    landmarks = find_landmarks(network, outgoing)
    return Transfers(
        outgoing=outgoing,
        incoming=group_arcs(count, end, start, seconds, metres, rule_set),
        rules=table,
        potentials=landmarks.potentials,
        town=landmarks.town,
    )


def _rule_seconds(rules: TransferRules, ordinary: Array, min_transfer: int) -> IntArray:
    """A `min_transfer` above the default is the traveller's own need, which outranks the feed's."""
    given = np.maximum(rules.seconds, min_transfer if min_transfer > DEFAULT_MIN_TRANSFER else 0)
    kinds = [rules.seconds == ORDINARY, rules.seconds == GUARANTEED]
    return ints(np.select(kinds, [ordinary, 0], given))


def _walks(table: Walks) -> tuple[LongArray, IntArray, IntArray]:
    """The pairs, seconds and metres, without the pairs that have a walk only the other way."""
    exists = table.seconds < NEVER
    keys = _pair_keys(owners_of(table.first), table.other)
    return keys[exists], table.seconds[exists], table.metres[exists]


def _pair_keys(high: Array, low: Array) -> LongArray:
    keys: LongArray = high.astype(np.int64) << 32 | low
    return keys


def _pairs_of(keys: LongArray) -> tuple[IntArray, IntArray]:
    return ints(keys >> 32), ints(keys & 0xFFFFFFFF)


def _last_of_each(keys: Array, among: Mask) -> Array:
    """The index of the last row with each key, in order of key."""
    rows = np.flatnonzero(among)[::-1]
    return rows[np.unique(keys[rows], return_index=True)[1]]


def _constrained_transfers(
    rules: TransferRules, among: Mask, rule_arc: IntArray, rule_seconds: IntArray, seconds: IntArray
) -> tuple[IntArray, ConstrainedTransfers]:
    """Each arc's rule set, and the rules that name routes or trips."""
    class_keys, class_pair = np.unique(
        _pair_keys(rules.from_class, rules.to_class), return_inverse=True
    )
    kept = _last_of_each(_pair_keys(rule_arc, class_pair), among)
    arcs, set_of_rule = np.unique(rule_arc[kept], return_inverse=True)
    rule_set = np.full(len(seconds), -1, dtype=np.int32)
    rule_set[arcs] = np.arange(len(arcs))
    return rule_set, ConstrainedTransfers(
        first=first_of(set_of_rule, len(arcs)),
        fallback=seconds[arcs],
        key=class_keys[class_pair[kept]],
        rank=ints(kept),
        seconds=rule_seconds[kept],
    )
