"""A network whose arcs may be entered only within time windows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, ByteArray, FloatArray, IntArray
from planner.engine.shortest.graph import Graph


class Windows(NamedTuple):
    """Closed intervals of time, grouped by arc or by node. A departure is one of no length."""

    first: IntArray  # by owner, and one more
    opens: FloatArray
    closes: FloatArray


@dataclass(frozen=True, eq=False)
class WindowGraph:
    graph: Graph  # its costs are travel times
    windows: Windows  # by arc; disjoint and ascending
    is_zone: ByteArray  # by node: 1 where paths may start and end, but not pass through
    tick: float  # no two different times are closer than this
    has_whole_times: bool

    @cached_property
    def has_only_departures(self) -> bool:
        return bool((self.windows.opens == self.windows.closes).all())

    @cached_property
    def most_arcs_into_a_node(self) -> int:
        return int(np.diff(self.graph.incoming.first).max())

    def arcs_of(self, windows: list[int]) -> Array:
        return np.searchsorted(self.windows.first, np.array(windows, np.int32), side="right") - 1

    def departures(self, windows: list[int], start: float) -> list[float]:
        """When a path enters each of its arcs: as early as the chosen window allows."""
        times, time = [], start
        costs = self.graph.cost[self.arcs_of(windows)].tolist()
        for opens, cost in zip(self.windows.opens[windows].tolist(), costs, strict=True):
            times.append(max(time, opens))
            time = times[-1] + cost
        return times
