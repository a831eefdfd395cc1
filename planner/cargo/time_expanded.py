"""A timetable as a time-expanded network, in which cargo is a static flow.

An *event* is one call of one vehicle. Event e has a node for being aboard on arrival, e, and one
for being aboard on departure, n + e. Each event at which cargo may be loaded has a third, for
waiting at its stop, handled and ready. Only the hops from one call to the next have a capacity.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner import limits
from planner.cargo.carrying import changes, stops_near
from planner.cargo.conditions import Conditions
from planner.cargo.vehicle_runs import vehicle_runs
from planner.engine.arrays import Array, FloatArray, LongArray, ints, locate, ranges
from planner.engine.shortest.graph import Graph
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import QueryError
from planner.journeys.context import RoutingContext
from planner.places.finder import Place

LOADING_COST = 1e7  # an arc's cost is its seconds under way; one loading outweighs them all


class ArcBlock(NamedTuple):
    tail: Array
    head: Array
    cost: Array


class Exits(NamedTuple):
    """The events at which cargo can be unloaded for a destination, by its time of arrival."""

    event: Array
    arrival: LongArray  # at the destination
    carry: Array  # seconds from the stop


class TimeExpandedNetwork:
    """Times are seconds after the window's start. The hops are the first arcs."""

    def __init__(self, context: RoutingContext, conditions: Conditions) -> None:
        self.context, self.conditions = context, conditions
        self.runs = vehicle_runs(context, conditions)
        self._read_events()
        self.hop_event = np.flatnonzero(self.run[1:] == self.run[:-1])  # where each hop starts
        self.hop_capacity: FloatArray = conditions.capacity[self.line[self.run[self.hop_event]]]
        self.node_count = 2 * self.event_count + len(self.loading)
        self._blocks = [*self._aboard(), *self._waiting(), self._changes()]

    def _read_events(self) -> None:
        network, runs = self.context.feed.network, self.runs
        counts = np.diff(network.first_call)[runs.pattern]
        _check_size(3 * int(counts.sum(dtype=np.int64)))
        run = np.repeat(np.arange(len(counts)), counts)
        call = ranges(network.first_call[runs.pattern], counts)
        at = network.trip_row[runs.trip][run] + call
        departure = runs.start[run] + network.departure[at]
        kept = np.flatnonzero(departure >= 0)
        self.run, self.call, self.departure = run[kept], call[kept], departure[kept]
        self.arrival = runs.start[self.run] + network.arrival[at[kept]]
        self.stop, self.line = network.call_stop[self.call], network.pattern_line[runs.pattern]
        self.event_count, flags = len(kept), network.call_flags[self.call]
        self.unloading = np.flatnonzero((flags & ALIGHT != 0) & (self.arrival >= 0))
        loading = np.flatnonzero((flags & BOARD != 0) & (self.departure < self.conditions.span))
        keys = self.stop[loading].astype(np.int64) << 32 | self.departure[loading]
        order = np.argsort(keys, kind="stable")
        self.loading, self._loading_keys = loading[order], keys[order]  # by stop and time

    def _aboard(self) -> list[ArcBlock]:
        """The hops, staying aboard at a call, and staying aboard into the vehicle's next trip."""
        count, hop, events = self.event_count, self.hop_event, np.arange(self.event_count)
        links, keys = self.runs.continuations, self.run << 32 | self.call
        before = locate(keys, links.from_run.astype(np.int64) << 32 | links.from_call)
        after = locate(keys, links.to_run.astype(np.int64) << 32 | links.to_call)
        before, after = (own[(before >= 0) & (after >= 0)] for own in (before, after))
        return [
            ArcBlock(count + hop, hop + 1, self.arrival[hop + 1] - self.departure[hop]),
            ArcBlock(events, count + events, self.departure - self.arrival),
            ArcBlock(before, count + after, np.abs(self.departure[after] - self.arrival[before])),
        ]

    def _waiting(self) -> list[ArcBlock]:
        """Loading, and waiting for the stop's next departure."""
        nodes, stop = 2 * self.event_count + np.arange(len(self.loading)), self.stop[self.loading]
        waits = nodes[:-1][stop[1:] == stop[:-1]]
        return [
            ArcBlock(nodes, self.event_count + self.loading, np.full(len(nodes), LOADING_COST)),
            ArcBlock(waits, waits + 1, np.zeros(len(waits))),
        ]

    def _changes(self) -> ArcBlock:
        """Unloading, and carrying to the first departure that is in time at each nearby stop."""
        walks = changes(self.context, self.conditions)
        events = self.unloading[self.arrival[self.unloading] < self.conditions.span]
        counts = np.diff(walks.first)[self.stop[events]]
        _check_size(3 * self.event_count + int(counts.sum(dtype=np.int64)))
        event, walk = np.repeat(events, counts), ranges(walks.first[self.stop[events]], counts)
        seconds = walks.seconds[walk]
        return self._to_stops(event, walks.other[walk], self.arrival[event] + seconds, seconds)

    def _to_stops(self, tail: Array, stop: Array, time: Array, cost: Array) -> ArcBlock:
        """Arcs for cargo that is at these stops at these times, and has yet to be handled."""
        wanted = stop.astype(np.int64) << 32 | (time + self.conditions.handling)
        at = np.searchsorted(self._loading_keys, wanted)
        is_served = np.append(self.stop[self.loading], -1)[at] == stop
        return ArcBlock(tail[is_served], 2 * self.event_count + at[is_served], cost[is_served])

    def entries(self, node: int, origin: Place, ready: int) -> ArcBlock:
        """Arcs from `node`, for cargo that is at the origin from `ready` on."""
        stop, seconds = stops_near(self.context, self.conditions, origin, True)
        time = min(max(ready, 0), self.conditions.span) + seconds.astype(np.int64)
        return self._to_stops(np.full(len(stop), node), stop, time, seconds)

    def exits(self, destination: Place) -> Exits:
        near = stops_near(self.context, self.conditions, destination, False)
        seconds = np.full(self.context.feed.network.stop_count, -1)
        seconds[near.stop] = near.seconds
        event = self.unloading[seconds[self.stop[self.unloading]] >= 0]
        carry = seconds[self.stop[event]]
        order = np.argsort(self.arrival[event] + carry, kind="stable")
        return Exits(event[order], (self.arrival[event] + carry)[order], carry[order])

    def graph(self, more_nodes: int, more_arcs: list[ArcBlock]) -> Graph:
        tail, head, cost = map(np.concatenate, zip(*self._blocks, *more_arcs, strict=True))
        return Graph(self.node_count + more_nodes, ints(tail), ints(head), cost.astype(float))

    def capacities(self, graph: Graph) -> FloatArray:
        return np.append(self.hop_capacity, np.full(len(graph.tail) - len(self.hop_event), np.inf))

    def served_stops(self) -> tuple[Array, Array]:
        return self.stop[self.loading], self.stop[self.unloading]


def _check_size(arcs: int) -> None:
    if arcs > limits.CARGO_ARCS:
        raise QueryError(
            f"A plan on these vehicles needs over {limits.CARGO_ARCS:,} arcs, which is the limit. "
            "Shorten `between` or `max_walk`, or give a capacity to fewer modes or routes."
        )
