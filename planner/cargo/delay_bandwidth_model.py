"""A timetable as a network of delays and bandwidths.

Stop s has a node to load at, s, and one to unload at, n + s. A ride joins any two stops of a route,
so that staying on board costs no handling, and a change leads from unloading to loading. A path is
a carry from the origin, then rides with changes between them, then a carry to the destination.
"""

from __future__ import annotations

from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from planner.cargo.carrying import changes, stops_near
from planner.cargo.conditions import Conditions
from planner.cargo.rides import Rides
from planner.cargo.vehicle_runs import vehicle_runs
from planner.engine.arrays import Array, IntArray, ints, owners_of
from planner.engine.shortest.graph import Arcs, Graph, PathProblem
from planner.journeys.context import RoutingContext
from planner.networks.from_timetable import place_of_each_stop
from planner.places.finder import Place

HOUR = 3600


class Progress(NamedTuple):
    """What the start of a path has used."""

    lines: tuple[int, ...]
    places: int  # a bit for each place that it has called at


class RouteNetwork:
    """The rides are the first arcs."""

    def __init__(
        self, context: RoutingContext, places: tuple[Place, Place], conditions: Conditions
    ) -> None:
        self._node_place = _place_of_each_node(context, places)
        runs = vehicle_runs(context, conditions)
        rides = self.rides = Rides(context.feed.network, runs, conditions, self._node_place)
        self.wait = np.rint(conditions.span / (2 * rides.departures))
        self.ride = np.rint(rides.seconds)
        self.bandwidth = rides.capacity * rides.departures * HOUR / conditions.span
        self.problem = self._problem(context, places, conditions)
        self.at_origin = Progress((), 1 << int(self._node_place[self.problem.source]))
        self._places_entered = cache(self._find_places_entered)

    def _problem(
        self, context: RoutingContext, places: tuple[Place, Place], conditions: Conditions
    ) -> PathProblem:
        stops, rides = context.feed.network.stop_count, self.rides
        source, target, walks = 2 * stops, 2 * stops + 1, changes(context, conditions)
        starts = stops_near(context, conditions, places[0], True)
        ends = stops_near(context, conditions, places[1], False)
        parts: tuple[tuple[Array, Array, Array], ...] = (
            (rides.start, stops + rides.end, conditions.handling + self.wait + self.ride),
            (stops + owners_of(walks.first), walks.other, walks.seconds),
            (np.full(len(starts.stop), source), starts.stop, starts.seconds),
            (stops + ends.stop, np.full(len(ends.stop), target), ends.seconds),
        )
        tail, head, delay = (np.concatenate(column) for column in zip(*parts, strict=True))
        width = np.append(self.bandwidth, np.full(len(tail) - len(self.bandwidth), np.inf))
        # Cargo does not come back to the origin, nor go on from the destination.
        is_inner = (tail != source) & (head != target)
        returns, goes_on = (
            np.isin(n % stops, p.numbers) for n, p in zip((head, tail), places, strict=True)
        )
        width[(returns | goes_on) & is_inner] = -np.inf
        return PathProblem(Graph(target + 1, ints(tail), ints(head), delay), source, target, width)

    def after(self, progress: Progress, arc: int) -> Progress | None:
        """None if the arc leads back to a place that the path has left."""
        entered = self._places_entered(arc)
        if entered is None or entered & progress.places:
            return None
        lines = progress.lines
        if arc < len(self.bandwidth):
            lines = tuple(line for line, _ in groupby((*lines, *self.rides.lines(arc))))
        return Progress(lines, progress.places | entered)

    def lines_of(self, path: Arcs) -> tuple[int, ...] | None:
        """None if the path goes out and back."""
        progress: Progress | None = self.at_origin
        for arc in path:
            progress = progress and self.after(progress, arc)
        return progress.lines if progress else None

    def _find_places_entered(self, arc: int) -> int | None:
        """None for a ride that ends where it started, or passes the destination."""
        graph, place = self.problem.graph, self._node_place
        start, end = int(place[graph.tail[arc]]), int(place[graph.head[arc]])
        if arc >= len(self.bandwidth):
            return (start != end) << end
        passed = set(place[list(self.rides.stops_passed(arc))].tolist()) - {start, end}
        if start == end or place[self.problem.target] in passed:
            return None
        return sum(1 << own for own in {*passed, end})


def _place_of_each_node(context: RoutingContext, ends: tuple[Place, Place]) -> IntArray:
    """Places are stations, or nearby stops of one name. The origin and the destination differ."""
    place = place_of_each_stop(context)
    origin, destination = len(place), len(place) + 1
    own = [place[list(end.numbers)] for end in ends]
    place[np.isin(place, own[1])] = destination
    place[np.isin(place, own[0])] = origin
    place[list(ends[0].numbers)] = origin
    return ints(np.concatenate((place, place, [origin, destination])))
