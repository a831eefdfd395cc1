"""An amount split over many paths of a network: the quickest flow."""

from __future__ import annotations

import math
import os
from typing import Any, NamedTuple

import numpy as np

from planner.cargo.quickest_paths import check_amount, plain_number, quickest_problem
from planner.engine.flows.problem import FlowProblem, PathFlow
from planner.engine.flows.quickest_flow import quickest_flow
from planner.engine.quickest.level_halving import level_halving
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.ranking import IteratorRanking
from planner.networks.decimal_scale import scale_for
from planner.networks.network import DirectedArcs
from planner.networks.paths import BasePath, Paths, RankedPaths
from planner.notices import Notices


class _Share(NamedTuple):
    amount: float
    rate: float
    delay: float
    send_until: float


class _FlowPaths(RankedPaths):
    def __init__(
        self, arcs: DirectedArcs, cargo: QuickestProblem, rates: list[PathFlow], time: float
    ) -> None:
        def delay(path: tuple[int, ...]) -> float:
            return cargo.problem.cost(path) / cargo.cost_factor

        rates = sorted(rates, key=lambda one: (delay(one.arcs), -one.amount))
        ranking = IteratorRanking((one.arcs for one in rates), delay)
        super().__init__(arcs, cargo.problem.source, ranking, plain_number)
        self.shares = []
        for path, rate in rates:
            until = max(time - delay(path), 0.0)
            values = rate * until / arcs.table.rate_period, rate, delay(path), until
            self.shares.append(_Share(*map(plain_number, values)))


class FlowPath(BasePath):
    """A path of a `QuickestFlow`. It is fed at `rate` from time 0 to `send_until`."""

    __slots__ = ()
    _ranked: _FlowPaths

    @property
    def amount(self) -> float:
        """How much it carries in all."""
        return self._ranked.shares[self._index].amount

    @property
    def rate(self) -> float:
        """The bandwidth that it uses on each of its arcs, in the unit of their bandwidths."""
        return self._ranked.shares[self._index].rate

    @property
    def delay(self) -> float:
        """The sum of the arcs' delays."""
        return self._ranked.shares[self._index].delay

    @property
    def send_until(self) -> float:
        """When its last unit leaves, to arrive just as the whole flow ends."""
        return self._ranked.shares[self._index].send_until

    @staticmethod
    def _measure_names(ranked: RankedPaths) -> tuple[str, ...]:
        return _Share._fields


class QuickestFlow(Paths[FlowPath]):
    """The paths over which an amount is split, by rising delay. It is empty if there are none."""

    def __init__(
        self,
        ranked: _FlowPaths,
        amount: float,
        time: float | None,
        single_path_time: float | None,
        notices: Notices,
    ) -> None:
        super().__init__(ranked, FlowPath, None, "temporally-repeated-flow", notices)
        self.amount = amount
        self.time = time  # until the last unit has arrived
        self.single_path_time = single_path_time  # the same on the quickest path alone

    @property
    def gain(self) -> float | None:
        """The time saved over the best single path."""
        if self.time is None or self.single_path_time is None:
            return None
        return max(self.single_path_time - self.time, 0)

    def summary(self) -> dict[str, float | None]:
        """`amount`, `time`, `single_path_time` and `gain`."""
        return {
            name: getattr(self, name) for name in ("amount", "time", "single_path_time", "gain")
        }

    def to_dict(self) -> dict[str, Any]:
        """The summary, and the paths under the key `paths`."""
        return self.summary() | super().to_dict()

    def plot(self, file: str | os.PathLike[str]) -> None:
        """Draw the amount delivered over time. The extension gives the format."""
        from planner.cargo.plots import plot_flow

        table, ends = self._ranked.arcs.table, self[0].nodes if self else ["", ""]
        rates = [(path.delay, path.rate / table.rate_period) for path in self]
        times = self.time or 0, self.single_path_time or 0
        plot_flow(file, f"{ends[0]} to {ends[-1]}", rates, *times, table.delay_unit)


def find_quickest_flow(
    arcs: DirectedArcs, source: Any, target: Any, amount: float, notices: Notices
) -> QuickestFlow:
    amount = check_amount(amount)
    cargo = quickest_problem(arcs, source, target, amount, notices)
    graph, start, end, width, _ = cargo.problem
    # With whole capacities, a full arc has exactly no room left.
    capacity = np.maximum(width, 0)
    scale = scale_for(capacity)
    problem = FlowProblem(graph, start, end, scale.applied(capacity))
    cost, paths = quickest_flow(problem, cargo.load * cargo.cost_factor * scale.factor)
    rates = [PathFlow(path, rate / scale.factor) for path, rate in paths]
    time, single = cost / cargo.cost_factor, next(level_halving(cargo, False), None)
    return QuickestFlow(
        _FlowPaths(arcs, cargo, rates, time),
        plain_number(amount),
        plain_number(time) if math.isfinite(time) else None,
        plain_number(cargo.time(single)) if single else None,
        notices,
    )
