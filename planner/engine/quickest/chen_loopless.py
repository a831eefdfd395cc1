"""Chen (1994), the survey's Algorithm 4: the K shortest paths at every level, and then the best K.

K must be known. Time O(Krn(m + n log n)) with Yen's ranking, and O(Kr(m + n log n)) with Katoh's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias

from planner.engine.quickest.problem import QuickestProblem
from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.path_finder import PathFinder

RankShortest: TypeAlias = Callable[[PathFinder, float], Iterator[Arcs]]


def chen_loopless(cargo: QuickestProblem, rank: RankShortest, k: int) -> Iterator[Arcs]:
    found = (path for width in cargo.levels for path in islice(rank(cargo.finder, width), k))
    yield from sorted(dict.fromkeys(found), key=cargo.time)[:k]
