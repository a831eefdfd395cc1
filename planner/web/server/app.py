"""The application that each worker process runs."""

from __future__ import annotations

import mimetypes
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from planner import __version__
from planner.limits import SLOW_DEADLINE_FACTOR
from planner.web import limits, page
from planner.web.api.errors import ApiError
from planner.web.api.responses import NOTES_HEADER
from planner.web.api.routes import api_routes
from planner.web.motis.routes import motis_routes
from planner.web.page.reference import reference_routes
from planner.web.page.routes import page_routes
from planner.web.server.load_balancing import LoadBalancing
from planner.web.server.middleware import Guard
from planner.web.server.monitoring import Exchange, Metrics, Observed, log_access
from planner.web.server.query_pool import QueryPool
from planner.web.server.served_feed import ServedFeed
from planner.web.server.settings import Settings

DESCRIPTION = (
    "Each route takes the options of the command of its name, and returns that command's JSON. "
    "A duration is written as 90s, 15m or 2h. Dates and times are local to the origin."
)
MESSAGES = {404: "There is nothing here. /docs lists the routes.", 405: "Use GET."}


def create_app(settings: Settings) -> FastAPI:
    current = ServedFeed(settings)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        with current.watching():
            yield

    app = FastAPI(
        title="planner",
        version=__version__,
        description=DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,  # FastAPI's two pages load their scripts from the internet
        redoc_url=None,
        exception_handlers={ApiError: _refused, HTTPException: _no_route},
    )
    queries = QueryPool(limits.QUERY_THREADS, limits.QUERIES_WAITING, settings.deadline)
    slow_deadline = settings.deadline * SLOW_DEADLINE_FACTOR
    slow = QueryPool(limits.SLOW_THREADS, limits.SLOW_WAITING, slow_deadline)
    app.state.current = current
    app.include_router(api_routes(current, queries, slow))
    app.include_router(motis_routes(current, queries, slow))
    app.include_router(page_routes(current, settings))
    app.include_router(reference_routes(current))
    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise
    app.mount("/static", StaticFiles(directory=Path(page.__file__).with_name("static")))
    app.add_middleware(GZipMiddleware, minimum_size=1000, compresslevel=1)
    app.add_middleware(Guard, tile_origin=settings.tile_origin)
    if settings.cors:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "HEAD"],
            allow_headers=["*"],
            expose_headers=[NOTES_HEADER, "Retry-After"],
        )
    app.add_middleware(LoadBalancing)
    _add_monitoring(app, current, settings)
    return app


def _add_monitoring(app: FastAPI, current: ServedFeed, settings: Settings) -> None:
    observers: list[Callable[[Exchange], None]] = [log_access] if settings.access_log else []
    if settings.metrics:
        metrics = Metrics(current)
        observers.append(metrics.observe)
        app.get("/metrics", include_in_schema=False)(metrics.response)
    if observers:
        app.add_middleware(Observed, observers=observers)


async def _refused(request: Request, error: ApiError) -> Response:
    return error.response(request.scope["path"])


async def _no_route(request: Request, error: HTTPException) -> Response:
    message = MESSAGES.get(error.status_code, error.detail)
    return ApiError(error.status_code, message, error.headers).response(request.scope["path"])
