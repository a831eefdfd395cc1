"""Whether the places that fit a text show clearly which one is meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from planner.model.name_index import search_words
from planner.places.gazetteer.directory import MapDirectory, metres_between
from planner.places.gazetteer.match import House, Match
from planner.places.gazetteer.search import MapSearch
from planner.places.gazetteer.text import without_endings, without_postcodes
from planner.places.map_place import MapPlace
from planner.text import distance, printable, quoted

COMPARED_NAMES = 40
ONE_PLACE_METRES = 500  # between a square and the street of its name, for example
SETTLEMENT_METRES = 3_000  # between a town or a district and a station of its name
MAX_UNNUMBERED_METRES = 1_000  # across a street whose middle may stand for any house
LONG_STREET_METRES = 300  # from which a notice gives its length


class Choice(NamedTuple):
    places: list[MapPlace]  # the one that is meant, several in doubt, or none
    notice: str | None = None  # how the one was taken, unless it is an exact address
    is_whole: bool = False  # their whole name was typed, without a slip
    refusal: str | None = None  # why they are not taken
    houses: tuple[MapPlace, ...] = ()  # those nearest to a number that the map lacks


class MapChooser:
    def __init__(self, search: MapSearch, directory: MapDirectory) -> None:
        self._search, self._directory = search, directory

    def choose(self, text: str) -> Choice:
        for shortened, has_postcode, has_ending in _shortenings(text):
            found = self._search.matches(shortened, COMPARED_NAMES)
            convincing = list(self._directory.distinct(one for one in found if one.is_convincing))
            # What was dropped must not be able to contradict the place.
            convincing = [
                (match, place)
                for match, place in convincing
                if (shortened == text or match.quality == convincing[0][0].quality)
                and not (has_postcode and place.postcode)
                and not (has_ending and not _names_town(shortened, place))
            ]
            if convincing:
                return self._among(text, convincing, is_verbatim=shortened == text)
        return Choice([])

    def _among(self, text: str, found: list[tuple[Match, MapPlace]], is_verbatim: bool) -> Choice:
        match, place = found[0]
        quality = match.quality
        is_whole = not (quality.liberties or quality.extra or quality.extra_minor)
        others = [(one, other) for one, other in found if not self._is_part(other, place, match)]
        if rivals := [other for one, other in others if one.quality == quality]:
            if quality.house != House.UNKNOWN:
                return Choice([place, *rivals], is_whole=is_whole)
            refusal = (
                f"{quoted(text)} fits several places, and the map has the number "
                f"{printable(match.number)} in none of them."
            )
            return Choice([place, *rivals], None, is_whole, refusal, self._houses_around(match))
        if quality.house == House.UNKNOWN:
            return self._without_house(text, match, place)._replace(is_whole=is_whole)
        # A street of the same name may have the house too, as maps lack many numbers.
        has_namesake = any(one.quality[:4] == quality[:4] for one, _ in others)
        is_exact = is_whole and is_verbatim and quality.house == House.FOUND and not has_namesake
        if is_exact and place.kind == "address":
            return Choice([place], is_whole=True)
        return Choice([place], f"Took {quoted(text)} as {self._described(match, place)}.", is_whole)

    def _is_part(self, other: MapPlace, place: MapPlace, match: Match) -> bool:
        """Whether two places that fit one text are so close that either will do."""
        if place.kind in ("town", "district") and other.kind != place.kind:
            return metres_between(place, other) <= SETTLEMENT_METRES
        across = self._directory.metres_across(self._directory.entry_of(match))
        reach = ONE_PLACE_METRES + (across / 2 if place.kind == "street" else 0)
        is_same_name = set(search_words(place.name)) == set(search_words(other.name))
        is_house = place.kind == other.kind == "address"
        return metres_between(place, other) <= (reach if is_same_name else 30 * is_house)

    def _without_house(self, text: str, match: Match, street: MapPlace) -> Choice:
        entry = self._directory.entry_of(match)
        lack = f"The map has no number {printable(match.number)} in {_full_name(street)}"
        if house := self._directory.neighbour(entry, match.number):
            return Choice([house], f"{lack}, so took {quoted(text)} as {printable(house.name)}.")
        if (across := self._directory.metres_across(entry)) > MAX_UNNUMBERED_METRES:
            refusal = f"{lack}, which is {distance(across)} long."
            return Choice([street], refusal=refusal, houses=self._houses_around(match))
        return Choice([street], f"{lack}, so took the middle of it.")

    def _houses_around(self, match: Match) -> tuple[MapPlace, ...]:
        return tuple(self._directory.houses_around(self._directory.entry_of(match), match.number))

    def _described(self, match: Match, place: MapPlace) -> str:
        if place.kind == "address":
            return _full_name(place)
        if place.kind == "place":
            return f"{_full_name(place)} ({printable(str(place.category)).replace('_', ' ')})"
        across = self._directory.metres_across(self._directory.entry_of(match))
        is_long = place.kind == "street" and across >= LONG_STREET_METRES
        length = f", which is {distance(across)} long" if is_long else ""
        return f"the middle of {_full_name(place)}{length}"


def _full_name(place: MapPlace) -> str:
    return printable(", ".join(filter(None, (place.name, place.where))))


def _shortenings(text: str) -> Iterator[tuple[str, bool, bool]]:
    """The text and shorter ones, each with whether it lost a postcode, and whether its end."""
    for start in (text, *without_endings(text)):
        yield start, False, start != text
        for shortened in without_postcodes(start):
            yield shortened, True, start != text


def _names_town(text: str, place: MapPlace) -> bool:
    typed = set(search_words(text))
    return any(own and typed >= set(search_words(own)) for own in (place.town, place.postcode))
