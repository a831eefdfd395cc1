"""Paths and rankings of paths, computed on demand."""

from __future__ import annotations

import operator
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np

from planner import limits
from planner.antimeridian import line_geometry
from planner.engine.earliest.earliest_paths import TooManySuffixes
from planner.engine.earliest.instant_cycles import TooManyCycles
from planner.engine.ranking import Ranking
from planner.errors import QueryError
from planner.networks.network import DirectedArcs
from planner.notices import Notices
from planner.statistics import summarise

if TYPE_CHECKING:
    import pandas as pd

BATCH = 1 << 16  # paths ranked at a time, so that Ctrl-C is handled in between
LISTS = ("nodes", "arcs", "names", "routes", "departures", "bottleneck")  # the rest are numbers


class RankedPaths:
    """One query's ranking, behind a lock. A path's arcs are unpacked on demand."""

    def __init__(
        self, arcs: DirectedArcs, source: int, ranking: Ranking, value: Callable[[float], float]
    ) -> None:
        self.arcs, self.source, self.value = arcs, source, value
        self.ranking, self._lock = ranking, threading.Lock()
        self.overlaps: list[float] | None = None  # by path, where they are limited
        self._count, self._failure = 0, ""

    def extend(self, wanted: int) -> int:
        if wanted <= self._count:
            return self._count
        with self._lock:
            while self._count < wanted and not self._failure:
                step = min(wanted, self._count + BATCH)
                try:
                    self._count = self.ranking.extend(step)
                except TooManySuffixes:
                    self._failure = "That many paths need more memory than is allowed. Lower `k`."
                except TooManyCycles:
                    self._failure = (
                        "This network has too many cycles that take no time for that algorithm. "
                        "Use `algorithm=jin`."
                    )
                except BaseException:
                    self._failure = "This ranking was interrupted. Ask for it again."
                    raise
                if self._count < step:
                    break
            if self._failure and self._count < wanted:
                raise QueryError(self._failure)
            return self._count

    def cost(self, index: int) -> float:
        with self._lock:
            return self.value(self.ranking.cost(index))

    def steps(self, index: int) -> list[int]:
        with self._lock:
            return list(self.ranking.arcs(index))

    def engine_arcs(self, index: int) -> list[int]:
        return self.arcs_of(self.steps(index))

    def arcs_of(self, steps: list[int]) -> list[int]:
        return steps

    def departures(self, index: int) -> list[float] | None:
        return None

    def node_numbers(self, index: int) -> list[int]:
        return [self.source, *self.arcs.head[self.engine_arcs(index)].tolist()]


class BasePath:
    """A view of one path of a ranking."""

    __slots__ = ("_index", "_ranked")

    def __init__(self, ranked: RankedPaths, index: int) -> None:
        self._ranked, self._index = ranked, index

    @property
    def nodes(self) -> list[str]:
        """The names of the nodes, from the source to the target."""
        names = self._ranked.arcs.table.names
        return [names[node] for node in self._ranked.node_numbers(self._index)]

    @property
    def arcs(self) -> list[int]:
        """The arcs' rows in `Network.to_frame()`, from 0. They tell parallel arcs apart."""
        rows: list[int] = self._ranked.arcs.source_arc[
            self._ranked.engine_arcs(self._index)
        ].tolist()
        return rows

    def to_dict(self) -> dict[str, Any]:
        """The path as plain values, as in the command's JSON. Use it to keep or pickle one."""
        result = {"nodes": self.nodes, **self._measures(), "arcs": self.arcs}
        table = self._ranked.arcs.table
        if table.titles and table.notes:
            result["names"] = [
                table.titles[node] for node in self._ranked.node_numbers(self._index)
            ]
            result["routes"] = [table.notes[arc] for arc in result["arcs"]]
        return result

    def _measures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._measure_names(self._ranked)}

    @staticmethod
    def _measure_names(ranked: RankedPaths) -> tuple[str, ...]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BasePath) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(tuple(self.arcs))

    def __repr__(self) -> str:
        measures = ", ".join(f"{name}={value}" for name, value in self._measures().items())
        return f"<Path {' > '.join(self.nodes)}: {measures}>"


class Path(BasePath):
    """A path found by `shortest_paths`."""

    __slots__ = ()

    @property
    def cost(self) -> float:
        """The sum of the arcs' costs; with departures or windows, the time of arrival."""
        return self._ranked.cost(self._index)

    @property
    def departures(self) -> list[float] | None:
        """With departures or windows, the time at which each arc is entered."""
        return self._ranked.departures(self._index)

    @property
    def overlap(self) -> float | None:
        """With `max_overlap`, the largest share of its cost that an earlier path has too."""
        overlaps = self._ranked.overlaps
        return None if overlaps is None else overlaps[self._index]

    @staticmethod
    def _measure_names(ranked: RankedPaths) -> tuple[str, ...]:
        overlap = ("overlap",) * (ranked.overlaps is not None)
        return "cost", *("departures",) * ranked.arcs.table.is_timed, *overlap


AnyPath = TypeVar("AnyPath", bound=BasePath)


