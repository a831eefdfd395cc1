"""Checks on the numbers and durations that callers give."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from datetime import timedelta
from numbers import Integral, Real
from typing import TypeAlias

from planner.errors import QueryError
from planner.text import quoted

Progress: TypeAlias = Callable[[str, float], None]  # a step, and the share of it that is done
Duration: TypeAlias = timedelta | float | str

_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
_LARGEST_FIRST = sorted(_UNITS.items(), key=lambda unit: -unit[1])
_PART = re.compile(r"(\d{1,9}(?:\.\d+)?)\s*(s(?:ec)?|m(?:in)?|h|d)\s*", re.I)


def whole(name: str, value: object, least: int, most: int) -> int:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    if not is_whole or not least <= value <= most:  # type: ignore[operator]
        span = f"from {least:,} to {most:,}"
        raise QueryError(f"{name} must be a whole number {span}, not {_shown(value)}.")
    return int(value)  # type: ignore[call-overload,no-any-return]


def measure(name: str, value: object, least: float, most: float, unit: str) -> float:
    number = float(value) if isinstance(value, int | float | Real) else math.nan
    if not least <= number <= most:
        raise QueryError(
            f"{name} must be from {least:,g} to {most:,g} {unit}, not {_shown(value)}."
        )
    return number


def _shown(value: object) -> str:
    return f"the text {quoted(value)}" if isinstance(value, str) else str(value)


def seconds(name: str, value: Duration, least: int, most: int) -> int:
    """Whole seconds, rounded up, from a timedelta, a number, or text such as `1h30m`."""
    if isinstance(value, timedelta):
        number = value.total_seconds()
    elif isinstance(value, str):
        number = _parse_duration(name, value.strip())
    else:
        number = float(value) if isinstance(value, int | float | Real) else math.nan
    if not least <= number <= most:
        allowed = duration_range(least, most)
        raise QueryError(f"{name} must be a duration from {allowed}, not {value}.")
    return math.ceil(round(number, 6))


def duration_range(least: int, most: int) -> str:
    """Such as `0s to 24h`, from seconds."""
    unit, size = next((u, s) for u, s in _LARGEST_FIRST if most % s == 0)
    return f"{least}s to {most // size}{unit}"


def _parse_duration(name: str, text: str) -> float:
    if re.fullmatch(r"-?\d{1,12}(\.\d+)?", text):
        return float(text)
    if not text or _PART.sub("", text):
        raise QueryError(f"{name} must be a duration such as 90s, 15m or 2h, not {quoted(text)}.")
    return sum(float(amount) * _UNITS[unit[0].lower()] for amount, unit in _PART.findall(text))
