"""Random timetables for the lines that keep only a headway (`exact_times=0` in GTFS).

The importer starts such a line on the minute at which its period begins. Every change between two
of them then rests on a coincidence of those minutes. A draw instead delays each line by a random
share of its headway, as R5 does.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from planner.engine.arrays import (
    Array,
    FloatArray,
    IntArray,
    ints,
    offsets,
    owners_of,
    ranges,
    run_starts,
)
from planner.engine.transit.access_egress import AccessEgressTable
from planner.engine.transit.network import InSeatTransfers, TransitNetwork, index_calls
from planner.model.feed import Feed

MOST_SAMPLES = 600
CELLS_AT_ONCE = 1 << 25


def headways_of(feed: Feed) -> Array:
    """By the network's trip: seconds until the next from its template, or 0 if it is timetabled."""
    found = np.zeros(len(feed.details.trip), dtype=np.int64)
    own = np.flatnonzero(feed.details.is_inexact)
    own = own[np.lexsort((feed.network.trip_start[own], feed.details.trip[own]))]
    is_first, start = run_starts(feed.details.trip[own]), feed.network.trip_start[own]
    before = np.where(is_first, 0, start - np.roll(start, 1))
    after = np.roll(before, -1)
    # The last departure of a period is followed by a pause, or by nothing.
    is_last = (after == 0) | ((before > 0) & (after > before) & (after != np.roll(after, -1)))
    found[own] = np.where(is_last, before, after)
    return found


class HeadwayDraws:
    """`network` is the feed's, perhaps filtered."""

    def __init__(self, feed: Feed, network: TransitNetwork, count: int, seed: int) -> None:
        template = np.where(feed.details.is_inexact, feed.details.trip, -1)
        order = np.lexsort((template, owners_of(network.first_trip)))
        self._network, self.feed_calls = _with_own_patterns(network, order, template[order])
        self._headway = headways_of(feed)[order]
        self._pattern = owners_of(self._network.first_trip)
        self._phases = np.zeros((count, len(self._network.pattern_line)))
        for pattern, trip in enumerate(template[order][self._network.first_trip[:-1]].tolist()):
            if trip >= 0:
                stop = self._network.call_stop[self._network.first_call[pattern]]
                line = f"{feed.routes.id[feed.trips.route[trip]]} {feed.stops.id[stop]}"
                self._phases[:, pattern] = _phases_of(line, count, seed)

    def network(self, draw: int) -> TransitNetwork:
        delay = np.floor(self._phases[draw, self._pattern] * self._headway)
        start = self._network.trip_start + delay.astype(np.int64)
        apart = self._pattern.astype(np.int64) << 32  # so that each pattern is sorted on its own
        in_order = np.where(self._headway > 0, np.sort(start + apart) - apart, start)
        return replace(self._network, trip_start=ints(in_order))


class OneTimetableSearch(Protocol):
    def travel_times(self, origins: AccessEgressTable, /) -> Iterator[IntArray]:
        """[origin, target, minute] in seconds or NEVER, a few origins at a time."""


class DrawnSearch:
    """Like `ManyToMany`, with a sample for each draw and minute in place of each minute.

    Past MOST_SAMPLES, each draw gives only every nth minute, and the next draw the minutes after.
    """

    def __init__(
        self,
        search_of: Callable[[int], OneTimetableSearch],
        draws: int,
        minutes: int,
        targets: int,
    ) -> None:
        self._search_of, self._targets = search_of, targets
        step = min(-(-draws * minutes // MOST_SAMPLES), draws, minutes)
        self._minutes = [np.arange(draw % step, minutes, step) for draw in range(draws)]
        self._first = offsets([len(own) for own in self._minutes])

    def travel_times(self, origins: AccessEgressTable) -> Iterator[IntArray]:
        """[origin, target, sample], a few origins at a time."""
        count, samples = len(origins.first) - 1, int(self._first[-1])
        size = max(CELLS_AT_ONCE // max(self._targets * samples, 1), 1)
        for low in range(0, count, size):
            some = origins.of(np.arange(low, min(low + size, count)))
            seconds = np.empty((len(some.first) - 1, self._targets, samples), dtype=np.int32)
            for draw, minutes in enumerate(self._minutes):
                rest = seconds[:, :, self._first[draw] : self._first[draw + 1]]
                for found in self._search_of(draw).travel_times(some):
                    rest[: len(found)], rest = found[:, :, minutes], rest[len(found) :]
            yield seconds


def _phases_of(line: str, count: int, seed: int) -> FloatArray:
    """One in each `count`th of the headway. A line has the same ones before and after a change."""
    random = np.random.default_rng([seed, zlib.crc32(line.encode())])
    return (random.permutation(count) + random.random(count)) / count


def _with_own_patterns(
    network: TransitNetwork, order: Array, template: Array
) -> tuple[TransitNetwork, Array]:
    """A pattern for each template, whose trips can then move without overtaking any other.

    Also gives the old number of each call.
    """
    old_of_trip = owners_of(network.first_trip)[order]
    first_trip = ints(np.append(np.flatnonzero(run_starts(old_of_trip, template)), len(order)))
    old = old_of_trip[first_trip[:-1]]
    lengths = np.diff(network.first_call)[old]
    first_call, calls = offsets(lengths), ranges(network.first_call[old], lengths)
    moved_by = (first_call[:-1] - network.first_call[old])[owners_of(first_trip)]  # calls, by trip
    call_stop = network.call_stop[calls]
    call_pattern, first_stop_call, stop_calls = index_calls(
        first_call, call_stop, network.stop_count
    )
    split = replace(
        network,
        first_call=first_call,
        first_trip=first_trip,
        pattern_line=network.pattern_line[old],
        pattern_zone=network.pattern_zone[old],
        pattern_class=network.pattern_class[old],
        call_stop=call_stop,
        call_pattern=call_pattern,
        call_flags=network.call_flags[calls],
        first_stop_call=first_stop_call,
        stop_calls=stop_calls,
        trip_start=network.trip_start[order],
        trip_row=ints(network.trip_row[order] - moved_by),
        trip_service=network.trip_service[order],
    )
    return split.with_in_seat_transfers(_renumbered(network.in_seat, order, moved_by)), calls


def _renumbered(links: InSeatTransfers, order: Array, moved_by: Array) -> InSeatTransfers:
    new_trip = np.argsort(order)
    rows = np.argsort(new_trip[links.from_trip], kind="stable")
    before, after = new_trip[links.from_trip[rows]], new_trip[links.to_trip[rows]]
    return InSeatTransfers(
        from_trip=ints(before),
        from_call=ints(links.from_call[rows] + moved_by[before]),
        to_trip=ints(after),
        to_call=ints(links.to_call[rows] + moved_by[after]),
        days_later=links.days_later[rows],
        service=links.service[rows],
    )
