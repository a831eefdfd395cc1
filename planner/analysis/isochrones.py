"""The area that can be reached within each cut-off."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt

import numpy as np
import pandas as pd
import shapely

from planner.analysis.context import AnalysisContext
from planner.analysis.geometry import multipolygon, square_km
from planner.analysis.grid import Grid, Tile
from planner.analysis.points import Points, warn_out_of_reach
from planner.analysis.request import IsochroneRequest
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray, ints, run_starts
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import AccessEgressTable
from planner.geo import METRES_PER_DEGREE
from planner.options.declarations import checked
from planner.places.finder import Place
from planner.streets.street_router import LinkedPoints, Pairs

CIRCLE_POINTS = 48
TIMES_PER_TILE = 1 << 20  # cells times minutes
BESIDE_A_STREET = 60  # metres; a cell that a street runs through counts in any case


def isochrone_table(context: AnalysisContext, request: IsochroneRequest) -> pd.DataFrame:
    origin = context.routing.places.find(request.origin, context.notices)
    cutoffs = checked(request, "cutoffs")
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
    lon = unwrapped(lon, lon[0]) if len(lon) else lon
    if not len(lat) or (len(seconds) == 1 and not travel.walk_router.street_router.streets):
        shapes = [_circles(travel, lat, lon, cutoff - seconds[0]) for cutoff in cutoffs]
    else:
        shapes = _by_cells(travel, lat, lon, seconds, cutoffs, cell)
    shapes = [multipolygon(shape) for shape in shapes]
    return pd.DataFrame(
        {"cutoff": cutoffs, "area_km2": [*map(square_km, shapes)], "geometry": shapes}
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
    grid = Grid(lat, lon, travel.options.max_access, size)
    starts = travel.walk_router.street_router.spots(lat, unwrapped(lon, 0))
    pieces: list[list[shapely.Geometry]] = [[] for _ in cutoffs]
    for tile in grid.tiles(min(isqrt(TIMES_PER_TILE // len(seconds)), 256)):
        cells, typical = _times_in_tile(travel, grid, tile, starts, seconds, size)
        for own, cutoff in zip(pieces, cutoffs, strict=True):
            own.append(_outline(cells[typical <= cutoff]))
    outlines = (shapely.union_all(own).simplify(0) for own in pieces)
    return [shapely.transform(outline, lambda xy: xy * grid.step[::-1]) for outline in outlines]


def _times_in_tile(
    travel: TravelTimeComputer,
    grid: Grid,
    tile: Tile,
    starts: LinkedPoints,
    seconds: Array,
    size: float,
) -> tuple[Array, Array]:
    """The cells that are ever reached, and their percentile. `seconds` is [minute, start]."""
    best = np.full((len(seconds), tile.side**2), NEVER, dtype=np.int32)
    for point, cell, metres in grid.pairs(tile):
        order = np.argsort(cell, kind="stable")
        is_first = run_starts(cell[order])
        first, near = np.flatnonzero(is_first), cell[order][is_first]
        lat, lon = (tile.cells(near) * grid.step).T
        centres = travel.walk_router.street_router.spots(lat, unwrapped(lon, 0))
        pairs = Pairs(point, np.searchsorted(near, cell), metres)
        walks, point = _walks(travel, starts, centres, pairs, size)[order], point[order]
        for known, minute in zip(best, seconds, strict=True):
            known[near] = np.minimum(known[near], np.minimum.reduceat(minute[point] + walks, first))
    reached = np.flatnonzero(best.min(axis=0) < NEVER)
    return tile.cells(reached), travel.percentiles(best.T[reached])[:, 0]


def _walks(
    travel: TravelTimeComputer,
    starts: LinkedPoints,
    centres: LinkedPoints,
    pairs: Pairs,
    size: float,
) -> Array:
    """In seconds. From streets one reaches only the cells beside streets, and so not a river."""
    street_router, reach = travel.walk_router.street_router, travel.options.max_access
    lengths = street_router.lengths(starts, centres, pairs, reach)
    ends = centres.anchors[pairs.end]
    is_open = lengths.metres <= reach
    if street_router.streets:
        is_beside = (ends[:, 0] != NONE) & (ends[:, 2] <= 100 * max(BESIDE_A_STREET, 0.71 * size))
        is_open &= is_beside | (starts.anchors[pairs.start, 0] == NONE)
    return np.where(is_open, street_router.seconds(lengths), NEVER).astype(np.int64)


def _outline(cells: Array) -> shapely.Geometry:
    """In units of a cell. The cells come row by row."""
    if not len(cells):
        return shapely.Polygon()
    row, column = cells.T
    starts = run_starts(row, column - np.arange(len(column)))
    ends = np.roll(starts, -1)
    strips = shapely.box(
        column[starts] - 0.5, row[starts] - 0.5, column[ends] + 0.5, row[ends] + 0.5
    )
    return shapely.union_all(strips).simplify(0)
