"""Notices for a query that asks more than its feed can vouch for."""

from __future__ import annotations

from datetime import date

from planner.journeys.filters import Filters
from planner.model.feed import Feed
from planner.notices import Notices


def note_validity(feed: Feed, day: date, notices: Notices) -> None:
    """The calendar may run past the dates for which feed_info.txt calls the feed reliable."""
    text = day.isoformat()
    for member in feed.summary["members"]:
        start, end = member["valid_from"] or text, member["valid_until"] or text
        if start <= text <= end or not member["first_date"] <= text <= member["last_date"]:
            continue
        side = (
            f"after {end}, the feed_end_date"
            if text > end
            else f"before {start}, the feed_start_date"
        )
        notices.add(
            "outside_validity",
            f"{day} is {side} of {member['name']}, so its times may be wrong. "
            "Check with the operator, or import a feed for that date.",
        )


def note_missing_data(feed: Feed, filters: Filters, notices: Notices) -> None:
    """A filter leaves out only what a feed marks, so on a feed without marks it does nothing."""
    for member in feed.summary["members"]:
        name = member["name"]
        if filters.wheelchair and not member["has_wheelchair_data"]:
            text = f"{name} does not say which stops and vehicles take wheelchairs."
            notices.add("no_wheelchair_data", f"{text} Check with the operator.")
        if filters.bikes and not member["has_bike_data"]:
            text = f"{name} does not say which vehicles take bikes."
            notices.add("no_bike_data", f"{text} Check with the operator.")
