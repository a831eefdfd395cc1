"""How well the words of a text fit one name of the map, with a house number and a locality."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from planner.model.atlas import KINDS, Gazetteer
from planner.places.abbreviations import FILLER_WORDS, STREET_WORDS, TITLE_WORDS
from planner.places.gazetteer.text import NUMBER_WORDS
from planner.places.gazetteer.words import MapWords, WordFits
from planner.places.name_match import MIN_START_LETTERS, MIN_START_SHARE
from planner.places.vocabulary import FIRST_UNSPACED, Fit

MAX_NUMBER_WORDS = 4  # as in "12a-14b"
NO_ADDRESS = -1
_WITH_HOUSES = (KINDS.index("street"), KINDS.index("district"))
_MINOR_WORDS = STREET_WORDS | FILLER_WORDS | TITLE_WORDS
_NUMBER_ENDINGS = frozenset(("bis", "ter", "quater"))


class House(IntEnum):
    """What became of a house number, the best first."""

    FOUND = 0  # or none was typed
    COVERED = 1  # by a house with several numbers
    UNKNOWN = 2


class Quality(NamedTuple):
    """It sorts the best first."""

    missing: int  # typed words that the place does not account for
    is_remote: bool  # some word is only like one of the name
    liberties: int  # typed words that are inexact or passed over
    extra: int  # words of the name that were not typed, other than minor ones
    house: House
    extra_minor: int  # such as "Street" and "the"


class Match(NamedTuple):
    quality: Quality
    is_later: bool  # the text does not begin with the name or the number
    is_other_name: bool  # such as a translation
    name: int  # these two sort the more important first
    address: int  # or NO_ADDRESS
    number: str  # the house number as it was typed, if any
    is_convincing: bool  # evidence enough to take it, if it has no rival


class NumberSpan(NamedTuple):
    """Typed words that some house has as its number."""

    positions: range
    spelling: int  # into Addresses.spellings


class TypedAddress:
    """One reading of a text."""

    def __init__(
        self, gazetteer: Gazetteer, vocabulary: MapWords, words: Sequence[str], doubt_known: bool
    ) -> None:
        self._gazetteer, self._spelled, self.words = gazetteer, vocabulary.words, words
        self.fits = [vocabulary.fits_of(word, doubt_known) for word in words]
        self._has_digits = any(word.isdigit() for word in words)

    def matches(
        self,
        name: int,
        around: Sequence[Fit | None],
        houses: Sequence[tuple[NumberSpan, list[int]]],
    ) -> list[Match]:
        """One for each address that fits best, or one for the place itself, or none.

        `around` has how each typed word fits the place's localities. `houses` are its addresses
        with a typed number.
        """
        own = self._gazetteer.names.own_words[name]
        found = [
            match
            for span, addresses in houses
            for address in addresses
            if (match := self._match(name, own, around, span, address))
        ]
        is_settled = any(not one.quality.missing and not one.quality.extra for one in found)
        if not is_settled and (match := self._match(name, own, around, None, NO_ADDRESS)):
            found.append(match)
        best = min((one.quality[:2] for one in found), default=None)
        return [one for one in found if one.quality[:2] == best]

    def _match(
        self,
        name: int,
        own: list[int],
        around: Sequence[Fit | None],
        span: NumberSpan | None,
        address: int,
    ) -> Match | None:
        number = span.positions if span else range(0)
        free = [at for at in range(len(self.words)) if at not in number]
        paired, unpaired = self._pair(free, own, around)
        if not paired:
            return None
        located = [at for at in free if at not in paired and around[at] is not None]
        rest = [at for at in free if at not in paired and around[at] is None]
        house = House.FOUND
        if span:
            house = House.FOUND if self._is_own_number(address, span) else House.COVERED
        elif rest and self._has_houses(name) and (number := self._number_among(rest)):
            house, rest = House.UNKNOWN, [at for at in rest if at not in number]
        rest = [at for at in rest if not (number and self.words[at] in NUMBER_WORDS)]
        passed = sum(self.words[at] in FILLER_WORDS and at - 1 not in number for at in rest)
        fits = [fit for fit, _ in paired.values()] + [around[at] or Fit.SAME for at in located]
        liberties = passed + len(fits) - fits.count(Fit.SAME) + self._elsewhere(address, located)
        # A typed address means the house, and not a shop in it that is named after the town.
        liberties += bool(located) and self._has_digits and not self._has_houses(name)
        if len(rest) > passed and unpaired and all(_says_little(self.words[at]) for at in paired):
            return None  # "Atlantis Road" is not like every other road
        minor = sum(self._spelled[word] in _MINOR_WORDS for word in unpaired)
        quality = Quality(
            len(rest) - passed, Fit.SIMILAR in fits, liberties, len(unpaired) - minor, house, minor
        )
        is_convincing = not quality.missing and self._is_convincing(paired, quality, bool(span))
        is_convincing &= all((around[at] or Fit.SAME) in (Fit.SAME, Fit.TYPO) for at in located)
        typed_number = " ".join(self.words[at] for at in number)
        is_later = 0 not in paired and 0 not in number
        is_other = self._gazetteer.entries.first_name.item(self._entry(name)) != name
        return Match(quality, is_later, is_other, name, address, typed_number, is_convincing)

    def _pair(
        self, free: list[int], own: list[int], around: Sequence[Fit | None]
    ) -> tuple[dict[int, tuple[Fit, int]], list[int]]:
        """By a typed word's position: its fit and its word. Also the name's other words."""
        pairs = sorted(
            (fit, at, word)
            for at in free
            for word in own
            if (fit := self.fits[at].fit(word)) is not None
        )
        paired: dict[int, tuple[Fit, int]] = {}
        unpaired = own.copy()
        for fit, at, word in pairs:
            is_locality = paired and fit != Fit.SAME and around[at] == Fit.SAME
            if at not in paired and word in unpaired and not is_locality:
                paired[at] = fit, word
                unpaired.remove(word)
        return paired, unpaired

    def _entry(self, name: int) -> int:
        entry: int = self._gazetteer.names.entry.item(name)
        return entry

    def _has_houses(self, name: int) -> bool:
        return self._gazetteer.entries.kind.item(self._entry(name)) in _WITH_HOUSES

    def _is_own_number(self, address: int, span: NumberSpan) -> bool:
        addresses = self._gazetteer.addresses
        return bool(addresses.own_spelling.item(addresses.number.item(address)) == span.spelling)

    def _number_among(self, rest: list[int]) -> range:
        """The shortest number, as the other may be a postcode, with the letters after it."""
        numbers = [at for at in rest if self.words[at].isdigit()]
        if not numbers:
            return range(0)
        start = min(numbers, key=lambda at: len(self.words[at]) > 4)
        end = start + 1
        while end in rest and end - start < MAX_NUMBER_WORDS and _continues(self.words[end]):
            end += 1
        return range(start, end)

    def _elsewhere(self, address: int, located: list[int]) -> int:
        """The typed words that are true of some part of a street, but not of this house."""
        if address == NO_ADDRESS or not located:
            return 0
        locality = self._gazetteer.addresses.locality.item(address)
        words = self._gazetteer.localities.words[locality]
        return sum(not _fits_any(self.fits[at], words) for at in located)

    def _is_convincing(
        self, paired: dict[int, tuple[Fit, int]], quality: Quality, is_house: bool
    ) -> bool:
        """The text "London" is not London Road, nor "Frankfurt" Frankfurter Straße."""
        if not all(self._is_close(self.words[at], *pair) for at, pair in paired.items()):
            return False
        telling = [fit for at, (fit, _) in paired.items() if self.words[at] not in _MINOR_WORDS]
        if not quality.extra and not quality.extra_minor:
            return is_house or len(paired) > 1 or telling != [Fit.TWO_TYPOS]
        if not quality.extra and (is_house or len(paired) > 1 or quality.house == House.UNKNOWN):
            return bool(telling)
        return telling.count(Fit.SAME) >= (1 if is_house else 2)

    def _is_close(self, typed: str, fit: Fit, word: int) -> bool:
        if fit not in (Fit.START, Fit.INSIDE):
            return fit != Fit.SIMILAR
        is_most = len(typed) >= MIN_START_SHARE * len(self._spelled[word])
        if typed >= FIRST_UNSPACED:
            return is_most
        return fit == Fit.START and is_most and len(typed) >= MIN_START_LETTERS


def _says_little(word: str) -> bool:
    return word in _MINOR_WORDS or word.isdigit()


def _continues(word: str) -> bool:
    return len(word) == 1 or word in _NUMBER_ENDINGS or (word.isdigit() and len(word) < 4)


def _fits_any(fits: WordFits, words: list[int]) -> bool:
    return any(word in fits.fits or word in fits.started for word in words)
