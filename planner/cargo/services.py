"""The vehicles that can carry cargo in a window, and what they offer between each two stops."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.cargo.terms import Terms
from planner.engine.arrays import (
    Array,
    FloatArray,
    IntArray,
    LongArray,
    Mask,
    ints,
    owners_of,
    run_starts,
)
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import QueryError
from planner.journeys.context import RoutingContext


class Rides(NamedTuple):
    """For each route and pair of stops: how often it leaves the one for the other, and how long."""

    route: IntArray
    start: IntArray
    end: IntArray
    departures: IntArray
    seconds: FloatArray  # the mean


class _Pattern(NamedTuple):
    stops: IntArray
    arrival: LongArray  # [run, call], in seconds since 1970
    departure: LongArray
    is_loadable: Mask  # [run, call]: it may be boarded there, in the window
    may_alight: Mask

    def pairs(self) -> tuple[Array, Array]:
        """The calls between which cargo rides. Of several for two stops, the closest pair."""
        board, alight = np.nonzero(
            np.triu(np.outer(self.is_loadable.any(axis=0), self.may_alight), 1)
        )
        order = np.lexsort((alight - board, self.stops[alight], self.stops[board]))
        board, alight = board[order], alight[order]
        keep = run_starts(self.stops[board], self.stops[alight]) & (
            self.stops[board] != self.stops[alight]
        )
        return board[keep], alight[keep]


class Services:
    def __init__(self, context: RoutingContext, terms: Terms) -> None:
        self._network, self._window = context.feed.network, terms.window
        network, span = self._network, context.clock.span(*terms.window)
        pattern_of = owners_of(network.first_trip)
        carries = terms.capacity[network.pattern_line][pattern_of] > 0
        day, trip = np.nonzero(span.running[:, network.trip_service] & carries)
        pattern = pattern_of[trip]
        start = span.zero + span.start[network.pattern_zone[pattern], day].astype(np.int64)
        start += network.trip_start[trip]
        ends = start + network.arrival[network.trip_row[trip] + network.first_call[pattern + 1] - 1]
        runs = np.flatnonzero((start < terms.window[1]) & (ends >= terms.window[0]))
        runs = runs[np.argsort(pattern[runs], kind="stable")]
        self._check_size(np.unique(pattern[runs]))
        self._by_route: dict[int, list[_Pattern]] = defaultdict(list)
        for own in np.split(runs, np.flatnonzero(run_starts(pattern[runs])))[1:]:
            route = int(network.pattern_line[pattern[own[0]]])
            self._by_route[route].append(self._pattern(pattern[own[0]], trip[own], start[own]))

    def _check_size(self, patterns: Array) -> None:
        calls = np.diff(self._network.first_call)[patterns].astype(np.int64)
        if (calls * (calls - 1) // 2).sum() > limits.CARGO_RIDES:
            raise QueryError(
                f"These lines join over {limits.CARGO_RIDES:,} pairs of stops, which is the limit. "
                "Give a capacity to fewer modes or routes, or shorten --between."
            )

    def _pattern(self, pattern: int, trips: Array, starts: Array) -> _Pattern:
        network = self._network
        calls = np.arange(*network.first_call[pattern : pattern + 2])
        at, flags = network.trip_row[trips][:, None] + calls, network.call_flags[calls]
        departure = starts[:, None] + network.departure[at]
        in_window = (departure >= self._window[0]) & (departure < self._window[1])
        arrival = starts[:, None] + network.arrival[at]
        loadable = in_window & (flags & BOARD != 0)
        return _Pattern(network.call_stop[calls], arrival, departure, loadable, flags & ALIGHT != 0)

    def rides(self) -> Rides:
        parts = [np.zeros((5, 0), dtype=np.int64)]
        for route, patterns in self._by_route.items():
            for one in patterns:
                board, alight = one.pairs()
                loaded = one.is_loadable.astype(np.int64)
                total = (loaded.T @ one.arrival)[board, alight] - (loaded * one.departure).sum(
                    axis=0
                )[board]
                count = loaded.sum(axis=0)[board]
                parts.append(
                    np.stack(
                        (
                            np.full(len(board), route),
                            one.stops[board],
                            one.stops[alight],
                            count,
                            total,
                        )
                    )
                )
        table = np.concatenate(parts, axis=1)
        table = table[:, np.lexsort(table[:3])]
        first = np.flatnonzero(run_starts(*table[:3]))
        count, total = np.add.reduceat(table[3:], first, axis=1)
        route, start, end = ints(table[:3, first])
        return Rides(route, start, end, ints(count), total / count)

    def vehicles(self, route: int, start: int, end: int) -> list[tuple[int, int]]:
        """The departure and the arrival of each vehicle that `rides` counted, in order."""
        found: list[tuple[int, int]] = []
        for one in self._by_route[route]:
            for board, alight in zip(*one.pairs(), strict=True):
                if (one.stops[board], one.stops[alight]) == (start, end):
                    runs = one.is_loadable[:, board]
                    times = one.departure[runs, board].tolist(), one.arrival[runs, alight].tolist()
                    found += zip(*times, strict=True)
        return sorted(found)
