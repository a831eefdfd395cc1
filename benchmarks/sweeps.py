"""The matrix under rules for routes and trips, over long windows, and on two threads.

python -m benchmarks.sweeps FEED.zip@YYYY-MM-DD ... [--only rules windows threads] [--origins N]
"""

from __future__ import annotations

import argparse
import os
import random
import tempfile
import time
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias
from unittest.mock import patch

import numpy as np
import pandas as pd

import planner
from benchmarks.timing import Table, timed
from planner.engine.arrays import Array
from planner.engine.transit.matrix import many_to_many

Matrix: TypeAlias = Callable[..., pd.DataFrame]

CHECKED_ORIGINS = 12
VEHICLE_COLUMNS = [f"{end}_{kind}_id" for end in ("from", "to") for kind in ("route", "trip")]


class Case(NamedTuple):
    path: Path
    at: str
    timetable: planner.Timetable
    origins: list[str]
    rounds: int

    def matrix(self, timetable: planner.Timetable | None = None, **options: object) -> Matrix:
        ask: Matrix = (timetable or self.timetable).travel_times
        return partial(ask, origins=self.origins, at=self.at, **{"threads": 1} | options)

    def least(self, *works: Matrix) -> list[float]:
        """CPU seconds, of some rounds in which they take turns, as other work can only add time."""
        rounds = [[timed(work)[0] / 1000 for work in works] for _ in range(self.rounds)]
        return [min(own) for own in zip(*rounds, strict=True)]

    def differing(self, work: Matrix) -> int:
        """The cells of some origins in which the search from each origin alone disagrees."""
        some = partial(work, origins=self.origins[:CHECKED_ORIGINS])
        swept = some()["travel_time"]
        with patch.object(many_to_many, "FEWEST_LANES", 1 << 30):
            return int((~np.isclose(swept, some()["travel_time"], 0, 0, equal_nan=True)).sum())


def without_rules(path: Path, folder: str) -> planner.Timetable | None:
    """The feed less its rules for routes and trips; None if it has none. Staying seated is kept."""
    with zipfile.ZipFile(path) as packed:
        packed.extractall(folder)
    if not (file := Path(folder, "transfers.txt")).exists():
        return None
    rows = pd.read_csv(file, dtype=str)
    is_rule = rows.reindex(columns=VEHICLE_COLUMNS).notna().any(axis=1)
    is_rule &= ~rows["transfer_type"].isin(["4", "5"])
    rows[~is_rule].to_csv(file, index=False)
    return planner.load(folder) if is_rule.any() else None


def measure_rules(cases: list[Case]) -> None:
    headings = "feed", "minutes", "without, s", "with, s", "ratio", "cells that differ"
    table = Table("Rules for routes and trips, CPU time", *headings)
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            if not (plain := without_rules(case.path, folder)):
                continue
            for minutes in (1, 60):
                works = [case.matrix(own, window=f"{minutes}m") for own in (plain, None)]
                without, own = case.least(*works)
                wrong = case.differing(works[1])
                table.add(case.path.stem, minutes, without, own, own / without, wrong)


def measure_windows(cases: list[Case]) -> None:
    headings = "feed", "minutes", "255 minutes, s", "all, s", "ratio a minute", "cells that differ"
    table = Table("Long windows, CPU time", *headings)
    for case in cases:
        lengths = 255, 256, 720
        works = [case.matrix(window=f"{minutes}m") for minutes in lengths]
        short, *others = case.least(*works)
        for minutes, own, work in zip(lengths[1:], others, works[1:], strict=True):
            ratio = own / minutes / (short / lengths[0])
            table.add(case.path.stem, minutes, short, own, ratio, case.differing(work))


def clocks(work: Matrix) -> Array:
    """Seconds on the wall, of CPU time, and of CPU time in the calling thread."""
    every = time.perf_counter, time.process_time, time.thread_time
    before = np.array([clock() for clock in every])
    work()
    return np.asarray(np.subtract([clock() for clock in every], before))


def measure_threads(cases: list[Case]) -> None:
    """The last two columns bound the gain, and hold on a busy machine too."""
    headings = "one thread, s", "two, s", "gain", "CPU time, two to one", "serial share, %"
    table = Table("Threads", "feed", "minutes", *headings)
    for case in cases:
        for minutes in (1, 60):
            works = [case.matrix(window=f"{minutes}m", threads=count) for count in (1, 2)]
            rounds = [[clocks(work) for work in works] for _ in range(case.rounds)]
            (one, cpu_one, _), (two, cpu_two, serial) = np.min(rounds, axis=0).tolist()
            figures = one, two, one / two, cpu_two / cpu_one, 100 * serial / cpu_two
            table.add(case.path.stem, minutes, *figures)


PARTS = {"rules": measure_rules, "windows": measure_windows, "threads": measure_threads}


def case_of(argument: str, origins: int | None, rounds: int) -> Case:
    name, _, day = argument.partition("@")
    timetable = planner.load(Path(name))
    every = sorted({str(stop.station_id or stop.id) for stop in timetable.stops()})
    chosen = random.Random(1).sample(every, min(origins or len(every), len(every)))
    return Case(Path(name), f"{day} 08:00".strip(), timetable, chosen, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", nargs="+", metavar="FEED[@DATE]")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--origins", type=int, help="by default every stop")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as home:
        os.environ["PLANNER_HOME"] = home
        cases = [case_of(feed, arguments.origins, arguments.rounds) for feed in arguments.feeds]
        for name in arguments.only:
            PARTS[name](cases)


if __name__ == "__main__":
    main()
