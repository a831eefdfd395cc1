"""The K earliest paths in a time-schedule network."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from planner import arguments, limits
from planner.engine.ranking import IteratorRanking
from planner.engine.transit.paths.trace import RawIteration
from planner.errors import QueryError
from planner.networks.network import DirectedArcs
from planner.networks.paths import Path, Paths, RankedPaths
from planner.notices import Notices

SCHEDULE_ALGORITHMS = ("jin", "deletion", "time-expanded")
LARGEST_TIME = 1e150


class _RankedByArrival(RankedPaths):
    """Its steps are events: departures of arcs."""

    def engine_arcs(self, index: int) -> list[int]:
        arcs: list[int] = self.arcs.schedule.graph.event_arc[self.steps(index)].tolist()
        return arcs

    def departures(self, index: int) -> list[float]:
        timed = self.arcs.schedule
        return [timed.time(clock) for clock in timed.graph.departure[self.steps(index)].tolist()]


def earliest_paths(
    arcs: DirectedArcs,
    source: int,
    target: int,
    start: float,
    k: int | None,
    name: str,
    notices: Notices,
) -> Paths[Path]:
    start = arguments.measure("start", start, -LARGEST_TIME, LARGEST_TIME, "")
    arcs.table.refuse(
        arcs.table.columns["cost"] < 0, "cost", "is negative, but it is a travel time."
    )
    if source == target:
        raise QueryError("On a network with departures, the source and the target must differ.")
    timed = arcs.schedule
    query = source, target, timed.start(start)
    if name == "auto":  # by measurement: see docs/performance.md
        name = "jin" if timed.search.has_instant_cycles else "deletion"
    if name == "jin":
        found = timed.search.jin(*query, k)
    else:
        found = (timed.search.deletion if name == "deletion" else timed.search.time_expanded)(
            *query
        )

    def arrival(events: Sequence[int]) -> float:
        return int(timed.graph.arrival[events[-1]])

    ranked = _RankedByArrival(
        arcs, source, IteratorRanking(found, arrival), lambda t: timed.time(int(t))
    )
    trace = partial(_trace, arcs, query, start, k) if name == "jin" else None
    return Paths(ranked, Path, k, name, notices, trace)


def _trace(
    arcs: DirectedArcs, query: tuple[int, int, int], start: float, k: int | None
) -> list[dict[str, Any]]:
    if len(arcs.table.names) > limits.TRACED_NODES or k is None or k > limits.JOURNEYS:
        raise QueryError(
            f"A trace takes up to {limits.TRACED_NODES} nodes, and a k up to {limits.JOURNEYS:,}."
        )
    names = _with_auxiliary_names(arcs, query[1])
    iterations = arcs.schedule.search.trace(*query, k)
    return [_iteration(arcs, names, start, *numbered) for numbered in enumerate(iterations, 1)]


def _with_auxiliary_names(arcs: DirectedArcs, target: int) -> dict[int, str]:
    """An auxiliary node is ~ and the node before it, with one more ~ for each parallel arc."""
    names = dict(enumerate(arcs.table.names))
    for arc in (arcs.head == target).nonzero()[0].tolist():
        name = "~" + arcs.table.names[arcs.tail[arc]]
        while name in names.values():
            name = "~" + name
        names[len(arcs.table.names) + arc] = name
    return names


def _iteration(
    arcs: DirectedArcs, names: dict[int, str], start: float, number: int, raw: RawIteration
) -> dict[str, Any]:
    timed, graph = arcs.schedule, arcs.schedule.graph

    def label(event: int) -> dict[str, Any]:
        if event < 0:
            return {
                "from": None,
                "index": None,
                "time": int(start) if start.is_integer() else start,
            }
        arc = graph.event_arc[event]
        return {
            "from": names[graph.tail[arc]],
            "index": int(event - graph.first_event[arc]) + 1,
            "time": timed.time(int(graph.arrival[event])),
        }

    return {
        "iteration": number,
        "queue": [names[node] for node in raw.queue],
        "settled": names[raw.settled],
        "labels": {names[node]: label(event) for node, event in sorted(raw.labels.items())},
        "paths": [index + 1 for index in raw.paths],
    }
