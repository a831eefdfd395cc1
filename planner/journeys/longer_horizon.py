"""Looks beyond the default horizon where that holds nothing, for output that a person reads."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any, TypeVar

from planner.journeys.request import DEFAULT_HORIZON, DepartureRequest, JourneyRequest
from planner.journeys.result_list import ResultList
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.text import span_of_time

Request = TypeVar("Request", bound=JourneyRequest | DepartureRequest)
Result = TypeVar("Result", bound=ResultList[Any])

LONGER_HORIZONS = (timedelta(days=7), timedelta(days=30))


def with_open_horizon(
    answer: Callable[[TransitService, Request, Notices], Result],
    service: TransitService,
    request: Request,
    notices: Notices,
) -> Result:
    """The answer to the request; or if that is empty, to the first longer horizon that has one.

    Page 0 decides, so that all the pages are cut from one list.
    """
    to_first: dict[str, Any] = {"page": 0} if getattr(request, "page", 0) else {}
    first = replace(request, **to_first)
    found = answer(service, request, notices)
    nearest = answer(service, first, notices) if to_first else found
    if nearest or not nearest.next_service:
        return found
    for horizon in LONGER_HORIZONS:
        if answer(service, replace(first, horizon=horizon, k=1), notices):
            usual = span_of_time(int(DEFAULT_HORIZON.total_seconds()))
            text = (
                f"Nothing fits within {usual}, so the search looked further: {horizon.days} days."
            )
            notices.add("longer_horizon", text)
            return answer(service, replace(request, horizon=horizon), notices)
    return found
