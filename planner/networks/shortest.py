"""`planner.shortest_paths`: choosing the algorithm, and checking that it fits the network."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from planner import arguments, limits
from planner.engine.loading import load_kernels
from planner.engine.ranking import Collected, Ranking, Resummed
from planner.engine.shortest.chang import chang
from planner.engine.shortest.finder import Finder
from planner.engine.shortest.graph import Graph, Problem
from planner.engine.shortest.katoh import katoh
from planner.engine.shortest.yen import yen
from planner.errors import QueryError
from planner.networks.earliest import SCHEDULE_ALGORITHMS, earliest_paths
from planner.networks.network import Directed
from planner.networks.paths import Path, Paths, Ranked
from planner.networks.reader import as_network
from planner.text import printable, quoted

STATIC_ALGORITHMS = ("yen", "katoh", "chang", "sedeno-noda")
LAZY = "lazy-deviations"
NODES_OF_A_CYCLE_SHOWN = 12


def shortest_paths(
    network: Any,
    source: Any,
    target: Any,
    k: int | None = None,
    *,
    algorithm: str = "auto",
    undirected: bool = False,
    longest: bool = False,
    start: float = 0,
) -> Paths[Path]:
    """The k shortest loopless paths; on a network with departures, the k earliest from `start`.

    Paths are found as they are read, so k may be left open. Ties come in the same order each time.
    `network` is a `Network`, or anything that `read_network` takes. `longest` needs an acyclic one.
    docs/paths.md describes the algorithms and their costs.

    >>> import planner
    >>> [path.cost for path in planner.shortest_paths("town-roads", "Depot", "Harbour", k=3)]
    [17, 18, 19]
    """
    arcs = as_network(network)._directed(undirected)
    k = None if k is None else arguments.whole("k", k, 1, limits.PATHS)
    name = algorithm_name(algorithm, (LAZY, *STATIC_ALGORITHMS, *SCHEDULE_ALGORITHMS))
    arcs.table.column("cost", "paths need (or name another with --cost)")
    ends = arcs.node(source), arcs.node(target)
    if arcs.table.departures is not None:
        if longest or name not in ("auto", *SCHEDULE_ALGORITHMS):
            what = "--longest" if longest else name
            raise QueryError(
                f"{what} is for networks without departures. For this one, choose from "
                f"{', '.join(SCHEDULE_ALGORITHMS)}."
            )
        return earliest_paths(arcs, *ends, start, k, name)
    if name in SCHEDULE_ALGORITHMS or start != 0:
        what = name if name in SCHEDULE_ALGORITHMS else "--start"
        raise QueryError(f"{what} needs a column of departures, which {arcs.table.label} lacks.")
    graph, scale = arcs.weighted("cost", bool(longest))
    name = _fitting(name, arcs, graph, longest)
    ranking = _ranking(name, arcs.problem(graph, *ends, graph.no_widths))
    if name == "sedeno-noda" and not scale.is_whole:
        ranking = Resummed(ranking, graph.cost)
    return Paths(Ranked(arcs, ends[0], ranking, scale.undone), Path, k, name)


def algorithm_name(given: str, known: Collection[str]) -> str:
    name = str(given).strip().lower().replace("_", "-").replace("ñ", "n")
    if name != "auto" and name not in known:
        raise QueryError(
            f"{quoted(given)} is no algorithm here. Choose from auto, {', '.join(known)}."
        )
    return name


def need_undirected(name: str, undirected: bool, label: str, instead: str) -> None:
    if not undirected:
        raise QueryError(
            f"{name} holds only for undirected networks, and {label} is directed. "
            f"Give --undirected if every arc runs both ways, or use {instead}."
        )


def _fitting(name: str, arcs: Directed, graph: Graph, longest: bool) -> str:
    """The algorithm to run, if it is exact for this network."""
    if longest and name not in ("auto", "sedeno-noda"):
        raise QueryError(f"{name} cannot rank longest paths. Use sedeno-noda or auto.")
    if name == "auto":
        name = "sedeno-noda" if longest or graph.is_acyclic else LAZY
    if name == "sedeno-noda":
        if not graph.is_acyclic:
            raise QueryError(_cycle_message("--longest" if longest else name, arcs, graph))
        return name
    if name == "katoh":
        need_undirected(name, arcs.undirected, arcs.table.label, "yen")
    if graph.has_negative_cost:
        table = arcs.table
        problem = "is negative, which only sedeno-noda allows, and only in an acyclic network."
        table.refuse((table.columns["cost"] < 0) & (table.tail != table.head), "cost", problem)
    return name


def _cycle_message(what: str, arcs: Directed, graph: Graph) -> str:
    names = [printable(arcs.table.names[node]) for node in graph.cycle()]
    if len(names) > NODES_OF_A_CYCLE_SHOWN:
        names[NODES_OF_A_CYCLE_SHOWN - 2 : -2] = ["…"]
    fix = "An undirected edge is a cycle." if arcs.undirected else "Remove one of its arcs."
    other = "" if what == "--longest" else " Or use auto."
    return (
        f"{what} needs an acyclic network, but there is the cycle {' → '.join(names)}. {fix}{other}"
    )


def _ranking(name: str, problem: Problem) -> Ranking:
    kernels = load_kernels("planner.engine.shortest")
    ranking: Ranking
    if name == LAZY:
        ranking = kernels.LazyDeviations(problem, False)
    elif name == "sedeno-noda":
        ranking = kernels.SedenoNoda(problem)
    else:
        rank = {"yen": yen, "katoh": katoh, "chang": chang}[name]
        ranking = Collected(rank(Finder(problem), problem.min_width), problem.cost)
    return ranking
