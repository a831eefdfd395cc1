"""The rows of a travel time matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.analysis.job import ResultTable, Tabulate, TravelTimeJob
from planner.analysis.pairs import PairIds
from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.structures.buffers import NEVER


@dataclass(frozen=True)
class MatrixTable(ResultTable):
    kind = "matrix"
    names: Sequence[str]  # of the columns, by percentile

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        pairs = PairIds(job.origins, job.destinations)

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            times = {name: or_nan(sides[0][:, i].ravel()) for i, name in enumerate(self.names)}
            return pairs.frame(rows, times)

        return tabulate


def or_nan(seconds: Array, out: FloatArray | None = None) -> FloatArray:
    floats = np.empty(seconds.shape) if out is None else out
    floats[...] = seconds
    floats[seconds == NEVER] = np.nan
    return floats
