"""The roads as one vehicle may use them. Times are milliseconds.

A *link* is an edge of `Streets` in one direction: 2 * edge, plus 1 against the edge. The graph is
edge-based: its nodes are *states*, each of which stands for being at the start of a link, and its
arcs are turns. Each link is the state with its own number. It has more states, its *copies*, where
the turns that may follow depend on how it was reached.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import Array, IntArray, group_by, ints, owners_of
from planner.engine.structures.buffers import NONE


@dataclass(frozen=True, eq=False)
class Arcs:
    first: IntArray  # by state, and one more: its first arc
    head: IntArray  # by arc: a state
    time: IntArray  # by arc
    middle: IntArray  # by arc: the state that a shortcut passes, or NONE

    @staticmethod
    def of(tail: Array, head: Array, time: Array, state_count: int) -> Arcs:
        first, order = group_by(tail, state_count)
        return Arcs(first, ints(head[order]), ints(time[order]), ints(np.full(len(order), NONE)))

    @property
    def state_count(self) -> int:
        return len(self.first) - 1

    def reversed(self) -> Arcs:
        return Arcs.of(self.head, owners_of(self.first), self.time, self.state_count)

    def emptied(self) -> Arcs:
        return Arcs(np.zeros_like(self.first), self.head[:0], self.time[:0], self.middle[:0])


@dataclass(frozen=True, eq=False)
class TurnGraph:
    turns: Arcs  # the time of one is that of the link before it, and of the turn itself
    link_time: IntArray  # by link; NEVER where it is closed
    state_link: IntArray  # by state
    next_copy: IntArray  # by state: another of its link, or NONE
    # By edge, as `Streets.link_penalty`: for the start of a route, and for its end.
    start_penalty: IntArray
    end_penalty: IntArray


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Every quickest route is some arcs of `up`, and then some of `down` against their direction.

    That holds for a contraction hierarchy. It also holds for all the turns as one of the two, with
    the other empty, and then a search is Dijkstra's algorithm.
    """

    up: Arcs
    down: Arcs
