"""The geometry of the report's maps, as SVG paths of bounded size."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.analysis.report.charts import WIDTH, nice
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray, run_starts
from planner.geo import METRES_PER_DEGREE

MOST_HEIGHT, MARGIN = 720, 24
LINE_BYTES, AREA_BYTES = 160_000, 220_000  # of one map
GRIDS = (0.5, 1, 2, 3, 5, 8, 16, 32)  # pixels; the finest that fits is taken


class Stroke(NamedTuple):
    path: str
    colour: str  # RRGGBB
    width: float
    title: str = ""


class Fill(NamedTuple):
    path: str
    colour: str


class Label(NamedTuple):
    text: str
    x: float
    y: float


class Key(NamedTuple):
    """An entry of a legend. With a width, it is a line."""

    text: str
    colour: str
    width: float = 0


class View:
    """A plain cylindrical projection that fits these (lon, lat) points."""

    def __init__(self, points: FloatArray) -> None:
        points = points[np.isfinite(points).all(axis=1)]
        points = points.copy() if len(points) else np.zeros((1, 2))
        points[:, 0] = unwrapped(points[:, 0], points[0, 0])
        low, high = points.min(axis=0), points.max(axis=0)
        self._centre = (low + high) / 2
        stretch = np.array([np.cos(np.radians(self._centre[1])), -1])
        extent = np.maximum(np.abs((high - low) * stretch), 0.005)
        scale = min((WIDTH - 2 * MARGIN) / extent[0], (MOST_HEIGHT - 2 * MARGIN) / extent[1])
        self.width, self.height = WIDTH, max(round(extent[1] * scale) + 2 * MARGIN, 300)
        self.scale, self._scale = float(scale), stretch * scale  # pixels a degree
        self.scale_km = nice(150 / scale * METRES_PER_DEGREE / 1000)[0]
        self.scale_length = round(self.scale_km * 1000 / METRES_PER_DEGREE * scale)

    def place(self, points: FloatArray) -> FloatArray:
        near = np.stack((unwrapped(points[:, 0], self._centre[0]), points[:, 1]), axis=1)
        placed: FloatArray = (near - self._centre) * self._scale + (self.width / 2, self.height / 2)
        return placed

    def bounds(self) -> list[float]:
        """West, south, east and north. The longitudes may pass 180."""
        half = np.abs(np.array([self.width, self.height]) / 2 / self._scale)
        return [*(self._centre - half).tolist(), *(self._centre + half).tolist()]

    def lines(self, groups: Sequence[Array], most_bytes: int = LINE_BYTES) -> list[str]:
        """A path for each array of shapely lines. What they share is drawn once."""
        visible = [self._visible(group) for group in groups]
        for grid in GRIDS:
            paths = [_path(_merged(group, grid)) for group in visible]
            if sum(map(len, paths)) <= most_bytes:
                break
        return paths

    def areas(self, groups: Sequence[Array], most_bytes: int = AREA_BYTES) -> list[str] | None:
        """A path for each array of polygons; None if they are too many."""
        visible = [self._visible(group) for group in groups]
        for grid in GRIDS[:3]:
            rings = (shapely.get_rings(shapely.simplify(group, 0.8 * grid)) for group in visible)
            paths = [_path(_snapped(own, grid), "z") for own in rings]
            if sum(map(len, paths)) <= most_bytes:
                return paths
        return None

    def largest_areas(self, shapes: Array, most_bytes: int) -> str:
        """A path for as many of the polygons as fit."""
        parts = shapely.get_parts(shapes)
        parts = parts[np.argsort(-shapely.area(parts))]
        found = (self.areas([parts[:count]], most_bytes) for count in (1000, 300, 100, 10, 1))
        return next(filter(None, found), [""])[0]

    def dots(self, groups: Sequence[FloatArray]) -> list[str]:
        """For a stroke with round caps."""
        placed = [self.place(group[np.isfinite(group).all(axis=1)]) for group in groups]
        for grid in GRIDS[1:]:
            spots = (np.unique(np.rint(group / grid) * grid, axis=0).tolist() for group in placed)
            paths = ["".join(f"M{x:g} {y:g}h0" for x, y in own) for own in spots]
            if sum(map(len, paths)) <= AREA_BYTES:
                break
        return paths

    def labels(self, names: Sequence[str], points: FloatArray, most: int) -> list[Label]:
        """Of points in order of importance, those whose labels fit."""
        placed = zip(names, self.place(points).round(1).tolist(), strict=True)
        inside = (
            Label(name, x, y)
            for name, (x, y) in placed
            if 0 < x < self.width and 10 < y < self.height - 10
        )
        return apart(inside, most)

    def _visible(self, shapes: Array) -> Array:
        placed = shapely.transform(np.asarray(shapes, dtype=object), self.place)
        left, top, right, bottom = shapely.bounds(placed).reshape(-1, 4).T
        is_in = (right > 0) & (left < self.width) & (bottom > 0) & (top < self.height)
        return np.asarray(shapely.get_parts(placed[is_in]))


def apart(labels: Iterable[Label], most: int | None = None) -> list[Label]:
    """Those that do not run into an earlier one."""
    chosen: list[Label] = []
    for label in labels:
        gaps = ((abs(own.x - label.x), abs(own.y - label.y)) for own in chosen)
        if all((across > 190 and down > 15) or down > 34 for across, down in gaps):
            chosen.append(label)
        if len(chosen) == most:
            break
    return chosen


def line_shapes(courses: Sequence[FloatArray]) -> Array:
    return np.array([shapely.LineString(own) for own in courses if len(own) > 1], dtype=object)


def _snapped(shapes: Array, grid: float) -> Array:
    return np.asarray(shapely.transform(shapes, lambda xy: np.rint(xy / grid) * grid))


def _merged(lines: Array, grid: float) -> Array:
    simple = _snapped(shapely.simplify(lines, 0.8 * grid, preserve_topology=False), grid)
    points, line = shapely.get_coordinates(simple, return_index=True)
    # As complex numbers, points sort, so that a segment is the same in both directions.
    spots = points @ np.array([1, 1j])
    ends = np.sort(np.stack((spots[:-1], spots[1:]), axis=1)[line[:-1] == line[1:]], axis=1)
    ends = np.unique(ends[ends[:, 0] != ends[:, 1]].view(float), axis=0).reshape(-1, 2, 2)
    if not len(ends):
        return simple[:0]
    merged = shapely.line_merge(shapely.multilinestrings(np.asarray(shapely.linestrings(ends))))
    return np.asarray(shapely.simplify(shapely.get_parts(merged), 0.8 * grid))


def _path(lines: Array, ending: str = "") -> str:
    points, line = shapely.get_coordinates(lines, return_index=True)
    is_first = run_starts(line)
    steps = np.where(is_first[:, None], points, points - np.roll(points, 1, axis=0)).tolist()
    parts = (
        f"{ending}M{x:g} {y:g}l" if first else f"{x:g} {y:g} "
        for first, (x, y) in zip(is_first.tolist(), steps, strict=True)
    )
    text = "".join(parts).replace(" -", "-").replace(" M", "M").removeprefix(ending)
    return text and text.rstrip() + ending
