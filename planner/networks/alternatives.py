"""Paths that share at most a part of their cost with each earlier one.

The ranking is filtered, which is exact. On a big network it has countless near-copies of each
path, so after a limit only via paths are tried: the shortest path through one node or arc.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from planner.engine.arrays import Array, FloatArray
from planner.engine.shortest.graph import PathProblem
from planner.engine.shortest.via_paths import ViaPaths
from planner.networks.paths import RankedPaths
from planner.notices import Notices
from planner.text import counted

ROUNDING = 1e-12
LARGEST_BATCH = 4096


class Alternatives:
    """A `Ranking` of the paths of `ranked` that overlap little. `problem` allows via paths."""

    def __init__(
        self,
        ranked: RankedPaths,
        max_overlap: float,
        arc_limit: int,
        problem: PathProblem | None,
        notices: Notices,
    ) -> None:
        arcs = ranked.arcs
        arcs.table.refuse(
            arcs.table.columns["cost"] < 0, "cost", "is negative, so `max_overlap` has no meaning."
        )
        self._ranking, self._arcs_of = ranked.ranking, ranked.arcs_of
        self._row: Array = arcs.source_arc  # both directions of an edge have one row
        self._cost: FloatArray = arcs.table.columns["cost"][self._row]
        self._max_overlap, self._arc_limit = max_overlap + ROUNDING, arc_limit
        self._problem, self._notices = problem, notices
        self._listed: list[tuple[float, list[int]]] = []  # each path's cost and steps
        self._rows_used: list[Array] = []
        self.overlaps: list[float] = []
        self._source = self._ranked_then_via()

    def extend(self, wanted: int) -> int:
        while len(self._listed) < wanted and (found := next(self._source, None)):
            arcs = self._arcs_of(found[1])
            self.overlaps.append(float(self._overlaps([arcs], 0)[0]))
            self._rows_used.append(self._row[arcs])
            self._listed.append(found)
        return len(self._listed)

    def cost(self, path: int) -> float:
        return self._listed[path][0]

    def arcs(self, path: int) -> list[int]:
        return self._listed[path][1]

    def _ranked_then_via(self) -> Iterator[tuple[float, list[int]]]:
        ranking, examined, work = self._ranking, 0, 0
        while work < self._arc_limit:
            count = ranking.extend(examined + min(examined // 4 + 1, LARGEST_BATCH))
            if count == examined:
                return
            steps = [list(ranking.arcs(path)) for path in range(examined, count)]
            paths, listed = list(map(self._arcs_of, steps)), len(self._listed)
            for at in np.flatnonzero(self._overlaps(paths, 0) <= self._max_overlap).tolist():
                if self._overlaps([paths[at]], listed)[0] <= self._max_overlap:
                    yield ranking.cost(examined + at), steps[at]
            # Where many paths pass, the limit on arcs is no reason to stop.
            work = (work + sum(map(len, paths))) * (len(self._listed) - listed < len(paths) / 2)
            examined = count
        self._note_limit(examined)
        if self._problem:
            yield from self._via_paths(self._problem)

    def _note_limit(self, examined: int) -> None:
        rest = (
            "Any further ones keep to it too, but shorter ones may exist."
            if self._problem
            else "The search ends there. Raise `max_overlap` for more."
        )
        self._notices.add(
            "overlap_limit",
            f"The best {examined:,} paths have only {counted(len(self._listed), 'path')} within "
            f"`max_overlap`. {rest}",
        )

    def _shared_cost(self, listed: int) -> FloatArray:
        """By arc: its cost if that listed path has it too, else 0."""
        is_used = np.zeros(self._row.max(initial=0) + 1, dtype=bool)
        is_used[self._rows_used[listed]] = True
        return np.where(is_used[self._row], self._cost, 0)

    def _overlaps(self, paths: list[list[int]], first_listed: int) -> FloatArray:
        """For each path, the largest share of its cost that a listed path has too."""
        arcs = np.fromiter(chain.from_iterable(paths), dtype=np.intp)
        owner = np.repeat(np.arange(len(paths)), list(map(len, paths)))
        cost, rows, most = self._cost[arcs], self._row[arcs], np.zeros(len(paths))
        for used in self._rows_used[first_listed:]:
            shared = np.bincount(owner, cost * np.isin(rows, used, kind="table"), len(paths))
            most = np.maximum(most, shared)
        return _share(most, np.bincount(owner, cost, len(paths)))

    def _via_paths(self, problem: PathProblem) -> Iterator[tuple[float, list[int]]]:
        via = ViaPaths(problem)
        total, overlap, known = via.sums(self._cost), np.zeros(len(via.arcs)), 0
        for at in range(len(via.arcs)):
            for listed in range(known, len(self._listed)):
                overlap = np.maximum(overlap, _share(via.sums(self._shared_cost(listed)), total))
            known = len(self._listed)
            if overlap[at] <= self._max_overlap and (path := via.loopless_path(at)):
                yield problem.cost(path), list(path)


def _share(part: Array, total: Array) -> FloatArray:
    shares: FloatArray = np.divide(part, total, out=np.zeros(len(total)), where=total > 0)
    return shares
