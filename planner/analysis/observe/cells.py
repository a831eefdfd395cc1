"""The delays, times and flags in a table of observations, as people and programs write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from planner.model.service_days import DAY, EPOCH_DAY
from planner.tables.values import clock_seconds

BLANK = -(1 << 30)
INVALID = BLANK + 1

_MISSING = frozenset(("", "na", "n/a", "nan", "nat", "null", "none", "<na>", "\\n", "-"))
_YES = frozenset(("1", "1.0", "true", "t", "yes", "y", "x", "wahr", "vrai", "verdadero", "prawda"))
_NO = frozenset(("0", "0.0", "false", "f", "no", "n", "falsch", "faux", "falso", "fałsz"))
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[ \u00a0\u202f'.,]\d{3})")
_NUMBER = re.compile(r"[-+]?\d{1,12}(?:[.,]\d*)?(?:[eE][-+]?\d{1,2})?")
_DURATION = re.compile(r"(?:(-?\d{1,3}) days?,? ?)?([-+]?)(\d{1,3}):(\d\d):(\d\d)(?:\.\d+)?")
_WITH_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)[ T]+(.+)")
_YEAR_LAST = re.compile(r"\d\d?[-/.] ?\d\d?[-/.] ?\d{2,4},? +(.+)")
EARLIEST_TIMESTAMP = 10**8  # a smaller number is no POSIX time


class Clock(IntEnum):
    """What an actual time counts from."""

    NONE = 0
    INVALID = 1
    SERVICE_DAY = 2  # a time of day, which may also have started again at midnight
    LOCAL = 3  # 1970, on the local clock
    POSIX = 4


class ActualTime(NamedTuple):
    clock: Clock
    seconds: int = 0


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def flag(text: str) -> int:
    """1, 0 or INVALID. A schedule_relationship is one too."""
    word = text.lower()
    if word in _YES or word in ("cancelled", "canceled", "skipped"):
        return 1
    return 0 if word in _NO or word in _MISSING or word == "scheduled" else INVALID


def has_thousands_marks(texts: Iterable[str]) -> bool:
    """Whether `1,200` in this column is 20 minutes: its smaller numbers have no mark at all."""
    numbers = [text for text in texts if _NUMBER.fullmatch(text) and not _GROUPED.fullmatch(text)]
    return bool(numbers) and all(re.fullmatch(r"[-+]?\d{1,3}", text) for text in numbers)


def delay_seconds(text: str, has_thousands: bool) -> int:
    """From `90`, `-30.0`, `1,200` or `0:01:30`; or BLANK or INVALID."""
    text = text.replace("\u2212", "-")
    if is_missing(text):
        return BLANK
    if _GROUPED.fullmatch(text) and (has_thousands or text[-4] not in ".,"):
        seconds = float(re.sub(r"[^-\d]", "", text))
    elif _NUMBER.fullmatch(text):
        seconds = float(text.replace(",", "."))
    elif match := _DURATION.fullmatch(text):
        clock = int(match[3]) * 3600 + int(match[4]) * 60 + int(match[5])
        seconds = int(match[1] or 0) * DAY + (-clock if match[2] == "-" else clock)
    else:
        return INVALID
    return round(max(-100 * DAY, min(seconds, 100 * DAY)))


def actual_time(text: str) -> ActualTime:
    """From `8:03`, `25:10:00`, `2026-03-04 08:03`, the same with an offset, or POSIX seconds."""
    if is_missing(text):
        return ActualTime(Clock.NONE)
    if match := _YEAR_LAST.fullmatch(text):
        text = match[1]  # its day or its month may come first; the planned time settles the date
    if (seconds := clock_seconds(text)) >= 0:
        return ActualTime(Clock.SERVICE_DAY, seconds)
    if _NUMBER.fullmatch(text) and EARLIEST_TIMESTAMP < (n := float(text.replace(",", "."))) < 1e11:
        return ActualTime(Clock.POSIX, round(n))
    try:
        return _with_date(text)
    except (ValueError, OverflowError):
        return ActualTime(Clock.INVALID)


def _with_date(text: str) -> ActualTime:
    match = _WITH_DATE.fullmatch(text)
    if not match:
        raise ValueError
    day = datetime(int(match[1]), int(match[2]), int(match[3]))
    if (seconds := clock_seconds(match[4])) >= 0:
        return ActualTime(Clock.LOCAL, (day.toordinal() - EPOCH_DAY) * DAY + seconds)
    moment = datetime.fromisoformat(f"{day:%Y-%m-%d}T{re.sub(' ?UTC$', 'Z', match[4])}")
    if moment.tzinfo is None:
        raise ValueError
    return ActualTime(Clock.POSIX, round(moment.timestamp()))
