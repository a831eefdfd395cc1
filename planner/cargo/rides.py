"""The rides that cargo can take in a window: from any stop to any later one, without reloading."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.cargo.conditions import Conditions
from planner.cargo.vehicle_runs import VehicleRuns
from planner.engine.arrays import Array, IntArray, LongArray, Mask, ints, run_starts
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.network import TransitNetwork
from planner.errors import QueryError


class _Part(NamedTuple):
    """The calls of one pattern that a vehicle makes, from `first` up to `end`."""

    pattern: int
    first: int
    end: int


class _Course:
    """Vehicles that make the same calls, on one trip or on several in a row.

    Cargo is loaded on the first trip and unloaded on the last.
    """

    def __init__(
        self,
        network: TransitNetwork,
        runs: VehicleRuns,
        parts: tuple[_Part, ...],
        vehicles: Array,  # [vehicle, part]: its run
        span: int,
    ) -> None:
        lengths = [part.end - part.first for part in parts]
        calls = np.concatenate([np.arange(part.first, part.end) for part in parts])
        part_of = np.repeat(np.arange(len(parts)), lengths)
        run, flags = vehicles[:, part_of], network.call_flags[calls]
        at = network.trip_row[runs.trip[run]] + calls
        lines = network.pattern_line[[part.pattern for part in parts]].tolist()
        self.lines: tuple[int, ...] = tuple(line for line, _ in groupby(lines))
        self.stops: IntArray = network.call_stop[calls]
        self.arrival: LongArray = runs.start[run] + network.arrival[at]  # [vehicle, call]
        self.departure: LongArray = runs.start[run] + network.departure[at]
        may_load = (flags & BOARD != 0) & (part_of == 0)
        self.is_loadable: Mask = may_load & (self.departure >= 0) & (self.departure < span)
        self.may_unload: Mask = (flags & ALIGHT != 0) & (part_of == len(parts) - 1)
        self.is_open: Mask = flags & (BOARD | ALIGHT) == BOARD | ALIGHT
        self.is_open[np.cumsum(lengths)[:-1]] = True  # where one trip becomes the next
        self.spans_trips = len(parts) > 1
        self._next_loading = _next_at_same_stop(self.stops, may_load)
        self._last_unloading = (
            len(calls) - 1 - _next_at_same_stop(self.stops[::-1], self.may_unload[::-1])[::-1]
        )

    def pairs(self, place: IntArray) -> tuple[Array, Array]:
        """The calls between which cargo rides. Of several for two stops, the closest is first.

        Cargo is unloaded at the first chance, so a loop gives a pair for each time round.
        """
        is_ride = np.triu(np.outer(self.is_loadable.any(axis=0), self.may_unload), 1)
        board, alight = np.nonzero(is_ride)
        if self.spans_trips:
            is_direct = board > self._last_repeated(place)[alight]
            board, alight = board[is_direct], alight[is_direct]
        order = np.lexsort((alight - board, self.stops[alight], self.stops[board]))
        board, alight = board[order], alight[order]
        start, end = self.stops[board], self.stops[alight]
        keep = (start != end) & (self._last_unloading[alight] <= board)
        again = np.flatnonzero(self._next_loading[board] < alight)
        keep[again] &= self.loaded(board[again], alight[again]).any(axis=0)
        return board[keep], alight[keep]

    def loaded(self, board: Array, alight: Array) -> Mask:
        """[vehicle, pair]. A vehicle that calls again on the way is loaded then, if it may be."""
        later = self._next_loading[board]
        is_put_off = (later < alight) & self.is_loadable[:, np.minimum(later, alight)]
        return self.is_loadable[:, board] & ~is_put_off

    def totals(self, board: Array, alight: Array) -> tuple[Array, Array]:
        """By pair: the number of vehicles, and the sum of their seconds."""
        loaded = self.is_loadable.astype(np.int64)
        count, total = loaded.sum(axis=0)[board], (loaded.T @ self.arrival)[board, alight]
        total -= (loaded * self.departure).sum(axis=0)[board]
        again = np.flatnonzero(self._next_loading[board] < alight)
        loaded = self.loaded(board[again], alight[again]).astype(np.int64)
        seconds = self.arrival[:, alight[again]] - self.departure[:, board[again]]
        count[again], total[again] = loaded.sum(axis=0), (loaded * seconds).sum(axis=0)
        return count, total

    def least_seconds(self, board: Array, alight: Array) -> Array:
        """By pair: a time that no vehicle beats."""
        hops = (self.arrival[:, 1:] - self.departure[:, :-1]).min(axis=0)
        reached = np.append(0, hops.cumsum())
        least: Array = np.maximum(reached[alight] - reached[board], 0)
        return least

    def may_go_on(self, place: IntArray) -> bool:
        """Whether some cargo can be aboard at the end without having passed a place twice."""
        return bool(self.is_loadable[:, self._last_repeated(place)[-1] + 1 :].any())

    def _last_repeated(self, place: IntArray) -> Array:
        """By call: the last call whose place has been left and visited again by then, or -1."""
        seen, repeated = dict[int, int](), []
        for call, own in enumerate(place[self.stops].tolist()):
            repeated.append(seen[own] if seen.get(own, call) < call - 1 else -1)
            seen[own] = call
        return np.maximum.accumulate(repeated)


class Rides:
    """A ride has the vehicles of one route, or of one chain of routes, between two stops."""

    def __init__(
        self, network: TransitNetwork, runs: VehicleRuns, conditions: Conditions, place: IntArray
    ) -> None:
        self._network, self._runs, self._span, self._place = network, runs, conditions.span, place
        _check_size(np.diff(network.first_call)[np.unique(runs.pattern)])
        self._courses: dict[tuple[int, ...], list[tuple[_Course, Array, Array]]] = defaultdict(list)
        for course in self._all_courses():
            self._courses[course.lines].append((course, *course.pairs(place)))
        self._chains = list(self._courses)
        table = np.concatenate([np.zeros((6, 0), dtype=np.int64), *self._rows()], axis=1)
        table = table[:, np.lexsort(table[:3])]
        first = np.flatnonzero(run_starts(*table[:3]))
        count, total = np.add.reduceat(table[3:5], first, axis=1)
        self.least_seconds = np.minimum.reduceat(table[5], first)
        self._chain, self.start, self.end = ints(table[:3, first])
        self.departures, self.seconds = ints(count), total / count  # the mean ride
        least = [conditions.capacity[list(chain)].min() for chain in self._chains]
        self.capacity = np.array(least)[self._chain]

    def lines(self, ride: int) -> tuple[int, ...]:
        return self._chains[int(self._chain[ride])]

    def vehicles(self, ride: int) -> list[tuple[int, int]]:
        """The departure and the arrival of each vehicle, in order."""
        found: list[tuple[int, int]] = []
        for course, board, alight in self._calls(ride):
            loaded = course.loaded(board, alight)
            times = course.departure[:, board][loaded], course.arrival[:, alight][loaded]
            found += zip(times[0].tolist(), times[1].tolist(), strict=True)
        return sorted(found)

    def stops_passed(self, ride: int) -> set[int]:
        """Where any of its vehicles could be loaded and unloaded on its shortest way."""
        return {
            stop
            for course, (board, *_), (alight, *_) in self._calls(ride)
            for stop in course.stops[board + 1 : alight][
                course.is_open[board + 1 : alight]
            ].tolist()
        }

    def _calls(self, ride: int) -> Iterator[tuple[_Course, Array, Array]]:
        start, end = self.start[ride], self.end[ride]
        for course, board, alight in self._courses[self.lines(ride)]:
            is_own = (course.stops[board] == start) & (course.stops[alight] == end)
            if is_own.any():
                yield course, board[is_own], alight[is_own]

    def _rows(self) -> Iterator[Array]:
        """Columns of chain, start, end, number of vehicles, and their total and least seconds."""
        for chain, courses in enumerate(self._courses.values()):
            for course, board, alight in courses:
                stops = course.stops[board], course.stops[alight]
                measures = *course.totals(board, alight), course.least_seconds(board, alight)
                yield np.stack((np.full(len(board), chain), *stops, *measures))

    def _all_courses(self) -> Iterator[_Course]:
        """Single trips, then two in a row, and so on for as long as some cargo can stay aboard."""
        first_call = self._network.first_call.tolist()
        groups: dict[tuple[_Part, ...], list[tuple[int, ...]]] = defaultdict(list)
        for run, pattern in enumerate(self._runs.pattern.tolist()):
            groups[(_Part(pattern, *first_call[pattern : pattern + 2]),)].append((run,))
        while groups:
            current, groups = groups, defaultdict(list)
            for parts, vehicles in current.items():
                course = _Course(self._network, self._runs, parts, np.array(vehicles), self._span)
                yield course
                onward = [(one, link) for one in vehicles for link in self._links.get(one[-1], ())]
                if onward and course.may_go_on(self._place):
                    for vehicle, (call, run, part) in onward:
                        if call > parts[-1].first and run not in vehicle:
                            longer = (*parts[:-1], parts[-1]._replace(end=call + 1), part)
                            groups[longer].append((*vehicle, run))

    @cached_property
    def _links(self) -> dict[int, list[tuple[int, int, _Part]]]:
        """By run: the call at which it goes on as another, that run, and the rest of its calls."""
        links = defaultdict(list)
        for run, call, later, first in np.array(self._runs.continuations).T.tolist():
            pattern = int(self._runs.pattern[later])
            part = _Part(pattern, first, int(self._network.first_call[pattern + 1]))
            links[run].append((call, later, part))
        return links


def _next_at_same_stop(stops: IntArray, counts: Mask) -> Array:
    """By call: the next one at its stop, of those that count, or else the number of calls."""
    calls = np.flatnonzero(counts)
    calls = calls[np.argsort(stops[calls], kind="stable")]
    is_same = stops[calls[1:]] == stops[calls[:-1]]
    following = np.full(len(stops), len(stops))
    following[calls[:-1][is_same]] = calls[1:][is_same]
    return following


def _check_size(calls: Array) -> None:
    if (calls.astype(np.int64) * (calls - 1) // 2).sum() > limits.CARGO_RIDES:
        raise QueryError(
            f"These lines join over {limits.CARGO_RIDES:,} pairs of stops, which is the limit. "
            "Give a capacity to fewer modes or routes, or shorten `between`."
        )
