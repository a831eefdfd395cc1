"""How well the words of a text fit one name."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from planner.model.name_index import search_words
from planner.places.abbreviations import OPTIONAL_WORDS, PLATFORM_WORDS, STREET_WORDS
from planner.places.vocabulary import FIRST_UNSPACED, Fit, Reading

MIN_START_LETTERS, MIN_START_SHARE = 4, 2 / 3
MIN_LONE_TYPO_LETTERS = 6  # for a misspelled word that is all the evidence for part of a name
# A word with a full stop, or up to three capitals.
_SHORT_FORM = re.compile(r"\b[^\W\d]{2,}(?=\.)|\b[A-ZÄÖÜ]{2,3}\b")


class NameMatch(NamedTuple):
    name: int  # into NameIndex.names
    missing: tuple[str, ...]  # the typed words that the name lacks, other than optional ones
    worst: Fit  # among the typed words that it has
    liberties: int  # the typed words that are inexact or left out
    is_convincing: bool  # the words that it has are evidence enough to take it
    extra: int  # its words that were not typed, other than optional ones
    is_start: bool  # it begins with a typed word


class TypedWords:
    """One reading of a text, with the words of names that each of its words fits."""

    def __init__(
        self, reading: Reading, fits: Sequence[Mapping[str, Fit]], brands: Collection[str]
    ) -> None:
        """`brands` are the agencies' words that many names have, and that say nothing."""
        self.words, self._uses_initials = reading
        self._fits, self._optional = fits, OPTIONAL_WORDS.union(brands)

    def match(self, number: int, name: str) -> NameMatch:
        own = search_words(name)
        found = self._pair_words(own)
        if found and len(found) < len(self.words):
            self._pair_short_forms(name, own, found)
        used = {position for position, _ in found.values()}
        rest = [word for position, word in enumerate(own) if position not in used]
        extra = sum(word not in self._optional for word in rest)
        absent = [word for at, word in enumerate(self.words) if at not in found]
        # "Powell Street" may mean Powell, but not Powell Avenue.
        spare = self._optional | STREET_WORDS if not extra else self._optional
        fits = [fit for _, fit in found.values()]
        return NameMatch(
            name=number,
            missing=tuple(word for word in absent if word not in spare),
            worst=max(fits, default=Fit.SIMILAR),
            liberties=len(absent) + sum(fit != Fit.SAME for fit in fits) + self._uses_initials,
            is_convincing=self._is_convincing(own, found, is_whole=not extra),
            extra=extra,
            is_start=0 in used,
        )

    def _pair_words(self, own: list[str]) -> dict[int, tuple[int, Fit]]:
        """From the position of a typed word to that of its word in the name, and their fit."""
        pairs = sorted(
            (fits[word], word != self.words[at], at, position)
            for at, fits in enumerate(self._fits)
            for position, word in enumerate(own)
            if word in fits
        )
        found: dict[int, tuple[int, Fit]] = {}
        for fit, _, at, position in pairs:
            is_taken = at in found or any(position == other for other, _ in found.values())
            if not is_taken and (fit <= Fit.START or self.words[at] not in OPTIONAL_WORDS):
                found[at] = position, fit
        return found

    def _pair_short_forms(
        self, name: str, own: list[str], found: dict[int, tuple[int, Fit]]
    ) -> None:
        short = short_forms_in(name)
        for at, word in enumerate(self.words):
            used = {position for position, _ in found.values()}
            for position, other in enumerate(own):
                is_free = at not in found and position not in used
                if is_free and other in short and shortens(word, other):
                    found[at] = position, Fit.SHORTENED

    def _is_convincing(
        self, own: list[str], found: dict[int, tuple[int, Fit]], is_whole: bool
    ) -> bool:
        typed = [(self.words[at], fit) for at, (_, fit) in found.items()]
        if not all(_is_close(word, fit) for word, fit in typed):
            return False
        telling = [(word, fit) for word, fit in typed if word not in self._optional]
        if len(found) < len(self.words) and not telling:
            return False
        if is_whole:
            return any(_names_word(self.words[at], own[to], fit) for at, (to, fit) in found.items())
        has_evidence = any(_is_evidence(word, fit) for word, fit in telling or typed)
        is_numbered_street = len(typed) > 1 and all(fit == Fit.SAME for _, fit in typed)
        return (has_evidence or is_numbered_street) and self._keeps_streets(own, found)

    def _keeps_streets(self, own: list[str], found: dict[int, tuple[int, Fit]]) -> bool:
        """False where a street's type belongs to another street, as "34 Av" in "34 St - 11 Av"."""

        def is_joined(one: int, other: int) -> bool:
            start, end = found[one][0], found[other][0]
            return start < end and STREET_WORDS.isdisjoint(own[start + 1 : end])

        joined = {at for pair in pairwise(sorted(found)) if is_joined(*pair) for at in pair}
        return all(at in joined for at in found if self.words[at] in STREET_WORDS)


def _is_close(word: str, fit: Fit) -> bool:
    if fit in (Fit.START, Fit.INSIDE):
        is_long_start = fit == Fit.START and not word.isdigit() and len(word) >= MIN_START_LETTERS
        return is_long_start or (word >= FIRST_UNSPACED and len(word) > 1)
    return fit != Fit.SIMILAR


def _names_word(word: str, other: str, fit: Fit) -> bool:
    """Whether a typed word is enough for a word of a name. "Bath" is not for Bathurst."""
    if fit == Fit.START and word < FIRST_UNSPACED:
        return len(word) >= MIN_START_SHARE * len(other)
    return fit != Fit.SHORTENED and not word.isdigit()


def _is_evidence(word: str, fit: Fit) -> bool:
    """Whether this word alone may name a place by part of its name."""
    if word >= FIRST_UNSPACED:
        return True
    least = {Fit.SAME: 2, Fit.TYPO: MIN_LONE_TYPO_LETTERS}.get(fit)
    return least is not None and not word.isdigit() and len(word) >= least


def short_forms_in(name: str) -> set[str]:
    return set(search_words(" ".join(_SHORT_FORM.findall(name)))) - OPTIONAL_WORDS - STREET_WORDS


def shortens(word: str, short: str) -> bool:
    """Whether `short` is the first letter of `word` and some of the others, in order."""
    letters = iter(word)
    return len(short) < len(word) and short[0] == word[0] and all(one in letters for one in short)


def place_words(name: str) -> frozenset[str]:
    """The words that the names of all platforms and sides of one place share."""
    words = search_words(name)
    while len(words) > 1 and _marks_platform(words[-1]):
        words.pop()
    return frozenset(words) - OPTIONAL_WORDS


def _marks_platform(word: str) -> bool:
    return word in PLATFORM_WORDS or word.isdigit() or (len(word) == 1 and word.isascii())
