"""Dates and times as people type them."""

from __future__ import annotations

import re
from datetime import date, datetime, time
from typing import TypeAlias

from planner.errors import QueryError
from planner.text import quoted

When: TypeAlias = datetime | date | time | str | None


def date_and_time(date_text: str | None, time_text: str | None) -> datetime | date | time | None:
    """Whichever of the two are given, as one value."""
    day = None if date_text is None else parse_date(date_text)
    clock = None if time_text is None else parse_time(time_text)
    return datetime.combine(day, clock) if day and clock else day or clock


def parse_when(text: str) -> datetime | date | time:
    """`2026-03-04`, `08:00`, or both."""
    text = text.strip()
    if re.match(r"\d{1,2}:", text):
        return parse_time(text)
    if len(text) <= 10:
        return parse_date(text)
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        day, _, clock = text.replace("T", " ").partition(" ")
        return datetime.combine(parse_date(day), parse_time(clock))


def parse_date(text: str) -> date:
    match = re.fullmatch(r"(\d{4})(?:(\d\d)(\d\d)|[-/.](\d\d?)[-/.](\d\d?))", text.strip())
    try:
        return date(*(int(part) for part in (match.groups() if match else "000") if part))
    except ValueError:
        raise QueryError(f"{quoted(text)} is not a date. Write it like 2026-03-04.") from None


def parse_time(text: str) -> time:
    match = re.fullmatch(r"(\d\d?):(\d\d)(?::(\d\d))?", text.strip())
    try:
        return time(*(int(part) for part in (match.groups("0") if match else ["99"])))  # type: ignore[arg-type]
    except ValueError:
        raise QueryError(
            f"{quoted(text)} is not a time of day. Write it like 08:00 or 17:45:30; "
            "for a time after midnight, give the next date."
        ) from None
