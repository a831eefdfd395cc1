"""Counting observed events in the groups of the delay model, in the indices of one feed."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints, offsets
from planner.engine.risk import traits
from planner.engine.risk.counts import DELAYS, LEVELS, DelayCounts
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.reliability.identities import Identities
from planner.reliability.observed_day import NONE, ObservedDay

FEWEST_EVENTS = 10  # arrivals, and departures, for a mode to count as observed
# An event's outcome is an index into DELAYS, or one of these.
CANCELLED = len(DELAYS)
SKIPPED = CANCELLED + 1
OUTCOMES = SKIPPED + 1


class _Level(NamedTuple):
    """The fields of `DelayCounts` for the groups of one level."""

    key: Array
    events: Array
    cancelled: Array
    skipped: Array
    delays: Array  # by group: how many entries it has in the next two
    delay: Array
    times: Array


def count_delays(feed: Feed, days: Iterable[tuple[str, ObservedDay]]) -> DelayCounts:
    """Each day comes with what the feed puts before its ids."""
    identities = Identities(feed)
    route_kind = ints(identities.route_member * len(MODES) + feed.routes.mode)
    numbers: dict[Hashable, int] = {}
    trip_number = ints(
        [numbers.setdefault(name, len(numbers)) if name else NONE for name in feed.trips.name]
    )
    parts = [
        _events(day, prefix, identities, [numbers.get(trip.name, NONE) for trip in day.trips])
        for prefix, day in days
    ]
    parts.append([ints([])] * (traits.TRAITS + 1))  # in case there is no other
    *columns, outcome = map(np.concatenate, zip(*parts, strict=True))
    parts.clear()
    # Days repeat the same planned events, so each is put into its groups only once.
    event, examples = _distinct_rows(columns)
    kind = columns[traits.KIND]
    is_rare = np.bincount(kind)[kind] < FEWEST_EVENTS
    columns[traits.KIND] = np.where(is_rare, NONE, kind)
    levels: list[_Level] = []
    groups: list[IntArray] = []  # by level: each distinct event's group
    for level in LEVELS:
        trait = columns[level.trait][examples]
        parent = groups[level.parent] if levels else np.zeros_like(trait)
        key, group = _split(parent, trait)
        groups.append(ints(np.where(group >= 0, group + sum(len(one.key) for one in levels), NONE)))
        levels.append(_counted(key, group[event], outcome))
    whole = _Level._make(map(np.concatenate, zip(*levels, strict=True)))
    return DelayCounts(
        offsets([len(one.key) for one in levels]),
        whole.key,
        ints(whole.events),
        ints(whole.cancelled),
        ints(whole.skipped),
        offsets(whole.delays),
        whole.delay.astype(np.uint8),
        ints(whole.times),
        route_kind,
        trip_number,
    )


def _distinct_rows(columns: Sequence[IntArray]) -> tuple[Array, Array]:
    """Each row's number among the distinct ones, and a row for each number."""
    key, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        least = int(column.min(initial=0))
        span = int(column.max(initial=0)) - least + 1
        if size * span >= 1 << 63:
            distinct, key = np.unique(key, return_inverse=True)
            size = len(distinct)
        key, size = key * span + (column - least), size * span
    distinct, number = np.unique(key, return_inverse=True)
    examples = np.zeros(len(distinct), np.int64)
    examples[number] = np.arange(len(number))
    return number, examples


def _split(parent: IntArray, trait: IntArray) -> tuple[Array, Array]:
    """The keys of the groups, and each event's index among them."""
    rows = np.flatnonzero((parent >= 0) & (trait >= 0))
    key, own = np.unique(parent[rows].astype(np.int64) << 32 | trait[rows], return_inverse=True)
    group = np.full(len(trait), NONE, np.int64)
    group[rows] = own
    return key, group


def _counted(key: Array, group: Array, outcome: Array) -> _Level:
    pairs, times = np.unique((group * OUTCOMES + outcome)[group >= 0], return_counts=True)
    owner, result = np.divmod(pairs, OUTCOMES)
    events, cancelled, skipped = (
        np.bincount(owner, times * chosen, len(key))
        for chosen in (1, result == CANCELLED, result == SKIPPED)
    )
    is_delay = result < CANCELLED
    delays = np.diff(first_of(owner[is_delay], len(key)))
    return _Level(key, events, cancelled, skipped, delays, result[is_delay], times[is_delay])


def _events(
    day: ObservedDay, prefix: str, identities: Identities, numbers: Sequence[int]
) -> list[IntArray]:
    """Each trait, as `Delays` finds it for a planned event, and then the outcome."""
    calls, member = day.calls, identities.member_of(day.trips, prefix)
    station = np.append(identities.stations(day.stops, prefix), NONE)
    route = identities.routes(day.trips, prefix)
    kind = member * len(MODES) + ints([MODES.index(trip.mode) for trip in day.trips])
    run = day.run_numbers()
    is_off = (np.bincount(run, 1 - calls.is_cancelled) == 0)[run]
    is_first, is_last = calls.previous_stop == NONE, calls.next_stop == NONE
    ends = (
        (calls.arrival, calls.arrival_delay, calls.previous_stop, is_last),
        (calls.departure, calls.departure_delay, calls.next_stop, is_first),
    )
    # A stop that the feed lacks is a sign that these are the observations of another network.
    is_known, both = (station[calls.stop] >= 0) & (member[calls.trip] >= 0), []
    for is_departure, (time, delay, neighbour, is_at_end) in enumerate(ends):
        stage = 1 + np.maximum(time - calls.start, 0) // traits.STAGE_SECONDS
        own = {
            traits.KIND: 2 * kind[calls.trip] + is_departure,
            traits.HOUR: time // 3600 % 24,
            traits.STATION: station[calls.stop],
            traits.ROUTE: route[calls.trip],
            traits.STAGE: np.where(is_first, 0, stage),
            traits.DIRECTION: 2 * station[neighbour] + is_at_end,
            traits.NUMBER: ints(numbers)[calls.trip],
            traits.TIME: time,
        }
        outcome = np.minimum(DELAYS.searchsorted(delay), len(DELAYS) - 1)
        outcome = np.where(calls.is_cancelled, np.where(is_off, CANCELLED, SKIPPED), outcome)
        columns = [*(own[trait] for trait in range(traits.TRAITS)), outcome]
        both.append([column[is_known & (neighbour != NONE)] for column in columns])
    return [ints(np.concatenate(pair)) for pair in zip(*both, strict=True)]
