"""The breakdown beside the plain matrix, and an assignment beside the matrix of its pairs."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import Table, timed
from benchmarks.workload import Workload

STOPS = 1000  # so a million pairs


def measure(loads: Sequence[Workload]) -> None:
    headings = "feed", "pairs", "task", "matrix, s", "task, s", "ratio", "pairs that disagree"
    table = Table("Breakdown and assignment, CPU time on one thread", *headings)
    for load in loads:
        every = [str(stop.id) for stop in load.timetable.stops()]
        ids = random.Random(1).sample(every, min(STOPS, len(every)))
        how: dict[str, Any] = {"at": load.at.replace(tzinfo=None), "threads": 1}
        matrix = partial(load.timetable.travel_times, ids, ids, **how)
        load.timetable.travel_times(ids[:8], ids, **how)  # builds what all runs share
        for window in (None, "1h"):
            plain, _ = timed(partial(matrix, window=window))
            own, parts = timed(partial(matrix, window=window, breakdown=True))
            # A journey that the breakdown missed would show as a long walk.
            missed = len(parts.query("rides == 0 and travel_time > 2400"))
            name = "breakdown" + " with a window" * bool(window)
            table.add(load.name, len(parts), name, plain / 1000, own / 1000, own / plain, missed)
        ends = {"from": np.repeat(ids, len(ids)), "to": np.tile(ids, len(ids))}
        demand = pd.DataFrame(ends).assign(trips=1)
        own, pairs = timed(partial(load.timetable.assign, demand, view="pairs", **how))
        # A pair has a median time if it has a journey in half of the minutes.
        differing = int((parts["travel_time"].notna() != (pairs["served"] >= 0.5)).sum())
        table.add(load.name, len(pairs), "assign", plain / 1000, own / 1000, own / plain, differing)
