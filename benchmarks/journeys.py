"""Warm queries through the Python API, legs included, beside pynigiri's.

Each query has its own pair and time, and is timed once, after as many others have warmed both
routers. A repeated query or a single departure time would flatter the caches.
"""

from __future__ import annotations

import random
import statistics
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from benchmarks.peers import Nigiri
from benchmarks.timing import Table, timed
from benchmarks.workload import SEED, Pair, Workload

K = 5
DAYS = 3
FIRST_HOUR, LAST_HOUR = 6, 20
WINDOWS = (5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360)  # minutes
TURN = 20  # queries; the two take turns, so that both see the same load on the machine
HEADINGS = (
    *("K", "planner, ms", "99th percentile", "pynigiri, ms", "its window, journeys"),
    *("ratio", "ratio of means", "later than it"),
)


class Query(NamedTuple):
    origin: str
    destination: str
    at: datetime


def random_queries(load: Workload) -> list[Query]:
    """The workload's pairs, each at a whole minute of the daytime on one of a few days."""
    rng, midnight = random.Random(SEED), load.at.replace(hour=0, minute=0)

    def moment() -> datetime:
        minutes = rng.randrange(60 * FIRST_HOUR, 60 * LAST_HOUR)
        return midnight + timedelta(rng.randrange(DAYS), minutes=minutes)

    return [Query(*pair, moment()) for pair in load.pairs]


def plan(load: Workload, pair: Pair, k: int = K) -> object:
    return answer(load, Query(*pair, load.at), k)


def answer(load: Workload, query: Query, k: int = K, **options: Any) -> object:
    return [journey.legs for journey in load.timetable.journeys(*query, k, **options)]


def window_for_k(peer: Nigiri, queries: Sequence[Query]) -> tuple[int, float]:
    """The peer's window whose mean number of journeys is closest to K, and that number."""
    tried = []
    for window in WINDOWS:
        counts = [len(peer.route(peer.query(*query, window))) for query in queries]
        tried.append((window, statistics.mean(counts)))
        if tried[-1][1] >= K:
            break
    return min(tried, key=lambda one: abs(one[1] - K))


def answered_by_both(load: Workload, peer: Nigiri) -> list[Query]:
    known = (query for query in random_queries(load) if all(map(peer.knows, query[:2])))
    return [q for q in known if peer.route(peer.query(*q, 0)) and load.timetable.journeys(*q, 1)]


def later_arrivals(load: Workload, peer: Nigiri, queries: Sequence[Query]) -> str:
    """How often planner arrives later, of the queries on which the two routers' rules agree."""
    are_later = [
        load.timetable.journeys(*query, 1)[0].arrival.timestamp() // 60 > minute
        for query in queries
        if (minute := peer.earliest_without_walks(peer.query(*query, 0)))
    ]
    return f"{sum(are_later)} of {len(are_later)}"


def times_in_turns(
    queries: Sequence[Query], *routers: Callable[[Query], Callable[[], object]]
) -> list[list[float]]:
    """Milliseconds, by router and query. The first half of the queries only warms up."""
    times: list[list[float]] = [[] for _ in routers]
    for start in range(0, len(queries), TURN):
        for prepare, own in zip(routers, times, strict=True):
            own += [timed(prepare(query))[0] for query in queries[start : start + TURN]]
    return [own[len(queries) // 2 :] for own in times]


def compare(load: Workload, peer: Nigiri, queries: Sequence[Query], k: int) -> list[object]:
    """A row under HEADINGS."""
    window, found = window_for_k(peer, queries[:100]) if k > 1 else (0, 0.0)
    ours, theirs = times_in_turns(
        queries,
        lambda query: partial(answer, load, query, k),
        lambda query: partial(peer.route, peer.query(*query, window)),
    )
    median, peer_median = statistics.median(ours), statistics.median(theirs)
    return [
        *(k, median, _slow(ours), peer_median),
        f"{window} min, {found:.1f}" if window else "one time",
        *(median / peer_median, sum(ours) / sum(theirs), later_arrivals(load, peer, queries)),
    ]


def measure(loads: Sequence[Workload]) -> None:
    table = Table("Journeys", "feed", *HEADINGS)
    for load in loads:
        peer = Nigiri(load.path, load.at.date(), DAYS)
        queries = answered_by_both(load, peer)
        for k, own in ((K, queries[::2]), (1, queries[1::2])):
            table.add(load.name, *compare(load, peer, own, k))


def measure_options(loads: Sequence[Workload]) -> None:
    """Each option's time as a multiple of the plain query's, at the median and 99th percentile."""
    table = Table("Options", "feed", "via", "arrive by", "earlier page", "wheelchair", "variants")
    for load in loads:
        plain, *others = _times_with_options(load)
        median, slow = statistics.median(plain), _slow(plain)
        cells = (f"{statistics.median(o) / median:.1f}, {_slow(o) / slow:.1f}" for o in others)
        table.add(load.name, *cells)


def _times_with_options(load: Workload) -> list[list[float]]:
    """The via place is a stop halfway along one of the plain query's journeys."""
    queries, via = random_queries(load)[: len(load.pairs) // 4], {}
    for query in queries:
        if found := load.timetable.journeys(*query):
            stops = [call.stop for leg in found[-1].legs for call in leg.calls]
            via[query] = stops[len(stops) // 2].id if stops else None

    def with_options(**options: Any) -> Callable[[Query], Callable[[], object]]:
        return lambda query: partial(answer, load, query, **options)

    return times_in_turns(
        list(via),
        with_options(),
        lambda query: partial(answer, load, query, via=via[query]),
        with_options(arrive_by=True),
        with_options(page=-1),
        with_options(wheelchair=True),
        with_options(variants=True),
    )


def _slow(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[-1]
