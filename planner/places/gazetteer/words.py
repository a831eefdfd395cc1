"""Which words of the map's names a typed word may stand for."""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from typing import NamedTuple

from planner.places.vocabulary import (
    FIRST_UNSPACED,
    LAST_CHARACTER,
    ONE_TYPO_LETTERS,
    Fit,
    WordList,
)

MAX_READINGS = 3
LEAST_LIKENESS = 75  # percent, for a word that is not merely misspelled
MAX_CONTAINING = 60  # words that have the typed one inside them
MAX_UNSPACED_LETTERS = 12  # of one word of a script without spaces


class WordFits(NamedTuple):
    """The words that one typed word fits, by their numbers."""

    fits: dict[int, Fit]
    started: range  # those that begin with it, which may be thousands

    def fit(self, word: int) -> Fit | None:
        return self.fits.get(word, Fit.START if word in self.started else None)


class MapWords(WordList):
    def fits_of(self, word: str, doubt_known: bool) -> WordFits:
        """With `doubt_known`, even a word that the map has may be a slip for another."""
        same = dict.fromkeys(self.same(word), Fit.SAME)
        if word.isdigit():
            return WordFits(same, range(0))
        started, others = self._starting(word), dict[int, Fit]()
        is_known = bool(same or started)
        if not is_known or word >= FIRST_UNSPACED or doubt_known:
            others = dict.fromkeys(self.containing(word)[:MAX_CONTAINING], Fit.INSIDE)
        if not is_known:
            others |= self._slips(word)
            if not others and len(word) >= ONE_TYPO_LETTERS:
                similar = self.similar(word, LEAST_LIKENESS, self._starting(word[0]))
                others = dict.fromkeys(similar, Fit.SIMILAR)
        elif doubt_known:
            others |= dict.fromkeys(self._slips(word), Fit.SIMILAR)
        return WordFits({n: fit for n, fit in others.items() if n not in started} | same, started)

    def _slips(self, word: str) -> dict[int, Fit]:
        """Comparing with all words takes long, so slips in the first letter are looked up."""
        if len(word) < ONE_TYPO_LETTERS:
            return {}
        changed = [first + rest for first in self._initials for rest in (word, word[1:])]
        spellings = {word[1:], word[1] + word[0] + word[2:], *changed} - {word}
        found = {number: Fit.TYPO for number in map(self.number, spellings) if number is not None}
        others = self.typos(word, self._starting(word[0]))
        return found | {n: fit for n, fit in others.items() if fit == Fit.TYPO or not found}

    @cached_property
    def _initials(self) -> set[str]:
        return {word[0] for word in self.words if word and word < FIRST_UNSPACED}

    def _starting(self, start: str) -> range:
        return range(
            bisect_left(self.words, start), bisect_left(self.words, start + LAST_CHARACTER)
        )

    def ways_to_read(self, words: list[str]) -> list[tuple[str, ...]]:
        """As typed, and with compounds joined or split as the map spells them."""
        words = [part for word in words for part in self._separated(word)]
        found = [one.words for one in self.readings(words) if not one.uses_initials]
        return found[:MAX_READINGS]

    def _separated(self, word: str) -> list[str]:
        """In a script without spaces, a text may join the names of a town and a district."""
        parts = []
        while word >= FIRST_UNSPACED and not self._starting(word):
            cuts = range(min(len(word) - 1, MAX_UNSPACED_LETTERS), 0, -1)
            cut = next((cut for cut in cuts if self.number(word[:cut]) is not None), 0)
            if not cut:
                break
            parts.append(word[:cut])
            word = word[cut:]
        return [*parts, word]
