"""Where on-demand vehicles can halt for a place, or for a change to a timed service."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property, lru_cache

import numpy as np

from planner.engine.arrays import FloatArray, LongArray, ints, owners_of
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NEVER, NONE
from planner.flex.rides import Point, PointsByArea, rides_between
from planner.flex.runs import RideTable
from planner.flex.zones import zones_at
from planner.journeys.access_egress import linked_coordinates
from planner.journeys.context import RoutingContext
from planner.journeys.filters import Filters, allowed_trips, closed_stops
from planner.journeys.on_demand.driving import Driving
from planner.journeys.search_options import SearchOptions
from planner.model.feed import Feed
from planner.places.finder import Place
from planner.streets.points import Targets
from planner.transfers.walk_router import WalkRouter

AT_THE_STOP = 100  # metres: a deviated route does not leave its way for a place this near its stop


def ride_finder_for(context: RoutingContext, options: SearchOptions) -> RideFinder:
    return context.networks.ride_finder(
        options.walk, options.filters, options.max_access, options.min_transfer
    )


class RideFinder:
    """For one set of options. A place of None stands for every change to a timed service."""

    def __init__(
        self, feed: Feed, walks: WalkRouter, filters: Filters, max_access: float, min_transfer: int
    ) -> None:
        assert feed.on_demand
        self.feed, self.walks, self.service = feed, walks, feed.on_demand
        self.max_access, self.min_transfer = max_access, min_transfer
        self._allowed, self._closed = allowed_trips(feed, filters), closed_stops(feed, filters)
        areas, windows = self.service.areas, self.service.windows
        self._areas_of: dict[int, list[int]] = defaultdict(list)  # by the stops that they name
        for area, stop in zip(owners_of(areas.first_stop), areas.stops, strict=True):
            self._areas_of[int(stop)].append(int(area))
        self._calling: dict[int, set[int]] = {}  # by stop: the deviated trips with a time there
        timed = areas.stops[areas.first_stop[windows.area[windows.is_timed]]].tolist()
        for stop, trip in zip(timed, windows.trip[windows.is_timed].tolist(), strict=True):
            self._calling.setdefault(stop, set()).add(trip)
        self._named = ints(sorted(self._areas_of))
        self._targets = Targets.of(walks.street_router.stops.take(self._named))
        self.points = lru_cache(maxsize=64)(self._points)
        self.table = lru_cache(maxsize=32)(self._table)

    def _table(self, origin: Place | None, destination: Place | None) -> RideTable:
        starts = self.points(origin, True) if origin else None
        return self.between(starts, self.points(destination, False) if destination else None)

    def between(self, starts: PointsByArea | None, ends: PointsByArea | None) -> RideTable:
        changes = self.min_transfer * (starts is None), self.min_transfer * (ends is None)
        if starts is None and ends:
            starts = self.points(None, True)
        if ends is None and starts:
            ends = self.points(None, False)
        windows, drive = self.service.windows, self._driving_times
        rides = rides_between(windows, self._allowed, starts or {}, ends or {}, drive)
        return RideTable(self.feed, [*rides], changes)

    @cached_property
    def driving(self) -> Driving:
        return Driving(self.feed)

    def _driving_times(self, starts: FloatArray, ends: FloatArray) -> LongArray:
        """So that a query with no ride leaves the roads alone."""
        return self.driving.seconds(starts, ends)

    def naming(self, stop: int) -> PointsByArea:
        """The stop itself, in the areas that name it."""
        areas = () if self._closed[stop] else self._areas_of.get(stop, ())
        return {area: [self._at_stop(stop, stop)] for area in areas}

    def in_zone(self, zone: int, lat: float, lon: float) -> PointsByArea:
        """A coordinate that lies in the zone, in the areas that have that zone."""
        found: dict[int, list[Point]] = defaultdict(list)
        self._add_door(found, Point(NONE, lat, lon, NONE, NONE), {zone})
        return found

    def _add_door(self, found: dict[int, list[Point]], door: Point, zones: set[int]) -> None:
        areas = self.service.areas
        for area, zone in zip(owners_of(areas.first_zone), areas.zones.tolist(), strict=True):
            if zone in zones:
                found[int(area)].append(door._replace(zone=zone))

    def _points(self, place: Place | None, is_pickup: bool) -> PointsByArea:
        found: dict[int, list[Point]] = defaultdict(list)
        if place is None:
            self._add_changes(found, is_pickup)
            return found
        near = self._stops_near(place, is_pickup)
        for point in near:
            for area in self._areas_of[point.stop]:
                found[area].append(point)
        at_stops = [self._calling.get(one.stop, ()) for one in near if one.metres <= AT_THE_STOP]
        calling = frozenset[int]().union(*at_stops)
        doors = [self._at_stop(stop, stop) for stop in place.numbers if not self._closed[stop]]
        if not place.numbers:
            doors = [Point(NONE, place.stop.lat or 0, place.stop.lon or 0, NONE, NONE)]
        for door in doors:
            zones = zones_at(self.service.zones, door.lat, door.lon)
            self._add_door(found, door._replace(calling=calling), zones)
        return found

    def _at_stop(self, stop: int, other: int, seconds: int = 0, metres: int = 0) -> Point:
        stops = self.feed.stops
        return Point(stop, stops.lat.item(stop), stops.lon.item(stop), NONE, other, seconds, metres)

    def _stops_near(self, place: Place, is_pickup: bool) -> list[Point]:
        """Of the stops that on-demand trips name, those that are the place or a walk from it."""
        walks, own, station = self.walks, ints(place.numbers), self.feed.stops.station
        is_own = np.isin(self._named, own) | np.isin(station[self._named], station[own])
        found = {stop: self._at_stop(stop, stop) for stop in self._named[is_own].tolist()}
        if len(self._named):
            starts = walks.street_router.stops.take(own)
            starts = starts if place.numbers else linked_coordinates(walks, [place])
            limit = walks.options.max_walk if place.numbers else self.max_access
            direction = Direction.FORWARD if is_pickup else Direction.REVERSE
            reach = walks.measurer.within(starts, self._targets, limit, direction)
            columns = self._named[reach.end], starts.stop[reach.start], reach.seconds, reach.metres
            for row in np.stack(columns, axis=1)[np.argsort(reach.seconds)].tolist():
                if row[2] < NEVER:
                    found.setdefault(row[0], self._at_stop(*row))
        return [point for stop, point in found.items() if not self._closed[stop]]

    def _add_changes(self, found: dict[int, list[Point]], is_pickup: bool) -> None:
        """In a zone one changes at the timed stop itself, and from a named stop one may walk."""
        areas, is_served = self.service.areas, self.feed.stop_index.is_served
        for stop in self._named[~self._closed[self._named]].tolist():
            for other, walk in self.walks.around(stop, not is_pickup).items():
                if is_served[other]:
                    for area in self._areas_of[stop]:
                        found[area].append(self._at_stop(stop, other, walk.seconds, walk.metres))
        usable = is_served[areas.inside] & ~self._closed[areas.inside]
        inside = owners_of(areas.first_inside)[usable].tolist(), areas.inside[usable].tolist()
        for area, stop in zip(*inside, strict=True):
            point, calling = self._at_stop(stop, stop), frozenset(self._calling.get(stop, ()))
            zones = areas.zones[areas.first_zone[area] : areas.first_zone[area + 1]].tolist()
            if len(zones) > 1:
                around = zones_at(self.service.zones, point.lat, point.lon)
                zones.sort(key=lambda zone: zone not in around)
            found[area].append(point._replace(zone=zones[0], calling=calling))
