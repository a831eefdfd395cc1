"""The area that can be reached within each cut-off.

With `arrive_by`, it is the area from which the origin can be reached, and every step is reversed.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from planner.analysis.context import AnalysisContext
from planner.analysis.geometry import multipolygon, square_km
from planner.analysis.grid import Grid, Tile
from planner.analysis.on_demand.areas import roadside_times, stops_as_targets, zone_areas
from planner.analysis.points import Points, warn_out_of_reach
from planner.analysis.request import IsochroneRequest
from planner.analysis.roads.cells import RideStarts, cells_in_reach, ride_starts
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray, ints, run_starts
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import WALK
from planner.geo import METRES_PER_DEGREE
from planner.journeys.street_modes import TRANSIT
from planner.options.declarations import checked
from planner.places.finder import Place
from planner.streets.points import LinkedPoints, Pairs
from planner.streets.street_walks import MAX_WALK_METRES

CIRCLE_POINTS = 48
TIMES_PER_TILE = 1 << 20  # cells times minutes
BESIDE_A_STREET = 60  # metres; a cell that a street runs through counts in any case


class _Starts(NamedTuple):
    """Points on the street from which one walks on."""

    lat: FloatArray
    lon: FloatArray
    seconds: Array  # [minute, point]: the travel time to there
    reach: float  # metres


def isochrone_table(context: AnalysisContext, request: IsochroneRequest) -> pd.DataFrame:
    origin = context.routing.places.find(request.origin, context.notices)
    cutoffs = checked(request, "cutoffs")
    zone, percentiles = origin.stop.time_zone, [checked(request, "percentile")]
    travel = context.travel_time_computer(request, request.at, zone, percentiles, cutoffs[-1])
    if not travel.are_in_reach([origin], not travel.options.arrive_by)[0]:
        lost = Points("the request", [origin.stop.name], [origin])
        warn_out_of_reach(context.routing, lost, [0], travel.options, context.notices)
    return isochrones(travel, origin, cutoffs, checked(request, "cell"))


def isochrones(
    travel: TravelTimeComputer, origin: Place, cutoffs: Sequence[int], cell: float
) -> pd.DataFrame:
    by_stop = _by_transit(travel, origin)
    groups = [_from_stops(travel, by_stop), _on_foot(travel, origin, max(cutoffs))]
    has_circles = len(groups[0].seconds) == 1 and not travel.walk_router.street_router.streets
    areas: list[list[shapely.Geometry]] = [[shapely.Polygon()] * len(cutoffs)]
    if travel.uses_on_demand:
        groups.append(_Starts(*roadside_times(travel, origin), travel.options.max_access))
        areas += zone_areas(travel, origin, cutoffs)
    groups = [group for group in groups if len(group.lat) and travel.by in (TRANSIT, WALK)]
    for group in groups:
        group = group._replace(lon=unwrapped(group.lon, groups[0].lon[0]))
        if has_circles:
            areas.append([_circles(travel, group, cutoff) for cutoff in cutoffs])
        else:
            areas.append(_by_cells(travel, group, cutoffs, cell, float(np.median(groups[0].lat))))
    if (rides := ride_starts(travel, origin, by_stop)) and np.isfinite(rides.lat).any():
        square_at = float(np.median((groups[0] if groups else rides).lat))
        areas.append(_by_vehicle(travel, rides, cutoffs, cell, square_at))
    shapes = [multipolygon(shapely.union_all(parts)) for parts in zip(*areas, strict=True)]
    return pd.DataFrame(
        {"cutoff": cutoffs, "area_km2": [*map(square_km, shapes)], "geometry": shapes}
    )


def _by_transit(travel: TravelTimeComputer, origin: Place) -> Array:
    """[minute, stop]: the travel time to where a vehicle is left."""
    lat = travel.walk_router.transfer_model.stops.lat
    if travel.by != TRANSIT:
        return np.full((1, len(lat)), NEVER, dtype=np.int32)
    placed = ints(np.flatnonzero(~np.isnan(lat)))
    each = stops_as_targets(travel, placed)
    search = travel.search(each, origin.stop.time_zone)
    seconds = next(search.travel_times(travel.ends([origin], not travel.options.arrive_by)))[0].T
    by_stop = np.full((len(seconds), len(lat)), NEVER, dtype=np.int32)
    by_stop[:, placed] = seconds
    return by_stop


def _from_stops(travel: TravelTimeComputer, seconds: Array) -> _Starts:
    modes = travel.options.streets
    is_walked = not (modes and modes.needs_car_park(travel.options.arrive_by))
    reached = ints(np.flatnonzero((seconds.min(axis=0) < NEVER) & is_walked))
    return _at_exits(travel, reached, seconds[:, reached], travel.options.max_access)


def _on_foot(travel: TravelTimeComputer, origin: Place, cutoff: int) -> _Starts:
    """The origin itself, from which one may walk farther."""
    longest = MAX_WALK_METRES if travel.by == WALK else travel.options.longest_direct_walk
    reach = min(longest, cutoff * travel.walk_router.street_router.speed)
    if origin.walk_stops:
        own = ints(origin.walk_stops)
        own = own[~np.isnan(travel.walk_router.transfer_model.stops.lat[own])]
        return _at_exits(travel, own, np.zeros((1, len(own)), dtype=np.int32), reach)
    lat, lon = np.array([[origin.stop.lat], [origin.stop.lon]], dtype=float)
    return _Starts(lat, lon, np.zeros((1, 1), dtype=np.int32), reach)


def _at_exits(travel: TravelTimeComputer, stops: Array, seconds: Array, reach: float) -> _Starts:
    row, gate, to_street = travel.walk_router.street_gates(stops, not travel.options.arrive_by)
    known = travel.walk_router.transfer_model.stops
    seconds = np.minimum(seconds[:, row] + to_street, NEVER)
    return _Starts(known.lat[gate], known.lon[gate], seconds, reach)


def _circles(travel: TravelTimeComputer, starts: _Starts, cutoff: int) -> shapely.Geometry:
    lat, lon, seconds, reach = starts
    radius = np.minimum((cutoff - seconds[0]) * travel.walk_router.street_router.speed, reach)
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
    group: _Starts,
    cutoffs: Sequence[int],
    size: float,
    square_at: float,
) -> list[shapely.Geometry]:
    """Streets make no circles, and a percentile over a window is not that of the nearest stop."""
    lat, lon, seconds, reach = group
    grid = Grid(lat, lon, reach, size, square_at)
    starts = travel.walk_router.street_router.link(lat, unwrapped(lon, 0))
    pieces: list[list[shapely.Geometry]] = [[] for _ in cutoffs]
    for tile in grid.tiles(min(isqrt(TIMES_PER_TILE // len(seconds)), 256)):
        cells, typical = _times_in_tile(travel, grid, tile, starts, group, size)
        for own, cutoff in zip(pieces, cutoffs, strict=True):
            own.append(_outline(cells[typical <= cutoff]))
    outlines = (shapely.union_all(own).simplify(0) for own in pieces)
    return [shapely.transform(outline, lambda xy: xy * grid.step[::-1]) for outline in outlines]


def _by_vehicle(
    travel: TravelTimeComputer,
    starts: RideStarts,
    cutoffs: Sequence[int],
    size: float,
    square_at: float,
) -> list[shapely.Geometry]:
    step = Grid(starts.lat[:1], starts.lon[:1], 0, size, square_at).step
    cells, typical = cells_in_reach(travel, starts, step, _beside(size))
    outlines = (_outline(cells[typical <= cutoff]) for cutoff in cutoffs)
    return [shapely.transform(outline, lambda xy: xy * step[::-1]) for outline in outlines]


def _beside(size: float) -> float:
    return max(BESIDE_A_STREET, 0.71 * size)


def _times_in_tile(
    travel: TravelTimeComputer,
    grid: Grid,
    tile: Tile,
    starts: LinkedPoints,
    group: _Starts,
    size: float,
) -> tuple[Array, Array]:
    """The cells that are ever reached, and their percentile."""
    seconds = group.seconds
    best = np.full((len(seconds), tile.side**2), NEVER, dtype=np.int32)
    for point, cell, metres in grid.pairs(tile):
        order = np.argsort(cell, kind="stable")
        is_first = run_starts(cell[order])
        first, near = np.flatnonzero(is_first), cell[order][is_first]
        lat, lon = (tile.cells(near) * grid.step).T
        centres = travel.walk_router.street_router.link(lat, unwrapped(lon, 0))
        pairs = Pairs(point, np.searchsorted(near, cell), metres)
        walks, point = (
            _walks(travel, starts, centres, pairs, group.reach, size)[order],
            point[order],
        )
        for known, minute in zip(best, seconds, strict=True):
            known[near] = np.minimum(known[near], np.minimum.reduceat(minute[point] + walks, first))
    reached = np.flatnonzero(best.min(axis=0) < NEVER)
    return tile.cells(reached), travel.percentiles(best.T[reached])[:, 0]


def _walks(
    travel: TravelTimeComputer,
    starts: LinkedPoints,
    centres: LinkedPoints,
    pairs: Pairs,
    reach: float,
    size: float,
) -> Array:
    """In seconds. From streets one reaches only the cells beside streets, and so not a river."""
    street_router = travel.walk_router.street_router
    direction = Direction.REVERSE if travel.options.arrive_by else Direction.FORWARD
    lengths = street_router.lengths(starts, centres, pairs, reach, direction)
    ends = centres.anchors[pairs.end]
    is_open = lengths.metres <= reach
    if street_router.streets:
        is_beside = (ends[:, 0] != NONE) & (ends[:, 2] <= 100 * _beside(size))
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
