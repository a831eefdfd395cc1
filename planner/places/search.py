"""Ranking the names of stops by how well they fit a text."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from planner.engine.arrays import IntArray, ints
from planner.model.feed import Feed
from planner.model.name_index import search_words
from planner.places.abbreviations import OPTIONAL_WORDS
from planner.places.name_match import NameMatch, TypedWords, ordinals_in
from planner.places.short_forms import ShortForms
from planner.places.vocabulary import Fit, Reading, Vocabulary

MAX_LETTERS, MAX_WORDS = 200, 16  # the rest of a longer text is ignored
POOL = 200  # the fewest names that are compared word by word
SUGGESTED_LIKENESS = 65  # percent, for a word that is not merely misspelled
BRAND_SHARE = 0.25  # of the names that have a word of an agency, for that word to say nothing
# What a word adds to the score by which names enter the pool.
_POINTS = {Fit.SAME: 10, Fit.START: 9, Fit.INSIDE: 8, Fit.TYPO: 8, Fit.TWO_TYPOS: 8, Fit.SIMILAR: 5}
_OPTIONAL_POINTS = 1


class NameSearch:
    def __init__(self, feed: Feed) -> None:
        self._agencies: list[str] = feed.summary["agencies"]
        self.index, self.vocabulary = feed.name_index, Vocabulary(feed.name_index)
        self.short_forms = ShortForms(feed, self.vocabulary)

    def matches(
        self, text: str, count: int = 0, least_likeness: int = SUGGESTED_LIKENESS
    ) -> list[NameMatch]:
        """The best first; at least `count` of them, if so many names share a word with the text."""
        words = search_words(text[:MAX_LETTERS])[:MAX_WORDS]
        ordinals = ordinals_in(text[:MAX_LETTERS])
        found = [
            match
            for reading in (self.vocabulary.readings(words) if words else ())
            for match in self._matches(reading, ordinals, max(count, POOL), least_likeness)
        ]
        best: dict[int, NameMatch] = {}
        for match in sorted(found, key=self._rank):
            best.setdefault(match.name, match)
        return list(best.values())

    def stops_of(self, name: int) -> list[int]:
        start, end = self.index.first_stop[name : name + 2].tolist()
        stops: list[int] = self.index.stops[start:end].tolist()
        return stops

    def _rank(self, match: NameMatch) -> tuple[int, ...]:
        return (
            len(match.missing),
            match.worst == Fit.SIMILAR,
            match.liberties,
            match.worst,
            match.extra > 0,
            not match.is_start,
            -self.index.name_calls.item(match.name),
            match.extra,
            match.name,
        )

    @cached_property
    def _brand_words(self) -> list[str]:
        """Such as "Amtrak". A word that begins names is a town, even if an agency has it too."""
        found = []
        for word in set(search_words(" ".join(self._agencies))):
            number = self.vocabulary.number(word)
            names = self.vocabulary.names_with([] if number is None else [number]).tolist()
            if len(names) >= BRAND_SHARE * len(self.index.names):
                first_words = [search_words(self.index.names[name])[0] for name in names[:50]]
                found += [word] * (2 * first_words.count(word) < len(first_words))
        return found

    def _matches(
        self, reading: Reading, ordinals: set[str], count: int, least_likeness: int
    ) -> list[NameMatch]:
        spelled = self.vocabulary.words
        fits = [self.vocabulary.fits(word, least_likeness) for word in reading.words]
        by_spelling = [{spelled[number]: fit for number, fit in own.items()} for own in fits]
        typed = TypedWords(reading, by_spelling, ordinals, self._brand_words, self.short_forms)
        pool = self._pool(reading, fits, count).tolist() if any(fits) else []
        pool += self._in_abbreviated_town(reading)
        return [typed.match(name, self.index.names[name]) for name in pool]

    def _in_abbreviated_town(self, reading: Reading) -> list[int]:
        """For "Heidelberg" alone, the names that begin with HD."""
        town, *rest = reading.words
        if rest or self.vocabulary.number(town) is not None:
            return []
        names = self.short_forms.names_in(town)
        return names if names and self.short_forms.is_spelled_out(town) else []

    def _pool(self, reading: Reading, fits: list[dict[int, Fit]], count: int) -> IntArray:
        """Of the names with most of the words: the shortest, and the best served."""
        score = np.zeros(len(self.index.names), dtype=np.int16)
        for word, own in zip(reading.words, fits, strict=True):
            points = np.zeros_like(score)
            for kind, worth in reversed(_POINTS.items()):
                if numbers := [number for number, fit in own.items() if fit == kind]:
                    names = self.vocabulary.names_with(numbers)
                    points[names] = _OPTIONAL_POINTS if word in OPTIONAL_WORDS else worth
            score += points
        found = np.flatnonzero(score)
        if len(found) <= count:
            return ints(found)
        found = found[score[found] >= np.partition(score[found], -count)[-count]]
        shortest = np.lexsort((self.index.word_count[found], -score[found]))[:count]
        busiest = np.lexsort((-self.index.name_calls[found], -score[found]))[: count // 2]
        return ints(found[np.union1d(shortest, busiest)])
