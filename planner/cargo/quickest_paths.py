"""The K quickest paths on a network, and the frontier of delay and bandwidth."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from planner import arguments
from planner.cargo.algorithms import choose_method, rank_paths
from planner.cargo.request import LARGEST_AMOUNT, QuickestRequest
from planner.engine.quickest.frontier import frontier
from planner.engine.quickest.martins_santos import non_dominated
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.ranking import IteratorRanking
from planner.engine.shortest.graph import Arcs
from planner.errors import QueryError
from planner.networks.network import DirectedArcs
from planner.networks.paths import BasePath, Paths, RankedPaths
from planner.notices import Notices
from planner.options.declarations import checked

LEAST_BANDWIDTH = 1e-100

_FOR_ANY_AMOUNT = ("delay", "bandwidth", "bottleneck")


class _RankedCargo(RankedPaths):
    def __init__(self, arcs: DirectedArcs, cargo: QuickestProblem, paths: Iterator[Arcs]) -> None:
        super().__init__(
            arcs, cargo.problem.source, IteratorRanking(paths, cargo.time), plain_number
        )
        self.cargo = cargo
        self.amounts: list[tuple[float, float] | None] = []  # of a frontier


def plain_number(value: float) -> float:
    """A whole number as an int, so that it is written without a point."""
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


class CargoPath(BasePath):
    """A path found by `quickest_paths`."""

    __slots__ = ()
    _ranked: _RankedCargo

    @property
    def time(self) -> float:
        """The time until the last unit has arrived: delay + amount / bandwidth."""
        return self._ranked.cost(self._index)

    @property
    def delay(self) -> float:
        """The sum of the arcs' delays."""
        cargo = self._ranked.cargo
        return plain_number(cargo.problem.cost(self._steps()) / cargo.cost_factor)

    @property
    def bandwidth(self) -> float:
        """The least bandwidth of its arcs."""
        return plain_number(self._ranked.cargo.bandwidth(self._steps()))

    @property
    def bottleneck(self) -> list[str]:
        """The two nodes of the first arc that has the path's bandwidth."""
        at = int(self._ranked.cargo.problem.width[list(self._steps())].argmin())
        return self.nodes[at : at + 2]

    def _steps(self) -> Arcs:
        return tuple(self._ranked.steps(self._index))

    @staticmethod
    def _measure_names(ranked: RankedPaths) -> tuple[str, ...]:
        return "time", *_FOR_ANY_AMOUNT


def rank_quickest(
    arcs: DirectedArcs, request: QuickestRequest, notices: Notices
) -> Paths[CargoPath]:
    k, loops = checked(request, "k"), request.loops
    name = choose_method(request.algorithm, k, loops, arcs.undirected, arcs.table.label)
    amount = check_amount(request.amount)
    cargo = quickest_problem(arcs, request.source, request.target, amount, notices)
    paths = rank_paths(name, cargo, k, loops, arcs.undirected)
    return Paths(_RankedCargo(arcs, cargo, paths), CargoPath, k, name, notices)


class FrontierPath(CargoPath):
    """A path of a `Frontier`. Its `time` is for an amount of 0."""

    __slots__ = ()

    @property
    def amounts(self) -> tuple[float, float] | None:
        """The range of amounts for which it is the quickest, or None."""
        return self._ranked.amounts[self._index]

    def _measures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FOR_ANY_AMOUNT} | amount_fields(self.amounts)

    @staticmethod
    def _measure_names(ranked: RankedPaths) -> tuple[str, ...]:
        return *_FOR_ANY_AMOUNT, *amount_fields(None)


class Frontier(Paths[FrontierPath]):
    """The paths that no other beats on both delay and bandwidth, by rising delay."""

    def plot(self, file: str | os.PathLike[str], amount: float | None = None) -> None:
        """Draw time against amount, with a mark at `amount`. The extension gives the format."""
        from planner.cargo.plots import Line, plot_frontier

        table, ends = self._ranked.arcs.table, self[0].nodes if self else ["", ""]
        lines = [
            Line(short_name(p.nodes), p.delay, table.rate_period / p.bandwidth, p.amounts)
            for p in self
        ]
        plot_frontier(file, f"{ends[0]} to {ends[-1]}", lines, table.delay_unit, amount)


def short_name(nodes: list[str]) -> str:
    return (
        " → ".join(nodes)
        if len(nodes) <= 6
        else f"{len(nodes) - 1} arcs, by {nodes[len(nodes) // 2]}"
    )


def find_frontier(arcs: DirectedArcs, source: Any, target: Any, notices: Notices) -> Frontier:
    cargo = quickest_problem(arcs, source, target, 0, notices)
    found = frontier(cargo, list(non_dominated(cargo)))
    ranked = _RankedCargo(arcs, cargo, (path for path, _ in found))
    ranked.amounts = [as_amounts(loads, arcs.table.rate_period) for _, loads in found]
    return Frontier(ranked, FrontierPath, None, "martins-santos", notices)


def check_amount(amount: float) -> float:
    if isinstance(amount, int | float) and amount < 0:
        raise QueryError(f"The amount is negative ({amount:g}). Give 0 or more.")
    return arguments.measure("amount", amount, 0, LARGEST_AMOUNT, "units")


def as_amounts(loads: tuple[float, float] | None, period: float) -> tuple[float, float] | None:
    return loads and (plain_number(loads[0] / period), plain_number(loads[1] / period))


def amount_fields(amounts: tuple[float, float] | None) -> dict[str, float | None]:
    """JSON has no infinity, so a range without end has no `to_amount`."""
    low, high = amounts or (None, math.inf)
    return {"from_amount": low, "to_amount": None if high == math.inf else high}


def quickest_problem(
    arcs: DirectedArcs, source: Any, target: Any, amount: float, notices: Notices
) -> QuickestProblem:
    table = arcs.table
    table.refuse(table.column("delay", "cargo needs") < 0, "delay", "is negative. Write 0 or more.")
    bandwidth = table.column("bandwidth", "cargo needs")
    is_empty = (bandwidth == 0) & table.allows_zero_bandwidth
    problem = "is not positive, or too near 0. Remove an arc that carries nothing."
    table.refuse((bandwidth < LEAST_BANDWIDTH) & ~is_empty, "bandwidth", problem)
    ends = arcs.node(source), arcs.node(target)
    if ends[0] == ends[1]:
        raise QueryError("The source and the target are the same node. Name two different ones.")
    if table.is_timed:
        notices.add(
            "times_ignored",
            f"{table.label}: cargo on a network ignores departures and windows, and takes every "
            "arc and node as always open. To keep to them, rank the earliest paths instead.",
        )
    graph, scale = arcs.weighted("delay")
    widths = np.where(is_empty, -np.inf, bandwidth)[arcs.source_arc]
    return QuickestProblem(
        arcs.problem(graph, *ends, widths), amount * table.rate_period, scale.factor
    )
