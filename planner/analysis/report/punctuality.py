"""The report's section on punctuality."""

from __future__ import annotations

from typing import Any

import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.punctuality.request import PunctualityRequest
from planner.analysis.punctuality.tables import Punctuality
from planner.analysis.report.charts import Bar, Chart

ROWS = 12
FEWEST_CALLS = 0.25  # as a share of the median row's, for a row to be ranked


def least_punctual(table: pd.DataFrame, count: int) -> pd.DataFrame:
    """Rows with few calls would head the list by chance, and are left out."""
    ranked: pd.DataFrame = table[table["calls"] >= FEWEST_CALLS * table["calls"].median()]
    return ranked.sort_values("on_time", kind="stable").head(count)


def with_vehicle_names(changes: pd.DataFrame) -> pd.DataFrame:
    """With `from` and `to`: a route, and the train's number if there is one."""
    for side in ("from", "to"):
        names = zip(changes[f"{side}_route"], changes[f"{side}_trip_name"], strict=True)
        changes = changes.assign(**{side: [" ".join(pair).strip() for pair in names]})
    return changes


class PunctualitySection:
    def __init__(self, context: AnalysisContext) -> None:
        self._found = found = Punctuality(context, PunctualityRequest())
        self.source, self.on_time, self.overall = found.source, found.on_time, found.overall

    def rows(self, by: str) -> list[dict[Any, Any]]:
        table = self._found.table(by)
        shown = (
            with_vehicle_names(table.head(ROWS)) if by == "change" else least_punctual(table, ROWS)
        )
        return shown.to_dict("records")

    def by_hour(self) -> Chart:
        missed = 100 * (1 - self._found.table("hour").set_index("hour")["on_time"])
        hours = missed.reindex(range(24)).items()
        return Chart([Bar(f"{hour:02}", f"{hour:02}:00, percent", share) for hour, share in hours])
