"""From a text that is no exact name to the place that it means, or to suggestions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain

from planner.model.feed import Feed
from planner.places.choice import PlaceChooser
from planner.places.directory import StopDirectory
from planner.places.name_match import NameMatch
from planner.places.search import NameSearch
from planner.places.vocabulary import Fit
from planner.text import name_key

CLOSEST_LIKENESS = 55  # percent, for the stops that an error lists
_HOLDING = (Fit.SAME, Fit.START, Fit.INSIDE, Fit.SHORTENED)


class NameMatcher:
    """Everything that compares a text with names that are not exactly it."""

    def __init__(self, feed: Feed, directory: StopDirectory) -> None:
        self._feed, self._directory = feed, directory
        self._search = NameSearch(feed)
        self._chooser = PlaceChooser(feed.stops, self._search)
        self._matches = lru_cache(maxsize=8)(self._search.matches)

    def contenders(self, text: str) -> list[list[int]]:
        """The stops of the one place that is clearly meant, of several in doubt, or of none."""
        return self._chooser.contenders(self._matches(text, 0))

    def is_whole_name(self, text: str) -> bool:
        """Of some stop, though perhaps not exactly."""
        matches = self._matches(text, 0)
        return any(one.is_convincing and not (one.missing or one.extra) for one in matches)

    def has_all_words(self, text: str, limit: int) -> bool:
        """Whether the first of `suggestions` accounts for the whole text."""
        matches = self._matches(text, limit)
        return bool(matches) and not matches[0].missing and matches[0].worst != Fit.SIMILAR

    def suggestions(self, text: str, limit: int) -> Iterator[int]:
        """Stations and stops outside them. The place that a query would take leads the names."""
        index = self._feed.stop_index
        if not (key := name_key(text)):
            every = dict.fromkeys(index.by_name.keys)
            return self._representatives(map(index.by_name.find, every))
        matches = self._matches(text, limit)
        contenders = self._chooser.contenders(matches)
        leading = [index.by_name.find(key), *(contenders if len(contenders) == 1 else ())]
        return self._representatives(chain(leading, self._stops_of(_worth_suggesting(matches))))

    def closest(self, text: str) -> Iterator[int]:
        """Like `suggestions`, but also names that are only a little like the text."""
        matches = self._search.matches(text, least_likeness=CLOSEST_LIKENESS)
        return self._representatives(self._stops_of(matches))

    def _stops_of(self, matches: list[NameMatch]) -> Iterator[list[int]]:
        return (self._search.stops_of(match.name) for match in matches)

    def _representatives(self, groups: Iterable[list[int]]) -> Iterator[int]:
        return chain.from_iterable(map(self._directory.representatives, groups))


def _worth_suggesting(matches: list[NameMatch]) -> list[NameMatch]:
    """Where some names really have the text, those that are merely like it only distract."""
    complete = [match for match in matches if not match.missing]
    holding = [match for match in complete if match.worst in _HOLDING or match.is_convincing]
    fewest = len(matches[0].missing) if matches else 0
    return holding or [match for match in matches if len(match.missing) == fewest]
