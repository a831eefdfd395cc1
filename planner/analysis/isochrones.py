"""The area that can be reached within each cut-off."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.polygon import orient

from planner.analysis.context import AnalysisContext
from planner.analysis.points import Points, cells_near, warn_out_of_reach
from planner.analysis.request import IsochroneRequest
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import Array, FloatArray, first_of, ints, run_starts
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import AccessEgressTable
from planner.geo import METRES_PER_DEGREE
from planner.options.declarations import checked
from planner.places.finder import Place
from planner.streets.street_router import LinkedPoints, Pairs

CIRCLE_POINTS = 48
BESIDE_A_STREET = 60  # metres; a cell that a street runs through counts in any case


def isochrone_table(context: AnalysisContext, request: IsochroneRequest) -> pd.DataFrame:
    origin, cutoffs = context.routing.places.find(request.origin), checked(request, "cutoffs")
    zone, percentiles = origin.stop.time_zone, [checked(request, "percentile")]
    travel = context.travel_time_computer(request, request.at, zone, percentiles, cutoffs[-1])
    if not travel.reaches_a_stop(origin, True):
        lost = Points("the request", [origin.stop.name], [origin])
        warn_out_of_reach(context.routing, lost, [0], travel.options.max_access, context.notices)
    return isochrones(travel, origin, cutoffs, checked(request, "cell"))


def isochrones(
    travel: TravelTimeComputer, origin: Place, cutoffs: Sequence[int], cell: float
) -> pd.DataFrame:
    stops = travel.walk_router.transfer_model.stops
    placed = ints(np.flatnonzero(~np.isnan(stops.lat)))
    zeros = np.zeros(len(placed), dtype=np.int32)
    each = AccessEgressTable(np.arange(len(placed) + 1, dtype=np.int32), placed, zeros, zeros)
    search = travel.search(each, origin.stop.time_zone)
    seconds = next(search.travel_times(travel.ends([origin], True)))[0].T
    reached = seconds.min(axis=0) < NEVER
    # One walks on from where a vehicle was left, or from the origin.
    lat, lon, seconds = stops.lat[placed[reached]], stops.lon[placed[reached]], seconds[:, reached]
    if not origin.numbers:
        lat, lon = np.append(lat, origin.stop.lat or 0), np.append(lon, origin.stop.lon or 0)
        seconds = np.column_stack((seconds, np.zeros(len(seconds), dtype=np.int32)))
    if not len(lat) or (len(seconds) == 1 and not travel.walk_router.street_router.streets):
        shapes = [_circles(travel, lat, lon, cutoff - seconds[0]) for cutoff in cutoffs]
    else:
        shapes = _by_cells(travel, lat, lon, seconds, cutoffs, cell)
    shapes = [_multipolygon(shape) for shape in shapes]
    return pd.DataFrame(
        {"cutoff": cutoffs, "area_km2": [*map(_square_km, shapes)], "geometry": shapes}
    )


def _circles(
    travel: TravelTimeComputer, lat: FloatArray, lon: FloatArray, spare: Array
) -> shapely.Geometry:
    radius = np.minimum(spare * travel.walk_router.street_router.speed, travel.options.max_access)
    lat, lon, north = (
        column[radius > 0, None] for column in (lat, lon, radius / METRES_PER_DEGREE)
    )
    angle = np.linspace(0, 2 * np.pi, CIRCLE_POINTS, endpoint=False)
    east = lon + north / np.cos(np.radians(lat)) * np.cos(angle)
    return shapely.union_all(
        shapely.polygons(np.stack((east, lat + north * np.sin(angle)), axis=2))
    )


def _by_cells(
    travel: TravelTimeComputer,
    lat: FloatArray,
    lon: FloatArray,
    seconds: Array,
    cutoffs: Sequence[int],
    size: float,
) -> list[shapely.Geometry]:
    """Streets make no circles, and a percentile over a window is not that of the nearest stop."""
    cells, cell, point, metres, step = cells_near(lat, lon, travel.options.max_access, size)
    if not len(cells):
        return [shapely.Polygon() for _ in cutoffs]
    street_router, first = travel.walk_router.street_router, first_of(cell, len(cells))[:-1]
    starts, centres = street_router.spots(lat, lon), street_router.spots(*(cells * step).T)
    walks = _walks(travel, starts, centres, Pairs(point, cell, metres), size)
    by_minute = np.stack([np.minimum.reduceat(minute[point] + walks, first) for minute in seconds])
    typical = travel.percentiles(by_minute.T)[:, 0]
    return [_outline(cells[typical <= cutoff], step) for cutoff in cutoffs]


def _walks(
    travel: TravelTimeComputer,
    starts: LinkedPoints,
    centres: LinkedPoints,
    pairs: Pairs,
    size: float,
) -> Array:
    """In seconds. From streets one reaches only the cells beside streets, and so not a river."""
    street_router, reach = travel.walk_router.street_router, travel.options.max_access
    order = np.argsort(pairs.start)
    start, end = pairs.start[order], pairs.end[order]
    lengths = street_router.lengths(
        starts, centres, Pairs(start, end, pairs.straight[order]), reach
    )
    ends = centres.anchors[end]
    is_open = lengths.metres <= reach
    if street_router.streets:
        is_beside = (ends[:, 0] != NONE) & (ends[:, 2] <= 100 * max(BESIDE_A_STREET, 0.71 * size))
        is_open &= is_beside | (starts.anchors[start, 0] == NONE)
    seconds = np.empty(len(start), dtype=np.int64)
    seconds[order] = np.where(is_open, street_router.seconds(lengths), NEVER)
    return seconds


def _outline(cells: Array, step: tuple[float, float]) -> shapely.Geometry:
    row, column = cells.T
    starts = run_starts(row, column - np.arange(len(column)))
    ends = np.roll(starts, -1)
    strips = shapely.box(
        column[starts] - 0.5, row[starts] - 0.5, column[ends] + 0.5, row[ends] + 0.5
    )
    return shapely.transform(shapely.union_all(strips).simplify(0), lambda xy: xy * step[::-1])


def _multipolygon(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """To about 10 cm, valid, and wound as GeoJSON asks."""
    parts = shapely.get_parts(shapely.set_precision(shape, 1e-6))
    return shapely.MultiPolygon(
        [orient(p) for p in parts if isinstance(p, shapely.Polygon) and not p.is_empty]
    )


def _square_km(shape: shapely.Geometry) -> float:
    """In a cylindrical projection of equal areas."""
    flat = shapely.transform(
        shape, lambda xy: np.stack((xy[:, 0], np.degrees(np.sin(np.radians(xy[:, 1])))), axis=1)
    )
    return float(shapely.area(flat) * (METRES_PER_DEGREE / 1000) ** 2)
