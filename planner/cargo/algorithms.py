"""Choosing the algorithm for cargo, and checking that it suits the query."""

from __future__ import annotations

from collections.abc import Iterator

from planner import limits
from planner.engine.quickest.boffey import boffey
from planner.engine.quickest.chen import chen
from planner.engine.quickest.chen_chin import chen_chin
from planner.engine.quickest.chen_lazy import chen_lazy
from planner.engine.quickest.chen_loopless import chen_loopless
from planner.engine.quickest.level_halving import level_halving
from planner.engine.quickest.martins_santos import martins_santos
from planner.engine.quickest.pascoal import pascoal
from planner.engine.quickest.problem import QuickestProblem
from planner.engine.quickest.rosen import rosen_ranking
from planner.engine.shortest.graph import Arcs
from planner.engine.shortest.katoh import katoh
from planner.engine.shortest.yen import yen
from planner.errors import QueryError
from planner.networks.shortest_paths import algorithm_name, require_undirected

HALVING = "level-halving"
SINGLE = {"chen-chin": chen_chin, "martins-santos": martins_santos, "boffey": boffey}
UNDIRECTED_ONLY = ("pascoal", "chen-katoh")
LOOPLESS = ("rosen", "chen-yen", "chen-lazy", *UNDIRECTED_ONLY)


def choose_method(given: str, k: int | None, loops: bool, undirected: bool, label: str) -> str:
    name = algorithm_name(given, (HALVING, *SINGLE, *LOOPLESS, "chen"))
    if name in SINGLE and (k or 1) > 1:
        raise QueryError(f"{name} finds only the quickest path. Give `k=1`, or use auto or rosen.")
    if name == "chen" and not loops:
        raise QueryError("chen ranks paths that may have loops. Give `loops`, or use chen-lazy.")
    if name in LOOPLESS and loops:
        raise QueryError(f"{name} ranks only loopless paths. With `loops`, use chen or auto.")
    if name in ("chen-yen", "chen-katoh") and k is None:
        raise QueryError(f"{name} must know k in advance. Give `k`, or use chen-lazy.")
    if name in UNDIRECTED_ONLY:
        require_undirected(name, undirected, label, "rosen or chen-lazy")
    return HALVING if name == "auto" else name


def rank_paths(
    name: str, cargo: QuickestProblem, k: int | None, loops: bool, undirected: bool
) -> Iterator[Arcs]:
    graph = cargo.problem.graph
    if (
        name == "chen-chin"
        and len(cargo.levels) * (len(graph.tail) + graph.node_count) > limits.LAYERED_SIZE
    ):
        raise QueryError(
            f"chen-chin would copy the network {len(cargo.levels):,} times, past its limit of "
            f"{limits.LAYERED_SIZE:,} nodes and arcs. Use auto or martins-santos."
        )
    if name in SINGLE:
        return filter(None, map(SINGLE[name], [cargo]))
    if name in ("chen-yen", "chen-katoh"):
        return chen_loopless(cargo, yen if name == "chen-yen" else katoh, k or 1)
    if name == "chen-lazy":
        return chen_lazy(cargo, katoh if undirected else yen)
    if name == HALVING:
        return level_halving(cargo, loops)
    return {"rosen": rosen_ranking, "pascoal": pascoal, "chen": chen}[name](cargo)
