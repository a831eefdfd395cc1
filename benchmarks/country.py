"""How import and queries scale from one invented town to a hundred.

python -m benchmarks.country [--towns 1 10 30 100] [--across-only]
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import tempfile
from datetime import datetime
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

import planner
from benchmarks import journeys, processes
from benchmarks.invented_country import DATE, write_country
from benchmarks.peers import Nigiri
from benchmarks.timing import Table, timed
from benchmarks.workload import SEED, Workload

SIZES = (1, 10, 30, 100)  # towns
TOWN_PAIRS, COUNTRY_PAIRS = 400, 60  # timed, after as many to warm up


def pairs_in(path: Path, timetable: planner.Timetable, prefix: str, count: int) -> Workload:
    stops = sorted(str(stop.id) for stop in timetable.stops() if str(stop.id).startswith(prefix))
    rng, at = random.Random(SEED), datetime.fromisoformat(f"{DATE} 08:00")
    pairs = [(a, b) for a, b in (rng.sample(stops, 2) for _ in range(2 * count))]
    return Workload(path, timetable, at.replace(tzinfo=ZoneInfo(timetable.info.time_zone)), pairs)


def measure_imports(paths: list[Path]) -> None:
    table = Table("Import", "stops", "stop times", "time and memory", "µs a stop time")
    for path in paths:
        cost, info = processes.import_cost("planner", path, DATE), planner.load(path).info
        table.add(
            f"{info.stops:,}", f"{info.stop_times:,}", cost, 1e6 * cost.seconds / info.stop_times
        )


def measure_town(alone: Workload, within: Workload) -> None:
    table = Table("Within one town", "K", "the town alone, ms", "in the country, ms", "ratio")
    for k in (journeys.K, 1):
        times: tuple[list[float], list[float]] = [], []
        for start in range(0, len(alone.pairs), journeys.TURN):
            for load, own in zip((alone, within), times, strict=True):
                turn = alone.pairs[start : start + journeys.TURN]
                own += [timed(partial(journeys.plan, load, pair, k))[0] for pair in turn]
        one, other = (statistics.median(own[TOWN_PAIRS:]) for own in times)
        table.add(k, one, other, other / one)


def measure_across(far: Workload) -> None:
    table = Table("Across the country", *journeys.HEADINGS)
    peer = Nigiri(far.path, far.at.date(), journeys.DAYS)
    queries = journeys.answered_by_both(far, peer)
    for k in (journeys.K, 1):
        table.add(*journeys.compare(far, peer, queries, k))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--towns", type=int, nargs="+", default=SIZES, help="in rising order")
    parser.add_argument("--across-only", action="store_true", help="only beside pynigiri")
    parser.add_argument("--pairs", type=int, default=COUNTRY_PAIRS, help="across the country")
    arguments = parser.parse_args()
    sizes = arguments.towns[-1:] if arguments.across_only else arguments.towns
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANNER_HOME"] = folder
        paths = [Path(folder, f"towns-{size}.zip") for size in sizes]
        for path, size in zip(paths, sizes, strict=True):
            write_country(path, size)
        country = paths[-1], planner.load(paths[-1])
        far = pairs_in(*country, "", arguments.pairs)
        if not arguments.across_only:
            measure_imports(paths)
            local = pairs_in(*country, "T0-", TOWN_PAIRS)
            measure_town(pairs_in(paths[0], planner.load(paths[0]), "T0-", TOWN_PAIRS), local)
            processes.measure_queries([local, far])
        measure_across(far)


if __name__ == "__main__":
    main()
