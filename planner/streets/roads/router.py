"""The quickest routes of one vehicle between positions."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import IntArray, Mask, ints
from planner.engine.loading import load_kernels
from planner.engine.roads.graph import Hierarchy, TurnGraph
from planner.engine.structures.buffers import NEVER, NONE
from planner.model.roads import Roads
from planner.streets.lines import Piece
from planner.streets.roads.contractor import Contractor
from planner.streets.roads.profile import Costs, Profile
from planner.streets.roads.turn_graph import build_turn_graph
from planner.streets.street_router import STREET_KMH
from planner.streets.street_walks import Linker

if TYPE_CHECKING:
    from planner.engine.roads.search import RoadSearch
    from planner.engine.roads.selection import Selection

MAX_GAP_METRES = 500  # a position farther from any way of the vehicle has no route
MAX_SECONDS = 5 * 24 * 3600  # so that milliseconds fit 32 bits
MANY_SEARCHES = 300  # about as long as building a hierarchy
# From a name and a way to compute the value, to the value.
Cache: TypeAlias = Callable[[str, Callable[[], Any]], Any]


def no_cache(name: str, compute: Callable[[], Any]) -> Any:
    return compute()


class Route(NamedTuple):
    """Its time and length include the gaps between its two positions and their ways."""

    seconds: int
    metres: int
    pieces: list[Piece]


class _Searches(threading.local):
    """Each thread gets its own scratch space."""

    def __init__(self, roads: Roads, graph: TurnGraph, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        kernels = load_kernels("planner.engine.roads")
        self.own: RoadSearch = kernels.RoadSearch(roads.streets, graph, hierarchy)


class _Linkers(threading.local):
    def __init__(self, roads: Roads, graph: TurnGraph) -> None:
        self.start = Linker(roads.streets, graph.start_penalty)
        self.end = Linker(roads.streets, graph.end_penalty)


class RoadRouter:
    """For any thread. `walk_kmh` is for the gaps, and is None for the usual speed.

    It searches by Dijkstra's algorithm until its contraction hierarchy is built. The times are the
    same either way.
    """

    def __init__(self, roads: Roads, profile: Profile, cache: Cache = no_cache) -> None:
        self.roads, self.profile = roads, profile
        name = "-".join(map(str, (roads.digest, *profile)))
        build = partial(build_turn_graph, roads, profile)
        self.graph: TurnGraph = cache(f"turns-{name}", build)
        self._linkers = _Linkers(roads, self.graph)
        self._contracted: _Searches | None = None
        self.contractor = Contractor(self.graph.turns, partial(cache, f"hierarchy-{name}"))

    @cached_property
    def is_ridden(self) -> Mask:
        """By link. On the other open links, a bike is pushed."""
        return Costs(self.roads, self.profile).is_ridden

    def anchors(
        self, lat: ArrayLike, lon: ArrayLike, is_start: bool, metres: int = MAX_GAP_METRES
    ) -> IntArray:
        """On the nearest ways from which the rest of the map can be reached, or the reverse."""
        return (self._linkers.start if is_start else self._linkers.end).anchors(lat, lon, metres)

    def anchor(self, lat: float, lon: float, is_start: bool) -> list[int]:
        linker = self._linkers.start if is_start else self._linkers.end
        return linker.anchor(lat, lon, MAX_GAP_METRES)

    def route(
        self, start: list[int], end: list[int], limit: int, walk_kmh: float | None = None
    ) -> Route | None:
        """Between two anchors, within `limit` seconds."""
        if NONE in (start[0], end[0]):
            return None
        search = self.searches(1, False).own
        seconds, length, pieces = search.route(start, end, _in_ms(limit), _pace(walk_kmh))
        if seconds == NEVER:
            return None
        return Route(seconds, round((length + start[2] + end[2]) / 100), pieces)

    def expect(self, searches: int) -> None:
        """Say how many searches a batch will make."""
        if searches >= MANY_SEARCHES:
            self.contractor.prepare_for(searches)

    def searches(self, count: int, is_reverse: bool) -> _Searches:
        """For so many searches, from starts or from ends."""
        if not self._contracted:
            self.contractor.note_searches(count)
            if hierarchy := self.contractor.hierarchy:
                self._contracted = _Searches(self.roads, self.graph, hierarchy)
        return self._contracted or (self._backwards if is_reverse else self._forwards)

    @cached_property
    def _forwards(self) -> _Searches:
        turns = self.graph.turns
        return _Searches(self.roads, self.graph, Hierarchy(turns, turns.emptied()))

    @cached_property
    def _backwards(self) -> _Searches:
        turns = self.graph.turns
        return _Searches(self.roads, self.graph, Hierarchy(turns.emptied(), turns.reversed()))


class RoadTargets:
    """Positions to which the times from others are wanted; with `is_reverse`, from which."""

    def __init__(self, router: RoadRouter, anchors: IntArray, is_reverse: bool = False) -> None:
        self.router, self.anchors, self._is_reverse = router, ints(anchors), is_reverse
        self._selected: tuple[_Searches, Selection] | None = None

    def seconds(self, others: IntArray, limit: int, walk_kmh: float | None = None) -> IntArray:
        """[other anchor, target]. NEVER past `limit` seconds, or where one has no way near it."""
        out = np.full((len(others), len(self.anchors)), NEVER, dtype=np.int32)
        if not out.size or limit < 0:
            return out
        searches, selected = self.router.searches(len(others), self._is_reverse), self._selected
        if selected is None or selected[0] is not searches:
            given = searches.hierarchy, self.anchors.reshape(-1).data, self._is_reverse
            selected = self._selected = searches, searches.own.select(*given)
        sources, cells = ints(others).reshape(-1).data, out.reshape(-1).data
        searches.own.times(sources, selected[1], _in_ms(limit), _pace(walk_kmh), cells)
        return out


def _in_ms(seconds: int) -> int:
    return 1000 * min(seconds, MAX_SECONDS)


def _pace(kmh: float | None) -> float:
    """Milliseconds for each centimetre."""
    return 36 / (kmh or STREET_KMH)
