"""A warm K = 5 query through the Python API, legs included, beside pynigiri's range query.

python -m benchmarks.journeys FEED.zip[@YYYY-MM-DD] ...
"""

from __future__ import annotations

import argparse
import os
import statistics
import tempfile
import warnings
from functools import partial

import planner
from benchmarks.peers import Nigiri
from benchmarks.timing import milliseconds, print_heading, print_row
from benchmarks.workload import Workload, workload

K = 5
WINDOWS = (5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240)  # minutes


def window_for_k(load: Workload, peer: Nigiri) -> tuple[int, float]:
    """The peer's window whose mean number of journeys is closest to K, and that number."""
    tried = []
    for window in WINDOWS:
        counts = [len(peer.route(peer.query(*pair, load.at, window))) for pair in load.pairs]
        tried.append((window, statistics.mean(counts)))
        if tried[-1][1] >= K:
            break
    return min(tried, key=lambda one: abs(one[1] - K))


def plan(load: Workload, origin: str, destination: str) -> object:
    return [journey.legs for journey in load.timetable.journeys(origin, destination, load.at, K)]


def measure(load: Workload) -> None:
    peer = Nigiri(load.path, load.at.date())
    load.pairs[:] = [pair for pair in load.pairs if all(map(peer.knows, pair))]
    window, found = window_for_k(load, peer)
    ours, theirs = [], []
    for pair in load.pairs:  # in turns, so that both see the same load on the machine
        ours.append(milliseconds(partial(plan, load, *pair)))
        theirs.append(milliseconds(partial(peer.route, peer.query(*pair, load.at, window))))
    median, peer_median = statistics.median(ours), statistics.median(theirs)
    slow, asked = statistics.quantiles(ours, n=100)[-1], f"{window} min, {found:.1f}"
    print_row(load.path.stem, median, slow, peer_median, asked, median / peer_median)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", nargs="+", metavar="FEED[@DATE]")
    parser.add_argument("--pairs", type=int, default=200)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", planner.PlannerWarning)
    peer = ("pynigiri, ms", "its window, journeys")
    print_heading("feed", "planner, ms", "its 99th percentile", *peer, "ratio")
    with tempfile.TemporaryDirectory() as home:
        os.environ["PLANNER_HOME"] = home
        for feed in arguments.feeds:
            measure(workload(feed, arguments.pairs))


if __name__ == "__main__":
    main()
