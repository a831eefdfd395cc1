"""From a text that is no id, code, exact name or position to its place, or to an error."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from planner.errors import PlaceError
from planner.places import messages
from planner.places.place import Place
from planner.places.suggestions import told_apart
from planner.text import name_key

if TYPE_CHECKING:
    from planner.places.finder import PlaceFinder


def best_match(finder: PlaceFinder, text: str) -> Place:
    """A stop that is clearly meant comes first, so a map never changes what a text means."""
    stops = finder.matcher.contenders(text)
    if len(stops) == 1:
        return _stop(finder, text, stops[0])
    if not finder.has_map:
        raise ambiguous(finder, text, stops) if stops else unknown(finder, text)
    places, notice, is_whole, refusal, houses = finder.map.choose(text)
    # Part of several stops' names yields to a whole name. A town is too large to be meant so.
    beats_stops = is_whole and places[0].kind != "town" and not finder.matcher.is_whole_name(text)
    if refusal and (beats_stops or not stops):
        raise messages.refused(refusal, [*houses, *told_apart(finder, places)])
    if len(places) == 1 and (beats_stops or not stops):
        return replace(finder.find(places[0]), notice=notice)
    if stops or places:
        places = told_apart(finder, places)
        raise messages.ambiguous(text, _leaders(finder, stops), finder.directory, True, places)
    raise unknown(finder, text)


def _stop(finder: PlaceFinder, text: str, found: list[int]) -> Place:
    stops = finder.feed.stops
    stations = stops.station[found].tolist()
    # A translation may be given for one side of the street only.
    others = [one for one in finder.directory.place_of(found[0]) if one not in stations]
    place = finder.of_stops(found + others)
    names = {name_key(stops.name[station]) for station in stations}
    return replace(place, notice=messages.taken(text, place.stop.name, len(names) - 1))


def _leaders(finder: PlaceFinder, places: list[list[int]]) -> list[int]:
    return [finder.directory.representatives(place)[0] for place in places]


def ambiguous(finder: PlaceFinder, text: str, places: list[list[int]]) -> PlaceError:
    return messages.ambiguous(text, _leaders(finder, places), finder.directory, by_place=True)


def unknown(finder: PlaceFinder, text: str) -> PlaceError:
    stops = finder.one_by_place(finder.matcher.closest(text))
    on_map = finder.map.suggest(text, messages.MOST_CLOSEST).places if finder.has_map else None
    return messages.unknown(text, stops, finder.directory, on_map)
