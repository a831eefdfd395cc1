"""The cells of a grid that a bike or a car reaches, for isochrones."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner import limits
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray, IntArray
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import WALK
from planner.errors import QueryError
from planner.geo import METRES_PER_DEGREE
from planner.journeys.roads.vehicles import Vehicle
from planner.journeys.street_modes import BIKE, TRANSIT
from planner.streets.roads.router import RoadTargets

if TYPE_CHECKING:
    from planner.analysis.travel_time_computer import TravelTimeComputer
    from planner.places.finder import Place

TIMES_AT_ONCE = 1 << 22
TOP_CAR_KMH = 125


class RideStarts(NamedTuple):
    """The points from which one rides on; with `arrive_by`, those to which one rides."""

    vehicle: Vehicle
    lat: FloatArray
    lon: FloatArray
    seconds: Array  # [minute, point]: the travel time to there, with the time to park or fetch
    limit: int  # seconds of the ride


def ride_starts(travel: TravelTimeComputer, origin: Place, by_stop: Array) -> RideStarts | None:
    """`by_stop` is [minute, stop]: the travel time by transit. None if the last leg is a walk."""
    modes, is_origin = travel.options.streets, travel.options.arrive_by
    if (
        modes is None
        or (mode := travel.by if travel.by != TRANSIT else modes.at_end(is_origin)) == WALK
    ):
        return None
    roads, horizon = travel.context.networks.roads(), travel.options.horizon
    vehicle = roads.vehicle(travel.options, mode)
    if travel.by != TRANSIT:
        lat, lon = np.array([[origin.stop.lat], [origin.stop.lon]], dtype=float)
        return RideStarts(vehicle, lat, lon, np.full((1, 1), vehicle.park_time), horizon)
    points, walks = roads.handovers(travel.options, is_origin).starts()
    seconds = np.full((len(points.lat), len(by_stop)), NEVER, dtype=np.int64)
    np.minimum.at(
        seconds, walks.start, (by_stop[:, walks.end] + walks.seconds).T + vehicle.park_time
    )
    kept = seconds.min(axis=1) < horizon
    return RideStarts(
        vehicle, points.lat[kept], points.lon[kept], seconds[kept].T, modes.limit(mode)
    )


def cells_in_reach(
    travel: TravelTimeComputer, starts: RideStarts, step: FloatArray, beside: float
) -> tuple[Array, Array]:
    """[cell, (row, column)] row by row, and each one's percentile of the travel times.

    A cell is `step` degrees high and wide, and its centre is within `beside` metres of a way.
    """
    router, is_reverse = starts.vehicle.router, travel.options.arrive_by
    own = router.anchors(starts.lat, starts.lon, is_start=not is_reverse)
    cells, anchors = _cells_beside_ways(starts, step, beside, is_reverse)
    router.expect(len(own))
    typical, size = (
        np.zeros(len(cells), dtype=np.int32),
        max(TIMES_AT_ONCE // len(starts.seconds), 1),
    )
    for low in range(0, len(cells), size):
        targets = RoadTargets(router, anchors[low : low + size], is_reverse)
        best = _earliest(starts, own, targets, travel.options.horizon)
        typical[low : low + size] = travel.percentiles(best)[:, 0]
    return cells, typical


def _earliest(starts: RideStarts, own: IntArray, targets: RoadTargets, horizon: int) -> IntArray:
    """[cell, minute]."""
    best = np.full((len(targets.anchors), len(starts.seconds)), NEVER, dtype=np.int32)
    for anchor, there in zip(own, starts.seconds.T, strict=True):
        limit = min(starts.limit, horizon - int(there.min()))
        seconds = targets.seconds(anchor[None], limit, starts.vehicle.walk_kmh)[0]
        near = np.flatnonzero(seconds < NEVER)
        best[near] = np.minimum(best[near], seconds[near, None] + there)
    return best


def _cells_beside_ways(
    starts: RideStarts, step: FloatArray, beside: float, is_start: bool
) -> tuple[Array, IntArray]:
    """Those that may be in reach, and their anchors."""
    router = starts.vehicle.router
    kmh = router.profile.bike_kmh if starts.vehicle.mode == BIKE else TOP_CAR_KMH
    per_metre = step / (step[0] * METRES_PER_DEGREE)  # degrees
    reach, streets = per_metre * kmh / 3.6 * starts.limit, router.roads.streets
    own = np.stack((starts.lat, unwrapped(starts.lon, starts.lon[0])))
    mapped = np.stack((streets.lat / 1e7, unwrapped(streets.lon / 1e7, starts.lon[0])))
    low = np.maximum(own.min(axis=1) - reach, mapped.min(axis=1, initial=360)) - per_metre * beside
    high = (
        np.minimum(own.max(axis=1) + reach, mapped.max(axis=1, initial=-360)) + per_metre * beside
    )
    rows, columns = (np.arange(*ends) for ends in np.nan_to_num([low // step, high // step + 2]).T)
    if len(rows) * len(columns) > 20 * limits.GRID_POINTS:
        raise QueryError("That grid is too fine for so large an area. Raise `cell`.")
    cells, anchors = [np.zeros((0, 2))], [np.zeros((0, 3), dtype=np.int32)]
    for row in rows:
        lat, lon = np.full(len(columns), row * step[0]), unwrapped(columns * step[1], 0)
        found = router.anchors(lat, lon, is_start, round(beside))
        is_beside = found[:, 0] != NONE
        cells.append(np.stack((np.full(is_beside.sum(), row), columns[is_beside]), axis=1))
        anchors.append(found[is_beside])
    return np.concatenate(cells).astype(np.int64), np.concatenate(anchors)
