"""Running one query on a thread, from the timetable to the bytes of its response."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from fastapi import Response
from pydantic_core import to_json

from planner.api.timetable import Timetable
from planner.errors import PlaceError, PlannerError
from planner.web import limits
from planner.web.api.documents import Document, stop_with_routes
from planner.web.api.errors import ApiError
from planner.web.api.parameters import Parameters
from planner.web.server.notes import taking_notes

Query = TypeVar("Query", bound=Parameters)

NOTES_HEADER = "Planner-Notes"
PLACES = {"origin": "from", "destination": "to", "stop": "stop", "via": "via"}


def respond(
    write: Callable[[Timetable, Query], Document], timetable: Timetable, query: Query
) -> Response:
    """What the command would print on standard error goes into a header, so the JSON is its own."""
    try:
        with taking_notes() as notes:
            document = write(timetable, query)
    except PlaceError as error:
        raise _wrong_place(timetable, query, error) from None
    except PlannerError as error:
        raise ApiError(400, str(error)) from None
    told = tuple(document.get("realtime", {}).get("problems", ()))  # the page would show both
    notes = [note for note in notes if not note.startswith(told)]
    headers = {NOTES_HEADER: json.dumps(notes)} if notes else None
    kind = "geo+json" if getattr(query, "format", None) == "geojson" else "json"
    return Response(to_json(document), 200, headers, f"application/{kind}")


def _wrong_place(timetable: Timetable, query: Parameters, error: PlaceError) -> ApiError:
    candidates = []
    for stop in error.candidates[: limits.STOPS]:
        with suppress(PlaceError):
            candidates.append(stop_with_routes(timetable, timetable.stop(stop)))
    at_fault = (
        name
        for field, name in PLACES.items()
        if _gives(error, timetable, getattr(query, field, None))
    )
    return ApiError(400, str(error), parameter=next(at_fault, None), candidates=candidates)


def _gives(error: PlaceError, timetable: Timetable, place: str | None) -> bool:
    try:
        if place is not None:
            timetable.stop(place)
    except PlaceError as own:
        return own.args == error.args
    return False
