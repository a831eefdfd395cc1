"""The travel time matrix."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from planner.arguments import Progress
from planner.engine.arrays import Array, FloatArray
from planner.engine.buffers import NEVER
from planner.reports.pairs import PairIds
from planner.reports.points import Points
from planner.reports.travel import Travel


def matrix_batches(
    travel: Travel,
    origins: Points,
    destinations: Points,
    threads: int | None,
    progress: Progress | None,
) -> Iterator[pd.DataFrame]:
    names = [f"travel_time_p{p:02}".removesuffix("_p50") for p in travel.sampling.percentiles]
    pairs = PairIds(origins, destinations)
    for rows, seconds in travel.blocks(origins, destinations, threads, progress):
        times = {name: or_nan(seconds[:, i].ravel()) for i, name in enumerate(names)}
        yield pairs.frame(rows).assign(**times)


def or_nan(seconds: Array) -> FloatArray:
    return np.where(seconds == NEVER, np.nan, seconds)
