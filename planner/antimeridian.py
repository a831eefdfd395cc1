"""Longitudes near the 180th meridian, at which GeoJSON wants shapes cut (RFC 7946, 3.1.9)."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from planner.engine.arrays import FloatArray


def unwrapped(lon: FloatArray, centre: float) -> FloatArray:
    """Within 180 degrees of `centre`. With a centre of 0, that is the usual range."""
    return np.where(np.abs(lon - centre) > 180, lon - 360 * np.round((lon - centre) / 360), lon)


def line_geometry(points: Sequence[Sequence[float]]) -> dict[str, Any] | None:
    """GeoJSON for a line of (lon, lat): a MultiLineString if it crosses the 180th meridian."""
    if len(points) < 2:
        return None
    parts = [[list(points[0])]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if abs(next_lon - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            share = (edge - lon) / ((next_lon + 2 * edge - lon) or 1)
            crossing = round(lat + share * (next_lat - lat), 7)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
