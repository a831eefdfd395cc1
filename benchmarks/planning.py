"""The breakdown beside the plain matrix, and an assignment beside the matrix of its pairs."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.matrix import cpu_seconds, in_turns
from benchmarks.timing import Table
from benchmarks.workload import Workload

STOPS = 1000  # so a million pairs


def measure(loads: Sequence[Workload]) -> None:
    headings = "feed", "pairs", "task", "matrix, s", "task, s", "ratio", "pairs that disagree"
    table = Table("Breakdown and assignment, CPU time on one thread", *headings)
    for load in loads:
        every = [str(stop.id) for stop in load.timetable.stops()]
        ids = random.Random(1).sample(every, min(STOPS, len(every)))
        how: dict[str, Any] = {"at": load.at.replace(tzinfo=None), "threads": 1}
        for window in (None, "1h"):
            plain = partial(load.timetable.travel_times, ids, ids, window=window, **how)
            times = in_turns(cpu_seconds, plain, partial(plain, breakdown=True))
            # A journey that the breakdown missed would show as a long walk.
            missed = len(plain(breakdown=True).query("rides == 0 and travel_time > 1800"))
            name = "breakdown" + " with a window" * bool(window)
            table.add(load.name, len(ids) ** 2, name, *times, times[1] / times[0], missed)
        ends = {"from": np.repeat(ids, len(ids)), "to": np.tile(ids, len(ids))}
        assign = partial(load.timetable.assign, pd.DataFrame(ends).assign(trips=1), **how)
        times = in_turns(cpu_seconds, plain, assign)
        is_ever_reached = plain(percentiles=[0])["travel_time_p00"].notna()
        differing = int((is_ever_reached != (assign(view="pairs")["served"] > 0)).sum())
        table.add(load.name, len(ids) ** 2, "assign", *times, times[1] / times[0], differing)
