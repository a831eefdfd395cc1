"""The traveller's page, the base map that it draws, and the API's reference page."""

from __future__ import annotations

import gzip
import hashlib
from functools import lru_cache
from typing import Any

import jinja2
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from pydantic_core import to_json

from planner.web import limits
from planner.web.page.basemap import BaseMap
from planner.web.page.fare_fields import fare_fields
from planner.web.server.query_pool import QueryPool
from planner.web.server.served_feed import ServedFeed
from planner.web.server.settings import Settings

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("planner.web.page"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)


def page_routes(current: ServedFeed, settings: Settings) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    # One thread, so that the first visitors after an import wait for one build of the map.
    pool, compressed = QueryPool(1, limits.QUERIES_WAITING), lru_cache(maxsize=1)(_compressed)

    @router.api_route("/", methods=["GET", "HEAD"])
    async def page() -> Response:
        info, modes = current.service.info, current.base_map.modes
        fares = fare_fields(current.service.planned.feed.fares)
        on_demand = bool(current.service.planned.feed.on_demand)
        return _rendered(
            "page.html",
            info=info,
            modes=modes,
            fares=fares,
            on_demand=on_demand,
            has_realtime=bool(current.service.realtime),
            settings=settings,
            limits=limits,
        )

    @router.get("/basemap")
    async def base_map(request: Request) -> Response:
        body, tag = await pool.run(lambda: compressed(current.base_map))
        headers = {"ETag": tag, "Vary": "Accept-Encoding"}
        if request.headers.get("If-None-Match") == tag:
            return Response(None, 304, headers)
        if "gzip" in request.headers.get("Accept-Encoding", ""):
            return Response(body, 200, headers | {"Content-Encoding": "gzip"}, "application/json")
        return Response(gzip.decompress(body), 200, headers, "application/json")

    @router.get("/docs")
    async def reference(request: Request) -> Response:
        return _rendered("reference.html", api=request.app.openapi())

    return router


def _rendered(template: str, **values: Any) -> Response:
    return HTMLResponse(TEMPLATES.get_template(template).render(values))


def _compressed(base_map: BaseMap) -> tuple[bytes, str]:
    """The gzipped JSON, and its ETag."""
    body = to_json(base_map.document())
    return gzip.compress(body, 6), f'W/"{hashlib.sha256(body).hexdigest()[:16]}"'
