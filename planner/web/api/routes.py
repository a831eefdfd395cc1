"""The routes under /api."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic import TypeAdapter

from planner import __version__, json_types
from planner.web.api import documents
from planner.web.api.matrix import MatrixQuery, matrix
from planner.web.api.parameters import (
    ArrivalsQuery,
    DeparturesQuery,
    IsochronesQuery,
    JourneysQuery,
    PlacesQuery,
    StopsQuery,
    TripQuery,
)
from planner.web.api.query_string import described, read
from planner.web.api.responses import NOTES_HEADER, Query, Writer, respond
from planner.web.api.vehicles import VehiclesQuery, vehicles
from planner.web.server.query_pool import QueryPool
from planner.web.server.served_feed import ServedFeed

NOTES = {
    "description": "A JSON list of what was assumed, such as the date. Absent if nothing was.",
    "schema": {"type": "string"},
}
QUEUE_FULL = "Too many queries are waiting, so new ones are refused."
GEOJSON = {
    "application/geo+json": {"schema": TypeAdapter(json_types.FeatureCollection).json_schema()}
}
ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": json_types.Error, "description": "The request is wrong, or past a limit."},
    503: {
        "model": json_types.Error,
        "description": "The server is busy, or the query met its deadline.",
    },
}


def api_routes(current: ServedFeed, queries: QueryPool, slow: QueryPool) -> APIRouter:
    router = APIRouter(prefix="/api")

    def add(
        write: Writer[Query],
        model: type[Query],
        schema: type,
        summary: str,
    ) -> None:
        async def answer(request: Request) -> Response:
            query = read(model, request)
            pool = slow if query.is_slow else queries
            return await pool.run(partial(respond, write, current.service, query), request)

        forms = GEOJSON if "format" in model.model_fields else {}
        router.get(
            f"/{write.__name__}",
            operation_id=write.__name__,
            summary=summary,
            response_model=schema,
            responses={200: {"headers": {NOTES_HEADER: NOTES}, "content": forms}, **ERRORS},
            openapi_extra=described(model),
        )(answer)

    add(documents.journeys, JourneysQuery, json_types.Journeys, "The K earliest journeys")
    add(documents.stops, StopsQuery, json_types.Stops, "Stops by name, id, code or position")
    add(documents.places, PlacesQuery, json_types.Places, "Addresses and places on the map")
    add(documents.departures, DeparturesQuery, json_types.Departures, "The next departures")
    add(documents.arrivals, ArrivalsQuery, json_types.Arrivals, "The next arrivals")
    add(documents.trip, TripQuery, json_types.Trip, "A trip with all its calls")
    add(vehicles, VehiclesQuery, json_types.Vehicles, "Where the vehicles are now")
    add(matrix, MatrixQuery, json_types.Matrix, "Travel times between a few places")
    add(documents.isochrones, IsochronesQuery, json_types.Isochrones, "The areas in reach")

    @router.head("/health", include_in_schema=False)  # as monitors ask
    @router.get(
        "/health",
        operation_id="health",
        summary="The server and its feed",
        response_model=json_types.Health,
    )
    async def health() -> Response:
        return JSONResponse(_health(current, queries, slow))

    return router


def _health(current: ServedFeed, *pools: QueryPool) -> json_types.Health:
    service, problems = (
        current.service,
        [current.problem, QUEUE_FULL * any(p.is_full for p in pools)],
    )
    info, realtime = service.info.to_dict(), service.realtime
    health: json_types.Health = {
        "status": "ok",
        "version": __version__,
        "feed": cast(
            json_types.Feed, {name: info[name] for name in json_types.Feed.__annotations__}
        ),
        "problems": [problem for problem in problems if problem],
        "queries": sum(pool.in_progress for pool in pools),
    }
    if realtime:
        health["realtime"] = realtime.to_dict()
    return health
