"""Requests a second of the MOTIS API's `plan`, against `/api/journeys` with details.

python -m benchmarks.motis FEED.zip[@YYYY-MM-DD] ...

Both routes get the same seeded pairs of stops from wrk, as in server.py, in alternating rounds on
one server with one worker. The ratio is the median over the rounds; its target is at least 0.7.
First the times of the two routes' journeys are compared for every pair.
"""

from __future__ import annotations

import argparse
import json
import os
from datetime import datetime
from pathlib import Path
from statistics import median
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

import httpx

from benchmarks.server import SCRIPT, load_test, load_test_home, serving
from benchmarks.timing import print_heading, print_row
from benchmarks.workload import Workload, workload


def paths_for(load: Workload) -> tuple[list[str], list[str]]:
    """Of our own route and of `plan`, by pair."""
    own, plan = [], []
    when = {"date": load.at.date(), "time": f"{load.at:%H:%M}", "details": "true"}
    for start, end in load.pairs:
        zone = ZoneInfo(load.timetable.stop(start).time_zone)  # our own route's time is local
        time = load.at.replace(tzinfo=zone).isoformat()
        own.append(f"/api/journeys?{urlencode({'from': start, 'to': end} | when)}")
        plan.append(f"/api/v6/plan?{urlencode({'fromPlace': start, 'toPlace': end, 'time': time})}")
    return own, plan


def agree(client: httpx.Client, own_path: str, plan_path: str) -> bool:
    """`plan` lists a walk apart, and so may have one more journey by transit."""
    journeys, itineraries = client.get(own_path).json()["journeys"], client.get(plan_path).json()
    rides = [one for one in journeys if any("route_id" in leg for leg in one["legs"])]
    own = [[datetime.fromisoformat(one[end]) for end in ("departure", "arrival")] for one in rides]
    theirs = [
        [datetime.fromisoformat(one[end]) for end in ("startTime", "endTime")]
        for one in itineraries["itineraries"]
    ]
    return own == theirs[: len(own)] and len(theirs) <= len(journeys)


def measure(load: Workload, folder: Path, rounds: int, seconds: int) -> None:
    paths, scripts = paths_for(load), (folder / "own.lua", folder / "plan.lua")
    for script, own in zip(scripts, paths, strict=True):
        script.write_text(SCRIPT % ",".join(map(json.dumps, own)))
    with serving(load.path, 1, os.cpu_count() or 1) as address:
        with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
            same = sum(agree(client, *pair) for pair in zip(*paths, strict=True))
        runs = [[load_test(address, one, seconds) for one in scripts] for _ in range(rounds)]
    rates, ratios = [(own[0], plan[0]) for own, plan in runs], [b[0] / a[0] for a, b in runs]
    failures = int(sum(one[-1] for run in runs for one in run))
    medians = map(median, zip(*rates, strict=True))
    agreed = f"{same} of {len(load.pairs)}"
    print_row(load.path.stem, *medians, median(ratios), min(ratios), agreed, failures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", nargs="+", metavar="FEED[@DATE]")
    parser.add_argument("--pairs", type=int, default=300)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=int, default=4)
    arguments = parser.parse_args()
    with load_test_home() as home:
        rates = "/api/journeys, a second", "plan, a second"
        print_heading("feed", *rates, "ratio", "lowest ratio", "same times", "failures")
        for feed in arguments.feeds:
            measure(workload(feed, arguments.pairs), home, arguments.rounds, arguments.seconds)


if __name__ == "__main__":
    main()
