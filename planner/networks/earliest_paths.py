"""The K earliest paths in a network with departures or time windows."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from planner import limits
from planner.engine.earliest.earliest_paths import JinRanking
from planner.engine.earliest.trace import RawIteration, iterations
from planner.engine.ranking import IteratorRanking, Ranking
from planner.errors import QueryError
from planner.networks.network import DirectedArcs
from planner.networks.paths import RankedPaths
from planner.networks.schedule import Schedule

SCHEDULE_ALGORITHMS = ("jin", "deletion", "time-expanded")


class TimedQuery(NamedTuple):
    schedule: Schedule
    source: int
    target: int
    start: float  # in the network's own unit


class RankedByArrival(RankedPaths):
    """Its steps are windows of arcs, of which departures are a special case."""

    def __init__(self, arcs: DirectedArcs, query: TimedQuery, ranking: Ranking) -> None:
        super().__init__(arcs, query.source, ranking, query.schedule.scale.undone)
        self.query = query

    def arcs_of(self, steps: list[int]) -> list[int]:
        arcs: list[int] = self.query.schedule.network.arcs_of(steps).tolist()
        return arcs

    def departures(self, index: int) -> list[float]:
        schedule = self.query.schedule
        times = schedule.network.departures(self.steps(index), schedule.scaled(self.query.start))
        return list(map(self.value, times))


def rank_earliest(
    arcs: DirectedArcs, source: int, target: int, start: float, k: int | None, name: str
) -> RankedByArrival:
    table = arcs.table
    table.refuse(table.columns["cost"] < 0, "cost", "is negative, but it is a travel time.")
    if source == target:
        raise QueryError(
            "On a network with departures or windows, the source and the target must differ."
        )
    query = TimedQuery(arcs.schedule_from(start), source, target, start)
    if name == "jin":
        network, scaled = query.schedule.network, query.schedule.scaled(start)
        return RankedByArrival(arcs, query, JinRanking(network, source, target, scaled, k or 0))
    return RankedByArrival(arcs, query, _departure_ranking(query, name, table.is_zone is not None))


def _departure_ranking(query: TimedQuery, name: str, has_zones: bool) -> Ranking:
    if has_zones or not query.schedule.network.has_only_departures:
        raise QueryError(f"{name} needs departures on every arc, and no zones. Use jin or auto.")
    clock = query.schedule.departure_clock
    start = int(clock.reading(np.array([query.schedule.scaled(query.start)], float))[0])
    search = clock.searches.deletion if name == "deletion" else clock.searches.time_expanded
    paths = search(query.source, query.target, start)
    return IteratorRanking(paths, lambda events: float(clock.arrives[events[-1]]))


def trace_of(ranked: RankedByArrival, k: int | None) -> list[dict[str, Any]]:
    arcs, (schedule, source, target, start) = ranked.arcs, ranked.query
    if len(arcs.table.names) > limits.TRACED_NODES or k is None or k > limits.JOURNEYS:
        raise QueryError(
            f"A trace takes up to {limits.TRACED_NODES} nodes, and a k up to {limits.JOURNEYS:,}."
        )
    if not schedule.network.has_only_departures:
        raise QueryError("A trace needs departures on every arc. This network has windows.")
    describe = partial(_iteration, ranked.query, _with_auxiliary_names(arcs, target))
    raw = iterations(schedule.network, source, target, schedule.scaled(start), k)
    return [describe(*numbered) for numbered in enumerate(raw, 1)]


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
    query: TimedQuery, names: dict[int, str], number: int, raw: RawIteration
) -> dict[str, Any]:
    return {
        "iteration": number,
        "queue": [names[node] for node in raw.queue],
        "settled": names[raw.settled],
        "labels": {
            names[node]: _label(query, names, departure)
            for node, departure in sorted(raw.labels.items())
        },
        "paths": [index + 1 for index in raw.paths],
    }


def _label(query: TimedQuery, names: dict[int, str], departure: int) -> dict[str, Any]:
    if departure < 0:
        start = int(query.start) if query.start.is_integer() else query.start
        return {"from": None, "index": None, "time": start}
    network = query.schedule.network
    (arc,) = network.arcs_of([departure])
    arrival = network.windows.opens[departure] + network.graph.cost[arc]
    return {
        "from": names[network.graph.tail[arc]],
        "index": int(departure - network.windows.first[arc]) + 1,
        "time": query.schedule.scale.undone(float(arrival)),
    }
