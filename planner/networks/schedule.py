"""When each arc of a network may be entered, in the forms that the engine searches."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, ints, owners_of
from planner.engine.earliest.earliest_paths import DepartureSearches
from planner.engine.earliest.timed_graph import LATEST_TIME, TimedGraph
from planner.engine.earliest.window_graph import WindowGraph, Windows
from planner.engine.shortest.graph import Graph
from planner.networks.arcs import ArcTable
from planner.networks.decimal_scale import DecimalScale, scale_for
from planner.networks.windows import as_windows, disjoint, intersection, joined, taken

RELATIVE_TICK = 1e-14  # for times that cannot be scaled to whole numbers


class ScheduledArcs(NamedTuple):
    table: ArcTable
    source_arc: Array  # by the engine's arc: its row in the table
    tail: IntArray
    head: IntArray


class Schedule:
    """The arcs' windows, within those of their tails. `start` is added exactly, as costs are."""

    def __init__(self, arcs: ScheduledArcs, start: float = 0) -> None:
        table = arcs.table
        cost = table.columns["cost"][arcs.source_arc]
        limits = [taken(_arc_windows(table), arcs.source_arc)]
        limits += [taken(table.node_windows, arcs.tail)] if table.node_windows else []
        self.scale, tick = _scale_and_tick(cost, limits, start)
        own, *of_tails = (disjoint(_scaled(one, self.scale), tick) for one in limits)
        is_zone = np.zeros(len(table.names), bool) if table.is_zone is None else table.is_zone
        self.network = WindowGraph(
            graph=Graph(len(table.names), arcs.tail, arcs.head, self.scale.applied(cost)),
            windows=intersection(own, *of_tails) if of_tails else own,
            is_zone=is_zone.astype(np.uint8),
            tick=tick,
            has_whole_times=self.scale.is_whole,
        )

    def is_exact_from(self, start: float) -> bool:
        """Whether paths from this time need no finer scale."""
        return self._is_on_tick(start) or self.network.has_only_departures

    def scaled(self, time: float) -> float:
        scaled = time * self.scale.factor
        return round(scaled) if self._is_on_tick(time) and self.scale.is_whole else scaled

    def _is_on_tick(self, time: float) -> bool:
        factor = self.scale.factor
        return not self.scale.is_whole or round(time * factor) / factor == time

    @cached_property
    def departure_clock(self) -> DepartureClock:
        return DepartureClock(self.network)


def _arc_windows(table: ArcTable) -> Windows:
    parts = [as_windows(table.departures)] if table.departures else []
    if table.windows is None and table.node_windows is None:
        return parts[0]  # in a plain timetable, an arc without departures is never served
    return joined(len(table.tail), [*parts, *filter(None, [table.windows])])


def _scale_and_tick(
    cost: FloatArray, limits: list[Windows], start: float
) -> tuple[DecimalScale, float]:
    lasting = [one.closes for one in limits if one.closes is not one.opens]
    times = np.concatenate([[start], *(one.opens for one in limits), *lasting])
    times = times[np.isfinite(times)] if lasting else times
    # After a window the travel times add up; after a departure they start again.
    largest = float(np.abs(times).max() + (cost.sum() if lasting else cost.max(initial=0)))
    scale = scale_for(np.concatenate((cost, times)), largest)
    return scale, 1 if scale.is_whole else RELATIVE_TICK * largest


def _scaled(windows: Windows, scale: DecimalScale) -> Windows:
    opens = scale.applied(windows.opens)
    closes = opens if windows.closes is windows.opens else scale.applied(windows.closes)
    return Windows(windows.first, opens, closes)


class DepartureClock:
    """Departures on the integer clock of Algorithms A and B. Times that do not fit are ranked."""

    def __init__(self, network: WindowGraph) -> None:
        graph, (first, leaves, _) = network.graph, network.windows
        self.arrives = leaves + graph.cost[owners_of(first)]
        self._zero = float(leaves.min()) - 1 if len(leaves) else 0.0
        span = self.arrives.max(initial=self._zero) - self._zero
        fits = network.has_whole_times and span < LATEST_TIME
        self._times = None if fits else np.unique(np.concatenate((leaves, self.arrives)))
        times = self.reading(leaves), self.reading(self.arrives)
        timed = TimedGraph(graph.node_count, graph.tail, graph.head, first, *times)
        self.searches = DepartureSearches(timed)

    def reading(self, scaled: FloatArray) -> IntArray:
        """The first time on the clock that is no earlier."""
        if self._times is None:
            return ints(np.clip(np.ceil(scaled) - self._zero, 1, LATEST_TIME))
        return ints(np.searchsorted(self._times, scaled) + 1)
