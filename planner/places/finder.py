"""From what a user types to a place: an id, a code, a name or a coordinate, in that order."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np

from planner.errors import PlaceError
from planner.geo import great_circle
from planner.model.feed import BOARDING_AREA, PLATFORM, STATION, Feed
from planner.places.search import StopSearch
from planner.places.stop import PlaceLike, Stop, StopCache
from planner.text import name_key, name_words, position, printable, quoted, short_list

if TYPE_CHECKING:
    from planner import json_types

SAME_PLACE_METRES = 500  # stops of one name that are all this close to each other are one place
MOST_CANDIDATES = 8
_DEGREES = r"\s*([-+]?\d{1,3}(?:\.\d*)?)\s*"
_COORDINATE = re.compile(rf"\s*\(?{_DEGREES}[,;]{_DEGREES}\)?\s*")


@dataclass(frozen=True, eq=False)
class Place:
    stop: Stop  # what it is called
    numbers: tuple[int, ...]  # the stops that it stands for; none for a coordinate


class PlaceFinder:
    def __init__(self, feed: Feed) -> None:
        self.feed, self.stops = feed, StopCache(feed)
        self.search = StopSearch(feed)
        self._by_text = lru_cache(maxsize=1 << 14)(self._from_text)
        self._by_position = lru_cache(maxsize=1 << 10)(self._from_position)

    def find(self, given: PlaceLike) -> Place:
        if isinstance(given, str):
            return self._by_text(given)
        if isinstance(given, Integral):
            return self._by_text(str(given))
        if isinstance(given, Stop) and given.id is not None:
            return self._by_text(given.id)
        try:
            lat, lon = (given.lat, given.lon) if isinstance(given, Stop) else given  # type: ignore[misc]
            degrees = float(lat), float(lon)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise PlaceError(
                f"{quoted(given)} is no place. Give a stop's id, code or name, or (lat, lon)."
            ) from None
        return self._by_position(*degrees)

    def find_all(self, given: PlaceLike | Iterable[PlaceLike]) -> list[Place]:
        """One place or several. A tuple with a fraction in it is one coordinate."""
        is_one = isinstance(given, str | Stop) or not isinstance(given, Iterable)
        is_one |= isinstance(given, tuple) and any(isinstance(part, float) for part in given)
        return [self.find(one) for one in ([given] if is_one else given)]  # type: ignore[union-attr,arg-type]

    def stops_of(
        self, option: str, given: PlaceLike | Iterable[PlaceLike] | None
    ) -> frozenset[int]:
        """The stops that the value of an option names."""
        places = [] if given is None else self.find_all(given)
        if not all(place.numbers for place in places):
            raise PlaceError(f"{option} takes a stop, not a coordinate. `planner stops` finds one.")
        return frozenset(stop for place in places for stop in place.numbers)

    def _from_text(self, given: str) -> Place:
        index, text = self.feed.stop_index, given.strip()
        if by_id := index.by_id.find(text):
            if len(by_id) > 1:
                raise self._ambiguous(text, by_id)
            return self._place(by_id)
        if found := index.by_code.find(text) or self._by_name(text):
            if not self.are_one_place(found):
                raise self._ambiguous(text, self.search.representatives(found))
            return self._place(found)
        if match := _COORDINATE.fullmatch(text):
            return self._by_position(float(match[1]), float(match[2]))
        closest = self.search.closest(text, MOST_CANDIDATES, least_score=0)[:5]
        raise self._error(f"No stop has the id, code or name {quoted(text)}. The closest:", closest)

    def _by_name(self, text: str) -> list[int]:
        """Spaces and signs count only where they tell names apart; served stops come first."""
        found = self.feed.stop_index.by_name.find(name_key(text))
        found = [stop for stop in found if self._served(stop)] or found
        names, words = self.feed.stops.name, name_words(text)
        if self.are_one_place(found):
            return found
        return [stop for stop in found if name_words(names[stop]) == words] or found

    def are_one_place(self, found: list[int]) -> bool:
        stops = self.feed.stops
        stations = list(dict.fromkeys(stops.station[found].tolist()))
        if len(stations) < 2:
            return True
        lat, lon = stops.lat[stations], stops.lon[stations]
        return all(
            (great_circle(north, east, lat, lon) <= SAME_PLACE_METRES).all()
            for north, east in zip(lat, lon, strict=True)
        )

    def _served(self, stop: int) -> list[int]:
        """The served stops that one stop stands for. An entrance stands for its station."""
        stops, index = self.feed.stops, self.feed.stop_index
        if (
            stops.kind.item(stop) != PLATFORM
            and not index.is_served[stop]
            and stops.parent[stop] >= 0
        ):
            stop = (stops.parent if stops.kind[stop] == BOARDING_AREA else stops.station)[stop]
        start, end = index.first_platform[stop : stop + 2].tolist()
        platforms: list[int] = index.platforms[start:end].tolist()
        return platforms or ([int(stop)] if index.is_served[stop] else [])

    def _place(self, found: list[int]) -> Place:
        served = dict.fromkeys(platform for stop in found for platform in self._served(stop))
        shown = found[0] if len(found) == 1 else self.search.representatives(found)[0]
        return Place(self.stops[shown], tuple(served or found))

    def _from_position(self, lat: float, lon: float) -> Place:
        if not (abs(lat) <= 90 and abs(lon) <= 180):
            raise PlaceError(
                f"{lat:g},{lon:g} is not on Earth. Give LAT,LON: the latitude (-90 to 90) first."
            )
        zones = self.feed.zones
        nearest = self.nearest(lat, lon) if len(zones) > 1 else None
        return self.point(lat, lon, nearest[0].time_zone if nearest else None)

    def point(self, lat: float, lon: float, zone: str | None = None) -> Place:
        name, zone = f"{lat},{lon}", zone or self.feed.zones[0]
        return Place(Stop(id=None, name=name, lat=lat, lon=lon, time_zone=zone), ())

    def routes_at(self, given: PlaceLike) -> list[str]:
        """The names of the routes that call at a place."""
        return self.search.route_names(*self.find(given).numbers)

    def with_routes(self, stop: Stop) -> json_types.FoundStop:
        """A stop's JSON, with the names of its routes."""
        return {**stop.to_dict(), "routes": self.routes_at(stop)}

    def of_stop(self, stop: int) -> Place:
        return self._place([stop])

    @cached_property
    def every(self) -> list[Place]:
        """Each station, and each served stop outside one."""
        stops, index = self.feed.stops, self.feed.stop_index
        is_top = stops.kind == STATION
        is_top[stops.station[index.is_served]] = True
        return [self.of_stop(stop) for stop in np.flatnonzero(is_top).tolist()]

    def like(self, text: str, limit: int) -> list[Stop]:
        """The stations and stops that a text suggests, or those nearest to a coordinate."""
        match = _COORDINATE.fullmatch(text)
        if not match or self.feed.stop_index.by_id.find(text.strip()):
            return [self.stops[number] for number in self.search.closest(text, limit)]
        stops, placed = self.feed.stops, self.feed.stop_index.northwards
        metres = great_circle(
            float(match[1]), float(match[2]), stops.lat[placed], stops.lon[placed]
        )
        stations = dict.fromkeys(stops.station[placed[np.argsort(metres)]].tolist())
        return [self.stops[number] for number in [*stations][:limit]]

    def nearest(self, lat: float, lon: float) -> tuple[Stop, float] | None:
        """The served stop closest to a point, and its distance in metres."""
        stops, placed = self.feed.stops, self.feed.stop_index.northwards
        if not len(placed):
            return None
        metres = great_circle(lat, lon, stops.lat[placed], stops.lon[placed])
        return self.stops[int(placed[np.argmin(metres)])], float(metres.min())

    def _ambiguous(self, text: str, found: list[int]) -> PlaceError:
        return self._error(f"{quoted(text)} fits several places. Give the id of one:", found)

    def _error(self, message: str, found: list[int]) -> PlaceError:
        stops = [self.stops[stop] for stop in found]
        width = max((len(str(stop.id)) for stop in stops[:MOST_CANDIDATES]), default=0)
        for number, stop in zip(found[:MOST_CANDIDATES], stops, strict=False):
            lines = short_list(self.search.route_names(number))
            line = f"  {stop.id:<{width}}  {stop.name}" + (f"  ({lines})" if lines else "")
            if sum(other.name == stop.name for other in stops) > 1:
                line += f"  at {position(stop.lat, stop.lon)}"
            message += "\n" + printable(line)
        if len(found) > MOST_CANDIDATES:
            message += f"\n  and {len(found) - MOST_CANDIDATES} more; `planner stops` lists them"
        return PlaceError(message, tuple(str(stop.id) for stop in stops))
