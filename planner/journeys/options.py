"""The options of a journey query, checked once."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from datetime import timedelta
from numbers import Integral, Real
from typing import NamedTuple, TypeAlias

from planner import limits
from planner.engine.schedule.flags import ALL, BEST, DISTINCT
from planner.errors import QueryError
from planner.gtfs.modes import ALIASES, MODES
from planner.gtfs.walking import WalkOptions
from planner.text import quoted

Duration: TypeAlias = timedelta | float | str

LISTINGS = {"distinct": DISTINCT, "best": BEST, "all": ALL}
LONGEST_HORIZON = limits.HORIZON_DAYS * 24 * 3600

_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
_PART = re.compile(r"(\d{1,9}(?:\.\d+)?)\s*(s(?:ec)?|m(?:in)?|h|d)\s*", re.I)


class Filters(NamedTuple):
    """What makes one view of the network differ from another."""

    modes: frozenset[str] | None = None
    avoided_routes: frozenset[int] = frozenset()
    avoided_stops: frozenset[int] = frozenset()
    via: frozenset[int] = frozenset()
    wheelchair: bool = False
    bikes: bool = False
    stay_seated: bool = True


class Options(NamedTuple):
    """Times are seconds."""

    k: int
    listing: int
    arrive_by: bool
    horizon: int
    max_transfers: int
    min_transfer: int
    slack: int
    change_cost: int
    max_access: float
    walk: WalkOptions
    filters: Filters


def whole(name: str, value: object, least: int, most: int) -> int:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    if not is_whole or not least <= value <= most:  # type: ignore[operator]
        raise QueryError(f"{name} must be a whole number from {least:,} to {most:,}, not {value}.")
    return int(value)  # type: ignore[call-overload,no-any-return]


def measure(name: str, value: object, least: float, most: float, unit: str) -> float:
    number = float(value) if isinstance(value, int | float | Real) else math.nan
    if not least <= number <= most:
        raise QueryError(f"{name} must be from {least:,g} to {most:,g} {unit}, not {value}.")
    return number


def seconds(name: str, value: Duration, least: int, most: int) -> int:
    """Whole seconds, rounded up, from a timedelta, a number, or text such as `1h30m`."""
    if isinstance(value, timedelta):
        number = value.total_seconds()
    elif isinstance(value, str):
        number = _parse_duration(name, value.strip())
    else:
        number = float(value) if isinstance(value, int | float | Real) else math.nan
    if not least <= number <= most:
        limit = f"{most // 86400}d" if most >= 86400 else f"{most // 3600}h"
        raise QueryError(f"{name} must be a duration from {least}s to {limit}, not {value}.")
    return math.ceil(round(number, 6))


def _parse_duration(name: str, text: str) -> float:
    if re.fullmatch(r"-?\d{1,12}(\.\d+)?", text):
        return float(text)
    if not text or _PART.sub("", text):
        raise QueryError(f"{name} must be a duration such as 90s, 15m or 2h, not {quoted(text)}.")
    return sum(float(amount) * _UNITS[unit[0].lower()] for amount, unit in _PART.findall(text))


def listing(name: str) -> int:
    found = LISTINGS.get(str(name).lower())
    if found is None:
        raise QueryError(f"list must be distinct, best or all, not {quoted(name)}.")
    return found


def mode_names(given: str | Iterable[str] | None) -> frozenset[str] | None:
    if given is None:
        return None
    parts = [
        part
        for text in ([given] if isinstance(given, str) else given)
        for part in str(text).split(",")
    ]
    names = [re.sub("[ -]", "_", part.strip().lower()) for part in parts if part.strip()]
    modes = frozenset(ALIASES.get(name, name) for name in names)
    unknown = sorted(modes - {*MODES, "walk"})
    if unknown or not modes:
        cause = f"{quoted(unknown[0])} is not a mode" if unknown else "modes names no mode"
        raise QueryError(f"{cause}. Choose from {', '.join(MODES)}.")
    return modes
