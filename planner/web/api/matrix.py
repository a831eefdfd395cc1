"""The parameters and the answer of /api/matrix."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any, cast

from pydantic import Field

from planner import json_types
from planner.analysis.context import AnalysisContext
from planner.analysis.options import RunOptions
from planner.analysis.request import MatrixRequest
from planner.analysis.travel_time_matrix import travel_times
from planner.journeys.request import PLACE_FORMS
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.web import limits
from planner.web.api.parameters import RequestParameters, Text, with_options_of

Places = Annotated[list[Text], Field(max_length=limits.MATRIX_PLACES)]


# No request may name a cluster to connect to, or choose how many threads it gets.
@with_options_of(MatrixRequest, but_not_of=RunOptions)
class MatrixQuery(RequestParameters[MatrixRequest]):
    origins: Places = Field(description=f"An origin: {PLACE_FORMS}.")
    destinations: Places = Field([], description="A destination. By default the origins.")

    @property
    def is_slow(self) -> bool:
        return True


def matrix(service: TransitService, query: MatrixQuery, notices: Notices) -> json_types.Matrix:
    # The places are lists, which are never read as the names of files.
    request = replace(query.request(), destinations=query.destinations or query.origins, threads=1)
    frame = travel_times(AnalysisContext.of(service, notices), request)
    rows = [{name: _plain(cell) for name, cell in row.items()} for row in frame.to_dict("records")]
    return {"travel_times": cast(list[json_types.TravelTime], rows)}


def _plain(cell: Any) -> Any:
    """A frame holds whole seconds as floats, so that it can have NaN for none."""
    if not isinstance(cell, float):
        return cell
    return None if cell != cell else int(cell) if cell.is_integer() else cell
