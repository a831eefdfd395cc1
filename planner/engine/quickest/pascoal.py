"""Pascoal, Captivo and Clímaco (2005), for undirected networks: the survey's Algorithm 3.

It is Katoh's partition, with the quickest path of a stretch taken from the shortest at each level.
Time O(Kr(m + n log n)).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from planner.engine.quickest.cargo import Cargo
from planner.engine.quickest.rosen import rosen
from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.katoh import Stretch, rank_by_stretches, shortest_in


def pascoal(cargo: Cargo) -> Iterator[Arcs]:
    def quickest_in(stretch: Stretch) -> Arcs | None:
        """Procedure 2."""
        shortest = partial(shortest_in, cargo.finder, stretch)
        return cargo.quickest(cargo.ever_wider(shortest, stretch.path[: stretch.start]))

    return rank_by_stretches(rosen(cargo), quickest_in, cargo.time)
