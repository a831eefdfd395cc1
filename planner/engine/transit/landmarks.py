"""Landmark potentials for A* lower bounds: ALT, of Goldberg and Harrelson (2005).

A *potential* gives each stop a number that rises along no ride or transfer by more than its time.
The least time from a landmark, ignoring waits, is one. So is the negated least time to it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import (
    Array,
    IntArray,
    first_of,
    group_by,
    ints,
    owners_of,
    ranges,
    run_starts,
)
from planner.engine.loading import load_kernels
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import LAST, POTENTIALS
from planner.engine.transit.network import TransitNetwork
from planner.engine.transit.transfers import TransferArcs

UNREACHED = 1 << 28  # beyond any horizon, and small enough to add to a time
SMALLEST_TOWN = 400  # stops
LONGEST_HOP_IN_TOWN = 420  # seconds


class Hops(NamedTuple):
    """The least time from one stop to the next."""

    tail: IntArray
    head: IntArray
    seconds: IntArray


class Landmarks(NamedTuple):
    potentials: IntArray  # seconds, as [stop, potential]
    town: IntArray  # as in `Transfers`


def find_potentials(network: TransitNetwork, transfers: TransferArcs) -> IntArray:
    return find_landmarks(network, transfers).potentials


def find_landmarks(network: TransitNetwork, transfers: TransferArcs) -> Landmarks:
    """Distant landmarks give weak bounds within one town.

    So where there are several towns, half the potentials count from the nearest of a set of
    landmarks, one in each town.
    """
    if not network.stop_count:
        return Landmarks(np.zeros((0, POTENTIALS), dtype=np.int32), ints([]))
    walks = Hops(owners_of(transfers.first), transfers.other, transfers.seconds)
    hops = Hops(*map(np.concatenate, zip(ride_hops(network), walks, strict=True)))
    count, calls = network.stop_count, np.diff(network.first_stop_call)
    graphs = _Graph(hops, count), _Graph(Hops(hops.head, hops.tail, hops.seconds), count)
    town = _town_of_stops(hops, count)
    whole, towns = [np.arange(count)], _large_towns(town)
    kinds = [whole, towns] if len(towns) > 1 else [whole]
    columns = [
        column
        for areas in kinds
        for column in islice(_potentials(*graphs, areas, calls), POTENTIALS // len(kinds))
    ]
    return Landmarks(ints(np.stack(columns, axis=1)), town if len(towns) > 1 else ints([]))


def _potentials(
    outwards: _Graph, inwards: _Graph, areas: list[Array], calls: Array
) -> Iterator[IntArray]:
    """Farthest-first selection in each area, starting from the stop with the most calls."""

    def greatest(values: Array) -> list[int]:
        return [stops[np.argmax(values[stops])] for stops in areas]

    nearest = outwards.seconds_from(greatest(calls)) + inwards.seconds_from(greatest(calls))
    nearest[nearest >= UNREACHED] = -1
    while True:
        landmarks = greatest(nearest)
        there, back = outwards.seconds_from(landmarks), inwards.seconds_from(landmarks)
        yield from (there, -back)
        nearest = np.minimum(nearest, there + back)


def _town_of_stops(hops: Hops, count: int) -> IntArray:
    """The connected components of the graph of short hops; or none in a small network."""
    if count < 2 * SMALLEST_TOWN:
        return ints([])
    tail, head = (ends[hops.seconds <= LONGEST_HOP_IN_TOWN] for ends in hops[:2])
    both_ways = np.concatenate((tail, head)), np.concatenate((head, tail))
    return 1 + _Graph(Hops(*both_ways, 0 * both_ways[0]), count).components()


def _large_towns(town: IntArray) -> list[Array]:
    first, stops = group_by(town, len(town) + 1)
    return [stops[first[i] : first[i + 1]] for i in np.flatnonzero(np.diff(first) >= SMALLEST_TOWN)]


def ride_hops(network: TransitNetwork) -> Hops:
    """The hops between consecutive calls. An in-seat transfer counts as a hop of zero time."""
    pattern = owners_of(network.first_trip)
    _, model = np.unique(pattern.astype(np.int64) << 32 | network.trip_row + (1 << 30), True)
    lengths = np.diff(network.first_call)[pattern[model]] - 1
    calls = ranges(network.first_call[pattern[model]], lengths)
    entries = np.repeat(network.trip_row[model], lengths) + calls
    least = np.full(len(network.call_stop), NEVER, dtype=np.int32)
    np.minimum.at(least, calls, network.arrival[entries + 1] - network.departure[entries])
    leaving, in_seat = np.flatnonzero(network.call_flags & LAST == 0), network.in_seat
    return _quickest(
        network.call_stop[np.concatenate((leaving, in_seat.from_call))],
        network.call_stop[np.concatenate((leaving + 1, in_seat.to_call))],
        np.concatenate((least[leaving], np.zeros_like(in_seat.to_call))),
    )


def _quickest(tail: IntArray, head: IntArray, seconds: IntArray) -> Hops:
    keys = tail.astype(np.int64) << 32 | head
    order = np.argsort(keys)
    starts = np.flatnonzero(run_starts(keys[order]))
    kept = order[starts]
    return Hops(tail[kept], head[kept], np.minimum.reduceat(seconds[order], starts))


class _Graph:
    def __init__(self, hops: Hops, count: int) -> None:
        order, self._count = np.argsort(hops.tail, kind="stable"), count
        self._search = load_kernels(__package__).Distances(
            first_of(hops.tail, count), ints(hops.head[order]), ints(hops.seconds[order])
        )

    def seconds_from(self, stops: list[int]) -> IntArray:
        seconds = np.empty(self._count, dtype=np.int32)
        self._search.to_all(ints(stops).data, UNREACHED, seconds.data)
        return seconds

    def components(self) -> IntArray:
        lowest = np.empty(self._count, dtype=np.int32)
        self._search.components(lowest.data)
        return lowest
