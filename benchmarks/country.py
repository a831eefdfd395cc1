"""How import and queries scale from one invented town to a hundred.

python -m benchmarks.country
"""

from __future__ import annotations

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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANNER_HOME"] = folder
        paths = [Path(folder, f"towns-{size}.zip") for size in SIZES]
        for path, size in zip(paths, SIZES, strict=True):
            write_country(path, size)
        measure_imports(paths)
        town, country = ((path, planner.load(path)) for path in (paths[0], paths[-1]))
        local = pairs_in(*country, "T0-", TOWN_PAIRS)
        measure_town(pairs_in(*town, "T0-", TOWN_PAIRS), local)
        far = pairs_in(*country, "", COUNTRY_PAIRS)
        processes.measure_queries([local, far])
        table, peer = (
            Table("Across the country", *journeys.HEADINGS),
            Nigiri(far.path, far.at.date(), journeys.DAYS),
        )
        queries = journeys.answered_by_both(far, peer)
        for k in (journeys.K, 1):
            table.add(*journeys.compare(far, peer, queries, k))


if __name__ == "__main__":
    main()
