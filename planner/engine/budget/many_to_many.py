"""Travel times within a budget, between many places."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.loading import load_kernels

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.budget.one_to_many import BudgetOneToMany
    from planner.engine.transit.access_egress import AccessEgressTable
    from planner.engine.transit.matrix.many_to_many import TransitData

CELLS_AT_ONCE = 1 << 25


class BudgetMatrix(NamedTuple):
    """The terms of a matrix. `data` is never mirrored, and `at` is in seconds since 1970."""

    data: TransitData
    fares: FareAutomaton
    budget: int
    at: int
    minutes: int
    longest: int
    vehicles: int
    arrive_by: bool

    def one_to_many(self, destinations: AccessEgressTable) -> BudgetOneToMany:
        kernel: BudgetOneToMany = load_kernels(__package__).BudgetOneToMany(
            self.data, self.fares, self.budget, destinations, self.vehicles
        )
        kernel.set_times(self.data[2].clock(self.at), self.minutes, self.longest, self.arrive_by)
        return kernel


class BudgetManyToMany:
    """Like `ManyToMany`, for one thread. With `arrive_by`, the targets are the origins."""

    def __init__(self, matrix: BudgetMatrix, targets: AccessEgressTable) -> None:
        self._matrix, self._targets = matrix, targets
        self._search = None if matrix.arrive_by else matrix.one_to_many(targets)

    def travel_times(self, sources: AccessEgressTable) -> Iterator[IntArray]:
        """[source, target, minute] in seconds or NEVER, a few sources at a time."""
        count, targets = len(sources.first) - 1, len(self._targets.first) - 1
        if self._search:
            for source in range(count):
                yield self._search.travel_times(sources.one(source))[None].copy()
            return
        size = max(CELLS_AT_ONCE // max(targets * self._matrix.minutes, 1), 1)
        for low in range(0, count, size):
            rows = np.arange(low, min(low + size, count))
            search = self._matrix.one_to_many(sources.of(rows))
            seconds = np.empty((len(rows), targets, self._matrix.minutes), dtype=np.int32)
            for target in range(targets):
                seconds[:, target] = search.travel_times(self._targets.one(target))
            yield seconds
