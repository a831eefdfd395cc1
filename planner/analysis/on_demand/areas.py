"""What rides that are booked or hailed add to an isochrone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from planner.analysis.on_demand.ends import OnDemandEnds, each_stop
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import FloatArray, IntArray, ints, offsets
from planner.engine.transit.access_egress import AccessEgressTable
from planner.geo import METRES_PER_DEGREE
from planner.journeys.on_demand.points import ride_finder_for
from planner.places.finder import Place

CELL = 150  # metres, unless that makes too many
MOST_CELLS = 2500  # in the box around one zone


def stops_as_targets(travel: TravelTimeComputer, stops: IntArray) -> AccessEgressTable:
    """Each is reached by a timed vehicle, or by an on-demand trip that names it."""
    table = each_stop(stops)
    if not travel.uses_on_demand:
        return table
    finder = ride_finder_for(travel.context, travel.options)
    return OnDemandEnds.made(table, table, [finder.naming(stop) for stop in stops.tolist()])


def roadside_times(
    travel: TravelTimeComputer, origin: Place
) -> tuple[FloatArray, FloatArray, IntArray]:
    """The latitudes, longitudes and seconds [minute, point] of the hail points that are reached."""
    feed = travel.context.feed
    hail = feed.on_demand.hail_and_ride if feed.on_demand else None
    if not (hail and len(hail.lat)):
        return np.zeros(0), np.zeros(0), ints([[]])
    table = each_stop(ints(feed.network.stop_count + np.arange(len(hail.lat))))
    seconds = _times_to(travel, origin, OnDemandEnds.made(table, table, [{}] * len(hail.lat))).T
    reached = seconds.min(axis=0) <= travel.options.horizon
    return hail.lat[reached], hail.lon[reached], seconds[:, reached]


def zone_areas(
    travel: TravelTimeComputer, origin: Place, cutoffs: Sequence[int]
) -> list[list[shapely.Geometry]]:
    """[zone, cut-off]: the cells of the zone in which a ride ends in time."""
    service, finder = travel.context.feed.on_demand, ride_finder_for(travel.context, travel.options)
    assert service
    found: list[list[shapely.Geometry]] = []
    for zone in np.unique(service.areas.zones).tolist():
        parts = (shapely.Polygon(rings[0], rings[1:]) for rings in service.zones.polygons(zone))
        cells = _cells(shapely.union_all([*parts]))
        spots = shapely.get_coordinates(shapely.point_on_surface(cells)).tolist()
        points = [finder.in_zone(zone, lat, lon) for lon, lat in spots]
        table = AccessEgressTable(offsets([0] * len(points)), ints([]), ints([]), ints([]))
        seconds = _times_to(travel, origin, OnDemandEnds.made(table, table, points))
        typical = travel.percentiles(seconds)[:, 0]
        found.append([shapely.union_all(cells[typical <= cutoff]) for cutoff in cutoffs])
    return found


def _times_to(travel: TravelTimeComputer, origin: Place, targets: OnDemandEnds) -> IntArray:
    """[target, minute]."""
    source = travel.ends([origin], not travel.options.arrive_by)
    seconds: IntArray = next(travel.search(targets, origin.stop.time_zone).travel_times(source))[0]
    return seconds


def _cells(zone: shapely.Geometry) -> np.ndarray:
    """The parts into which a square grid cuts a zone."""
    west, south, east, north = shapely.bounds(zone)
    width = (east - west) * np.cos(np.radians((south + north) / 2)) * METRES_PER_DEGREE
    height = (north - south) * METRES_PER_DEGREE
    size = max(CELL, np.sqrt(width * height / MOST_CELLS))
    x = np.linspace(west, east, int(width / size) + 2)
    y = np.linspace(south, north, int(height / size) + 2)[:, None]
    cells: np.ndarray = shapely.intersection(
        shapely.box(x[:-1], y[:-1], x[1:], y[1:]).ravel(), zone
    )
    return cells[np.nonzero(shapely.area(cells))]
