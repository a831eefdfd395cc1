"""What is known about stops: their place, their routes, and what they are near."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import ints, ranges
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.model.feed import BOARDING_AREA, PLATFORM, Feed
from planner.places.clusters import clusters
from planner.places.stop import StopCache
from planner.text import name_key, natural_order

if TYPE_CHECKING:
    from planner import json_types

PLACE_PREFIX = "place:"  # before a stop's id: the whole place of that stop
LANDMARK_RADII = (2_000, 50_000)  # metres; the second is for where the first has no stop
LANDMARK_OFFSET = 300  # metres added to each distance, so that among close stops size decides
LANDMARKS_TRIED = 12


class StopDirectory:
    def __init__(self, feed: Feed, stops: StopCache) -> None:
        self._feed, self._stops = feed, stops
        self._places_named = lru_cache(maxsize=1 << 10)(self._cluster_name)
        self._route_names = lru_cache(maxsize=1 << 12)(self._find_route_names)

    def id_of(self, stop: int) -> str:
        return self._feed.stops.id[stop]

    def served(self, stop: int) -> list[int]:
        """The served stops that one stop stands for. An entrance stands for its station."""
        stops, index = self._feed.stops, self._feed.stop_index
        if (
            stops.kind.item(stop) != PLATFORM
            and not index.is_served[stop]
            and stops.parent[stop] >= 0
        ):
            stop = (stops.parent if stops.kind[stop] == BOARDING_AREA else stops.station)[stop]
        start, end = index.first_platform[stop : stop + 2].tolist()
        platforms: list[int] = index.platforms[start:end].tolist()
        return platforms or ([int(stop)] if index.is_served[stop] else [])

    def preferring_served(self, found: list[int]) -> list[int]:
        return [stop for stop in found if self.served(stop)] or found

    def representatives(self, found: Sequence[int]) -> list[int]:
        """One stop for each station among these: the station itself if several are in it."""
        stations: dict[int, list[int]] = {}
        for stop in found:
            stations.setdefault(self._feed.stops.station.item(stop), []).append(stop)
        return [station if len(own) > 1 else own[0] for station, own in stations.items()]

    def place_of(self, stop: int) -> list[int]:
        """The station of a stop, and the stations of that name that are one place with it."""
        station = self._feed.stops.station.item(stop)
        return self._places_named(self._key(station)).get(station, [station])

    def _key(self, stop: int) -> str:
        return name_key(self._feed.stops.name[stop])

    def _cluster_name(self, key: str) -> dict[int, list[int]]:
        """From each station with this name to its place, with the served stations first."""
        stops, calls = self._feed.stops, self._feed.name_index.station_calls
        stations = sorted(set(stops.station[self._feed.stop_index.by_name.find(key)].tolist()))
        places = clusters(stops, [station for station in stations if calls[station]])
        unserved = [station for station in stations if not calls[station]]
        found = {station: place for place in places for station in place}
        # A stop that is out of use joins the place around it, and never divides one.
        for place in clusters(stops, stations) if unserved else ():
            joined = next((found[station] for station in place if calls[station]), place)
            found |= {station: joined for station in place if not calls[station]}
        return found

    def route_names(self, given: Sequence[int]) -> list[str]:
        """Of the routes that call at these stops, or at these stations' platforms."""
        return self._route_names(tuple(given)).copy()

    def _find_route_names(self, given: tuple[int, ...]) -> list[str]:
        index, network, routes = self._feed.stop_index, self._feed.network, self._feed.routes
        stops = ints(given)
        start = index.first_platform[stops]
        stops = np.append(
            stops, index.platforms[ranges(start, index.first_platform[stops + 1] - start)]
        )
        first = network.first_stop_call[stops]
        calls = network.stop_calls[ranges(first, network.first_stop_call[stops + 1] - first)]
        lines = set(network.pattern_line[network.call_pattern[calls]].tolist())
        return sorted({routes.name(line) for line in lines}, key=natural_order)

    def record(self, stop: int, by_place: bool) -> json_types.FoundStop:
        """A stop's JSON. With `by_place`, the routes are those of its whole place."""
        place = self.place_of(stop)
        record: json_types.FoundStop = {
            **self._stops[stop].to_dict(),  # type: ignore[typeddict-item]  # it has no "near"
            "routes": self.route_names(place if by_place else self.served(stop)),
            "place_id": PLACE_PREFIX + self.id_of(place[0]),
        }
        if self._has_namesakes(place[0]) and (landmark := self._landmark(place[0])):
            record["near"] = landmark
        return record

    def _has_namesakes(self, station: int) -> bool:
        places = self._places_named(self._key(station))
        return any(place is not places.get(station) for place in places.values())

    def _landmark(self, station: int) -> str | None:
        """The name of a well-served place close by, if possible one with no namesake."""
        stops, index = self._feed.stops, self._feed.stop_index
        lat, lon, key = stops.lat[station], stops.lon[station], self._key(station)
        for radius in LANDMARK_RADII:
            band = lat + np.array([-radius, radius]) / METRES_PER_DEGREE
            start, end = np.searchsorted(index.northwards_lat, band)
            around = np.unique(stops.station[index.northwards[start:end]])
            metres = great_circle(lat, lon, stops.lat[around], stops.lon[around])
            weight = self._feed.name_index.station_calls[around] / (metres + LANDMARK_OFFSET) ** 2
            close = metres <= radius
            best = around[close][np.argsort(-weight[close], kind="stable")[:LANDMARKS_TRIED]]
            if others := [other for other in best.tolist() if self._key(other) != key]:
                unique = (other for other in others if not self._has_namesakes(other))
                return stops.name[next(unique, others[0])]
        return None
