"""Whole processes: one query on a stored feed, and an import beside the peers' imports."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import Table
from benchmarks.workload import Workload

QUERIES, IMPORTS = 15, 5
BARE = "import numpy, typer"
COMMAND = "from planner.cli import main; main()"

# What is loaded before the clock starts, and the import itself.
IMPORTERS = {
    "planner": ("import planner.store.importer", "planner.import_feed(feed)"),
    "cafein": (
        "from cafein import TransportNetwork",
        "TransportNetwork.from_gtfs(feed, trip_distances=False, leg_geometries=False)",
    ),
    "pynigiri": (
        "import datetime, pynigiri; from benchmarks.peers import Nigiri",
        "Nigiri(feed, datetime.date.fromisoformat(day))",
    ),
}
# A new process's ru_maxrss starts at its parent's, so the peak is read from /proc.
TIMED_IMPORT = """
import pathlib, re, sys, time; feed, day = sys.argv[1:]; {}
start = time.perf_counter(); {}
peak = re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())
print(time.perf_counter() - start, int(peak[1]) / 1024)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


def run(code: str, *arguments: object, **environment: str) -> tuple[float, str]:
    """Elapsed seconds and the output. Bytecode is cached, as it is in an installed package."""
    settings = os.environ | environment | {"PYTHONDONTWRITEBYTECODE": ""}
    command, start = [sys.executable, "-c", code, *map(str, arguments)], time.perf_counter()
    done = subprocess.run(command, env=settings, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def query_process(load: Workload) -> list[float]:
    """Median milliseconds of ours and of the bare process, and their ratio."""
    info, ours, bare = load.timetable.info, [], []
    for number, (origin, destination) in enumerate(load.pairs[: QUERIES + 1]):
        day = min(load.at.date() + timedelta(number), info.last_date)
        places = ("--from", origin, "--to", destination)
        when = ("--date", day, "--time", f"{load.at:%H:%M}")
        ours.append(run(COMMAND, "journeys", "--feed", info.name, *places, *when)[0])
        bare.append(run(BARE)[0])
    own, other = (1000 * statistics.median(times[1:]) for times in (ours, bare))
    return [own, other, own / other]


def import_cost(router: str, feed: Path, day: object) -> Cost:
    with tempfile.TemporaryDirectory() as home:
        _, output = run(TIMED_IMPORT.format(*IMPORTERS[router]), feed, day, PLANNER_HOME=home)
    return Cost(*map(float, output.splitlines()[-1].split()))


def measure_queries(loads: Sequence[Workload]) -> None:
    table = Table("One process", "feed", "planner journeys, ms", f"{BARE}, ms", "ratio")
    for load in loads:
        table.add(load.name, *query_process(load))


def measure_imports(loads: Sequence[Workload]) -> None:
    table = Table("Import", "feed", *IMPORTERS, "time to cafein's", "memory to cafein's")
    for load in loads:
        rounds = [
            [import_cost(router, load.path, load.at.date()) for router in IMPORTERS]
            for _ in range(IMPORTS)
        ]
        ours, cafein, nigiri = (sorted(own)[IMPORTS // 2] for own in zip(*rounds, strict=True))
        ratios = (own / other for own, other in zip(ours, cafein, strict=True))
        table.add(load.name, ours, cafein, nigiri, *ratios)
