"""The course of a vehicle from one stop to the next."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry import shape as from_geojson

from planner.antimeridian import line_geometry
from planner.engine.arrays import Array, FloatArray, group_by
from planner.geo import great_circle
from planner.model.feed import Feed
from planner.model.shapes import ShapedStops, lines_between_stops


def segment_courses(feed: Feed, calls: Array) -> list[FloatArray]:
    """[point, (lon, lat)] from each call to the next: along the shape, or else straight."""
    network, courses = feed.network, [np.zeros((0, 2))] * len(calls)
    shaped = ShapedStops(feed.stops, feed.shapes, feed.shape_distances)
    first, rows = group_by(network.call_pattern[calls], len(network.pattern_line))
    for pattern in np.flatnonzero(np.diff(first)).tolist():
        own = rows[first[pattern] : first[pattern + 1]]
        start, end = network.first_call[pattern : pattern + 2]
        stops = network.call_stop[start:end]
        lines = lines_between_stops(shaped, _usual_shape(feed, pattern), stops)
        for row, board in zip(own.tolist(), (calls[own] - start).tolist(), strict=True):
            line = lines[board]
            if line is None or not np.ptp(line, axis=0).any():
                ends = stops[board : board + 2]
                line = np.stack((feed.stops.lon[ends], feed.stops.lat[ends]), axis=1)
            courses[row] = line[~np.isnan(line[:, 0])].round(7)
    return courses


def _usual_shape(feed: Feed, pattern: int) -> int:
    """That of most of its trips, or -1 if none has one."""
    trips = feed.details.trip[slice(*feed.network.first_trip[pattern : pattern + 2])]
    shapes = feed.trips.shape[trips]
    return int(np.bincount(shapes[shapes >= 0]).argmax()) if shapes.max() >= 0 else -1


def kilometres(courses: Sequence[FloatArray]) -> FloatArray:
    lon, lat = np.concatenate([np.zeros((0, 2)), *courses]).T
    owner = np.repeat(np.arange(len(courses)), [len(own) for own in courses])
    metres = great_circle(lat[:-1], lon[:-1], lat[1:], lon[1:]) * (owner[:-1] == owner[1:])
    return np.bincount(owner[1:], metres, len(courses)) / 1000


def line_strings(courses: Sequence[FloatArray]) -> Array:
    """Shapely lines, cut at the 180th meridian. None where there are not two points."""
    lines = np.full(len(courses), None, dtype=object)
    for row, points in enumerate(courses):
        if len(points) > 1 and np.ptp(points[:, 0]) > 180:
            lines[row] = from_geojson(dict(line_geometry(points.tolist()) or {}))
        elif len(points) > 1:
            lines[row] = shapely.linestrings(points)
    return lines
