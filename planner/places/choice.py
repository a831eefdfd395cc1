"""Whether the names that fit a text show clearly which place is meant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planner.geo import great_circle
from planner.model.feed import Stops
from planner.places.clusters import clusters
from planner.places.name_match import NameMatch, place_words
from planner.places.search import NameSearch

# A match is in doubt if another place has so many times its calls.
BUSIER = 5  # where its whole name was typed, and the other fits as closely
FAR_BUSIER = 20  # where part of its name was typed, however the other fits
TOWN_METRES = 3_000  # from a stop that has a town's name to a stop that is taken to be in it
TOWN_BORDER_METRES = 500  # by which a stop with another town's code may be nearer


class Contender(NamedTuple):
    """A place that a text may mean."""

    stops: list[int]
    match: NameMatch  # its best
    calls: int


class PlaceChooser:
    def __init__(self, stops: Stops, search: NameSearch) -> None:
        self._stops, self._search = stops, search

    def contenders(self, matches: list[NameMatch]) -> list[list[int]]:
        """The stops of the one place that is clearly meant, of several in doubt, or of none."""
        convincing = [match for match in matches if match.is_convincing]
        if not convincing:
            return []
        complete = [match for match in convincing if not match.missing]
        places = self._places(complete) or self._in_named_town(convincing)
        places = [place for place in places if place.calls] or places
        return [place.stops for place in _likeliest(places)]

    def _places(self, matches: Iterable[NameMatch]) -> list[Contender]:
        """In the order of the matches. A station counts once, with the stops that fit best."""
        stops, best = self._stops, dict[int, NameMatch]()
        by_words: dict[frozenset[str], list[int]] = defaultdict(list)
        words_of: dict[int, frozenset[str]] = {}
        for match in matches:
            for stop in self._search.stops_of(match.name):
                station = stops.station.item(stop)
                if station not in best:
                    best[station], words_of[station] = match, place_words(stops.name[station])
                if best[station][1:] == match[1:]:
                    by_words[words_of[station]].append(stop)
        order = {station: position for position, station in enumerate(best)}
        found = []
        for cluster in (one for own in by_words.values() for one in clusters(stops, own)):
            stations = list(dict.fromkeys(stops.station[cluster].tolist()))
            calls = int(self._search.index.station_calls[stations].sum())
            found.append((order[stations[0]], Contender(cluster, best[stations[0]], calls)))
        return [contender for _, contender in sorted(found, key=lambda pair: pair[0])]

    def _in_named_town(self, matches: list[NameMatch]) -> list[Contender]:
        """For "Heidelberg Bismarckplatz": a whole name, and a word that names stops around it."""
        places = self._places(one for one in matches if len(one.missing) == 1 and not one.extra)
        short_forms = self._search.short_forms
        towns = {word: short_forms.names_in(word) for word in {p.match.missing[0] for p in places}}

        def is_in_town(place: Contender) -> bool:
            metres = self._metres_to(place, towns[place.match.missing[0]])
            if metres > TOWN_METRES:
                return False
            others = self._metres_to(place, short_forms.names_with_town_code)
            return metres <= others + TOWN_BORDER_METRES

        return list(filter(is_in_town, places))

    def _metres_to(self, place: Contender, names: list[int]) -> float:
        """To the nearest stop that has one of these names."""
        lat, lon, own = self._stops.lat, self._stops.lon, place.stops[0]
        others = [stop for name in names for stop in self._search.stops_of(name)]
        metres = great_circle(lat[own], lon[own], lat[others], lon[others])
        return float(np.fmin.reduce(metres, initial=np.inf))


def _likeliest(places: list[Contender]) -> list[Contender]:
    """The one place that is clearly meant, or else all of them."""
    fewest = min((place.match.liberties for place in places), default=0)
    closest = [place for place in places if place.match.liberties == fewest]
    whole = [place for place in closest if not place.match.extra]
    if len(leading := whole or closest) != 1:
        return places
    rivals, ratio = (closest, BUSIER) if whole else (places, FAR_BUSIER)
    is_outweighed = any(rival.calls >= ratio * max(leading[0].calls, 1) for rival in rivals)
    return places if is_outweighed else leading
