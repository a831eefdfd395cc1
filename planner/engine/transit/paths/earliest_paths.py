"""The K earliest paths in a `TimedGraph`, by each of the paper's three algorithms."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from planner.engine.arrays import Mask
from planner.engine.loading import load_kernels
from planner.engine.transit.paths import trace
from planner.engine.transit.paths.expansion import Expansion, expand
from planner.engine.transit.paths.instant_cycles import on_instant_cycles, unrolled
from planner.engine.transit.paths.timed import TimedGraph
from planner.engine.transit.router import MOST_CAPACITY, SearchTooLarge

if TYPE_CHECKING:
    from planner.engine.transit.paths.jin import Jin

FIRST_BATCH = 16


class EarliestPaths:
    """Each method yields paths in order of arrival, a path being its events.

    A path may loop, but does not return to the source, pass through the target, or use an event
    twice. What depends on the network alone is prepared once.
    """

    def __init__(self, graph: TimedGraph) -> None:
        self.graph = graph
        self._kernels = load_kernels("planner.engine.transit")
        self._idle: list[Jin] = []

    def jin(self, source: int, target: int, start: int, k: int | None) -> Iterator[list[int]]:
        """Without k, it searches again for twice as many whenever the list runs out."""
        done, batch = 0, k or FIRST_BATCH
        while True:
            paths = self._first_paths(source, target, start, batch)
            yield from paths[done:]
            if len(paths) < batch or k:
                return
            done, batch = batch, 2 * batch

    def deletion(self, source: int, target: int, start: int) -> Iterator[list[int]]:
        def search(graph: TimedGraph) -> Any:
            return self._kernels.Deletion(graph, source, target, start)

        return self._without_instant_cycles(search, source, target)

    def time_expanded(self, source: int, target: int, start: int) -> Iterator[list[int]]:
        def search(graph: TimedGraph) -> Any:
            expansion = self._expansion if graph is self.graph else expand(graph)
            return self._kernels.TimeExpanded(expansion, source, target, start)

        return self._without_instant_cycles(search, source, target)

    def trace(self, source: int, target: int, start: int, k: int) -> list[trace.RawIteration]:
        last_events = [path[-1] for path in self._first_paths(source, target, start, k)]
        with self._search() as search:
            search.begin(source, target, start, k)
            return list(trace.iterations(search, self.graph, source, target, last_events, k))

    def _first_paths(self, source: int, target: int, start: int, k: int) -> list[list[int]]:
        with self._search() as search:
            while True:
                search.begin(source, target, start, k)
                if (paths := search.paths()) is not None:
                    return paths
                if search.capacity() >= MOST_CAPACITY:
                    raise SearchTooLarge
                search.make_room(8 * search.capacity())

    @contextmanager
    def _search(self) -> Iterator[Jin]:
        try:
            search = self._idle.pop()
        except IndexError:
            search = self._kernels.Jin(*self.graph.as_timetable())
        yield search
        self._idle.append(search)

    def _without_instant_cycles(
        self, search: Callable[[TimedGraph], Any], source: int, target: int
    ) -> Iterator[list[int]]:
        if self._cyclic is None:
            yield from iter(search(self.graph).next_path, None)
            return
        graph, original = unrolled(self.graph, self._cyclic, source, target)
        for path in iter(search(graph).next_path, None):
            yield original[path].tolist()

    @property
    def has_instant_cycles(self) -> bool:
        return self._cyclic is not None

    @cached_property
    def _cyclic(self) -> Mask | None:
        marked = on_instant_cycles(self.graph)
        return marked if marked.any() else None

    @cached_property
    def _expansion(self) -> Expansion:
        return expand(self.graph)
