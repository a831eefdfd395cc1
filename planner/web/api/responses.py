"""Running one query on a thread, from its parameters to the bytes of its response."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TypeVar

from fastapi import Response
from pydantic_core import to_json

from planner.errors import PlaceError, PlannerError
from planner.journeys.service import REALTIME_PROBLEM, TransitService
from planner.notices import Notices
from planner.places.finder import PlaceFinder
from planner.web import limits
from planner.web.api.documents import Document
from planner.web.api.errors import ApiError
from planner.web.api.parameters import Parameters

Query = TypeVar("Query", bound=Parameters)
Writer = Callable[[TransitService, Query, Notices], Document]

NOTES_HEADER = "Planner-Notes"
PLACES = {"origin": "from", "destination": "to", "stop": "stop", "via": "via"}
PLACES |= {"origins": "origins", "destinations": "destinations"}


def respond(write: Writer[Query], service: TransitService, query: Query) -> Response:
    """Notices go into a header, so that the body is the JSON that the command prints."""
    notices = Notices()
    try:
        document = write(service, query, notices)
    except PlaceError as error:
        raise _wrong_place(service.planned.places, query, error) from None
    except PlannerError as error:
        raise ApiError(400, str(error)) from None
    in_body = REALTIME_PROBLEM if "realtime" in document else None
    headers = notes_header([notice.text for notice in notices if notice.kind != in_body])
    kind = "geo+json" if getattr(query, "format", None) == "geojson" else "json"
    return Response(to_json(document), 200, headers, f"application/{kind}")


def notes_header(notes: list[str]) -> dict[str, str] | None:
    return {NOTES_HEADER: json.dumps(notes)} if notes else None


def _wrong_place(places: PlaceFinder, query: Parameters, error: PlaceError) -> ApiError:
    candidates = places.candidate_records(error.candidates[: limits.STOPS])
    candidates += [place.as_candidate() for place in error.places[: limits.STOPS]]
    at_fault = (
        name
        for field, name in PLACES.items()
        for place in _as_list(getattr(query, field, None))
        if _raises(error, places, place)
    )
    return ApiError(400, str(error), parameter=next(at_fault, None), candidates=candidates)


def _as_list(given: str | list[str] | None) -> list[str]:
    return [given] if isinstance(given, str) else given or []


def _raises(error: PlaceError, places: PlaceFinder, place: str) -> bool:
    try:
        places.find(place, Notices())
    except PlaceError as own:
        return own.args == error.args
    return False
