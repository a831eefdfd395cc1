"""The direction of each trip, also where the feed gives none."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, IntArray, group_by, owners_of
from planner.geo import great_circle
from planner.model.feed import Feed

_known: WeakKeyDictionary[Feed, IntArray] = WeakKeyDictionary()


def directions(feed: Feed) -> IntArray:
    """By the network's trip: 0, 1, or -1 on a route without directions that runs only one way."""
    if feed not in _known:
        trip = feed.details.trip
        found, route = feed.trips.direction[trip], feed.trips.route[trip]
        pattern = owners_of(feed.network.first_trip)
        first, by_route = group_by(route, len(feed.routes.mode))
        for number in np.unique(route[found < 0]).tolist():
            own = by_route[first[number] : first[number + 1]]
            found[own] = _inferred(feed, pattern[own], found[own])
        _known[feed] = found
    return _known[feed]


def _inferred(feed: Feed, pattern: Array, given: Array) -> Array:
    """For one route's trips, by comparing each with the pattern that makes the most calls."""
    has_some = bool((given >= 0).any())
    candidates, trips = np.unique(pattern[given >= 0] if has_some else pattern, return_counts=True)
    main = candidates[np.argmax(trips * np.diff(feed.network.first_call)[candidates])]
    reference = _stations(feed, main)
    patterns, of_trip = np.unique(pattern, return_inverse=True)
    is_opposite = np.array([_opposes(feed, _stations(feed, one), reference) for one in patterns])
    if not has_some and not is_opposite.any():
        return given
    forward = given[pattern == main].max() if has_some else _heads_south_or_west(feed, reference)
    return np.where(given >= 0, given, is_opposite[of_trip] ^ bool(forward))


def _stations(feed: Feed, pattern: int) -> Array:
    network = feed.network
    return feed.stops.station[network.call_stop[slice(*network.first_call[pattern : pattern + 2])]]


def _opposes(feed: Feed, stops: Array, reference: Array) -> bool:
    """Each stop counts as the nearest of the reference, as the way back is across the street."""
    if np.array_equal(stops, reference):
        return False
    lat, lon = feed.stops.lat, feed.stops.lon
    metres = great_circle(lat[stops, None], lon[stops, None], lat[reference], lon[reference])
    metres = np.where(stops[:, None] == reference, -1, np.nan_to_num(metres, nan=np.inf))
    along = metres.argmin(axis=1)[np.isfinite(metres.min(axis=1))]
    return bool(np.sign(np.diff(along)).sum() < 0)


def _heads_south_or_west(feed: Feed, stops: Array) -> bool:
    """So that the routes of one corridor agree on which way is 0."""
    lat, lon = feed.stops.lat[stops[[0, -1]]], feed.stops.lon[stops[[0, -1]]]
    north = lat[1] - lat[0]
    east = (unwrapped(lon, lon[0])[1] - lon[0]) * np.cos(np.radians(lat[0]))
    return bool((north if abs(north) > abs(east) else east) < 0)
