"""What prices and a budget add to a query, as ratios to the plain query in the same run.

Each query has its own pair and time and is timed once, after as many others have warmed the caches.
"""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from benchmarks.journeys import K, Query, random_queries
from benchmarks.timing import Table, timed
from benchmarks.workload import Workload
from planner import Journey

# Budgets, as shares of the fare of a query's first journey.
SHARES = {"ample": Decimal(2), "just enough": Decimal(1), "too little": Decimal("0.9")}
MATRIX_ORIGINS = 50


def _plan(load: Workload, query: Query, budget: Decimal | None = None) -> list[Journey]:
    """Legs included."""
    return [one for one in load.timetable.journeys(*query, K, max_fare=budget) if one.legs]


def _price(journeys: list[Journey]) -> list[Decimal]:
    return [journey.fare.amount for journey in journeys if journey.fare]


def _priced_queries(load: Workload) -> tuple[list[tuple[Query, Decimal]], list[float], list[float]]:
    """The queries that have a fare, with that; and the times of planning and of pricing each."""
    queries, planning, pricing = [], [], []
    for query in random_queries(load):
        planned, journeys = timed(partial(_plan, load, query))
        priced, _ = timed(partial(_price, journeys))
        if journeys and (fare := journeys[0].fare) and fare.amount:
            queries.append((query, fare.amount))
            planning.append(planned)
            pricing.append(priced)
    return queries, planning, pricing


def _ratios(times: list[float], plain: list[float]) -> tuple[float, float, float]:
    """Of the medians, of the means and of the 99th percentiles, over the second half."""
    own, base = (sorted(one[len(one) // 2 :]) for one in (times, plain))
    high = len(own) * 99 // 100
    medians = statistics.median(own) / statistics.median(base)
    return medians, sum(own) / sum(base), own[high] / base[high]


def _measure_budget(
    load: Workload, queries: list[tuple[Query, Decimal]], share: Decimal
) -> tuple[object, ...]:
    plain, within, changed, empty = [], [], 0, 0
    for query, fare in queries:
        # The plain query goes second, so it is the one that finds the caches warm.
        milliseconds, found = timed(partial(_plan, load, query, fare * share))
        unlimited_milliseconds, unlimited = timed(partial(_plan, load, query))
        amounts = _price(found)
        assert len(amounts) == len(found) and max(amounts, default=0) <= fare * share
        within.append(milliseconds)
        plain.append(unlimited_milliseconds)
        changed += [(j.departure, j.arrival) for j in found] != [
            (j.departure, j.arrival) for j in unlimited
        ]
        empty += not found
    shares = (f"{count / len(queries):.0%}" for count in (changed, empty))
    return statistics.median(plain), *_ratios(within, plain), *shares


def _measure_matrix(load: Workload, budget: Decimal) -> tuple[float, float]:
    origins = list(dict.fromkeys(origin for origin, _ in load.pairs))[:MATRIX_ORIGINS]
    matrix = partial(load.timetable.travel_times, origins, None, load.at, threads=1)
    matrix(max_fare=budget)
    plain, within = (timed(partial(matrix, max_fare=one))[0] for one in (None, budget))
    return plain, within / plain


def measure(loads: Sequence[Workload]) -> None:
    headings = "plain, ms", "ratio of medians", "of means", "of 99th percentiles"
    table = Table("Fares", "feed", "work", *headings, "list changed", "list empty")
    for load in loads:
        queries, planning, pricing = _priced_queries(load)
        if not queries:
            continue
        added = _ratios(pricing, planning)
        table.add(load.name, "pricing alone", statistics.median(planning), *added, "", "")
        for name, share in SHARES.items():
            table.add(load.name, f"budget: {name}", *_measure_budget(load, queries, share))
        plain, ratio = _measure_matrix(load, statistics.median_low(fare for _, fare in queries))
        table.add(load.name, "matrix within the median fare", plain, "", ratio, "", "", "")
