"""The travel time matrix."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.buffers import NEVER
from planner.reports.job import Job, Side, Tabulate
from planner.reports.pairs import PairIds
from planner.reports.points import Points
from planner.reports.travel import Travel


def matrix_job(travel: Travel, origins: Points, destinations: Points) -> Job:
    names = [f"travel_time_p{p:02}".removesuffix("_p50") for p in travel.sampling.percentiles]
    return Job(origins, (Side(travel, origins, destinations),), matrix, {"names": names})


def matrix(origins: Points, destinations: Points, names: Sequence[str]) -> Tabulate:
    pairs = PairIds(origins, destinations)

    def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
        times = {name: or_nan(sides[0][:, i].ravel()) for i, name in enumerate(names)}
        return pairs.frame(rows, times)

    return tabulate


def or_nan(seconds: Array) -> FloatArray:
    floats = seconds.astype(np.float64)
    floats[seconds == NEVER] = np.nan
    return floats
