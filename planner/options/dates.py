"""Dates and times as people type them."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import TypeAlias

from planner.errors import QueryError
from planner.text import quoted

When: TypeAlias = datetime | date | time | str | None

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS_FROM_TODAY = {"yesterday": -1, "today": 0, "tomorrow": 1}
LONGEST_TEXT = 80
DAYS_BACK_WITHOUT_YEAR = 31  # a date without a year that is further back is next year's

_YEAR_FIRST = r"(\d{4})(?:(\d\d)(\d\d)|[-/. ](\d\d?)[-/. ](\d\d?)\.?)"
_YEAR_LAST = r"(\d\d?)([-/.]) ?(\d\d?)(?:\2 ?(\d{4}|\d\d)?)?"
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<month>[a-z]+)\.?", r"\d{4}"
_NAMED_MONTH = (
    rf"{_DAY}[- ]?(?:of )?{_MONTH}(?:[- ]?(?P<year>{_YEAR}))?",
    rf"{_MONTH}[- ]?{_DAY}(?:[- ](?P<year>{_YEAR}))?",
)
_TIME = (
    r"(?:(\d\d?)(?:(?:[:.]| ?h ?)(\d\d)(?::(\d\d))?)?|(\d\d?)(\d\d))"
    r" ?(?:([ap])\.?(?: ?m\.?)?|h|hrs?|uhr|o'clock)?"
)


class _UnclearDate(Exception):
    """Unlike a `ValueError`, it ends the search for another reading of the text."""


def date_and_time(date_text: str | None, time_text: str | None) -> When:
    """Whichever of the two are given, as one value.

    Words such as "tomorrow" stay text, as their meaning depends on the zone of the place.
    """
    day = None if date_text is None else parse_date(date_text)
    clock = None if time_text is None else parse_time(time_text)
    is_relative = date_text is not None and not re.search(r"\d", date_text)
    if _plain(time_text or "") == "now":
        return f"{date_text if is_relative else day or ''} now".strip()
    if is_relative:
        return f"{date_text} {clock or ''}".strip()
    return datetime.combine(day, clock) if day and clock else day or clock


def parse_when(text: str, now: datetime | None = None) -> datetime | date | time:
    """A date, a time, or both in either order. `now` is by default this machine's."""
    now, plain = now or datetime.now(), _plain(text)
    if re.match(r"\d{4}.{7}", plain):
        with suppress(ValueError):
            return datetime.fromisoformat(text.strip())
    words = re.sub(r"(?<=\d)t(?=\d)| at ", " ", plain).split()
    try:
        return _date_or_time(words, now)
    except _UnclearDate as error:
        raise QueryError(str(error)) from None
    except ValueError:
        pass
    times = [word for word in words if re.match(r"\d+:", word)]
    if times:
        parse_time(times[0])  # raises if it is the time that is wrong
    raise _not_a_date(text, "2026-03-04 08:00 or tomorrow 9am")


def as_date(given: object, name: str) -> date:
    """A date that a caller gave as a value or as text, for the option `name`."""
    value = parse_when(given) if isinstance(given, str) else given
    if not isinstance(value, date) or value != value:  # pandas' NaT is a date
        raise QueryError(f"{name} must be a date such as 2026-03-04, not {quoted(given)}.")
    return value.date() if isinstance(value, datetime) else value


def _date_or_time(words: list[str], now: datetime) -> datetime | date | time:
    with suppress(ValueError):
        return _time(" ".join(words), now)
    with suppress(ValueError):
        return _date(" ".join(words), now.date())
    for at in range(len(words) - 1, 0, -1):
        first, second = " ".join(words[:at]), " ".join(words[at:])
        for day, clock in ((first, second), (second, first)):
            with suppress(ValueError):
                clock_time = _time(clock, now)
                return datetime.combine(_date(day, now.date()), clock_time)
    raise ValueError


