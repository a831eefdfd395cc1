"""The routes under /api/v1 to /api/v6."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import to_json
from starlette.exceptions import HTTPException

from planner.errors import PlannerError
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.web.api.errors import ApiError
from planner.web.api.responses import notes_header
from planner.web.motis import geocode, one_to_all, parameters, plan, stop_times
from planner.web.motis import map as map_routes
from planner.web.motis.parameters import Query
from planner.web.server.query_pool import QueryPool
from planner.web.server.served_feed import ServedFeed

Writer = Callable[[TransitService, Query, Notices], Any]

VERSIONS = {str(version): version for version in range(1, 7)}
END_TIMES = "maxPreTransitTime or maxPostTransitTime"
# Our messages name our own options.
PARAMETERS = {
    "at": "time",
    "k": "numItineraries",
    "modes": "transitModes",
    "avoid_route": "transitModes",
    "max_transfers": "maxTransfers",
    "min_transfer": "minTransferTime",
    "max_access": END_TIMES,
    "max_bike": END_TIMES,
    "max_drive": END_TIMES,
    "drop_off": "CAR_DROPOFF",
    "max_direct": "maxDirectTime",
    "wheelchair": "pedestrianProfile",
    "bikes": "requireBikeTransport",
    "via_stay": "viaMinimumStay",
    "access": "preTransitModes",
    "egress": "postTransitModes",
    "by": "directModes",
}
_OPTION = re.compile(r'"[^"\n]*"|`([a-z_]+)(?:=[^`]+)?`')
_LONGER_HORIZON = re.compile(r" Try (a longer )?`horizon[^`]*`\.")


def motis_routes(current: ServedFeed, queries: QueryPool, slow: QueryPool) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    def add(path: str, model: type[Query], write: Writer[Query]) -> None:
        async def answer(request: Request) -> Response:
            if (version := VERSIONS.get(request.path_params["version"])) is None:
                raise HTTPException(404)
            query = parameters.read(model, version, request)
            pool = slow if query.is_slow else queries
            return await pool.run(partial(_respond, write, current.service, query), request)

        router.get(f"/api/v{{version}}/{path}")(answer)

    add("plan", parameters.PlanQuery, plan.plan)
    add("stoptimes", parameters.StopTimesQuery, stop_times.stoptimes)
    add("trip", parameters.TripQuery, plan.trip)
    add("geocode", parameters.GeocodeQuery, geocode.geocode)
    add("reverse-geocode", parameters.ReverseGeocodeQuery, geocode.reverse_geocode)
    add("one-to-all", parameters.OneToAllQuery, one_to_all.one_to_all)
    add("map/stops", parameters.MapStopsQuery, map_routes.stops)
    add("map/initial", parameters.MotisQuery, map_routes.initial)
    return router


def _respond(write: Writer[Query], service: TransitService, query: Query) -> Response:
    notices = Notices()
    query.note_ignored(notices)
    try:
        document = write(service, query, notices)
    except PlannerError as error:
        raise ApiError(400, _with_parameters(str(error))) from None
    headers = notes_header([_with_parameters(notice.text) for notice in notices])
    return Response(to_json(document), 200, headers, "application/json")


def _with_parameters(message: str) -> str:
    """Quoted text is left alone: it is the user's."""
    message = _LONGER_HORIZON.sub(" Try the next page, or another time.", message)
    return _OPTION.sub(lambda match: PARAMETERS.get(match[1], match[0]), message)
