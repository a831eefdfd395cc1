"""The searches that the rest of the planner makes in a map's places."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from planner.model.atlas import KINDS, Gazetteer
from planner.places.gazetteer.choice import MapChooser
from planner.places.gazetteer.directory import MapDirectory
from planner.places.gazetteer.match import House, Match
from planner.places.gazetteer.nearest import nearest
from planner.places.gazetteer.search import MapSearch
from planner.places.map_place import MapPlace, pinned

MAX_PLACES = 1_000  # in one answer
ADDRESS_METRES = 2_000  # a position with no address this near gets streets instead


class Suggestions(NamedTuple):
    places: list[MapPlace]
    is_complete: bool  # they account for every typed word
    lacking: str = ""  # a typed house number that the first does not have


class MapFinder:
    def __init__(self, gazetteer: Gazetteer, zone: str) -> None:
        self._gazetteer, self._search = gazetteer, MapSearch(gazetteer)
        self._directory = MapDirectory(gazetteer, zone)
        self.street_beside = lru_cache(maxsize=1 << 12)(self._street_beside)
        self.choose = MapChooser(self._search, self._directory).choose

    def suggest(
        self,
        text: str,
        limit: int,
        kinds: Collection[str] = (),
        near: tuple[float, float] | None = None,
    ) -> Suggestions:
        limit = min(limit, MAX_PLACES)
        matches = _worth_suggesting(self._search.matches(text, limit, kinds, near))
        places = [place for _, place in islice(self._directory.distinct(matches), limit)]
        if not places:
            return Suggestions([], is_complete=False)
        quality = matches[0].quality
        lacking = matches[0].number if quality.house == House.UNKNOWN else ""
        return Suggestions(places, not quality.missing and not quality.is_remote, lacking)

    def first(self, limit: int, kinds: Collection[str]) -> list[MapPlace]:
        """The most important, for a search with no text."""
        entries = self._gazetteer.entries.kind.tolist()
        wanted = (n for n, kind in enumerate(entries) if not kinds or KINDS[kind] in kinds)
        return [*map(self._directory.entry, islice(wanted, min(limit, MAX_PLACES)))]

    def around(self, lat: float, lon: float, limit: int, kinds: Collection[str]) -> list[MapPlace]:
        """The nearest first. Without `kinds` they are addresses, if the map has any nearby."""
        limit = min(limit, MAX_PLACES)
        if not kinds:
            found = self._nearest("address", lat, lon, limit)
            if found and (found[0].metres or 0) <= ADDRESS_METRES:
                return found
            return self._nearest("street", lat, lon, limit)
        own = ("address", *KINDS)
        found = [one for k in own if k in kinds for one in self._nearest(k, lat, lon, limit)]
        return sorted(found, key=lambda place: place.metres or 0)[:limit]

    def _street_beside(self, place: MapPlace) -> str | None:
        index = self._gazetteer.near_entry[KINDS.index("street")]
        names = (
            self._directory.entry(one[1]).name for one in nearest(index, place.lat, place.lon, 4)
        )
        return next((name for name in names if name not in (place.name, place.street)), None)

    def _nearest(self, kind: str, lat: float, lon: float, limit: int) -> list[MapPlace]:
        """A street has the position of its nearest part."""
        describe: Callable[[int], MapPlace]
        if kind == "address":
            index, describe = self._gazetteer.near_address, self._directory.address
        else:
            index, describe = self._gazetteer.near_entry[KINDS.index(kind)], self._directory.entry
        found: dict[tuple[str, str | None], MapPlace] = {}
        for metres, item, own_lat, own_lon in nearest(index, lat, lon, 2 * limit):
            place = describe(item)
            place_id = pinned(place.name, place.town, own_lat, own_lon)
            place = replace(
                place, lat=own_lat, lon=own_lon, place_id=place_id, metres=round(metres)
            )
            found.setdefault((place.name, place.district or place.town), place)
            if len(found) == limit:
                break
        return list(found.values())


def _worth_suggesting(matches: list[Match]) -> list[Match]:
    """Where some places have all of the text, those with less only distract."""
    return [match for match in matches if match.quality[:2] == matches[0].quality[:2]]
