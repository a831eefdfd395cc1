"""Stops whose names are like a text, for suggestions. It never chooses a place."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from planner.engine.arrays import ints, ranges
from planner.model.feed import Feed
from planner.text import name_key, name_words, natural_order

LONGEST_TEXT = 200
LEAST_SCORE = 65
_POOL = 200  # names that rapidfuzz proposes for closer scoring


class StopSearch:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed

    @cached_property
    def _keys(self) -> list[str]:
        return list(dict.fromkeys(self.feed.stop_index.by_name.keys))

    def closest(self, text: str, limit: int, least_score: float = LEAST_SCORE) -> list[int]:
        """Stations and stops outside them, the best match first. Ids and codes lead."""
        index = self.feed.stop_index
        found = index.by_id.find(text.strip()) + index.by_code.find(text.strip())
        for key in self._ranked_keys(text[:LONGEST_TEXT], limit, least_score):
            found += self.representatives(index.by_name.find(key))
        return list(dict.fromkeys(found))[:limit]

    def _ranked_keys(self, text: str, limit: int, least_score: float) -> list[str]:
        from rapidfuzz import fuzz, process

        key, words = name_key(text), name_words(text)
        pool = {one for one in self._keys if all(word in one for word in words)}
        if not key:
            return self._keys[:limit]
        for scorer in (fuzz.ratio, fuzz.partial_ratio):
            pool |= {hit[0] for hit in process.extract(key, self._keys, scorer=scorer, limit=_POOL)}
        scores = {one: self._score(key, words, one) for one in pool}
        ranked = sorted(pool, key=lambda one: (-scores[one], len(one), one))
        # Where the text is really in some names, names that are merely like it only distract.
        least = 100 if least_score and ranked and scores[ranked[0]] >= 100 else least_score
        return [one for one in ranked[:limit] if scores[one] >= least]

    def _score(self, key: str, words: list[str], other: str) -> float:
        """From 100 up if the name holds the text, and below that by likeness."""
        from rapidfuzz import fuzz

        if other.startswith(key):
            return 104 if other == key else 103
        if all(word in other for word in words):
            transfer_model = self.feed.transfer_model
            own = name_words(transfer_model.stops.name[transfer_model.index.by_name.find(other)[0]])
            if all(any(one.startswith(word) for one in own) for word in words):
                return 102
            if key in other:
                return 100
        partial = fuzz.partial_ratio(key, other) if len(other) >= len(key) else 0
        likeness: float = max(fuzz.ratio(key, other), 0.9 * partial)
        return min(likeness, 99)

    def representatives(self, found: list[int]) -> list[int]:
        """One stop for each station among these: the station itself if several are in it."""
        stations: dict[int, list[int]] = {}
        for stop in found:
            stations.setdefault(int(self.feed.stops.station[stop]), []).append(stop)
        return [station if len(own) > 1 else own[0] for station, own in stations.items()]

    def route_names(self, *given: int) -> list[str]:
        """Of the routes that call at these stops, or at these stations' platforms."""
        index, network, routes = self.feed.stop_index, self.feed.network, self.feed.routes
        stops = ints(given)
        start = index.first_platform[stops]
        stops = np.append(
            stops, index.platforms[ranges(start, index.first_platform[stops + 1] - start)]
        )
        first = network.first_stop_call[stops]
        calls = network.stop_calls[ranges(first, network.first_stop_call[stops + 1] - first)]
        lines = set(network.pattern_line[network.call_pattern[calls]].tolist())
        return sorted({routes.name(line) for line in lines}, key=natural_order)
