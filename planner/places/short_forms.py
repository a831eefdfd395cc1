"""A feed's own short forms of words, as MA for Mannheim, and the towns that begin its names."""

from __future__ import annotations

import re
from functools import cached_property, lru_cache

from planner.model.feed import Feed
from planner.model.name_index import search_words
from planner.places.abbreviations import OPTIONAL_WORDS, STREET_WORDS
from planner.places.vocabulary import Vocabulary

MAX_TOWN_NAMES = 1000  # those that are looked at
MIN_TOWN_NAMES = 3  # that begin with a code, for it to be taken as a town's without being typed
_DOTTED = re.compile(r"\b[^\W\d]{2,}(?=\.)")
_CODE = re.compile(r"\b[A-ZÄÖÜ]{2,3}\b")


class ShortForms:
    """A short form is a word with a full stop, or a *code* of up to three capitals."""

    def __init__(self, feed: Feed, vocabulary: Vocabulary) -> None:
        self._feed, self._vocabulary = feed, vocabulary
        self._fits_code = lru_cache(maxsize=256)(self._may_be_meant_by)

    def of_word(self, word: str, name: str) -> set[str]:
        """The words of a name that may be short for `word`."""
        dotted = {one for one in _found(_DOTTED, name) if _shortens(word, one)}
        codes = (one for one in _found(_CODE, name) if _shortens(word, one))
        return dotted.union(code for code in codes if self._fits_code(word, code))

    def is_spelled_out(self, word: str) -> bool:
        return word in self._sign_words

    def _may_be_meant_by(self, word: str, code: str) -> bool:
        """FT is not Frankfurt in a feed whose vehicles go to Frankenthal."""
        return self.is_spelled_out(word) or not any(
            _shortens(other, code) for other in self._sign_words
        )

    @cached_property
    def _sign_words(self) -> frozenset[str]:
        """Those of route names and headsigns, which spell out the towns that stops abbreviate."""
        feed = self._feed
        trips = feed.details.trip[feed.network.first_trip[:-1]].tolist()
        signs = {*feed.routes.long_name, *(feed.trips.headsign[trip] for trip in trips)}
        return frozenset(search_words(" ".join(signs))) - OPTIONAL_WORDS - STREET_WORDS

    def names_in(self, town: str) -> list[int]:
        """The names that begin with a word, or with its short form, and then go on."""
        vocabulary, found = self._vocabulary, []
        exact = vocabulary.number(town)
        numbers = vocabulary.short_forms(town) if exact is None else [exact]
        spellings = {vocabulary.words[number] for number in numbers}
        for number in vocabulary.names_with(numbers)[:MAX_TOWN_NAMES].tolist():
            first, *rest = search_words(name := self._feed.name_index.names[number])
            if rest and first in spellings and (first == town or first in self.of_word(town, name)):
                found.append(number)
        return found

    @cached_property
    def names_with_town_code(self) -> list[int]:
        """Those that begin with a code of two letters that begins several."""
        names, found = self._feed.name_index.names, []
        for number, word in enumerate(self._vocabulary.words):
            if len(word) == 2 and word.isalpha():
                holders = self._vocabulary.names_with([number])[:MAX_TOWN_NAMES].tolist()
                own = [name for name in holders if word in _found(_CODE, names[name][:3])]
                found += own if len(own) >= MIN_TOWN_NAMES else []
        return found


def _found(form: re.Pattern[str], name: str) -> set[str]:
    return set(search_words(" ".join(form.findall(name)))) - OPTIONAL_WORDS - STREET_WORDS


def _shortens(word: str, short: str) -> bool:
    """Whether `short` is the first letter of `word` and some of the others, in order."""
    letters = iter(word)
    return len(short) < len(word) and short[0] == word[0] and all(one in letters for one in short)
