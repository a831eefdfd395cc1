"""Lines in Google's encoded polyline format."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any


def polyline(points: Sequence[tuple[float, float]], precision: int) -> dict[str, Any]:
    """From (lon, lat)."""
    scale, parts, last_lat, last_lon = 10**precision, [], 0, 0
    for lon, lat in points:
        north, east = round(lat * scale), round(lon * scale)
        parts.append(_encoded(north - last_lat) + _encoded(east - last_lon))
        last_lat, last_lon = north, east
    return {"points": "".join(parts), "precision": precision, "length": len(parts)}


@lru_cache(maxsize=1 << 15)  # the steps between points are small, so most come up again
def _encoded(step: int) -> str:
    rest, text = ~(step << 1) if step < 0 else step << 1, ""
    while rest >= 32:
        text += chr(63 + (32 | rest & 31))
        rest >>= 5
    return text + chr(63 + rest)
