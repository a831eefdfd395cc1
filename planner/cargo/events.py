"""The calls of the vehicles in a window, and those that lie on some way between two places."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner import limits
from planner.cargo.carrying import changes, stops_near
from planner.cargo.conditions import Conditions
from planner.cargo.vehicle_runs import VehicleRuns, vehicle_runs
from planner.engine.arrays import Array, FloatArray, IntArray, LongArray, ints, owners_of, ranges
from planner.engine.shortest.graph import Graph, PathProblem
from planner.engine.shortest.path_finder import PathFinder
from planner.errors import QueryError
from planner.journeys.context import RoutingContext
from planner.places.finder import Place


class Events(NamedTuple):
    """An event is one call of one run. Each run's events are together, and in order."""

    runs: VehicleRuns
    run: Array
    call: IntArray
    stop: IntArray
    arrival: LongArray  # seconds after the window's start
    departure: LongArray

    def taken(self, kept: Array) -> Events:
        columns: list[Array] = [column[kept] for column in self[1:]]
        return Events(self.runs, *columns)


def events_in_window(context: RoutingContext, conditions: Conditions) -> Events:
    network, runs = context.feed.network, vehicle_runs(context, conditions)
    counts = np.diff(network.first_call)[runs.pattern]
    check_size(3 * int(counts.sum(dtype=np.int64)))
    call, start = ranges(network.first_call[runs.pattern], counts), np.repeat(runs.start, counts)
    at = np.repeat(network.trip_row[runs.trip], counts) + call
    times = start + network.arrival[at], start + network.departure[at]
    events = Events(
        runs, np.repeat(np.arange(len(counts)), counts), call, network.call_stop[call], *times
    )
    return events.taken(np.flatnonzero(events.departure >= 0))


def check_size(arcs: int) -> None:
    if arcs > limits.CARGO_ARCS:
        raise QueryError(
            f"A plan on these vehicles needs over {limits.CARGO_ARCS:,} arcs, which is the limit. "
            "Shorten `between` or `max_walk`, or give a capacity to fewer modes or routes."
        )


class Corridor:
    """The events that cargo between two places may use, judged by travel times without waits."""

    def __init__(
        self,
        context: RoutingContext,
        conditions: Conditions,
        events: Events,
        places: tuple[Place, Place],
    ) -> None:
        problem = _stop_network(context, conditions, events, places)
        finder = PathFinder(problem)
        finder.forward.restart(problem.source, 0)
        finder.backward.restart(problem.target, 0)
        before, after = finder.forward.labels()[0], finder.backward.labels()[0]
        self._events = events
        is_in_reach = before[events.stop] <= events.departure
        self._soonest: FloatArray = np.where(
            is_in_reach, events.arrival + after[events.stop], np.inf
        )
        self.least_time = float(before[problem.target])

    def arriving_by(self, time: float) -> Events:
        """Every way that arrives by then uses only these."""
        return self._events.taken(
            np.flatnonzero((self._soonest <= time) & (self._soonest < np.inf))
        )


def _stop_network(
    context: RoutingContext, conditions: Conditions, events: Events, places: tuple[Place, Place]
) -> PathProblem:
    """The stops, joined by the quickest of their hops, by walks, and by staying aboard."""
    network, walks = context.feed.network, changes(context, conditions)
    source, target, stop = network.stop_count, network.stop_count + 1, network.call_stop
    hop = np.flatnonzero(events.run[1:] == events.run[:-1])
    seconds = np.full(len(stop), np.iinfo(np.int64).max)
    np.minimum.at(seconds, events.call[hop], events.arrival[hop + 1] - events.departure[hop])
    calls, links = np.flatnonzero(seconds < np.iinfo(np.int64).max), events.runs.continuations
    starts = stops_near(context, conditions, places[0], True)
    ends = stops_near(context, conditions, places[1], False)
    parts: tuple[tuple[Array, Array, Array], ...] = (
        (stop[calls], stop[calls + 1], seconds[calls]),
        (stop[links.from_call], stop[links.to_call], np.zeros(len(links.to_call))),
        (owners_of(walks.first), walks.other, walks.seconds),
        (np.full(len(starts.stop), source), starts.stop, starts.seconds),
        (ends.stop, np.full(len(ends.stop), target), ends.seconds),
    )
    tail, head, cost = (np.concatenate(column) for column in zip(*parts, strict=True))
    graph = Graph(target + 1, ints(tail), ints(head), cost)
    return PathProblem(graph, source, target, graph.no_widths)
