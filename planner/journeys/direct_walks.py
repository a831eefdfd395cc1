"""Walks from origin to destination, with no vehicle."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from math import cos, hypot, radians
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, Mask, ints
from planner.engine.structures.buffers import NEVER, NONE
from planner.engine.transit.access_egress import AccessEgress, AccessEgressByStop
from planner.geo import METRES_PER_DEGREE
from planner.journeys.access_egress import is_served, linked_coordinates
from planner.places.finder import Place
from planner.streets.points import LinkedPoints, Pairs, Targets
from planner.transfers.walk_measurer import Reach
from planner.transfers.walk_router import WalkRouter


class PointSubset(NamedTuple):
    targets: Targets
    rows: IntArray  # by point of the subset: into all the points


class PlacePoints:
    """The points that some places stand for: the coordinates, and then the stops of the others."""

    def __init__(self, walk_router: WalkRouter, places: Sequence[Place]) -> None:
        coordinates = [number for number, place in enumerate(places) if not place.walk_stops]
        stops = ints([*chain.from_iterable(place.walk_stops for place in places)])
        owners = np.repeat(np.arange(len(places)), [len(place.walk_stops) for place in places])
        self.place = ints(np.append(coordinates, owners))  # by point
        self.points = LinkedPoints.joined(
            linked_coordinates(walk_router, [places[number] for number in coordinates]),
            walk_router.street_router.stops.take(stops),
        )
        self._is_served = walk_router.transfer_model.index.is_served

    @cached_property
    def all(self) -> PointSubset:
        return self._subset(np.ones(len(self.place), dtype=bool))

    @cached_property
    def coordinates(self) -> PointSubset:
        return self._subset(self.points.stop == NONE)

    @cached_property
    def stops(self) -> PointSubset:
        return self._subset(self.points.stop != NONE)

    @cached_property
    def unserved_stops(self) -> PointSubset:
        return self._subset(~np.append(self._is_served, True)[self.points.stop])  # NONE is last

    def _subset(self, among: Mask) -> PointSubset:
        rows = ints(np.flatnonzero(among))
        return PointSubset(Targets.of(self.points.take(rows)), rows)


def direct_walks(
    walk_router: WalkRouter, origins: PlacePoints, destinations: PlacePoints, limit: float
) -> Reach:
    """Between their points, where one is a coordinate or neither is served.

    `limit` is for coordinates. Walks between other stops are among the access and egress walks.
    """
    parts = [Reach(*np.zeros((4, 0), dtype=np.int32))]
    for starts, ends, radius in (
        (origins.coordinates, destinations.all, limit),
        (origins.stops, destinations.coordinates, limit),
        (origins.unserved_stops, destinations.unserved_stops, walk_router.options.max_walk),
    ):
        if len(starts.rows) and len(ends.rows):
            reach = walk_router.measurer.within(starts.targets.points, ends.targets, radius)
            parts.append(reach._replace(start=starts.rows[reach.start], end=ends.rows[reach.end]))
    return Reach.joined(*parts)


def direct_walk(
    walk_router: WalkRouter,
    places: tuple[Place, Place],
    ends: tuple[AccessEgressByStop, AccessEgressByStop],
    limit: float,
) -> AccessEgress | None:
    """The quickest for one journey, given its access and egress walks."""
    (origin, destination), (leaving, arriving) = places, ends
    if not (origin.walk_stops and destination.walk_stops):
        walks = measured_walks(walk_router, origin, destination, limit)
    elif not (is_served(walk_router, origin) or is_served(walk_router, destination)):
        walks = measured_walks(walk_router, origin, destination, walk_router.options.max_walk)
    else:
        walks = [leaving[stop] for stop in destination.walk_stops if stop in leaving]
        for stop in origin.walk_stops:
            if back := arriving.get(stop):
                walks.append(back._replace(stop=back.place_stop, place_stop=stop))
    return min(walks, key=attrgetter("seconds", "metres")) if walks else None


def measured_walks(
    walk_router: WalkRouter, origin: Place, destination: Place, limit: float
) -> list[AccessEgress]:
    """Between each point of one place and each of the other, within `limit` metres."""
    if not _may_be_within(walk_router, origin, destination, limit):
        return []
    starts, ends = (_points_of(walk_router, place) for place in (origin, destination))
    every = np.divmod(np.arange(len(starts.lat) * len(ends.lat)), len(ends.lat))
    pairs = Pairs.of(starts, ends, *every)
    is_placed = ~np.isnan(starts.lat[pairs.start] + ends.lat[pairs.end])
    pairs = pairs.take(is_placed & (pairs.straight <= limit))
    lengths = walk_router.measurer.measure(starts, ends, pairs, limit).rounded(pairs.straight)
    rows = np.stack((ends.stop[pairs.end], *lengths, starts.stop[pairs.start]), axis=1).tolist()
    return [walk for row in rows if (walk := AccessEgress(*row)).seconds < NEVER]


def _points_of(walk_router: WalkRouter, place: Place) -> LinkedPoints:
    if place.walk_stops:
        return walk_router.street_router.stops.take(ints(place.walk_stops))
    return linked_coordinates(walk_router, [place])


def _may_be_within(walk_router: WalkRouter, one: Place, other: Place, metres: float) -> bool:
    """A quick test without NumPy, as most journeys are far too long to walk."""
    stops = walk_router.transfer_model.stops
    here, there = (
        [(stops.lat.item(stop), stops.lon.item(stop)) for stop in place.walk_stops]
        or [(place.stop.lat or 0, place.stop.lon or 0)]
        for place in (one, other)
    )
    return any(
        hypot(a - c, ((b - d + 180) % 360 - 180) * cos(radians(max(abs(a), abs(c)))))
        <= 1.01 * metres / METRES_PER_DEGREE
        for a, b in here
        for c, d in there
    )
