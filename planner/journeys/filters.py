"""Filters: the options that take trips, stops or in-seat transfers out of the network."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from planner.engine.arrays import Mask
from planner.engine.transit.access_egress import WALK
from planner.engine.transit.network import InSeatTransfers, TransitNetwork
from planner.errors import QueryError
from planner.model.feed import Feed
from planner.model.modes import ALIASES, MODES
from planner.notices import Notices
from planner.places.finder import PlaceFinder
from planner.places.route_finder import RouteFinder
from planner.text import quoted


class Filters(NamedTuple):
    """Each field has the name of its option, and its default is "no filter".

    Old pickles hold these by position, so add a new field at the end.
    """

    modes: frozenset[str] | None = None
    avoid_route: frozenset[int] = frozenset()
    avoid_stop: frozenset[int] = frozenset()
    via: frozenset[int] = frozenset()
    wheelchair: bool = False
    bikes: bool = False
    stay_seated: bool = True

    def in_use(self) -> list[str]:
        """The names of the filters that are set."""
        defaults = self._field_defaults.items()
        return [name for name, default in defaults if getattr(self, name) != default]

    def without(self, names: Iterable[str]) -> Filters:
        return self._replace(**{name: self._field_defaults[name] for name in names})


def resolve_filters(
    values: Mapping[str, Any], places: PlaceFinder, routes: RouteFinder, notices: Notices | None
) -> Filters:
    """From the checked options, with names of routes and stops turned into indices."""
    resolved = {
        "modes": mode_names(values["modes"]),
        "avoid_route": routes.find(values["avoid_route"]),
        "avoid_stop": places.stops_of("`avoid_stop`", values["avoid_stop"], notices),
        "via": places.stops_of("`via`", values["via"], notices),
    }
    return Filters._make(resolved.get(name, values[name]) for name in Filters._fields)


def filtered_network(feed: Feed, filters: Filters) -> TransitNetwork:
    """`via` plays no part: the search marks its calls."""
    network = feed.network
    if filters == Filters():
        return network
    if not (allowed := allowed_trips(feed, filters)).all():
        network = network.with_trips(allowed[feed.details.trip])
    if (closed := closed_stops(feed, filters)).any():
        network = network.with_closed_stops(closed)
    if not filters.stay_seated:
        network = network.with_in_seat_transfers(InSeatTransfers.none())
    return network


def allowed_trips(feed: Feed, filters: Filters) -> Mask:
    """By trip of the feed."""
    routes, trips = feed.routes, feed.trips
    by_mode = np.array([filters.modes is None or mode in filters.modes for mode in MODES])
    by_route = by_mode[routes.mode] & ~_mask(len(routes.mode), filters.avoid_route)
    allowed: Mask = by_route[trips.route]
    if filters.wheelchair:
        allowed &= ~trips.no_wheelchair
    if filters.bikes:
        allowed &= ~trips.no_bikes
    return allowed


def closed_stops(feed: Feed, filters: Filters) -> Mask:
    """By stop: nobody may board or alight there."""
    closed = _mask(feed.network.stop_count, filters.avoid_stop)
    if filters.wheelchair:
        closed |= feed.stops.no_wheelchair
    return closed


def _mask(length: int, members: Collection[int]) -> Mask:
    mask = np.zeros(length, dtype=bool)
    mask[list(members)] = True
    return mask


def mode_names(given: str | Iterable[str] | None) -> frozenset[str] | None:
    """The basic modes that some names or aliases stand for."""
    if given is None:
        return None
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = [part for text in texts for part in str(text).split(",")]
    names = [re.sub("[ -]", "_", part.strip().lower()) for part in parts if part.strip()]
    modes = frozenset(ALIASES.get(name, name) for name in names)
    unknown = sorted(modes - {*MODES, WALK})
    if unknown or not modes:
        cause = f"{quoted(unknown[0])} is not a mode" if unknown else "`modes` names no mode"
        raise QueryError(f"{cause}. Choose from {', '.join(MODES)}.")
    return modes
