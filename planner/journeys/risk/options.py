"""What a request asks about risk."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from planner.errors import QueryError
from planner.journeys.vias.options import refusal_of
from planner.notices import Notices
from planner.options.declarations import checked
from planner.reliability.history import no_observations

if TYPE_CHECKING:
    from planner.journeys.query import JourneyQuery
    from planner.journeys.request import JourneyRequest
    from planner.journeys.service import TransitService
    from planner.reliability.history import History


class RiskOptions(NamedTuple):
    history: History | None
    min_chance: float  # 0 if any will do
    fallbacks: bool
    on_demand: bool  # of the query, but for `min_chance`


def with_risk(
    query: JourneyQuery, request: JourneyRequest, service: TransitService, notices: Notices
) -> JourneyQuery:
    least, history = checked(request, "min_chance"), service.history
    if least and service.as_run_date:
        raise QueryError("`min_chance` does not go with `as_run`, whose times are the real ones.")
    if least and not history:
        raise no_observations("`min_chance`", service.info.name)
    if least and query.options.vias:
        raise refusal_of("`min_chance`")
    if history:
        if not len(history.counts().key):
            text = (
                f"Too few of the observations of {service.info.name} fit its stops to give chances."
            )
            notices.add("too_few_observations", text)
        for problem in history.problems:
            notices.add("observations_unreadable", problem)
    risk = RiskOptions(history, least or 0.0, checked(request, "fallbacks"), query.on_demand)
    # Nothing is observed of on-demand rides, so none is known to be safe enough.
    return query._replace(risk=risk, on_demand=query.on_demand and not least)


def check_same_date(as_run: date, asked: date) -> None:
    if asked != as_run:
        raise QueryError(f"`as_run` gives the date, {as_run}. Leave out the other one, {asked}.")
