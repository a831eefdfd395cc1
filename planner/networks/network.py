"""A network, and the forms of it that the engine searches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.shortest.graph import Graph, PathProblem
from planner.errors import PlaceError
from planner.networks.arcs import ArcTable
from planner.networks.decimal_scale import DecimalScale, scale_for
from planner.networks.schedule import Schedule, ScheduledArcs
from planner.networks.windows import as_lists
from planner.text import printable, quoted

if TYPE_CHECKING:
    import pandas as pd


class WeightedGraph(NamedTuple):
    graph: Graph
    scale: DecimalScale


class DirectedArcs:
    """The arcs as the engine numbers them: an undirected network has each once more, reversed."""

    def __init__(self, table: ArcTable, undirected: bool) -> None:
        self.table, self.undirected = table, undirected
        rows = np.arange(len(table.tail))
        rows = rows if table.is_closed is None else rows[~table.is_closed]
        back = rows[table.tail[rows] != table.head[rows]] if undirected else rows[:0]
        self.source_arc: Array = np.concatenate((rows, back))
        self.tail: IntArray = np.concatenate((table.tail[rows], table.head[back]))
        self.head: IntArray = np.concatenate((table.head[rows], table.tail[back]))
        self.weighted = lru_cache(maxsize=None)(self._weighted)
        self._schedule = lru_cache(maxsize=2)(self._new_schedule)

    def _weighted(self, column: str, negated: bool = False) -> WeightedGraph:
        values = self.table.columns[column][self.source_arc]
        scale = scale_for(values)
        scale = scale._replace(factor=-scale.factor) if negated else scale
        graph = Graph(len(self.table.names), self.tail, self.head, scale.applied(values))
        return WeightedGraph(graph, scale)

    def schedule_from(self, start: float) -> Schedule:
        usual = self._schedule(0)
        return usual if usual.is_exact_from(start) else self._schedule(start)

    def _new_schedule(self, start: float) -> Schedule:
        return Schedule(ScheduledArcs(self.table, self.source_arc, self.tail, self.head), start)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self.table.names)}

    def node(self, given: Any) -> int:
        if self.table.find:
            return self.table.find(given)
        name = node_name(given)
        if name in self._index:
            return self._index[name]
        from rapidfuzz import process, utils

        hits = process.extract(name[:200], self.table.names, processor=utils.default_process)
        closest = tuple(hit[0] for hit in hits)
        raise PlaceError(
            f"{self.table.label} has no node {quoted(name)}. "
            f"The closest: {', '.join(map(printable, closest))}.",
            closest,
        )

    def problem(self, graph: Graph, source: int, target: int, width: FloatArray) -> PathProblem:
        """A path problem in which the arcs that would pass through a zone are closed."""
        is_zone = self.table.is_zone
        if is_zone is not None:
            leaves, enters = is_zone[self.tail], is_zone[self.head]
            closed = (leaves & (self.tail != source)) | (enters & (self.head != target))
            width = np.where(closed, -np.inf, width)
        return PathProblem(graph, source, target, width)


def node_name(given: Any) -> str:
    """Names are text, and 7, 7.0 and "7" are one node."""
    is_whole = isinstance(given, float) and given.is_integer()
    return str(int(given) if is_whole else given).strip()


class Network:
    """Nodes and arcs, from `read_network` or `Timetable.network`. Threads may share one."""

    def __init__(self, table: ArcTable, undirected: bool = False) -> None:
        self._table, self.undirected = table, undirected
        self._forms: dict[bool, DirectedArcs] = {}

    @property
    def nodes(self) -> Sequence[str]:
        """The names of the nodes, in order of first appearance."""
        return self._table.names

    def to_frame(self) -> pd.DataFrame:
        """A row for each arc. A path's `arcs` are positions in it.

        A frame holds nothing about nodes, such as zones and hours, and no unit of time.
        """
        import pandas as pd

        table, names = self._table, np.array(self._table.names, dtype=object)
        columns: dict[str, Any] = {"from": names[table.tail], "to": names[table.head]}
        columns |= table.columns
        if table.departures:
            first, times = table.departures
            columns["departures"] = [part.tolist() for part in np.split(times, first[1:-1])]
        if table.windows:
            columns["windows"] = as_lists(table.windows)
        if table.titles and table.notes:
            titles = np.array(table.titles, dtype=object)
            columns |= {"from_name": titles[table.tail], "to_name": titles[table.head]}
            columns["routes"] = table.notes
        return pd.DataFrame(columns)

    def __reduce__(self) -> tuple[Any, ...]:
        """The stop finder is not pickled, so a copy of a feed's network takes only stop ids."""
        return Network, (replace(self._table, find=None), self.undirected)

    def _directed(self, undirected: bool) -> DirectedArcs:
        undirected = undirected or self.undirected
        if undirected not in self._forms:
            self._forms[undirected] = DirectedArcs(self._table, undirected)
        return self._forms[undirected]

    def __repr__(self) -> str:
        table, kind = self._table, "edges" if self.undirected else "arcs"
        return f"<Network {table.label}: {len(table.names):,} nodes, {len(table.tail):,} {kind}>"
