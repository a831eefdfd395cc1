"""The K shortest paths: choosing the algorithm, and checking that it suits the network."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from planner import limits
from planner.engine.loading import load_kernels
from planner.engine.ranking import IteratorRanking, Ranking, ResummedRanking
from planner.engine.shortest.chang import chang
from planner.engine.shortest.graph import Graph, PathProblem
from planner.engine.shortest.katoh import katoh
from planner.engine.shortest.path_finder import PathFinder
from planner.engine.shortest.yen import yen
from planner.errors import QueryError
from planner.networks.alternatives import Alternatives
from planner.networks.arcs import ArcTable
from planner.networks.earliest_paths import SCHEDULE_ALGORITHMS, rank_earliest, trace_of
from planner.networks.network import DirectedArcs
from planner.networks.paths import Path, Paths, RankedPaths
from planner.networks.request import RankingOptions
from planner.notices import Notices
from planner.options.declarations import checked
from planner.text import printable, quoted

UNCOMPILED_ALGORITHMS = ("yen", "katoh", "chang")
STATIC_ALGORITHMS = (*UNCOMPILED_ALGORITHMS, "sedeno-noda")
LAZY = "lazy-deviations"
NODES_OF_A_CYCLE_SHOWN = 12


def rank_shortest(
    arcs: DirectedArcs,
    ends: tuple[int, int],
    k: int | None,
    options: RankingOptions,
    notices: Notices,
) -> Paths[Path]:
    name = algorithm_name(options.algorithm, (LAZY, *STATIC_ALGORITHMS, *SCHEDULE_ALGORITHMS))
    arcs.table.column("cost", "paths need (or name another with `cost`)")
    _check_kind_of_network(name, options, arcs.table)
    ranked: RankedPaths
    trace = problem = None
    if arcs.table.is_timed:
        name = "jin" if name == "auto" else name
        ranked = rank_earliest(arcs, *ends, checked(options, "start"), k, name)
        trace = partial(trace_of, ranked, k) if name == "jin" else None
    else:
        graph, scale = arcs.weighted("cost", bool(options.longest))
        name = _suitable_algorithm(name, arcs, graph, options.longest)
        problem = arcs.problem(graph, *ends, graph.no_widths)
        ranked = RankedPaths(arcs, ends[0], _ranking(name, problem, scale.is_whole), scale.undone)
    if (most := checked(options, "max_overlap")) is not None:
        limit = limits.OVERLAP_ARCS // (100 if name in UNCOMPILED_ALGORITHMS else 1)
        chosen = Alternatives(ranked, most, limit, None if options.longest else problem, notices)
        ranked.ranking, ranked.overlaps, trace = chosen, chosen.overlaps, None
    return Paths(ranked, Path, k, name, notices, trace)


def _check_kind_of_network(name: str, options: RankingOptions, table: ArcTable) -> None:
    if table.is_timed and (options.longest or name not in ("auto", *SCHEDULE_ALGORITHMS)):
        what = "`longest`" if options.longest else name
        raise QueryError(
            f"{what} is for networks without departures or windows. For this one, choose from "
            f"{', '.join(SCHEDULE_ALGORITHMS)}."
        )
    if not table.is_timed and (name in SCHEDULE_ALGORITHMS or options.start != 0):
        what = name if name in SCHEDULE_ALGORITHMS else "`start`"
        raise QueryError(
            f"{what} needs a column of departures or windows, which {table.label} lacks."
        )


def algorithm_name(given: str, known: Collection[str]) -> str:
    name = str(given).strip().lower().replace("_", "-").replace("ñ", "n")
    if name != "auto" and name not in known:
        raise QueryError(
            f"{quoted(given)} is not a known algorithm. Choose from auto, {', '.join(known)}."
        )
    return name


def require_undirected(name: str, undirected: bool, label: str, instead: str) -> None:
    if not undirected:
        raise QueryError(
            f"{name} holds only for undirected networks, and {label} is directed. "
            f"Give `undirected` if every arc runs both ways, or use {instead}."
        )


def _suitable_algorithm(name: str, arcs: DirectedArcs, graph: Graph, longest: bool) -> str:
    """The algorithm to run, if it is exact for this network."""
    if longest and name not in ("auto", "sedeno-noda"):
        raise QueryError(f"{name} cannot rank longest paths. Use sedeno-noda or auto.")
    if name == "auto":
        name = "sedeno-noda" if longest or graph.is_acyclic else LAZY
    if name == "sedeno-noda":
        if not graph.is_acyclic:
            raise QueryError(_cycle_message("`longest`" if longest else name, arcs, graph))
        return name
    if name == "katoh":
        require_undirected(name, arcs.undirected, arcs.table.label, "yen")
    if graph.has_negative_cost:
        table = arcs.table
        problem = "is negative, which only sedeno-noda allows, and only in an acyclic network."
        table.refuse((table.columns["cost"] < 0) & (table.tail != table.head), "cost", problem)
    return name


def _cycle_message(what: str, arcs: DirectedArcs, graph: Graph) -> str:
    names = [printable(arcs.table.names[node]) for node in graph.cycle()]
    if len(names) > NODES_OF_A_CYCLE_SHOWN:
        names[NODES_OF_A_CYCLE_SHOWN - 2 : -2] = ["…"]
    fix = "An undirected edge is a cycle." if arcs.undirected else "Remove one of its arcs."
    other = "" if what == "`longest`" else " Or use auto."
    return (
        f"{what} needs an acyclic network, but there is the cycle {' → '.join(names)}. {fix}{other}"
    )


def _ranking(name: str, problem: PathProblem, has_whole_costs: bool) -> Ranking:
    kernels = load_kernels("planner.engine.shortest")
    ranking: Ranking
    if name == LAZY:
        ranking = kernels.LazyDeviations(problem, False)
    elif name == "sedeno-noda":
        ranking = kernels.SedenoNoda(problem)
        ranking = ranking if has_whole_costs else ResummedRanking(ranking, problem.graph.cost)
    else:
        rank = {"yen": yen, "katoh": katoh, "chang": chang}[name]
        ranking = IteratorRanking(rank(PathFinder(problem), problem.min_width), problem.cost)
    return ranking
