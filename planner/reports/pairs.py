"""The two columns of ids in a table with a row for each pair."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.reports.points import Points


class PairIds:
    def __init__(self, origins: Points, destinations: Points) -> None:
        self._from, self._to = pd.Index(origins.ids), pd.Index(destinations.ids)

    def frame(self, rows: slice) -> pd.DataFrame:
        starts = self._from[rows]
        ends = self._to.take(np.tile(np.arange(len(self._to)), len(starts)))
        return pd.DataFrame({"from_id": starts.repeat(len(self._to)).array, "to_id": ends.array})
