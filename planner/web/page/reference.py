"""The API's reference page, with examples from the feed that is being served."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from planner.model.feed import Feed
from planner.web import limits
from planner.web.api.examples import Example, examples
from planner.web.page.routes import TEMPLATES
from planner.web.server.query_pool import QueryPool
from planner.web.server.served_feed import ServedFeed


def reference_routes(current: ServedFeed) -> APIRouter:
    router, pool = APIRouter(include_in_schema=False), QueryPool(1, limits.QUERIES_WAITING)
    known: WeakKeyDictionary[Feed, dict[str, Example]] = WeakKeyDictionary()

    def examples_now() -> dict[str, Example]:
        service = current.service
        if service.planned.feed not in known:
            known[service.planned.feed] = examples(service)
        return known[service.planned.feed]

    @router.get("/docs")
    async def reference(request: Request) -> Response:
        values = {"api": request.app.openapi(), "examples": await pool.run(examples_now)}
        return HTMLResponse(TEMPLATES.get_template("reference.html").render(values))

    return router
