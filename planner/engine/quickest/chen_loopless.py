"""Chen (1994), the survey's Algorithm 4: the K shortest paths at every level, and then the best K.

K must be known. Time O(Krn(m + n log n)) with Yen's ranking, and O(Kr(m + n log n)) with Katoh's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias

from planner.engine.quickest.cargo import Cargo
from planner.engine.shortest.finder import Finder
from planner.engine.shortest.graph import Arcs

RankShortest: TypeAlias = Callable[[Finder, float], Iterator[Arcs]]


def chen_loopless(cargo: Cargo, rank: RankShortest, k: int) -> Iterator[Arcs]:
    found = (path for width in cargo.levels for path in islice(rank(cargo.finder, width), k))
    yield from sorted(dict.fromkeys(found), key=cargo.time)[:k]
