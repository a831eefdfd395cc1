"""`--split` beside SciPy: HiGHS on a road network, and maximum flow with bisection on a timetable.

python -m benchmarks.split [--roads ROADS_net.tntp] [--feed FEED.zip --date DATE] [--pairs 5]
"""

from __future__ import annotations

import argparse
import os
import statistics
import tempfile
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import maximum_flow

import planner
from benchmarks import graphs
from benchmarks.graph_peers import node_count, road_arcs, without_other_zones
from benchmarks.timing import Table, timed
from planner.cargo.conditions import conditions_of, two_places
from planner.cargo.events import events_in_window
from planner.cargo.request import SplitRequest
from planner.cargo.split_plan import flow_problem
from planner.cargo.time_expanded import TimeExpandedNetwork
from planner.notices import Notices

ROAD_AMOUNTS = (1_000, 10_000, 100_000)
HIGHS_SECONDS, TIMED_OUT = 20, 1  # a run that is stopped counts with the time that it had used
PLAN_AMOUNTS = (1_000, 5_000, 20_000)
TERMS: dict[str, Any] = {"between": "09:00-15:00", "capacity": "bus=200,tram=800", "handling": "5m"}
HEADINGS = "amount", "planner, ms", "SciPy, ms", "times as fast", "at worst"


def add_row(table: Table, amount: int, runs: list[tuple[float, float]]) -> None:
    ratios = [peer / own for own, peer in runs]
    own, peer = map(statistics.median, zip(*runs, strict=True))
    table.add(f"{amount:,}", own, peer, statistics.median(ratios), min(ratios))


def linear_program(arcs: pd.DataFrame, pair: tuple[int, int], amount: int) -> dict[str, Any]:
    """The least (amount + delays · x) / v over flows x of rate v, with y = x / v and z = 1 / v."""
    count, nodes = len(arcs), node_count(arcs)
    ends = np.concatenate((arcs["from"], arcs["to"])), np.tile(np.arange(count), 2)
    balance = sparse.csc_array((np.repeat([1.0, -1.0], count), ends), (nodes, count + 1))
    supply = np.zeros(nodes)
    supply[list(pair)] = 1, -1
    rates = arcs["bandwidth"].to_numpy()[:, None] / 60
    within = sparse.hstack((sparse.eye_array(count), -rates))
    cost = np.append(arcs["delay"], amount)
    return {"c": cost, "A_ub": within, "b_ub": np.zeros(count), "A_eq": balance, "b_eq": supply}


def measure_roads(path: Path, pair_count: int) -> None:
    network, arcs, zones = road_arcs(path)
    pairs = graphs.random_pairs(zones or sorted(set(arcs["from"])), pair_count)
    planner.quickest_flow(network, *pairs[0], 1)
    table = Table(f"{path.name}, against HiGHS", *HEADINGS)
    for amount in ROAD_AMOUNTS:
        runs = []
        for pair in pairs:
            program = linear_program(without_other_zones(arcs, zones, pair[0]), pair, amount)
            own, flow = timed(partial(planner.quickest_flow, network, *pair, amount))
            peer, solved = timed(partial(linprog, **program, options={"time_limit": HIGHS_SECONDS}))
            if solved.status != TIMED_OUT:
                np.testing.assert_allclose(flow.time or 0, solved.fun, rtol=1e-6)
            runs.append((own, peer))
        add_row(table, amount, runs)


class Bisection:
    """SciPy is given the window's time-expanded network, and building that is not timed."""

    def __init__(self, timetable: planner.Timetable, request: SplitRequest) -> None:
        context, notices = timetable._service.planned_context(Notices()), Notices()
        places = two_places(context, request.origin, request.destination, notices)
        conditions = conditions_of(context, request, places[0].stop.time_zone, notices)
        network = TimeExpandedNetwork(context, conditions, events_in_window(context, conditions))
        exits = network.exits(places[1])
        self.problem, self.amount = flow_problem(network, places[0], exits), int(request.amount)
        self.arrival = exits.arrival

    def last_arrival(self) -> int:
        """Seconds after the window opens."""
        times, delivered = np.unique(self.arrival).tolist(), cache(self._delivered)
        return int(times[bisect_left(times, delivered(times[-1]), key=delivered)])

    def _delivered(self, by: int) -> int:
        graph, source, sink, capacity = self.problem
        arcs = len(capacity) - int((self.arrival > by).sum())
        ends = np.append(graph.tail[:arcs], sink + 1), np.append(graph.head[:arcs], source)
        room = np.append(np.minimum(capacity[:arcs], self.amount), self.amount).astype(np.int32)
        matrix = sparse.csr_array((room, ends), (sink + 2, sink + 2))
        return int(maximum_flow(matrix, sink + 1, sink).flow_value)


def joined_pairs(timetable: planner.Timetable, date: str) -> Iterator[tuple[str, str]]:
    """Random stops between which something can be sent."""
    stops = timetable.network(date).nodes
    for start, end in graphs.random_pairs(list(range(len(stops))), 1000):
        if timetable.split_cargo(stops[start], stops[end], 1, date=date, **TERMS).delivered:
            yield stops[start], stops[end]


def measure_plans(feed: Path, date: str, pair_count: int) -> None:
    timetable = planner.load(feed)
    pairs = [
        pair for _, pair in zip(range(pair_count), joined_pairs(timetable, date), strict=False)
    ]
    table = Table(f"{feed.name}, six hours, against maximum flow with bisection", *HEADINGS)
    for amount in PLAN_AMOUNTS:
        runs = []
        for pair in pairs:
            own, plan = timed(partial(timetable.split_cargo, *pair, amount, date=date, **TERMS))
            bisection = Bisection(timetable, SplitRequest(*pair, amount, date=date, **TERMS))
            peer, seconds = timed(bisection.last_arrival)
            assert plan.last_arrival
            assert (plan.last_arrival - plan.start).total_seconds() == seconds
            runs.append((own, peer))
        add_row(table, amount, runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roads", type=Path)
    parser.add_argument("--feed", type=Path)
    parser.add_argument("--date")
    parser.add_argument("--pairs", type=int, default=5)
    arguments = parser.parse_args()
    if arguments.roads:
        measure_roads(arguments.roads, arguments.pairs)
    if arguments.feed:
        with tempfile.TemporaryDirectory() as home:
            os.environ["PLANNER_HOME"] = home
            measure_plans(arguments.feed, arguments.date, arguments.pairs)


if __name__ == "__main__":
    main()
