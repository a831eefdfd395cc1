"""The graph of one vehicle's turns. `planner.engine.roads.graph` explains its terms."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, Mask, first_of, ints, ranges
from planner.engine.loading import load_kernels
from planner.engine.roads.graph import Arcs, TurnGraph
from planner.engine.streets.network import BIKE, CAR
from planner.engine.structures.buffers import NEVER, NONE
from planner.model.roads import Roads
from planner.streets.components import LARGE_CENTIMETRES, LARGE_SHARE
from planner.streets.roads.profile import Costs, Profile

Path = tuple[int, ...]  # of links


class _Turns(NamedTuple):
    state_link: Array  # by state
    tail: Array  # by turn, as are the rest
    head: Array
    time: Array

    def take(self, rows: Array) -> _Turns:
        return _Turns(self.state_link, self.tail[rows], self.head[rows], self.time[rows])

    def arcs(self) -> Arcs:
        return Arcs.of(self.tail, self.head, self.time, len(self.state_link))


def build_turn_graph(roads: Roads, profile: Profile) -> TurnGraph:
    costs = Costs(roads, profile)
    link_time = costs.link_times()
    turns = _with_restrictions(_all_turns(roads, profile, costs, link_time), roads, profile, costs)
    streets = roads.streets
    length = streets.along[streets.first_point[1:] - 1].repeat(2) * costs.is_open
    is_local = (roads.local_access & profile.mode != 0).repeat(2) & costs.is_ridden
    if is_local.any():
        turns = _without_through_traffic(turns, is_local, length)
    can_start, can_end = (
        np.bincount(turns.state_link >> 1, ends & costs.is_open[turns.state_link]) > 0
        for ends in _joined_to_the_rest(turns, length)
    )
    return TurnGraph(
        turns.arcs(),
        link_time,
        ints(turns.state_link),
        _next_copies(turns.state_link),
        ints(np.where(can_start, streets.link_penalty, NEVER)),
        ints(np.where(can_end, streets.link_penalty, NEVER)),
    )


def _all_turns(roads: Roads, profile: Profile, costs: Costs, link_time: IntArray) -> _Turns:
    """In order of their tails. A car turns round only where it cannot go on."""
    streets, links = roads.streets, np.arange(len(link_time))
    junction = streets.edge_ends.ravel()[links ^ 1]
    count = np.diff(streets.first_out)[junction] * costs.is_open
    tail, head = links.repeat(count), streets.arc_edge[ranges(streets.first_out[junction], count)]
    is_back = head == tail ^ 1
    goes_on = costs.is_open[head] & ~is_back & costs.may_pass(junction[tail])
    choices = np.bincount(tail[goes_on], minlength=len(links))[tail]
    may_go_back = (choices == 0) if profile.mode == CAR else (choices != 1)
    kept = goes_on | (is_back & costs.is_open[head] & may_go_back)
    tail, head = tail[kept], head[kept]
    time = link_time[tail] + costs.turn_times(tail, head, choices[kept] > 1)
    return _Turns(links, tail, head, time)


class _Restrictions:
    """Those of one vehicle. A bike that is pushed is not bound by them."""

    def __init__(self, roads: Roads, profile: Profile, costs: Costs) -> None:
        stored = roads.restrictions
        self._is_free = ~costs.is_ridden if profile.mode == BIKE else np.zeros_like(costs.is_ridden)
        self._barred: set[Path] = set()
        self._only: dict[Path, set[int]] = defaultdict(set)  # the links that may follow
        self.beginnings: set[Path] = set()
        for number, (first, end) in enumerate(pairwise(stored.first.tolist())):
            path = tuple(stored.link[first:end].tolist())
            if not stored.modes[number] & profile.mode or not costs.is_ridden[list(path)].all():
                continue
            self.beginnings.update(path[:size] for size in range(1, len(path)))
            if stored.is_only[number]:
                for size in range(1, len(path)):
                    self._only[path[:size]].add(path[size])
            else:
                self._barred.add(path)

    def after(self, path: Path, link: int) -> Path | None:
        """What must be remembered after a turn: the longest end of the path with which a
        restriction begins. None if the turn is barred.
        """
        ends = [path[start:] for start in range(len(path))]
        if self._is_free[link]:
            return (link,)
        if any((*e, link) in self._barred or link not in self._only.get(e, (link,)) for e in ends):
            return None
        return next(((*end, link) for end in ends if (*end, link) in self.beginnings), (link,))


def _with_restrictions(turns: _Turns, roads: Roads, profile: Profile, costs: Costs) -> _Turns:
    """Each beginning of a restriction over via ways gets a copy of its last link."""
    rules, count = _Restrictions(roads, profile, costs), len(turns.state_link)
    longer = sorted(path for path in rules.beginnings if len(path) > 1)
    state: dict[Path, int] = {path: count + number for number, path in enumerate(longer)}
    first, changed = first_of(turns.tail, count), []
    for path in sorted(rules.beginnings):
        own = slice(first[path[-1]], first[path[-1] + 1])
        for link, time in zip(turns.head[own].tolist(), turns.time[own].tolist(), strict=True):
            if after := rules.after(path, link):
                changed.append((state.get(path, path[0]), state.get(after, link), time))
    kept = turns.take(~np.isin(turns.tail, [path[0] for path in rules.beginnings]))
    return _Turns(
        np.append(turns.state_link, ints([path[-1] for path in longer])),
        *map(np.append, kept[1:], ints(changed).reshape(-1, 3).T),
    )


def _without_through_traffic(turns: _Turns, is_local: Mask, length: Array) -> _Turns:
    """A route that turns onto a way for local traffic goes on among copies, which lead to no other.

    The ways that only such ways lead to, or away from, are local too.
    """
    is_local = is_local[turns.state_link]
    through = turns.take(~is_local[turns.tail] & ~is_local[turns.head])
    can_leave, can_come = _joined_to_the_rest(through, length * ~is_local[: len(length)])
    is_local |= ~(can_leave & can_come) & (length[turns.state_link] > 0)
    copy = len(is_local) + np.cumsum(is_local) - 1
    inner = turns.take(is_local[turns.tail] & is_local[turns.head])
    enters = ~is_local[turns.tail] & is_local[turns.head]
    return _Turns(
        np.append(turns.state_link, turns.state_link[is_local]),
        np.append(turns.tail, copy[inner.tail]),
        np.append(np.where(enters, copy[turns.head], turns.head), copy[inner.head]),
        np.append(turns.time, inner.time),
    )


def _joined_to_the_rest(turns: _Turns, length: Array) -> tuple[Mask, Mask]:
    """By state: whether it leads to a large strong component, and whether one leads to it.

    Where those hold little of the map, as in a few one-way streets, every state counts.
    """
    arcs = turns.arcs()
    component = np.zeros(arcs.state_count, dtype=np.int32)
    load_kernels("planner.engine.roads").StrongComponents(arcs).fill(component.data)
    is_cyclic = np.bincount(component)[component] > 1
    size = np.bincount(component, length[turns.state_link] * is_cyclic)[component]
    is_large = is_cyclic & (size >= min(2 * LARGE_CENTIMETRES, LARGE_SHARE * size.max(initial=0)))
    if length[turns.state_link[is_large]].sum() < LARGE_SHARE * length.sum():
        return np.ones_like(is_large), np.ones_like(is_large)
    return _reached(arcs.reversed(), is_large), _reached(arcs, is_large)


def _reached(arcs: Arcs, sources: Mask) -> Mask:
    kernels, steps = load_kernels("planner.engine.streets"), np.zeros(len(sources), dtype=np.int32)
    search = kernels.Distances(arcs.first, arcs.head, np.zeros_like(arcs.head))
    search.to_all(ints(np.flatnonzero(sources)).data, 1, steps.data)
    reached: Mask = steps == 0
    return reached


def _next_copies(state_link: Array) -> IntArray:
    order = np.argsort(state_link, kind="stable")
    next_copy = np.full(len(order), NONE, dtype=np.int32)
    next_copy[order[:-1]] = np.where(np.diff(state_link[order]) == 0, order[1:], NONE)
    return next_copy