def parse_date(text: str) -> date:
    try:
        return _date(_plain(text), date.today())
    except _UnclearDate as error:
        raise QueryError(str(error)) from None
    except ValueError:
        raise _not_a_date(text, "2026-03-04, 4 March 2026, tomorrow or Friday") from None


def parse_time(text: str) -> time:
    try:
        return _time(_plain(text), datetime.now())
    except ValueError:
        raise QueryError(
            f"{quoted(text)} is not a time of day. Write it like 08:00, 6.45pm or 17:45:30; "
            "for a time after midnight, give the next date."
        ) from None


def _not_a_date(text: str, examples: str) -> QueryError:
    return QueryError(f"{quoted(text)} is not a date. Write it like {examples}.")


def _plain(text: str) -> str:
    return " ".join(text.lower().replace(",", " ").split()) if len(text) <= LONGEST_TEXT else ""


def _time(text: str, now: datetime) -> time:
    if text in ("now", "noon", "midday"):
        return now.time().replace(microsecond=0) if text == "now" else time(12)
    if not (match := re.fullmatch(_TIME, text)):
        raise ValueError
    hour, minute, second = int(match[1] or match[4]), int(match[2] or match[5] or 0), match[3] or 0
    if half := match[6]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + 12 * (half == "p")
    return time(hour, minute, int(second))


def _date(text: str, today: date) -> date:
    if text in DAYS_FROM_TODAY:
        return today + timedelta(DAYS_FROM_TODAY[text])
    is_next = text.startswith("next ")
    first, _, rest = re.sub("^(next|this|on) ", "", text).partition(" ")
    weekday = _position(first.rstrip("."), WEEKDAYS)
    if weekday is None:
        return _only(_calendar_dates(text, today), text)
    if not rest:
        return today + timedelta((weekday - today.weekday() - is_next) % 7 + is_next)
    readings = _calendar_dates(rest, today)
    if readings and all(day.weekday() != weekday for day in readings):
        day = readings[0]
        raise _UnclearDate(f"{quoted(text)} cannot be: {day} is a {day:%A}. Give only the date.")
    return _only([day for day in readings if day.weekday() == weekday], text)


def _only(readings: list[date], text: str) -> date:
    if not readings:
        raise ValueError
    if len(set(readings)) > 1:
        both = " or ".join(f"{day.day} {day:%B %Y}" for day in readings)
        raise _UnclearDate(f"{quoted(text)} may be {both}. Write {readings[0]} or {readings[1]}.")
    return readings[0]


def _calendar_dates(text: str, today: date) -> list[date]:
    """Every reading that is a real date. With dots, the day comes first."""
    orders: list[tuple[str | None, int | str | None, str]] = []
    if match := re.fullmatch(_YEAR_FIRST, text):
        orders = [(match[1], match[2] or match[4], match[3] or match[5])]
    elif match := re.fullmatch(_YEAR_LAST, text):
        first, separator, second, year = match.groups()
        orders = [(year, second, first), (year, first, second)][: 1 if separator == "." else 2]
    elif match := next(filter(None, (re.fullmatch(form, text) for form in _NAMED_MONTH)), None):
        month = _position(match["month"], MONTHS)
        orders = [] if month is None else [(match["year"], month + 1, match["day"])]
    readings = []
    for year, month_number, day in orders:
        with suppress(ValueError):
            readings.append(_with_year(year, int(month_number or 0), int(day), today))
    return readings


def _with_year(year: str | None, month: int, day: int, today: date) -> date:
    if year:
        return date(int(year) + 2000 * (len(year) == 2), month, day)
    earliest = today - timedelta(DAYS_BACK_WITHOUT_YEAR)
    return date(earliest.year + ((month, day) < (earliest.month, earliest.day)), month, day)


def _position(word: str, names: tuple[str, ...]) -> int | None:
    """Of the name that starts with `word`, which has at least three letters."""
    return next(
        (i for i, name in enumerate(names) if len(word) > 2 and name.startswith(word)), None
    )
