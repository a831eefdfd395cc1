"""The options `on_demand` and `booked_at`."""

from __future__ import annotations

from datetime import date, datetime, time
from math import ceil
from zoneinfo import ZoneInfo

from planner.errors import QueryError
from planner.journeys.query import JourneyQuery
from planner.journeys.request import JourneyRequest
from planner.options.dates import When, parse_when
from planner.text import quoted

NOW_SECONDS = 120  # a query this near to the present is one for now


def with_on_demand(query: JourneyQuery, request: JourneyRequest) -> JourneyQuery:
    zone = ZoneInfo(query.origin.stop.time_zone)
    booked_at = None
    if request.booked_at is not None:
        booked_at = _seconds(request.booked_at, datetime.fromtimestamp(query.at, zone).date(), zone)
    elif request.at is None or abs(query.at - datetime.now(zone).timestamp()) <= NOW_SECONDS:
        booked_at = query.at
    is_used = bool(request.on_demand and query.context.feed.on_demand)
    return query._replace(on_demand=is_used, booked_at=booked_at)


def _seconds(given: When, day: date, zone: ZoneInfo) -> int:
    """A time alone is on the day of the query, and a date alone is its start."""
    if isinstance(given, str) and given.strip().lower() == "now":
        given = datetime.now(zone)
    if isinstance(given, str):
        try:
            given = parse_when(given, datetime.now(zone).replace(tzinfo=None))
        except QueryError as error:
            raise QueryError(f"`booked_at`: {error}") from None
    if isinstance(given, time):
        given = datetime.combine(day, given)
    if not isinstance(given, date) or given != given or not 1 < given.year < 9999:
        raise QueryError(f"`booked_at` must be a date and time, not {quoted(given)}.")
    moment = given if isinstance(given, datetime) else datetime.combine(given, time())
    return ceil((moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp())
