"""`planner.quickest_paths` and `planner.quickest_frontier`."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from typing import Any

from planner import arguments, limits
from planner.cargo.algorithms import choose_method, ranked_by
from planner.engine.quickest.cargo import Cargo
from planner.engine.quickest.frontier import frontier
from planner.engine.ranking import Collected
from planner.engine.shortest.graph import Arcs
from planner.errors import QueryError
from planner.networks.network import Directed
from planner.networks.paths import BasePath, Paths, Ranked
from planner.networks.reader import as_network

LARGEST_AMOUNT = 1e100
LEAST_BANDWIDTH = 1e-100

_FOR_ANY_AMOUNT = ("delay", "bandwidth", "bottleneck")


class _RankedCargo(Ranked):
    def __init__(self, arcs: Directed, cargo: Cargo, paths: Iterator[Arcs]) -> None:
        super().__init__(arcs, cargo.problem.source, Collected(paths, cargo.time), _plain)
        self.cargo = cargo
        self.amounts: list[tuple[float, float] | None] = []  # of a frontier


def _plain(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


class CargoPath(BasePath):
    __slots__ = ()
    _ranked: _RankedCargo

    @property
    def time(self) -> float:
        """Until the last of the amount has arrived."""
        return self._ranked.cost(self._index)

    @property
    def delay(self) -> float:
        cargo = self._ranked.cargo
        return _plain(cargo.problem.cost(self._steps()) / cargo.cost_factor)

    @property
    def bandwidth(self) -> float:
        return _plain(self._ranked.cargo.bandwidth(self._steps()))

    @property
    def bottleneck(self) -> list[str]:
        """The two nodes of the first arc that has the path's bandwidth."""
        at = int(self._ranked.cargo.problem.width[list(self._steps())].argmin())
        return self.nodes[at : at + 2]

    def _steps(self) -> Arcs:
        return tuple(self._ranked.steps(self._index))

    @staticmethod
    def _measure_names(ranked: Ranked) -> tuple[str, ...]:
        return "time", *_FOR_ANY_AMOUNT


def quickest_paths(
    network: Any,
    source: Any,
    target: Any,
    amount: float,
    k: int | None = None,
    *,
    algorithm: str = "auto",
    undirected: bool = False,
    loops: bool = False,
) -> Paths[CargoPath]:
    """The k paths on which `amount` arrives soonest: delay + amount / the narrowest bandwidth.

    Paths are found as they are read, and are loopless unless `loops` is set. `network` is a
    `Network` or anything that `read_network` takes. docs/cargo.md describes the algorithms.

    >>> import planner
    >>> [path.time for path in planner.quickest_paths("town-roads", "Depot", "Harbour", 60, k=2)]
    [31, 34]
    """
    arcs = as_network(network)._directed(undirected)
    k = None if k is None else arguments.whole("k", k, 1, limits.PATHS)
    name = choose_method(algorithm, k, loops, arcs.undirected, arcs.table.label)
    cargo = _cargo(arcs, source, target, check_amount(amount))
    paths = ranked_by(name, cargo, k, loops, arcs.undirected)
    return Paths(_RankedCargo(arcs, cargo, paths), CargoPath, k, name)


class FrontierPath(CargoPath):
    __slots__ = ()

    @property
    def amounts(self) -> tuple[float, float] | None:
        """From which amount to which it is the quickest; None if it never is."""
        return self._ranked.amounts[self._index]

    def _measures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FOR_ANY_AMOUNT} | amount_fields(self.amounts)

    @staticmethod
    def _measure_names(ranked: Ranked) -> tuple[str, ...]:
        return *_FOR_ANY_AMOUNT, *amount_fields(None)


class Frontier(Paths[FrontierPath]):
    """The paths that no other beats on both delay and bandwidth, by rising delay."""

    def plot(self, file: str | os.PathLike[str], amount: float | None = None) -> None:
        """Draw time against amount, with a mark at `amount`. The extension gives the format."""
        from planner.cargo.plot import Line, plot_frontier

        table, ends = self._ranked.arcs.table, self[0].nodes if self else ["", ""]
        lines = [
            Line(_short(p.nodes), p.delay, table.rate_period / p.bandwidth, p.amounts) for p in self
        ]
        unit = "minutes" if table.rate_period == 60 else ""
        plot_frontier(file, f"{ends[0]} to {ends[-1]}", lines, unit, amount)


def _short(nodes: list[str]) -> str:
    return (
        " → ".join(nodes)
        if len(nodes) <= 6
        else f"{len(nodes) - 1} arcs, by {nodes[len(nodes) // 2]}"
    )


def quickest_frontier(
    network: Any, source: Any, target: Any, *, undirected: bool = False
) -> Frontier:
    """The paths that are best on delay and bandwidth, and the amounts for which each is quickest.

    >>> import planner
    >>> [path.bandwidth for path in planner.quickest_frontier("town-roads", "Depot", "Harbour")]
    [1, 2, 3, 5, 12, 20]
    """
    arcs = as_network(network)._directed(undirected)
    cargo = _cargo(arcs, source, target, 0)
    found = frontier(cargo)
    ranked = _RankedCargo(arcs, cargo, (path for path, _ in found))
    ranked.amounts = [as_amounts(loads, arcs.table.rate_period) for _, loads in found]
    return Frontier(ranked, FrontierPath, None, "martins-santos")


def check_amount(amount: float) -> float:
    if isinstance(amount, int | float) and amount < 0:
        raise QueryError(f"The amount is negative ({amount:g}). Give 0 or more.")
    return arguments.measure("amount", amount, 0, LARGEST_AMOUNT, "units")


def as_amounts(loads: tuple[float, float] | None, period: float) -> tuple[float, float] | None:
    return loads and (_plain(loads[0] / period), _plain(loads[1] / period))


def amount_fields(amounts: tuple[float, float] | None) -> dict[str, float | None]:
    """JSON has no infinity, so a range without end has no `to_amount`."""
    low, high = amounts or (None, math.inf)
    return {"from_amount": low, "to_amount": None if high == math.inf else high}


def _cargo(arcs: Directed, source: Any, target: Any, amount: float) -> Cargo:
    table = arcs.table
    table.refuse(table.column("delay", "cargo needs") < 0, "delay", "is negative. Write 0 or more.")
    problem = "is not positive, or too near 0. Remove an arc that carries nothing."
    table.refuse(table.column("bandwidth", "cargo needs") < LEAST_BANDWIDTH, "bandwidth", problem)
    ends = arcs.node(source), arcs.node(target)
    if ends[0] == ends[1]:
        raise QueryError("The source and the target are the same node. Name two different ones.")
    graph, scale = arcs.weighted("delay")
    widths = table.columns["bandwidth"][arcs.source_arc]
    return Cargo(arcs.problem(graph, *ends, widths), amount * table.rate_period, scale.factor)
