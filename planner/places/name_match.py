"""How well the words of a text fit one name."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.model.name_index import search_words
from planner.places.abbreviations import (
    DIRECTION_WORDS,
    OPTIONAL_WORDS,
    PLATFORM_WORDS,
    STREET_WORDS,
)
from planner.places.short_forms import ShortForms
from planner.places.vocabulary import FIRST_UNSPACED, Fit, Reading
from planner.text import name_words

MIN_START_LETTERS, MIN_START_SHARE = 4, 2 / 3
MIN_LONE_TYPO_LETTERS = 6  # for a misspelled word that is all the evidence for part of a name

_words_of = lru_cache(maxsize=1 << 14)(search_words)  # its lists are never changed


class NameMatch(NamedTuple):
    name: int  # into NameIndex.names
    missing: tuple[str, ...]  # the typed words that the name lacks, other than optional ones
    worst: Fit  # among the typed words that it has
    liberties: int  # the typed words that are inexact or left out
    is_convincing: bool  # the words that it has are evidence enough to take it
    extra: int  # its words that were not typed, other than optional ones
    is_start: bool  # it begins with a typed word


class _Pair(NamedTuple):
    """A typed word that a name has."""

    word: str
    position: int  # among the words of the name
    fit: Fit


class TypedWords:
    """One reading of a text, with the words of names that each of its words fits."""

    def __init__(
        self,
        reading: Reading,
        fits: Sequence[Mapping[str, Fit]],
        ordinals: Collection[str],
        brands: Collection[str],
        short_forms: ShortForms,
    ) -> None:
        """`brands` are the agencies' words that many names have, and that say nothing."""
        self.words, self._uses_initials = reading
        self._fits, self._optional = fits, OPTIONAL_WORDS.union(brands)
        self._ordinals, self._short_forms = ordinals, short_forms
        self._known = {
            word for word, own in zip(self.words, fits, strict=True) if Fit.SAME in own.values()
        }

    def match(self, number: int, name: str) -> NameMatch:
        own = _words_of(name)
        found = self._pair_words(own)
        if len(found) < len(self.words) and (found or len(self.words) == 1):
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
            is_convincing=self._is_convincing(name, own, found, is_whole=not extra),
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
        for at, word in enumerate(self.words):
            short = () if at in found else self._short_forms.of_word(word, name)
            used = {position for position, _ in found.values()}
            for position, other in enumerate(own):
                is_free = at not in found and position not in used
                if is_free and other in short:
                    found[at] = position, Fit.SHORTENED

    def _is_convincing(
        self, name: str, own: list[str], found: dict[int, tuple[int, Fit]], is_whole: bool
    ) -> bool:
        pairs = [_Pair(self.words[at], position, fit) for at, (position, fit) in found.items()]
        if not all(map(self._is_close, pairs)):
            return False
        telling = [pair for pair in pairs if pair.word not in self._optional]
        if len(found) < len(self.words) and not telling:
            return False
        # "Street" cannot vouch for the word before it.
        telling = [pair for pair in telling if pair.word not in STREET_WORDS] or telling or pairs
        is_exact = len(pairs) > 1 and all(pair.fit == Fit.SAME for pair in pairs)
        telling = [pair for pair in telling if DIRECTION_WORDS.isdisjoint(own[1 : pair.position])]
        if is_whole:
            is_named = any(self._names_word(pair, own) for pair in telling)
        else:
            is_named = any(_is_evidence(pair.word, pair.fit) for pair in telling)
        is_named = is_named or any(
            pair.word.isdigit() and (is_exact or self._is_ordinal_street(pair, name, own))
            for pair in telling
        )
        return is_named and (is_whole or self._keeps_streets(own, found))

    def _is_close(self, pair: _Pair) -> bool:
        """A word that some name has, as "Park", is not taken for the start of another."""
        word, _, fit = pair
        if fit not in (Fit.START, Fit.INSIDE):
            return fit != Fit.SIMILAR
        if word >= FIRST_UNSPACED:
            return len(word) > 1
        is_cut_short = fit == Fit.START and not word.isdigit() and word not in self._known
        return is_cut_short and len(word) >= MIN_START_LETTERS

    def _names_word(self, pair: _Pair, own: list[str]) -> bool:
        """Whether a typed word is enough for a word of a name that was typed whole.

        "Bath" is not for Bathurst, nor "Church Street" for Churchill Street.
        """
        word, position, fit = pair
        if fit == Fit.START and word < FIRST_UNSPACED:
            is_most = len(word) >= MIN_START_SHARE * len(own[position])
            return is_most and STREET_WORDS.isdisjoint(self.words[1:])
        return fit < Fit.SHORTENED and not word.isdigit()

    def _is_ordinal_street(self, pair: _Pair, name: str, own: list[str]) -> bool:
        """The text "125th" may mean 125 St or 125th, but not Bay 125."""
        return pair.word in self._ordinals and (
            not STREET_WORDS.isdisjoint(own[pair.position + 1 : pair.position + 2])
            or pair.word in ordinals_in(name)
        )

    def _keeps_streets(self, own: list[str], found: dict[int, tuple[int, Fit]]) -> bool:
        """False where a street's type belongs to another street, as "34 Av" in "34 St - 11 Av"."""

        def is_joined(one: int, other: int) -> bool:
            start, end = found[one][0], found[other][0]
            return start < end and STREET_WORDS.isdisjoint(own[start + 1 : end])

        joined = {at for pair in pairwise(sorted(found)) if is_joined(*pair) for at in pair}
        return all(at in joined for at in found if self.words[at] in STREET_WORDS)


def _is_evidence(word: str, fit: Fit) -> bool:
    """Whether this word alone may name a place by part of its name."""
    if word >= FIRST_UNSPACED:
        return True
    least = {Fit.SAME: 2, Fit.TYPO: MIN_LONE_TYPO_LETTERS}.get(fit)
    return least is not None and not word.isdigit() and len(word) >= least


def ordinals_in(text: str) -> set[str]:
    """The numbers that are written as ordinals: 125 for "125th"."""
    spelled = (search_words(word) for word in name_words(text) if not word.isdigit())
    return {words[0] for words in spelled if len(words) == 1 and words[0].isdigit()}


def place_words(name: str) -> frozenset[str]:
    """The words that the names of all platforms and sides of one place share."""
    words = search_words(name)
    while len(words) > 1 and _marks_platform(words[-1]):
        words.pop()
    return frozenset(words) - OPTIONAL_WORDS


def _marks_platform(word: str) -> bool:
    return word in PLATFORM_WORDS or word.isdigit() or (len(word) == 1 and word.isascii())
