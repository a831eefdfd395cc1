"""From what a user types to a place: an id, a code, a name or a coordinate, in that order."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, islice
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np

from planner.errors import PlaceError
from planner.geo import great_circle
from planner.model.feed import ENTRANCE, STATION, Feed
from planner.notices import Notices
from planner.places import messages
from planner.places.box import BoxLike, StopBox, stations_in
from planner.places.clusters import are_one_place, clusters
from planner.places.directory import PLACE_PREFIX, StopDirectory
from planner.places.stop import PlaceLike, Stop, StopCache
from planner.text import name_key, name_words, quoted

if TYPE_CHECKING:
    from planner import json_types
    from planner.places.matcher import NameMatcher

_DEGREES = r"\s*([-+]?\d{1,3}(?:\.\d*)?)\s*"
_COORDINATE = re.compile(rf"\s*\(?{_DEGREES}[,;]{_DEGREES}\)?\s*")


@dataclass(frozen=True, eq=False)
class Place:
    stop: Stop  # what it is called
    numbers: tuple[int, ...]  # the stops that it stands for; none for a coordinate
    notice: str | None = None  # says which match was taken, where the text was no exact name
    is_entrance: bool = False  # of a station with pathways

    @property
    def walk_stops(self) -> tuple[int, ...]:
        """Where its walks begin and end. An entrance has none, as it is a point on the street."""
        return () if self.is_entrance else self.numbers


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
    def _matcher(self) -> NameMatcher:
        from planner.places.matcher import NameMatcher  # a query by exact name never loads it

        return NameMatcher(self.feed, self.directory)

    def find(self, given: PlaceLike, notices: Notices | None = None) -> Place:
        if isinstance(given, str):
            place = self._by_text(given)
            if place.notice:
                if notices is None:
                    raise self._unknown(given.strip())
                notices.add("place_matched", place.notice)
            return place
        if isinstance(given, Integral):
            return self.find(str(given))
        if isinstance(given, Stop) and given.id is not None:
            return self.find(given.id)
        try:
            lat, lon = (given.lat, given.lon) if isinstance(given, Stop) else given  # type: ignore[misc]
            degrees = float(lat), float(lon)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise PlaceError(
                f"{quoted(given)} is no place. Give a stop's id, code or name, or (lat, lon)."
            ) from None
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
        if not all(place.numbers for place in places):
            raise PlaceError(f"{option} takes a stop, not a coordinate. `planner stops` finds one.")
        return frozenset(stop for place in places for stop in place.numbers)

    def _from_text(self, given: str) -> Place:
        index, text = self.feed.stop_index, given.strip()
        if by_id := index.by_id.find(text):
            return self._place([self._only_id(text, by_id)])
        if found := index.by_code.find(text):
            return self._one_place(text, found)
        if by_id := self._named_by_place_id(text):
            return self._place(self.directory.place_of(self._only_id(text, by_id)))
        if found := self._by_name(text):
            return self._one_place(text, found)
        if match := _COORDINATE.fullmatch(text):
            return self._by_position(float(match[1]), float(match[2]))
        return self._best_match(text)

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
            raise self._ambiguous(text, clusters(self.feed.stops, found))
        return self._place(found)

    def _best_match(self, text: str) -> Place:
        contenders = self._matcher.contenders(text)
        if len(contenders) != 1:
            raise self._ambiguous(text, contenders) if contenders else self._unknown(text)
        (found,) = contenders
        stations = self.feed.stops.station[found].tolist()
        # A translation may be given for one side of the street only.
        others = [one for one in self.directory.place_of(found[0]) if one not in stations]
        place = self._place(found + others)
        names = {name_key(self.feed.stops.name[station]) for station in stations}
        return replace(place, notice=messages.taken(text, place.stop.name, len(names) - 1))

    def _ambiguous(self, text: str, places: list[list[int]]) -> PlaceError:
        leaders = [self.directory.representatives(place)[0] for place in places]
        return messages.ambiguous(text, leaders, self.directory, by_place=True)

    def _unknown(self, text: str) -> PlaceError:
        closest = self._one_by_place(self._matcher.closest(text))
        return messages.unknown(text, closest, self.directory)

    def _place(self, found: list[int]) -> Place:
        served = dict.fromkeys(chain.from_iterable(map(self.directory.served, found)))
        shown = found[0] if len(found) == 1 else self.directory.representatives(found)[0]
        is_entrance = bool(
            self.feed.stops.kind[shown] == ENTRANCE
            and self.feed.transfer_model.pathways.is_mapped[shown]
            and self.stops[shown].lat is not None
        )
        return Place(self.stops[shown], tuple(served or found), is_entrance=is_entrance)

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

    def routes_at(self, given: PlaceLike, notices: Notices | None = None) -> list[str]:
        """The names of the routes that call at a place."""
        return self.directory.route_names(self.find(given, notices).numbers)

    def of_stop(self, stop: int) -> Place:
        return self._place([stop])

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
        return [*islice(self._one_by_place(found) if by_place else _distinct(found), limit)]

    def _in_box(self, text: str, box: StopBox) -> Iterable[int]:
        stations, station = stations_in(self.feed, box), self.feed.stops.station
        if not text:
            return stations
        inside = set(stations)
        return (one for one in self._matching(text, len(station)) if station[one] in inside)

    def _matching(self, text: str, limit: int) -> Iterable[int]:
        index = self.feed.stop_index
        exact = index.by_id.find(text) + index.by_code.find(text) + self._named_by_place_id(text)
        if (match := _COORDINATE.fullmatch(text)) and not index.by_id.find(text):
            return self._stations_around(float(match[1]), float(match[2]))
        return chain(exact, self._matcher.suggestions(text, limit))

    def _one_by_place(self, found: Iterable[int]) -> Iterator[int]:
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
