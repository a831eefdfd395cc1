"""Warm queries through the Python API, legs included, beside pynigiri's.

Each pair is asked once, after as many other pairs have warmed both routers. A repeated query would
flatter both, as the processor learns its branches.
"""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from functools import partial

from benchmarks.peers import Nigiri
from benchmarks.timing import Table, timed
from benchmarks.workload import Pair, Workload

K = 5
WINDOWS = (5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240)  # minutes
TURN = 20  # pairs; the two take turns, so that both see the same load on the machine
HEADINGS = ("K", "planner, ms", "99th percentile", "pynigiri, ms", "its window, journeys", "ratio")


def window_for_k(load: Workload, peer: Nigiri, pairs: Sequence[Pair]) -> tuple[int, float]:
    """The peer's window whose mean number of journeys is closest to K, and that number."""
    tried = []
    for window in WINDOWS:
        counts = [len(peer.route(peer.query(*pair, load.at, window))) for pair in pairs]
        tried.append((window, statistics.mean(counts)))
        if tried[-1][1] >= K:
            break
    return min(tried, key=lambda one: abs(one[1] - K))


def plan(load: Workload, pair: Pair, k: int = K) -> object:
    return [journey.legs for journey in load.timetable.journeys(*pair, load.at, k)]


def compare(load: Workload, peer: Nigiri, pairs: Sequence[Pair], k: int) -> list[object]:
    """A row under HEADINGS. The first half of the pairs only warms up."""
    warming, asked = pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :]
    window, found = window_for_k(load, peer, warming[:100]) if k > 1 else (0, 0.0)
    for pair in warming:
        plan(load, pair, k)
    ours, theirs = [], []
    for start in range(0, len(asked), TURN):
        turn = asked[start : start + TURN]
        ours += [timed(partial(plan, load, pair, k))[0] for pair in turn]
        queries = [peer.query(*pair, load.at, window) for pair in turn]
        theirs += [timed(partial(peer.route, query))[0] for query in queries]
    median, peer_median = statistics.median(ours), statistics.median(theirs)
    slow = statistics.quantiles(ours, n=100, method="inclusive")[-1]
    scope = f"{window} min, {found:.1f}" if window else "one time"
    return [k, median, slow, peer_median, scope, median / peer_median]


def measure(loads: Sequence[Workload]) -> None:
    table = Table("Journeys", "feed", *HEADINGS)
    for load in loads:
        peer = Nigiri(load.path, load.at.date())
        pairs = [pair for pair in load.pairs if all(map(peer.knows, pair))]
        for k, own in ((K, pairs[::2]), (1, pairs[1::2])):
            table.add(load.name, *compare(load, peer, own, k))
