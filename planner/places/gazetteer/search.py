"""Ranking the places of a map by how well they fit a text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from planner.engine.arrays import Array, LongArray
from planner.model.atlas import KINDS, Gazetteer, Lists, units
from planner.places.abbreviations import FILLER_WORDS, STREET_WORDS
from planner.places.gazetteer.match import (
    MAX_NUMBER_WORDS,
    NO_ADDRESS,
    Match,
    NumberSpan,
    TypedAddress,
)
from planner.places.gazetteer.text import NUMBER_WORDS, typed_words
from planner.places.gazetteer.words import MapWords, WordFits
from planner.places.vocabulary import FIRST_UNSPACED, Fit

SPARE_NAMES = 2  # compared word by word beyond those asked for, as some will be one place
MAX_STREETS = 100  # in which the house number is looked up, unless more fit equally well
RANKS = 16  # for each point of a score
MAX_HOUSES = 20  # with one number in one street

# What a word adds to the score by which names are chosen. A weak word, which may be part of a
# house number or be left out, adds WEAK_POINTS at most.
_POINTS = {
    Fit.SIMILAR: 9,
    Fit.TWO_TYPOS: 10,
    Fit.INSIDE: 11,
    Fit.TYPO: 12,
    Fit.START: 13,
    Fit.SAME: 14,
}
WEAK_POINTS = 2
_FITS = {points: fit for fit, points in _POINTS.items()}
_WEAK_WORDS = STREET_WORDS | FILLER_WORDS | NUMBER_WORDS
SCORE_SLACK = 8  # below the best score; less than any word that is not weak adds


class MapSearch:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer, self._names = gazetteer, gazetteer.names
        self._vocabulary = MapWords(gazetteer.names.words)

    def matches(
        self,
        text: str,
        count: int,
        kinds: Collection[str] = (),
        near: tuple[float, float] | None = None,
    ) -> list[Match]:
        """The best first, from about `count` names. `near` is a lat and lon that settles ties."""
        words = typed_words(text)
        readings = self._vocabulary.ways_to_read(words) if words else []
        found: list[Match] = []
        for doubt_known in (False, True):
            for reading in readings:
                typed = TypedAddress(self._gazetteer, self._vocabulary, reading, doubt_known)
                found += self._matches(typed, count + SPARE_NAMES, kinds, near)
            if any(not match.quality.missing for match in found):
                break
            readings = readings[:1]
        found.sort()
        if near:
            distance = self._distances(np.array([one.name for one in found], dtype=int), near)
            order = sorted(range(len(found)), key=lambda at: (found[at][:3], distance[at]))
            found = [found[at] for at in order]
        return found

    def _matches(
        self,
        typed: TypedAddress,
        count: int,
        kinds: Collection[str],
        near: tuple[float, float] | None,
    ) -> list[Match]:
        named = [self._points(self._names.holders, fits) for fits in typed.fits]
        described = [self._points(self._names.described, fits) for fits in typed.fits]
        names, rank = self._candidates(typed.words, named, described, kinds)
        if not len(names):
            return []
        spans = self._number_spans(typed.words)
        if len(names) > count:
            names = self._best(names, rank, count, spans, near)
        around = [[0] * len(names) if own is None else own[names].tolist() for own in described]
        houses = self._houses(names, spans)
        found = [
            match
            for name, points in zip(names.tolist(), zip(*around, strict=True), strict=True)
            for match in typed.matches(name, [*map(_FITS.get, points)], houses.get(name, ()))
        ]
        return [match for match in found if self._kind(match) in kinds] if kinds else found

    def _kind(self, match: Match) -> str:
        kind: int = self._gazetteer.entries.kind.item(self._names.entry.item(match.name))
        return KINDS[kind] if match.address == NO_ADDRESS else "address"

    def _points(self, lists: Lists, fits: WordFits) -> Array | None:
        """By name: the points of the best fit among the words that list it. None if all are 0."""
        groups = [(_POINTS[fit], lists.joined(word, word + 1)) for word, fit in fits.fits.items()]
        started = fits.started
        is_same = fits.fits.get(started.start) == Fit.SAME  # it sorts first, and is counted above
        if len(started) > is_same:
            groups.append((_POINTS[Fit.START], lists.joined(started.start + is_same, started.stop)))
        if not (groups := [group for group in groups if len(group[1])]):
            return None
        points = np.zeros(len(self._names.entry), dtype=np.uint8)
        for worth, names in sorted(groups, key=lambda group: group[0]):
            points[names.astype(np.intp)] = worth
        return points

    def _candidates(
        self,
        words: Sequence[str],
        named: list[Array | None],
        described: list[Array | None],
        kinds: Collection[str],
    ) -> tuple[Array, Array]:
        """The names that have most of the words, and a rank for each: the lowest is the best."""
        if all(own is None for own in named):
            return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.int64)
        score, hits = np.zeros((2, len(self._names.entry)), dtype=np.uint8)
        for word, own, other in zip(words, named, described, strict=True):
            if (best := _greater(own, other)) is not None:
                score += (best > 0).view(np.uint8) * WEAK_POINTS if _is_weak(word) else best
            if own is not None:
                hits += (own > 0).view(np.uint8)
        score *= (hits > 0).view(np.uint8)
        if kinds:
            wanted = {*kinds, *(("street", "district") if "address" in kinds else ())}
            is_wanted = np.array([kind in wanted for kind in KINDS], dtype=np.uint8)
            score *= is_wanted[self._name_kinds]
        names = np.flatnonzero(score >= max(int(score.max(initial=0)) - SCORE_SLACK, 1))
        untyped = np.maximum(self._word_counts[names] - hits[names], 0)
        return names, np.minimum(untyped, RANKS - 1) - RANKS * score[names].astype(np.int64)

    def _best(
        self,
        names: Array,
        rank: Array,
        count: int,
        spans: list[NumberSpan],
        near: tuple[float, float] | None,
    ) -> Array:
        """A street gains by having the house. Then the nearer or the more important wins."""
        kept = min(count + MAX_STREETS * bool(spans), len(names) - 1)
        is_contender = rank <= np.partition(rank, kept)[kept]
        names, rank = names[is_contender], rank[is_contender]
        if spans:
            start, end = self._house_rows(names, spans)
            worth = [RANKS * WEAK_POINTS * len(span.positions) for span in spans]
            rank = rank - ((end > start) * worth).max(axis=1)
        ties = self._distances(names, near) if near else names
        best: Array = names[np.lexsort((ties, rank))[:count]]
        return best

    def _distances(self, names: Array, near: tuple[float, float]) -> Array:
        """In no particular unit."""
        position = self._gazetteer.entries.position[self._names.entry[names]].astype(float)
        east, north = (position - units(np.array(near[::-1]))).T
        distances: Array = np.hypot(east * np.cos(np.radians(near[0])), north)
        return distances

    def _number_spans(self, words: Sequence[str]) -> list[NumberSpan]:
        """A number has a digit in its first two words, or else is one word, such as "B"."""
        spans = []
        for start in range(len(words)):
            has_digit = any(word.isdigit() for word in words[start : start + 2])
            for end in range(start + 1, min(start + MAX_NUMBER_WORDS * has_digit, len(words)) + 1):
                spans.append((range(start, end), " ".join(words[start:end])))
            if not has_digit:
                spans.append((range(start, start + 1), words[start]))
        known = self._spellings
        return [NumberSpan(positions, known[text]) for positions, text in spans if text in known]

    def _house_rows(self, names: Array, spans: list[NumberSpan]) -> tuple[Array, Array]:
        """[name, span]: where its addresses start and end in `Addresses.key`."""
        entries = self._names.entry[names].astype(np.int64)
        keys: LongArray = entries[:, None] << 32 | [span.spelling for span in spans]
        known = self._gazetteer.addresses.key
        return known.searchsorted(keys), known.searchsorted(keys, "right")

    def _houses(
        self, names: Array, spans: list[NumberSpan]
    ) -> dict[int, list[tuple[NumberSpan, list[int]]]]:
        found, by_key = defaultdict(list), self._gazetteer.addresses.by_key
        if spans:
            start, end = self._house_rows(names, spans)
            for row, column in np.argwhere(end > start).tolist():
                addresses = by_key[start[row, column] : end[row, column]][:MAX_HOUSES].tolist()
                found[names.item(row)].append((spans[column], addresses))
        return found

    @cached_property
    def _spellings(self) -> dict[str, int]:
        return {text: number for number, text in enumerate(self._gazetteer.addresses.spellings)}

    @cached_property
    def _word_counts(self) -> Array:
        return np.diff(self._names.own_words.first)

    @cached_property
    def _name_kinds(self) -> Array:
        return self._gazetteer.entries.kind[self._names.entry]


def _greater(one: Array | None, other: Array | None) -> Array | None:
    if one is None or other is None:
        return other if one is None else one
    greater: Array = np.maximum(one, other)
    return greater


def _is_weak(word: str) -> bool:
    return word in _WEAK_WORDS or word.isdigit() or (len(word) == 1 and word < FIRST_UNSPACED)
