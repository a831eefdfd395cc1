"""Requests a second and latency of `planner serve` on loopback, with one worker and with more.

python -m benchmarks.server FEED.zip[@YYYY-MM-DD] ...

wrk keeps 32 connections busy with K = 5 journey queries between seeded random pairs of stops, each
sending its next request as soon as it has an answer. A first run warms the server and is not
counted. A failure is any status above 399, a broken connection or a time-out. wrk runs on the same
machine, where it takes a few percent of a core. The server is confined to the cores of each
row with taskset, if there is one. One worker on two cores shows what threads alone make of them.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import planner
from benchmarks.timing import print_heading, print_row
from benchmarks.workload import Workload, workload

CLIENTS = 32
WARMING_SECONDS = 3
SCRIPT = """
local paths, sent = {%s}, 0
function request()
  sent = sent + 1
  return wrk.format("GET", paths[sent %% #paths + 1])
end
function done(summary, latency)
  local e = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3,
    latency:percentile(99) / 1e3, e.connect + e.read + e.write + e.status + e.timeout)
end
"""


def script_for(load: Workload) -> str:
    when = {"k": 5, "date": load.at.date(), "time": f"{load.at:%H:%M}"}
    paths = (f"/api/journeys?{urlencode({'from': a, 'to': b} | when)}" for a, b in load.pairs)
    return SCRIPT % ",".join(map(json.dumps, paths))


@contextmanager
def serving(feed: Path, workers: int, cores: int) -> Iterator[str]:
    """The server's address."""
    command = [sys.executable, "-m", "planner", "serve", "--feed", str(feed), "--port", "0"]
    if shutil.which("taskset"):
        allowed = sorted(os.sched_getaffinity(0))[:cores]
        command = ["taskset", "--cpu-list", ",".join(map(str, allowed)), *command]
    with subprocess.Popen(
        [*command, "--workers", str(workers)], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            said = server.stderr.readline() if server.stderr else ""
            if not (address := re.search(r"http://\S+", said)):
                sys.exit(f"The server did not start: {said}")
            yield address[0]
        finally:
            server.terminate()


def load_test(address: str, script: Path, seconds: int) -> list[float]:
    """Requests a second, the median and 99th percentile in milliseconds, and the failures."""
    options = ["-t1", f"-c{CLIENTS}", f"-d{seconds}s", "--timeout", "10s", "-s", str(script)]
    output = subprocess.run(["wrk", *options, address], capture_output=True, text=True, check=True)
    return [float(figure) for figure in output.stdout.splitlines()[-1].split()]


def measure(load: Workload, script: Path, cores: int, seconds: int) -> None:
    script.write_text(script_for(load))
    for workers, allowed in dict.fromkeys([(1, 1), (1, cores), (cores, cores)]):
        with serving(load.path, workers, allowed) as address:
            load_test(address, script, WARMING_SECONDS)
            print_row(load.path.stem, workers, allowed, *load_test(address, script, seconds))


@contextmanager
def load_test_home() -> Iterator[Path]:
    """A store of its own, which also takes the scripts. It exits if wrk is missing."""
    if not shutil.which("wrk"):
        sys.exit("This benchmark needs wrk, the HTTP load generator.")
    warnings.simplefilter("ignore", planner.PlannerWarning)
    with tempfile.TemporaryDirectory() as home:
        os.environ["PLANNER_HOME"] = home
        yield Path(home)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", nargs="+", metavar="FEED[@DATE]")
    parser.add_argument("--pairs", type=int, default=1000)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--seconds", type=int, default=10)
    arguments = parser.parse_args()
    with load_test_home() as home:
        latency = ("median, ms", "99th percentile, ms")
        print_heading("feed", "workers", "cores", "requests a second", *latency, "failures")
        for feed in arguments.feeds:
            load = workload(feed, arguments.pairs)
            measure(load, home / "requests.lua", arguments.cores, arguments.seconds)


if __name__ == "__main__":
    main()
