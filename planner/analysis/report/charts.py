"""Numbers for the report's SVG: maps and bar charts. No text from a feed passes through here."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.engine.arrays import FloatArray
from planner.geo import METRES_PER_DEGREE

WIDTH, MOST_HEIGHT, MARGIN = 880, 720, 24


class Map:
    """A plain cylindrical projection that fits these (lon, lat) points."""

    def __init__(self, points: FloatArray) -> None:
        points = points if len(points) else np.zeros((1, 2))
        low, high = points.min(axis=0), points.max(axis=0)
        self._centre = (low + high) / 2
        stretch = np.array([np.cos(np.radians(self._centre[1])), -1])
        extent = np.maximum(np.abs((high - low) * stretch), 0.005)
        scale = min((WIDTH - 2 * MARGIN) / extent[0], (MOST_HEIGHT - 2 * MARGIN) / extent[1])
        self.width, self.height = WIDTH, max(round(extent[1] * scale) + 2 * MARGIN, 300)
        self._scale = stretch * scale
        self.scale_km = nice(150 / scale * METRES_PER_DEGREE / 1000)[0]
        self.scale_length = round(self.scale_km * 1000 / METRES_PER_DEGREE * scale)

    def place(self, points: FloatArray) -> FloatArray:
        placed: FloatArray = (points - self._centre) * self._scale + (
            self.width / 2,
            self.height / 2,
        )
        return placed

    def line(self, points: FloatArray) -> str:
        if len(points) < 2:
            return ""
        simple = shapely.get_coordinates(shapely.LineString(self.place(points)).simplify(0.4))
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in simple.tolist())

    def area(self, shape: shapely.MultiPolygon) -> str:
        rings = shapely.get_rings(shapely.get_parts(shape))
        return "".join(self.line(shapely.get_coordinates(ring)) + "Z" for ring in rings)

    def spaced(self, points: FloatArray, most: int) -> list[tuple[int, float, float]]:
        """Of points in order of importance, those whose labels fit: their indices and places."""
        chosen: list[tuple[int, float, float]] = []
        for index, (x, y) in enumerate(self.place(points).round(1).tolist()):
            is_inside = 0 < x < self.width and 10 < y < self.height - 10
            if is_inside and all(
                (abs(x - a) > 190 and abs(y - b) > 15) or abs(y - b) > 34 for _, a, b in chosen
            ):
                chosen.append((index, x, y))
            if len(chosen) == most:
                break
        return chosen


class Bar(NamedTuple):
    label: str  # under it; may be empty
    title: str
    value: float  # NaN for none
    is_marked: bool = False


class Chart:
    def __init__(self, bars: Sequence[Bar], height: int = 170, width: int = WIDTH) -> None:
        self.bars, self.width, self.height = bars, width, height
        self.left, self.base = 48, height - 22
        self.step = (width - self.left - 4) / max(len(bars), 1)
        most = max((bar.value for bar in bars if bar.value > 0), default=1)
        tick = max(nice(most / 4)[1], 1)
        self.ticks = [tick * i for i in range(math.ceil(most / tick) + 1)]

    def y(self, value: float) -> float:
        return round(self.base - value / self.ticks[-1] * (self.base - 10), 1)


def nice(value: float) -> tuple[float, float]:
    """The numbers of 1, 2, 5, 10, ... on either side."""
    steps = [10.0 ** math.floor(math.log10(value)) * factor for factor in (0.5, 1, 2, 5, 10)]
    return max(step for step in steps if step <= value), min(
        step for step in steps if step >= value
    )
