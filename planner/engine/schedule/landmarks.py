"""Potentials, from which a search reads lower bounds on travel times. The method is called ALT.

A *potential* gives each stop a number that rises along no ride or change by more than its time.
The time from a landmark is one, and so is the negated time to it, if nobody ever has to wait.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints, owners_of, ranges, run_starts
from planner.engine.buffers import NEVER
from planner.engine.loading import load_kernels
from planner.engine.schedule.changes import ChangeArcs
from planner.engine.schedule.flags import LAST, POTENTIALS
from planner.engine.schedule.network import Network

UNREACHED = 1 << 28  # beyond any horizon, and small enough to add to a time


class Hops(NamedTuple):
    """The least time from one stop to the next."""

    tail: IntArray
    head: IntArray
    seconds: IntArray


def find_potentials(network: Network, changes: ChangeArcs) -> IntArray:
    """[stop, potential]. Each landmark is the stop farthest from those before it."""
    walks = Hops(owners_of(changes.first), changes.other, changes.seconds)
    hops = Hops(*map(np.concatenate, zip(ride_hops(network), walks, strict=True)))
    count = network.stop_count
    outwards, inwards = _Graph(hops, count), _Graph(Hops(hops.head, hops.tail, hops.seconds), count)
    busiest = np.argmax(np.diff(network.first_stop_call))
    nearest = outwards.seconds_from(busiest) + inwards.seconds_from(busiest)
    nearest[nearest >= UNREACHED] = -1
    columns = []
    for _ in range(POTENTIALS // 2):
        landmark = np.argmax(nearest)
        columns += [outwards.seconds_from(landmark), -inwards.seconds_from(landmark)]
        nearest = np.minimum(nearest, columns[-2] - columns[-1])
    return ints(np.stack(columns, axis=1))


def ride_hops(network: Network) -> Hops:
    """Staying seated counts as a hop of no time."""
    pattern = owners_of(network.first_trip)
    _, model = np.unique(pattern.astype(np.int64) << 32 | network.trip_row + (1 << 30), True)
    lengths = np.diff(network.first_call)[pattern[model]] - 1
    calls = ranges(network.first_call[pattern[model]], lengths)
    entries = np.repeat(network.trip_row[model], lengths) + calls
    least = np.full(len(network.call_stop), NEVER, dtype=np.int32)
    np.minimum.at(least, calls, network.arrival[entries + 1] - network.departure[entries])
    leaving, links = np.flatnonzero(network.call_flags & LAST == 0), network.links
    return _quickest(
        network.call_stop[np.concatenate((leaving, links.from_call))],
        network.call_stop[np.concatenate((leaving + 1, links.to_call))],
        np.concatenate((least[leaving], np.zeros_like(links.to_call))),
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

    def seconds_from(self, stops: Array | np.integer) -> IntArray:
        seconds = np.empty(self._count, dtype=np.int32)
        self._search.to_all(ints(stops).data, UNREACHED, seconds.data)
        return seconds
