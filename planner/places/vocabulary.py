"""Which words of a list of names a typed word may stand for."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from enum import IntEnum
from functools import cached_property, lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, ints, ranges
from planner.model.feed import NameIndex
from planner.model.texts import Texts
from planner.places.abbreviations import ENDINGS, PHRASES, SYNONYMS

MAX_READINGS = 6
MAX_SIMILAR_WORDS = 30
MIN_STEM_LETTERS = 3  # before the ending of a compound
ONE_TYPO_LETTERS, TWO_TYPOS_LETTERS = 5, 9  # the shortest words that may have so many
FIRST_UNSPACED = "\u0e00"  # Thai, Chinese, Japanese and others from here on join their words
LAST_CHARACTER = "\U0010ffff"
_ENDINGS = tuple(ENDINGS)
_ABBREVIATED = [word for word in SYNONYMS if len(word) >= ONE_TYPO_LETTERS - 1]


class Fit(IntEnum):
    """How a typed word relates to a word of a name, the closest first."""

    SAME = 0  # or a usual abbreviation
    START = 1  # the typed word is the start of it
    INSIDE = 2
    TYPO = 3
    SHORTENED = 4  # the name has a short form of its own, as MA for Mannheim
    TWO_TYPOS = 5
    SIMILAR = 6


_TYPOS: dict[float, Fit] = {0: Fit.TYPO, 1: Fit.TYPO, 2: Fit.TWO_TYPOS}  # by the number of edits


class Reading(NamedTuple):
    """One way to take a text as words."""

    words: tuple[str, ...]
    uses_initials: bool = False  # as "ny" for "new york"


class WordList:
    """The words of some names, numbered in ascending order."""

    def __init__(self, words: Texts) -> None:
        self._texts = words

    @cached_property
    def _joined(self) -> str:
        """They are decoded in one piece, which is much faster."""
        texts = self._texts
        return np.insert(texts.utf8, texts.first[1:-1], ord(" ")).tobytes().decode()

    @cached_property
    def words(self) -> list[str]:
        return self._joined.split(" ")

    @cached_property
    def _starts(self) -> list[int]:
        """By word: its position in `_joined`."""
        return [0, *accumulate(len(word) + 1 for word in self.words)]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words) if word}

    def number(self, word: str) -> int | None:
        return self._numbers.get(word)

    def readings(self, words: list[str]) -> list[Reading]:
        """As typed, and with words joined, split or replaced where the feed spells them so."""
        found = [Reading(tuple(words))]
        for at in range(len(words)):
            for count, replacement, uses_initials in self._replacements(words[at:]):
                changed = (*words[:at], *replacement, *words[at + count :])
                found.append(Reading(changed, uses_initials))
        return sorted(dict.fromkeys(found), key=lambda one: one.uses_initials)[:MAX_READINGS]

    def _replacements(self, words: list[str]) -> list[tuple[int, list[str], bool]]:
        """For the start of `words`: how many to replace, by what, and whether by initials."""
        found = [
            (len(phrase), other, False)
            for phrase, other in PHRASES.items()
            if phrase[0] == words[0]
            and tuple(words[: len(phrase)]) == phrase
            and self.same(other[0])
        ]
        if len(words) > 1 and not (words[0].isdigit() or words[1].isdigit()):
            if self.same(joined := words[0] + words[1]):
                found.append((2, [joined], False))
            initials = words[0][0] + words[1][0]
            if initials not in SYNONYMS and self.number(initials) is not None:
                found.append((2, [initials], True))
        if not words[0].isdigit() and not self.same(word := words[0]):
            least = 1 if word >= FIRST_UNSPACED else 2
            for cut in range(least, len(word) - least + 1):
                if self.same(word[:cut]) and self.same(word[cut:]):
                    found.append((1, [word[:cut], word[cut:]], False))
        return found

    def same(self, word: str) -> list[int]:
        spellings = {word, *SYNONYMS.get(word, ())}
        for ending, others in ENDINGS.items() if word.endswith(_ENDINGS) else ():
            if word.endswith(ending) and len(word) - len(ending) >= MIN_STEM_LETTERS:
                spellings.update(word.removesuffix(ending) + other for other in others)
        return [number for number in map(self.number, spellings) if number is not None]

    def containing(self, word: str) -> list[int]:
        if len(word) < 3 and word < FIRST_UNSPACED:
            return []
        found, at = [], self._joined.find(word)
        while at >= 0:
            found.append(bisect_right(self._starts, at) - 1)
            at = self._joined.find(word, self._starts[found[-1] + 1])
        return found

    def typos(self, word: str, among: range | None = None) -> dict[int, Fit]:
        """The closest other words, of all or of those with the numbers `among`."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        if len(word) < ONE_TYPO_LETTERS:
            return {}
        most = 2 if len(word) >= TWO_TYPOS_LETTERS else 1
        find = partial(process.extract, word, scorer=OSA.distance, score_cutoff=most)
        words = self._words_among(among)
        if hits := [hit for hit in find(words, limit=MAX_SIMILAR_WORDS) if hit[1]]:
            return {
                self._numbers[one]: _TYPOS[edits] for one, edits, _ in hits if edits == hits[0][1]
            }
        # "Sqare" is one letter from a word that the feed only abbreviates.
        hits = find(_ABBREVIATED)[::-1]  # the closest last, so that it holds
        return {number: _TYPOS[edits] for other, edits, _ in hits for number in self.same(other)}

    def similar(self, word: str, least_likeness: int, among: range | None = None) -> list[int]:
        from rapidfuzz import fuzz, process

        words = self._words_among(among)
        hits = process.extract(word, words, scorer=fuzz.ratio, score_cutoff=least_likeness, limit=5)
        return [self._numbers[one] for one, likeness, _ in hits if likeness >= hits[0][1] - 5]

    def _words_among(self, numbers: range | None) -> list[str]:
        return self.words if numbers is None else self.words[numbers.start : numbers.stop]


class Vocabulary(WordList):
    """Of the names of stops."""

    def __init__(self, index: NameIndex) -> None:
        super().__init__(index.words)
        self._index = index
        self.fits = lru_cache(maxsize=256)(self._fits)

    def names_with(self, words: list[int]) -> IntArray:
        first = self._index.first_name
        if len(words) == 1:
            return self._index.word_names[first.item(words[0]) : first.item(words[0] + 1)]
        numbers = ints(words)
        return self._index.word_names[ranges(first[numbers], first[numbers + 1] - first[numbers])]

    def _fits(self, word: str, least_likeness: int) -> dict[int, Fit]:
        """By the number of a word. Only a word that the feed lacks can be a misspelling."""
        same = self.same(word)
        after = bisect_left(self.words, word + LAST_CHARACTER)
        found = dict.fromkeys(self.containing(word), Fit.INSIDE)
        found |= dict.fromkeys(range(bisect_left(self.words, word), after), Fit.START)
        if not same and not word.isdigit():
            similar = [] if found else self.similar(word, least_likeness)
            found = dict.fromkeys(similar, Fit.SIMILAR) | self.typos(word) | found
        return found | dict.fromkeys(same, Fit.SAME)

    def short_forms(self, word: str) -> list[int]:
        """The words of two letters that `word` may be shortened to, as towns are on timetables."""
        numbers = (self.number(word[0] + letter) for letter in dict.fromkeys(word[1:]))
        return [number for number in numbers if number is not None]
