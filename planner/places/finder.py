"""From what a user types to a place: a stop, a position or a place on the map, in that order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain, islice
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.errors import PlaceError
from planner.geo import great_circle
from planner.model.feed import ENTRANCE, STATION, Feed
from planner.notices import Notices
from planner.places import best_match, messages
from planner.places.box import BoxLike, StopBox, stations_in
from planner.places.clusters import are_one_place, clusters
from planner.places.coordinates import checked_position, position_in
from planner.places.directory import PLACE_PREFIX, StopDirectory
from planner.places.map_place import PIN, MapPlace, checked_kinds
from planner.places.place import Place
from planner.places.stop import PlaceLike, Stop, StopCache
from planner.store.maps import atlas_of, has_map
from planner.text import distance, name_key, name_words, printable, quoted

if TYPE_CHECKING:
    from planner import json_types
    from planner.places.gazetteer.finder import MapFinder
    from planner.places.matcher import NameMatcher

__all__ = ["Place", "PlaceFinder"]

MAX_STAND_IN_METRES = 1_000  # from an address to the stop that stands for it


class SuggestedStops(NamedTuple):
    stops: list[int]
    is_complete: bool  # they account for every typed word


class PlaceFinder:
    """docs/places.md has the rules.

    A method that takes `notices` accepts the clear best match of a text only if it is given them,
    so a match is never taken in silence. Without them, as for the ids in a file, names are exact.
    """

    def __init__(self, feed: Feed) -> None:
        self.feed, self.stops = feed, StopCache(feed)
        self.directory = StopDirectory(feed, self.stops)
        self._by_text = lru_cache(maxsize=1 << 14)(self._from_text)
        self._by_position = lru_cache(maxsize=1 << 10)(self._from_position)

    @cached_property
    def matcher(self) -> NameMatcher:
        from planner.places.matcher import NameMatcher  # a query by exact name never loads it

        return NameMatcher(self.feed, self.directory)

    @property
    def has_map(self) -> bool:
        return has_map(self.feed)

    @cached_property
    def map(self) -> MapFinder:
        """Only if it `has_map`."""
        from planner.places.gazetteer.finder import MapFinder

        atlas = atlas_of(self.feed)
        assert atlas is not None
        return MapFinder(atlas.gazetteer, self.feed.zones[0])

    def find(self, given: PlaceLike, notices: Notices | None = None) -> Place:
        if isinstance(given, str):
            place = self._by_text(given)
            if place.notice:
                if notices is None:
                    raise best_match.unknown(self, given.strip())
                notices.add("place_matched", place.notice)
            return place
        if isinstance(given, Integral):
            return self.find(str(given))
        if isinstance(given, MapPlace):
            return self.find(given.place_id)
        if isinstance(given, Stop) and given.id is not None:
            return self.find(given.id)
        try:
            lat, lon = (given.lat, given.lon) if isinstance(given, Stop) else given  # type: ignore[misc]
            degrees = float(lat), float(lon)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise PlaceError(
                f"{quoted(given)} is no place. Give a stop's id, code or name, or (lat, lon)."
            ) from None
        if isinstance(given, Stop) and not position_in(given.name):
            return self._named_point(given.name, *degrees)
        return self._by_position(*degrees)

    def find_all(
        self, given: PlaceLike | Iterable[PlaceLike], notices: Notices | None = None
    ) -> list[Place]:
        """One place or several. A tuple with a fraction in it is one coordinate."""
        is_one = isinstance(given, str | Stop) or not isinstance(given, Iterable)
        is_one |= isinstance(given, tuple) and any(isinstance(part, float) for part in given)
        return [self.find(one, notices) for one in ([given] if is_one else given)]  # type: ignore[union-attr,arg-type]

    def stops_of(
        self,
        option: str,
        given: PlaceLike | Iterable[PlaceLike] | None,
        notices: Notices | None = None,
    ) -> frozenset[int]:
        """The stops that the value of an option names."""
        places = [] if given is None else self.find_all(given, notices)
        places = [self.with_stop(place, notices) for place in places]
        if not all(place.numbers for place in places):
            raise PlaceError(f"{option} takes a stop, not a coordinate. `planner stops` finds one.")
        return frozenset(stop for place in places for stop in place.numbers)

    def with_stop(self, place: Place, notices: Notices | None) -> Place:
        """Where only a stop will do, the nearest one stands for a named point."""
        lat, lon, name = place.stop.lat, place.stop.lon, printable(place.stop.name)
        if not place.is_named_point or lat is None or lon is None:
            return place
        nearest = self.nearest(lat, lon)
        if notices is None or nearest is None or nearest[1] > MAX_STAND_IN_METRES:
            raise PlaceError(f"A stop is needed in place of {name}. `planner stops` finds one.")
        stop, metres = nearest
        text = f"Took the stop {printable(stop.name)} for {name}, which is {distance(metres)} away."
        notices.add("nearest_stop", text)
        return self.find(f"{PLACE_PREFIX}{stop.id}")

    def _from_text(self, given: str) -> Place:
        index, text = self.feed.stop_index, given.strip()
        if by_id := index.by_id.find(text):
            return self.of_stops([self._only_id(text, by_id)])
        if found := index.by_code.find(text):
            return self._one_place(text, found)
        if by_id := self._named_by_place_id(text):
            return self.of_stops(self.directory.place_of(self._only_id(text, by_id)))
        if found := self._by_name(text):
            return self._one_place(text, found)
        if at := position_in(text):
            return self._by_position(*at)
        name, _, position = text.rpartition(PIN)
        if name.strip() and (at := position_in(position)):
            return self._named_point(printable(name.strip()), *at)
        return best_match.best_match(self, text)

    def _named_point(self, name: str, lat: float, lon: float) -> Place:
        return Place(replace(self._by_position(lat, lon).stop, name=name), (), is_named_point=True)

    def names_a_stop(self, text: str) -> bool:
        """Exactly."""
        return bool(self._exact(text) or self.feed.stop_index.by_name.find(name_key(text)))

    def _exact(self, text: str) -> list[int]:
        index = self.feed.stop_index
        return index.by_id.find(text) + index.by_code.find(text) + self._named_by_place_id(text)

    def _named_by_place_id(self, text: str) -> list[int]:
        if not text.startswith(PLACE_PREFIX):
            return []
        return self.feed.stop_index.by_id.find(text.removeprefix(PLACE_PREFIX))

    def _only_id(self, text: str, found: list[int]) -> int:
        if len(found) > 1:  # in several feeds
            raise messages.ambiguous(text, found, self.directory, by_place=False)
        return found[0]

    def _by_name(self, text: str) -> list[int]:
        """Spaces and signs count only where they tell names apart; served stops come first."""
        found = self.directory.preferring_served(self.feed.stop_index.by_name.find(name_key(text)))
        if self.are_one_place(found):
            return found
        names, words = self.feed.stops.name, name_words(text)
        return [stop for stop in found if name_words(names[stop]) == words] or found

    def are_one_place(self, found: list[int]) -> bool:
        return are_one_place(self.feed.stops, found)

    def _one_place(self, text: str, found: list[int]) -> Place:
        if not self.are_one_place(found):
            raise best_match.ambiguous(self, text, clusters(self.feed.stops, found))
        return self.of_stops(found)

    def of_stops(self, found: list[int]) -> Place:
        served = dict.fromkeys(chain.from_iterable(map(self.directory.served, found)))
        shown = found[0] if len(found) == 1 else self.directory.representatives(found)[0]
        is_entrance = bool(
            self.feed.stops.kind[shown] == ENTRANCE
            and self.feed.transfer_model.pathways.is_mapped[shown]
            and self.stops[shown].lat is not None
        )
        return Place(self.stops[shown], tuple(served or found), is_entrance=is_entrance)

    def _from_position(self, lat: float, lon: float) -> Place:
        checked_position(lat, lon)
        zones = self.feed.zones
        nearest = self.nearest(lat, lon) if len(zones) > 1 else None
        return self.point(lat, lon, nearest[0].time_zone if nearest else None)

    def point(self, lat: float, lon: float, zone: str | None = None) -> Place:
        name, zone = f"{lat},{lon}", zone or self.feed.zones[0]
        return Place(Stop(id=None, name=name, lat=lat, lon=lon, time_zone=zone), ())

    def routes_at(self, given: PlaceLike, notices: Notices | None = None) -> list[str]:
        """The names of the routes that call at a place."""
        return self.directory.route_names(self.find(given, notices).numbers)

    def of_stop(self, stop: int) -> Place:
        return self.of_stops([stop])

    @cached_property
    def every(self) -> list[Place]:
        """Each station, and each served stop outside one."""
        stops, index = self.feed.stops, self.feed.stop_index
        is_top = stops.kind == STATION
        is_top[stops.station[index.is_served]] = True
        return [self.of_stop(stop) for stop in np.flatnonzero(is_top).tolist()]

    def like(
        self, text: str, limit: int, by_place: bool = False, box: BoxLike | None = None
    ) -> list[Stop]:
        """The stations and stops that a text suggests, or those nearest to a coordinate."""
        return [self.stops[stop] for stop in self._suggested(text.strip(), limit, by_place, box)]

    def records_like(
        self, text: str, limit: int, by_place: bool, box: BoxLike | None = None
    ) -> list[json_types.FoundStop]:
        """`like` as JSON, with routes."""
        found = self._suggested(text.strip(), limit, by_place, box)
        return [self.directory.record(stop, by_place) for stop in found]

    def candidate_records(self, ids: Iterable[str]) -> list[json_types.FoundStop]:
        """The JSON of the candidates of a `PlaceError`. Each has `code`, even if it is empty."""
        found = (self.feed.stop_index.by_id.find(text) for text in ids)
        records = [self.directory.record(stops[0], by_place=True) for stops in found if stops]
        for record in records:
            record.setdefault("code", "")
        return records

    def _suggested(
        self, text: str, limit: int, by_place: bool, box: BoxLike | None = None
    ) -> list[int]:
        found = self._matching(text, limit) if box is None else self._in_box(text, StopBox.of(box))
        return [*islice(self.one_by_place(found) if by_place else _distinct(found), limit)]

    def _in_box(self, text: str, box: StopBox) -> Iterable[int]:
        stations, station = stations_in(self.feed, box), self.feed.stops.station
        if not text:
            return stations
        inside = set(stations)
        return (one for one in self._matching(text, len(station)) if station[one] in inside)

    def _matching(self, text: str, limit: int) -> Iterable[int]:
        if (at := position_in(text)) and not self.feed.stop_index.by_id.find(text):
            return self._stations_around(*at)
        return chain(self._exact(text), self.matcher.suggestions(text, limit))

    def suggested(self, text: str, limit: int) -> SuggestedStops:
        """One for each place."""
        stops = self._suggested(text, limit, by_place=True, box=None)
        return SuggestedStops(
            stops, bool(self._exact(text)) or self.matcher.has_all_words(text, limit)
        )

    def search(
        self,
        text: str | tuple[float, float],
        limit: int,
        kinds: str | Iterable[str] | None = (),
        with_stops: bool = False,
        near: PlaceLike | None = None,
        notices: Notices | None = None,
    ) -> list[MapPlace]:
        """The places on the map that a text suggests, or those nearest to a position."""
        from planner.places.suggestions import suggest, wanted_of

        notices = Notices() if notices is None else notices
        centre = None if near is None else self.find(near, notices).stop
        wanted = wanted_of(self, limit, checked_kinds(kinds), with_stops, centre)
        if isinstance(text, tuple | list):
            point = self.find(text).stop
            text = f"{point.lat:.7f},{point.lon:.7f}"
        return suggest(self, str(text).strip(), wanted, notices)

    def one_by_place(self, found: Iterable[int]) -> Iterator[int]:
        return _distinct(found, lambda stop: self.directory.place_of(stop)[0])

    def _stations_around(self, lat: float, lon: float) -> Iterator[int]:
        stops, placed = self.feed.stops, self.feed.stop_index.northwards
        metres = great_circle(lat, lon, stops.lat[placed], stops.lon[placed])
        yield from stops.station[placed[np.argsort(metres)]].tolist()

    def nearest(self, lat: float, lon: float) -> tuple[Stop, float] | None:
        """The served stop closest to a point, and its distance in metres."""
        stops, placed = self.feed.stops, self.feed.stop_index.northwards
        if not len(placed):
            return None
        metres = great_circle(lat, lon, stops.lat[placed], stops.lon[placed])
        return self.stops[int(placed[np.argmin(metres)])], float(metres.min())


def _distinct(found: Iterable[int], key: Callable[[int], int] = int) -> Iterator[int]:
    seen = set()
    for stop in found:
        if (own := key(stop)) not in seen:
            seen.add(own)
            yield stop
