"""Isochrones from many origins, as a batch job."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from planner.analysis.context import AnalysisContext
from planner.analysis.isochrones import isochrone_table, isochrones
from planner.analysis.job import ResultTable, Side, TravelTimeJob
from planner.analysis.request import ManyIsochronesRequest
from planner.analysis.travel_time_matrix import runner_for
from planner.batch.job import Block
from planner.errors import QueryError
from planner.notices import Notices
from planner.options.declarations import checked


def isochrones_for(context: AnalysisContext, request: ManyIsochronesRequest) -> pd.DataFrame:
    if (request.origin is None) == (request.origins is None):
        raise QueryError("Give either one place as `origin`, or several as `origins`.")
    if request.origins is None:
        if request.scheduler is not None or request.parts is not None:
            raise QueryError("`scheduler` and `parts` are for many origins. Give `origins`.")
        return isochrone_table(context, request)
    runner, cutoffs = runner_for(request, context.notices), checked(request, "cutoffs")
    (starts,) = context.points(request, origins=request.origins)
    percentiles = [checked(request, "percentile")]
    travel = context.travel_time_computer(
        request, request.at, starts.zone(), percentiles, cutoffs[-1]
    )
    ends = replace(starts.take([0]), label="")  # a job needs some, but areas have no destinations
    table = IsochroneTable(cutoffs, checked(request, "cell"))
    areas = runner.frame(TravelTimeJob(starts, ends, (Side(travel, starts, ends),), table))
    shapes = shapely.from_wkb(areas.pop("geometry").to_numpy(dtype=object))
    rows = np.repeat(np.arange(len(starts.ids)), len(cutoffs))
    return starts.with_own_columns(areas, rows).assign(geometry=shapes)


@dataclass(frozen=True)
class IsochroneTable(ResultTable):
    kind = "isochrones"
    turns_round = False
    cutoffs: Sequence[int]
    cell: float

    def maker(self, job: TravelTimeJob, threads: int, notices: Notices) -> IsochroneMaker:
        return IsochroneMaker(job.sides[0], self)


class IsochroneMaker:
    """Implements `planner.batch.job.BlockMaker`. Shapes are WKB in hexadecimal, to fit a part."""

    block_size = 4

    def __init__(self, side: Side, table: IsochroneTable) -> None:
        self._travel, self._origins, self._table = side.travel, side.origins, table

    def make(self, origins: slice) -> Block:
        places, frames = self._origins.places[origins], []
        for name, place in zip(self._origins.ids[origins], places, strict=True):
            frame = isochrones(self._travel, place, self._table.cutoffs, self._table.cell)
            frame.insert(0, "id", name)
            frames.append(frame.assign(geometry=[shape.wkb_hex for shape in frame["geometry"]]))
        is_leaving = not self._travel.options.arrive_by
        have_a_stop = self._travel.are_in_reach(places, is_leaving)
        return Block(frames, (origins.start + np.flatnonzero(~have_a_stop)).tolist())
