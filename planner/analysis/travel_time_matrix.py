"""The travel time matrix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner import limits
from planner.analysis.breakdown import BreakdownTable
from planner.analysis.context import AnalysisContext
from planner.analysis.job import ResultTable, Side, Tabulate, TravelTimeJob
from planner.analysis.matrix_table import MatrixTable, or_nan
from planner.analysis.options import RunOptions
from planner.analysis.pairs import PairIds
from planner.analysis.request import MatrixRequest
from planner.batch.runner import Runner
from planner.engine.arrays import FloatArray, IntArray
from planner.errors import QueryError
from planner.notices import Notices
from planner.options.declarations import checked


def travel_times(context: AnalysisContext, request: MatrixRequest) -> pd.DataFrame:
    runner, job = runner_for(request, context.notices), _job_for(context, request)
    if len(job.origins.ids) * len(job.destinations.ids) > limits.MATRIX_CELLS_IN_MEMORY:
        raise QueryError("This matrix is too big to hold. Use travel_time_batches.")
    return _whole_matrix(job, runner)


def travel_time_batches(context: AnalysisContext, request: MatrixRequest) -> Iterator[pd.DataFrame]:
    return runner_for(request, context.notices).batches(_job_for(context, request))


def runner_for(request: RunOptions, notices: Notices) -> Runner:
    threads = checked(request, "threads")
    return Runner(threads, request.scheduler, request.parts, request.progress, notices)


def _job_for(context: AnalysisContext, request: MatrixRequest) -> TravelTimeJob:
    origins, destinations = context.points(
        request, origins=request.origins, destinations=request.destinations
    )
    if request.breakdown and request.on_demand:
        raise QueryError("`breakdown` does not work with `on_demand`. Leave out one of them.")
    percentiles, max_time = checked(request, "percentiles"), checked(request, "max_time")
    travel = context.travel_time_computer(
        request, request.at, origins.zone(), percentiles, max_time
    )
    names = [f"travel_time_p{p:02}".removesuffix("_p50") for p in percentiles]
    table = BreakdownTable(names) if request.breakdown else MatrixTable(names)
    return TravelTimeJob(origins, destinations, (Side(travel, origins, destinations),), table)


@dataclass(frozen=True)
class _InPlaceTable(ResultTable):
    """Writes the times into `times`, and gives only the ids."""

    times: Mapping[str, FloatArray]  # by column: [origin, destination]

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        pairs = PairIds(job.origins, job.destinations)

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            for i, own in enumerate(self.times.values()):
                or_nan(sides[0][:, i], own[rows])
            return pairs.frame(rows)

        return tabulate


def _whole_matrix(job: TravelTimeJob, runner: Runner) -> pd.DataFrame:
    """Threads write the times in place. Joining batches would copy them, and hold them twice."""
    if not (runner.shares_memory and type(job.table) is MatrixTable):
        return runner.frame(job)
    shape = len(job.origins.ids), len(job.destinations.ids)
    times = {name: np.empty(shape) for name in job.table.names}
    ids = runner.frame(job._replace(table=_InPlaceTable(times)))
    columns = {name: own.ravel() for name, own in times.items()}
    return pd.DataFrame({"from_id": ids["from_id"], "to_id": ids["to_id"], **columns}, copy=False)
