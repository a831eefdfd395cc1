"""`map/stops` and `map/initial`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import cos, log2, radians

import numpy as np

from planner import __version__
from planner.antimeridian import unwrapped
from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.places.box import StopBox, stations_in
from planner.places.finder import PlaceFinder
from planner.web import limits
from planner.web.motis import places
from planner.web.motis.modes import modes_at, transit_modes
from planner.web.motis.options import walk_speed
from planner.web.motis.parameters import MapStopsQuery, MotisQuery, most_minutes
from planner.web.motis.places import Json

CLOSEST_ZOOM = 15


def box_between(one: tuple[float, float], other: tuple[float, float]) -> StopBox:
    """Clients differ in which two opposite corners they send."""
    (south, north), (west, east) = map(sorted, zip(one, other, strict=True))
    return StopBox(south, west, north, east)


def stops(service: TransitService, query: MapStopsQuery, notices: Notices) -> list[Json]:
    finder, wanted = service.planned.places, transit_modes("modes", query.modes or None, notices)
    described = (
        places.place(finder.stops[stop], query.version) | {"modes": modes}
        for stop, served in _stops_in(finder, box_between(query.min, query.max), query.grouped)
        if wanted.intersection(modes := modes_at(finder.feed, served))
    )
    found = [*islice(described, limits.MAP_STOPS + 1)]
    if len(found) > limits.MAP_STOPS:
        notices.add("limited", f"These are the {limits.MAP_STOPS:,} busiest stops in the box.")
    return found[: limits.MAP_STOPS]


def _stops_in(
    finder: PlaceFinder, box: StopBox, is_grouped: bool | None
) -> Iterator[tuple[int, list[int]]]:
    """Each with the served stops that it stands for. By default they are stations."""
    directory, seen = finder.directory, set[int]()
    for station in stations_in(finder.feed, box):
        if is_grouped is None:
            yield station, directory.served(station)
        elif not is_grouped:
            yield from ((stop, [stop]) for stop in directory.served(station))
        elif station not in seen:
            seen.update(place := directory.place_of(station))
            yield station, [stop for one in place for stop in directory.served(one)]


def initial(service: TransitService, query: MotisQuery, notices: Notices) -> Json:
    """A view of the middle nine tenths of the stops."""
    feed, lat, lon, zoom = service.planned.feed, 0.0, 0.0, 1.0
    if len(placed := feed.stop_index.northwards):
        lons = unwrapped(feed.stops.lon[placed], feed.stops.lon[placed[0]])
        south, north = np.percentile(feed.stops.lat[placed], [5, 95]).tolist()
        west, east = np.percentile(lons, [5, 95]).tolist()
        lat, lon = (south + north) / 2, ((west + east) / 2 + 180) % 360 - 180
        degrees = max(east - west, (north - south) / max(cos(radians(lat)), 0.01), 1e-6)
        zoom = round(min(max(log2(360 / degrees), 1), CLOSEST_ZOOM), 1)
    has_streets, speed = bool(service.info.street_metres), walk_speed(service)
    config = {
        "motisVersion": f"planner {__version__}",
        "hasElevation": False,
        "hasRoutedTransfers": has_streets,
        "hasStreetRouting": has_streets,
        "maxOneToManySize": 0,
        "maxOneToAllTravelTimeLimit": most_minutes("cutoffs"),
        "maxPrePostTransitTimeLimit": int(float(limits.MOST["max_access"]) / speed),
        "maxDirectTimeLimit": int(float(limits.MOST["max_direct"]) / speed),
        "shapesDebugEnabled": False,
    }
    return {"lat": lat, "lon": lon, "zoom": zoom, "serverConfig": config}
