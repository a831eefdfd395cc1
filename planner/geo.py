"""Distances on a sphere."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from planner.engine.arrays import FloatArray

EARTH_RADIUS = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180


def great_circle(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> FloatArray:
    """Metres between points given in degrees; NaN where a position is missing."""
    north, other_north = np.radians(lat1), np.radians(lat2)
    across = np.sin(np.radians(np.subtract(lon2, lon1)) / 2) ** 2
    chord = np.sin((other_north - north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * across
    metres: FloatArray = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return metres
