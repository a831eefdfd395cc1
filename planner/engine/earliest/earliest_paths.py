"""The K earliest paths, by each of the three algorithms in Jin, Chen and Jiang (2013).

A path may loop, but does not return to the source, pass through the target, or enter an arc twice
at one time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from planner.engine.arrays import Mask
from planner.engine.earliest.expansion import Expansion, expand
from planner.engine.earliest.instant_cycles import on_instant_cycles, unrolled
from planner.engine.earliest.timed_graph import TimedGraph
from planner.engine.earliest.window_graph import WindowGraph
from planner.engine.loading import load_kernels

if TYPE_CHECKING:
    from planner.engine.earliest.jin import Jin

MOST_SUFFIXES = 1 << 26  # of 60 bytes each
LEAST_NODES_FOR_BOUNDS = 256  # a network that is small enough to trace has none
BOUNDED_PER_ROOT = 5.0  # so many times the square root of the number of nodes get a bound


class TooManySuffixes(Exception):
    pass


class JinRanking:
    """A `Ranking` by arrival, in which a path's steps are its windows."""

    def __init__(
        self, network: WindowGraph, source: int, target: int, start: float, k: int
    ) -> None:
        self._k = k
        nodes = network.graph.node_count
        # The bounds rely on exact sums.
        has_bounds = nodes >= LEAST_NODES_FOR_BOUNDS and network.has_whole_times
        bounded = int(BOUNDED_PER_ROOT * nodes**0.5) if has_bounds else 0
        self.search: Jin = load_kernels(__package__).Jin(network, source, target, start, bounded)

    def extend(self, wanted: int) -> int:
        """It runs ahead, up to k, as a call costs more than a path."""
        ahead = max(wanted, min(2 * wanted - 1, self._k))
        while self.search.advance(ahead):
            if self.search.suffix_count() > MOST_SUFFIXES:
                raise TooManySuffixes
        return self.search.path_count()

    def cost(self, path: int) -> float:
        return self.search.arrival(path)

    def arcs(self, path: int) -> list[int]:
        return self.search.windows(path)


class DepartureSearches:
    """The paper's Algorithms A and B. Each yields paths in order of arrival, as their events.

    What depends on the network alone is prepared once.
    """

    def __init__(self, graph: TimedGraph) -> None:
        self.graph = graph
        self._kernels = load_kernels(__package__)

    def deletion(self, source: int, target: int, start: int) -> Iterator[list[int]]:
        def search(graph: TimedGraph) -> Any:
            return self._kernels.Deletion(graph, source, target, start)

        return self._without_instant_cycles(search, source, target)

    def time_expanded(self, source: int, target: int, start: int) -> Iterator[list[int]]:
        def search(graph: TimedGraph) -> Any:
            expansion = self._expansion if graph is self.graph else expand(graph)
            return self._kernels.TimeExpanded(expansion, source, target, start)

        return self._without_instant_cycles(search, source, target)

    def _without_instant_cycles(
        self, search: Callable[[TimedGraph], Any], source: int, target: int
    ) -> Iterator[list[int]]:
        if self._cyclic is None:
            yield from iter(search(self.graph).next_path, None)
            return
        graph, original = unrolled(self.graph, self._cyclic, source, target)
        for path in iter(search(graph).next_path, None):
            yield original[path].tolist()

    @cached_property
    def _cyclic(self) -> Mask | None:
        marked = on_instant_cycles(self.graph)
        return marked if marked.any() else None

    @cached_property
    def _expansion(self) -> Expansion:
        return expand(self.graph)
