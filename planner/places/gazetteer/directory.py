"""The entries and addresses of a gazetteer, as `MapPlace`s."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, cast

import numpy as np

from planner.engine.arrays import IntArray
from planner.geo import METRES_PER_DEGREE
from planner.model.atlas import KINDS, UNITS_PER_DEGREE, Gazetteer
from planner.places.gazetteer.address_forms import address_form
from planner.places.gazetteer.match import NO_ADDRESS, Match
from planner.places.map_place import Kind, MapPlace, pinned

SAME_PLACE_METRES = 300  # for two of one name and kind, as a house and a shop in it
NEIGHBOUR_NUMBERS = 10  # by which a house may differ from a number that the map lacks


class MapDirectory:
    def __init__(self, gazetteer: Gazetteer, zone: str) -> None:
        self._gazetteer, self._form = gazetteer, address_form(zone)
        self.entry = lru_cache(maxsize=1 << 12)(self._entry)

    def entry_of(self, match: Match) -> int:
        entry: int = self._gazetteer.names.entry.item(match.name)
        return entry

    def of_match(self, match: Match) -> MapPlace:
        if match.address != NO_ADDRESS:
            return self.address(match.address)
        return self.entry(self.entry_of(match))

    def distinct(self, matches: Iterable[Match]) -> Iterator[tuple[Match, MapPlace]]:
        """Each place once, with the first of its matches."""
        seen: set[tuple[int, int]] = set()
        namesakes: dict[tuple[str, str], list[MapPlace]] = {}
        for match in matches:
            if (key := (self.entry_of(match), match.address)) in seen:
                continue
            seen.add(key)
            place = self.of_match(match)
            others = namesakes.setdefault((place.name.casefold().replace(" ", ""), place.kind), [])
            if all(metres_between(place, other) > SAME_PLACE_METRES for other in others):
                others.append(place)
                yield match, place

    def _entry(self, entry: int) -> MapPlace:
        entries = self._gazetteer.entries
        return self._place(
            self._name(entry),
            cast(Kind, KINDS[entries.kind.item(entry)]),
            entries.position[entry],
            entries.locality.item(entry),
            category=entries.categories[entries.category.item(entry)] or None,
        )

    def address(self, address: int) -> MapPlace:
        addresses = self._gazetteer.addresses
        street, number = self._name(addresses.street.item(address)), self._number(address)
        return self._place(
            self._form.format(street=street, number=number),
            "address",
            addresses.position[address],
            addresses.locality.item(address),
            street=street,
            house_number=number,
        )

    def _name(self, entry: int) -> str:
        return self._gazetteer.names.text[self._gazetteer.entries.first_name.item(entry)]

    def _number(self, address: int) -> str:
        return self._gazetteer.addresses.numbers[self._gazetteer.addresses.number.item(address)]

    def _place(
        self, name: str, kind: Kind, position: IntArray, locality: int, **details: Any
    ) -> MapPlace:
        localities, (east, north) = self._gazetteer.localities, position.tolist()
        lat, lon = north / UNITS_PER_DEGREE, east / UNITS_PER_DEGREE
        town = localities.town[locality] or None
        if kind != "town":
            details["district"] = (
                name if kind == "district" else localities.district[locality] or None
            )
        return MapPlace(
            name=name,
            kind=kind,
            lat=lat,
            lon=lon,
            place_id=pinned(name, town, lat, lon),
            town=town,
            postcode=localities.postcode[locality] or None,
            **details,
        )

    def metres_across(self, entry: int) -> int:
        metres: int = self._gazetteer.entries.metres.item(entry)
        return metres

    def neighbour(self, entry: int, number: str) -> MapPlace | None:
        """The house of a street whose number is closest, if possible on the same side."""
        wanted = _whole(number)
        gaps = [
            (gap % 2, gap, address)
            for address in self._houses(entry)
            if (gap := abs(_whole(self._number(address)) - wanted)) <= NEIGHBOUR_NUMBERS
        ]
        return self.address(min(gaps)[2]) if gaps else None

    def houses_around(self, entry: int, number: str) -> list[MapPlace]:
        """Those with the next lower and the next higher number, however far off."""
        wanted = _whole(number)
        gaps = [(_whole(self._number(one)) - wanted, one) for one in self._houses(entry)]
        lower = max((gap for gap in gaps if gap[0] <= 0), default=None)
        higher = min((gap for gap in gaps if gap[0] > 0), default=None)
        return [self.address(gap[1]) for gap in (lower, higher) if gap]

    def _houses(self, entry: int) -> list[int]:
        addresses = self._gazetteer.addresses
        start, end = addresses.key.searchsorted(np.array([entry, entry + 1], dtype=np.int64) << 32)
        houses: list[int] = addresses.by_key[start:end].tolist()
        return houses


def _whole(number: str) -> float:
    """NaN if it begins with no digit."""
    digits = re.match(r"\d+", number)
    return float(digits[0]) if digits else math.nan


def metres_between(one: MapPlace, other: MapPlace) -> float:
    east = (one.lon - other.lon) * math.cos(math.radians(one.lat))
    return math.hypot(east, one.lat - other.lat) * METRES_PER_DEGREE
