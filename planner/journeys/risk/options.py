"""What a request asks about risk."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from planner.errors import QueryError
from planner.notices import Notices
from planner.options.declarations import checked

if TYPE_CHECKING:
    from planner.journeys.query import JourneyQuery
    from planner.journeys.request import JourneyRequest
    from planner.journeys.service import TransitService
    from planner.reliability.history import History


class RiskOptions(NamedTuple):
    history: History | None
    min_chance: float  # 0 if any will do
    fallbacks: bool


def with_risk(
    query: JourneyQuery, request: JourneyRequest, service: TransitService, notices: Notices
) -> JourneyQuery:
    least, history = checked(request, "min_chance"), service.history
    if least and service.as_run_date:
        raise QueryError("`min_chance` does not go with `as_run`, whose times are the real ones.")
    if least and not history:
        raise QueryError(
            f"`min_chance` needs observed running, and {service.info.name} has none. Add some with "
            "`planner observe`, or leave more time for changes with `min_transfer=10m`."
        )
    if history:
        history.counts()
        for problem in history.problems:
            notices.add("observations_unreadable", problem)
    risk = RiskOptions(history, least or 0.0, checked(request, "fallbacks"))
    # Nothing is observed of on-demand rides, so none is known to be safe enough.
    return query._replace(risk=risk, on_demand=query.on_demand and not least)
