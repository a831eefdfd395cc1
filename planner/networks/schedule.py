"""A time-schedule network with its times converted to the engine's integers."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import (
    Array,
    FloatArray,
    IntArray,
    first_of,
    ints,
    owners_of,
    ranges,
    run_starts,
)
from planner.engine.transit.paths.earliest_paths import EarliestPaths
from planner.engine.transit.paths.timed import LATEST_TIME, TimedGraph
from planner.networks.arcs import ArcTable
from planner.networks.decimal_scale import scale_for


class Schedule:
    """Only the order of times matters to the search, so any that do not fit are ranked."""

    def __init__(self, table: ArcTable, source_arc: Array, tail: IntArray, head: IntArray) -> None:
        assert table.departures is not None
        first, times = table.departures
        cost, counts = table.columns["cost"][source_arc], np.diff(first)[source_arc]
        largest = float(np.abs(times).max(initial=0) + cost.max(initial=0))
        self.scale = scale_for(np.concatenate((cost, times)), largest)
        self.cost = self.scale.applied(cost)
        arc = owners_of(np.concatenate(([0], np.cumsum(counts))))
        leaves = self.scale.applied(times[ranges(first[source_arc], counts)])
        if ((np.diff(leaves) <= 0) & (np.diff(arc) == 0)).any():
            order = np.lexsort((leaves, arc))
            order = order[run_starts(arc[order], leaves[order])]
            arc, leaves = arc[order], leaves[order]
        arrives = leaves + self.cost[arc]
        self._zero = float(leaves.min()) - 1 if len(leaves) else 0.0
        fits = self.scale.is_whole and arrives.max(initial=self._zero) - self._zero < LATEST_TIME
        self._times = None if fits else np.unique(np.concatenate((leaves, arrives)))
        clock = self._clock(leaves), self._clock(arrives)
        self.graph = TimedGraph(len(table.names), tail, head, first_of(arc, len(tail)), *clock)
        self.search = EarliestPaths(self.graph)

    def _clock(self, scaled: FloatArray) -> IntArray:
        """The first time on the clock that is no earlier."""
        if self._times is None:
            return ints(np.clip(np.ceil(scaled) - self._zero, 1, LATEST_TIME))
        return ints(np.searchsorted(self._times, scaled) + 1)

    def start(self, time: float) -> int:
        scaled = time * self.scale.factor
        is_on_tick = self.scale.is_whole and round(scaled) / self.scale.factor == time
        return int(self._clock(np.array([round(scaled) if is_on_tick else scaled], float))[0])

    def time(self, clock: int) -> float:
        """In the network's own unit."""
        scaled = clock + self._zero if self._times is None else self._times[clock - 1]
        return self.scale.undone(float(scaled))
