"""The traveller's page, and the base map that it draws."""

from __future__ import annotations

from functools import partial
from typing import Any

import jinja2
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from planner.journeys.vias.options import MOST_VIAS
from planner.store.maps import atlas_of
from planner.web import limits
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
    pool, tile_pool = (QueryPool(1, limits.QUERIES_WAITING) for _ in range(2))

    @router.api_route("/", methods=["GET", "HEAD"])
    async def page() -> Response:
        info, modes = current.service.info, current.base_map.modes
        fares = fare_fields(current.service.planned.feed.fares)
        on_demand = bool(current.service.planned.feed.on_demand)
        atlas = await tile_pool.run(partial(atlas_of, current.service.planned.feed))  # may be built
        return _rendered(
            "page.html",
            has_history=current.service.history is not None,
            has_map=atlas is not None,
            street_box=atlas.basemap.box if atlas and not settings.tiles else None,
            streets_credit=atlas.credit if atlas else "",
            info=info,
            modes=modes,
            most_vias=MOST_VIAS,
            fares=fares,
            on_demand=on_demand,
            has_realtime=bool(current.service.realtime),
            settings=settings,
            limits=limits,
        )

    @router.get("/basemap")
    async def base_map(request: Request) -> Response:
        return (await pool.run(lambda: current.base_map.network)).response(request)

    @router.get("/map/{tile:path}")
    async def street_tile(request: Request, tile: str) -> Response:
        return (await tile_pool.run(partial(current.base_map.street_tile, tile), request)).response(
            request
        )

    return router


def _rendered(template: str, **values: Any) -> Response:
    return HTMLResponse(TEMPLATES.get_template(template).render(values))