class Paths(Sequence[AnyPath], Generic[AnyPath]):
    """Paths in order. Iterating and indexing find only those needed; `len` finds all k."""

    def __init__(
        self,
        ranked: RankedPaths,
        kind: type[AnyPath],
        k: int | None,
        algorithm: str,
        notices: Notices,
        trace: Callable[[], list[dict[str, Any]]] | None = None,
    ) -> None:
        self._ranked, self._kind, self._k, self._trace = ranked, kind, k, trace
        self._notices = notices
        self.algorithm: str = algorithm  # the one that `auto` chose, or the one asked for

    def _has(self, count: int) -> bool:
        if self._k is None and count > limits.PATHS:
            raise QueryError(
                f"There are over {limits.PATHS:,} paths, which is the limit. Give `k`."
            )
        return count <= (self._k or count) and self._ranked.extend(count) >= count

    def __len__(self) -> int:
        if self._k is None and self._has(limits.PATHS):
            self._has(limits.PATHS + 1)
        return min(self._ranked.extend(self._k or limits.PATHS), self._k or limits.PATHS)

    def __bool__(self) -> bool:
        return self._has(1)

    def __iter__(self) -> Iterator[AnyPath]:
        given = 0
        while self._has(given + 1):
            known = min(self._ranked.extend(given + 1), self._k or limits.PATHS)
            yield from map(partial(self._kind, self._ranked), range(given, known))
            given = known

    @overload
    def __getitem__(self, index: int) -> AnyPath: ...

    @overload
    def __getitem__(self, index: slice) -> list[AnyPath]: ...

    def __getitem__(self, index: int | slice) -> AnyPath | list[AnyPath]:
        if isinstance(index, slice):
            is_head = (
                index.stop is not None and min(index.start or 0, index.stop, index.step or 1) >= 0
            )
            known = index.stop if is_head and self._has(index.stop) else len(self)
            return [self._kind(self._ranked, i) for i in range(known)[index]]
        at = operator.index(index)
        at += len(self) if at < 0 else 0
        if at < 0 or not self._has(at + 1):
            raise IndexError("There are not that many paths.")
        return self._kind(self._ranked, at)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Paths | list) and list(self) == list(other)

    def statistics(self) -> dict[str, float | None]:
        """The count, mean, variance, range and percentiles of the costs, or of cargo's times."""
        return summarise(np.fromiter(map(self._ranked.cost, range(len(self))), dtype=float))

    def trace(self) -> list[dict[str, Any]]:
        """For `jin`, each iteration's queue, the node settled, the labels, and the paths found."""
        if self._trace is None:
            raise QueryError("A trace needs the algorithm jin, and a network with departures.")
        return self._trace()

    def to_dict(self) -> dict[str, Any]:
        """All paths as plain values, under the key `paths`."""
        return {"paths": [path.to_dict() for path in self]}

    def to_frame(self) -> pd.DataFrame:
        """A row for each path, with the keys of its `to_dict()` as columns."""
        import pandas as pd

        frame = pd.DataFrame(self.to_dict()["paths"], columns=self._columns())
        # An empty table of objects would turn the numbers of those joined to it into objects.
        return frame if self else frame.astype({n: float for n in frame if n not in LISTS})

    def _columns(self) -> list[str]:
        """The keys of a path's `to_dict`, even when there is no path."""
        table = self._ranked.arcs.table
        of_a_feed = ("names", "routes") if table.titles and table.notes else ()
        return ["nodes", *self._kind._measure_names(self._ranked), "arcs", *of_a_feed]

    def to_geojson(self) -> dict[str, Any]:
        """A GeoJSON line for each path. The network needs positions for its nodes."""
        ranked, features = self._ranked, []
        for index, path in enumerate(self):
            points = self._positions[ranked.node_numbers(index)]
            line = points[~np.isnan(points[:, 0])].tolist()
            if len(line) < len(points):
                message = "Some nodes have no position, and the lines skip them."
                self._notices.add("missing_positions", message)
            geometry = line_geometry(line)
            if geometry and not self._has_degrees:
                geometry = {"type": "LineString", "coordinates": line}
            properties = {"path": index + 1, **path.to_dict()}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
        return {"type": "FeatureCollection", "features": features}

    @cached_property
    def _has_degrees(self) -> bool:
        positions = self._ranked.arcs.table.positions
        return positions is not None and not (np.abs(positions) > (180, 90)).any()

    @cached_property
    def _positions(self) -> Any:
        positions = self._ranked.arcs.table.positions
        if positions is None:
            raise QueryError("GeoJSON needs the nodes' positions. Give them with `positions`.")
        if not self._has_degrees:
            message = "The nodes' positions are not degrees. They are written as they are, so set "
            self._notices.add("projected_positions", f"{message}their projection in your GIS.")
        return positions

    def __repr__(self) -> str:
        shown = [repr(path) for path in self[:11]]
        return "\n  ".join(
            ["Paths:" if shown else "Paths: none", *shown[:10], *["..."] * (len(shown) > 10)]
        )
