"""A timetable as a time-expanded network, in which cargo is a static flow.

Event e has a node for being aboard on arrival, e, and one for being aboard on departure, n + e.
Each event at which cargo may be loaded has a third, for waiting at its stop, handled and ready.
Only the hops from one call to the next have a capacity.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.cargo.carrying import changes, stops_near
from planner.cargo.conditions import Conditions
from planner.cargo.events import Events, check_size
from planner.engine.arrays import Array, FloatArray, LongArray, first_of, ints, locate, ranges
from planner.engine.loading import load_kernels
from planner.engine.shortest.graph import Graph
from planner.engine.transit.flags import ALIGHT, BOARD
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

    def __init__(self, context: RoutingContext, conditions: Conditions, events: Events) -> None:
        self.context, self.conditions, self.event_count = context, conditions, len(events.run)
        self.runs, self.run, self.call, self.stop, self.arrival, self.departure = events
        self.line = context.feed.network.pattern_line[self.runs.pattern]  # by run
        self._find_loadings()
        self.hop_event = np.flatnonzero(self.run[1:] == self.run[:-1])  # where each hop starts
        self.hop_capacity: FloatArray = conditions.capacity[self.line[self.run[self.hop_event]]]
        self.node_count = 2 * self.event_count + len(self.loading)
        self._blocks = [*self._aboard(), *self._waiting(), self._changes()]

    def _find_loadings(self) -> None:
        network = self.context.feed.network
        flags = network.call_flags[self.call]
        self.unloading = np.flatnonzero((flags & ALIGHT != 0) & (self.arrival >= 0))
        loading = np.flatnonzero((flags & BOARD != 0) & (self.departure < self.conditions.span))
        keys = self.stop[loading].astype(np.int64) << 32 | self.departure[loading]
        self.loading = loading[np.argsort(keys, kind="stable")]  # by stop and time
        self._first_loading = first_of(self.stop[loading], network.stop_count)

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
        walks, stops = changes(self.context, self.conditions), self.context.feed.network.stop_count
        events = self.unloading[self.arrival[self.unloading] < self.conditions.span]
        keys = self.stop[events].astype(np.int64) << 32 | self.arrival[events]
        events = events[np.argsort(keys, kind="stable")]
        most = int(np.diff(walks.first)[self.stop[events]].sum(dtype=np.int64))
        check_size(3 * self.event_count + most)
        connections = load_kernels("planner.engine.flows").Connections(
            first_of(self.stop[events], stops).data,
            ints(self.arrival[events] + self.conditions.handling).data,
            self._first_loading.data,
            ints(self.departure[self.loading]).data,
        )
        arrival, departure, seconds = connections.by_walks(walks, most)
        return ArcBlock(ints(events)[arrival], 2 * self.event_count + departure, seconds)

    def entries(self, node: int, origin: Place, ready: int) -> ArcBlock:
        """Arcs from `node` to every departure that cargo can catch, if it is ready then."""
        stop, seconds = stops_near(self.context, self.conditions, origin, True)
        counts = np.diff(self._first_loading)[stop]
        loading, carry = ranges(self._first_loading[stop], counts), np.repeat(seconds, counts)
        handled = min(max(ready, 0), self.conditions.span) + self.conditions.handling
        kept = self.departure[self.loading[loading]] >= handled + carry
        return ArcBlock(
            np.full(kept.sum(), node), 2 * self.event_count + loading[kept], carry[kept]
        )

    def exits(self, destination: Place) -> Exits:
        near = stops_near(self.context, self.conditions, destination, False)
        seconds = np.full(self.context.feed.network.stop_count, -1)
        seconds[near.stop] = near.seconds
        event = self.unloading[seconds[self.stop[self.unloading]] >= 0]
        carry = seconds[self.stop[event]]
        order = np.argsort(self.arrival[event] + carry, kind="stable")
        return Exits(event[order], (self.arrival[event] + carry)[order], carry[order])

    def graph(self, more_nodes: int, more_arcs: list[ArcBlock]) -> Graph:
        tails, heads, costs = zip(*self._blocks, *more_arcs, strict=True)
        tail, head = (np.concatenate(ends, dtype=np.int32) for ends in (tails, heads))
        return Graph(self.node_count + more_nodes, tail, head, np.concatenate(costs, dtype=float))

    def node_times(self) -> FloatArray:
        """By node. Fractions of a second keep the calls of one instant in order."""
        within = np.arange(1, 2 * self.event_count + 1).reshape(-1, 2).T / (
            2 * self.event_count + 1
        )
        times = self.arrival + within[0], self.departure + within[1], self.departure[self.loading]
        return np.concatenate(times)

    def capacities(self, graph: Graph) -> FloatArray:
        capacity = np.full(len(graph.tail), np.inf)
        capacity[: len(self.hop_event)] = self.hop_capacity
        return capacity

    def served_stops(self) -> tuple[Array, Array]:
        return self.stop[self.loading], self.stop[self.unloading]
