"""Positions as users type them."""

from __future__ import annotations

import re

from planner.errors import PlaceError

_DEGREES = r"\s*([-+]?\d{1,3}(?:\.\d*)?)\s*"
_COORDINATE = re.compile(rf"\s*\(?{_DEGREES}[,;]{_DEGREES}\)?\s*")


def position_in(text: str) -> tuple[float, float] | None:
    """None unless the text is LAT,LON."""
    match = _COORDINATE.fullmatch(text)
    return (float(match[1]), float(match[2])) if match else None


def checked_position(lat: float, lon: float) -> tuple[float, float]:
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise PlaceError(
            f"{lat:g},{lon:g} is not on Earth. Give LAT,LON: the latitude (-90 to 90) first."
        )
    return lat, lon
