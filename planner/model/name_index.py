"""The index from words to the names of stops.

It is stored, so a change to `search_words` needs a new `FORMAT` in store/schema.py.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

import numpy as np

from planner.engine.arrays import IntArray, ints, offsets, owners_of
from planner.engine.transit.network import TransitNetwork
from planner.model.feed import NameIndex, StopIndex, Stops
from planner.model.texts import Texts
from planner.text import name_words

_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th|er|ere|eme|e(?=\b)|o|ste|te|de)")
_NUMBERS_AND_WORDS = re.compile(r"\d+|\D+")
_SPELLED_UMLAUT = re.compile("(?<=[aou])e|(?<=a)a")
_HIRAGANA = {code: code - 0x60 for code in range(0x30A1, 0x30F7)}  # from katakana


def search_words(name: str) -> list[str]:
    """The words of a name, spelled so that `125th` is `125`, and `ü` and `ue` are both `u`."""
    words = []
    for word in name_words(name):
        if word.isascii() and word.isalpha():
            words.append(_SPELLED_UMLAUT.sub("", word))
        elif ordinal := _ORDINAL.fullmatch(word):
            words.append(ordinal[1].lstrip("0") or "0")
        else:
            parts = _NUMBERS_AND_WORDS.findall(_SPELLED_UMLAUT.sub("", word).translate(_HIRAGANA))
            words += [part.lstrip("0") or "0" for part in parts]
    return words


def index_names(
    stops: Stops,
    index: StopIndex,
    network: TransitNetwork,
    translations: Iterable[tuple[str, int]],
) -> NameIndex:
    """`translations` are further names, each with its stop."""
    searchable = dict.fromkeys(np.sort(index.by_name.numbers).tolist())
    named: dict[str, dict[int, None]] = defaultdict(dict)
    for name, stop in chain(((stops.name[stop], stop) for stop in searchable), translations):
        if stop in searchable:
            named[name][stop] = None
    holders = defaultdict(list)
    word_count = []
    for number, name in enumerate(named):
        own = dict.fromkeys(search_words(name))
        word_count.append(len(own))
        for word in own:
            holders[word].append(number)
    words = sorted(holders)
    first_stop = offsets([len(own) for own in named.values()])
    name_stops = ints([*chain.from_iterable(named.values())])
    calls = _station_calls(stops, network)
    name_calls = np.zeros(len(named), dtype=np.int32)
    np.maximum.at(name_calls, owners_of(first_stop), calls[name_stops])
    return NameIndex(
        names=Texts.of(named),
        word_count=ints(word_count),
        name_calls=name_calls,
        first_stop=first_stop,
        stops=name_stops,
        words=Texts.of(words),
        first_name=offsets([len(holders[word]) for word in words]),
        word_names=ints([*chain.from_iterable(holders[word] for word in words)]),
        station_calls=calls,
    )


def _station_calls(stops: Stops, network: TransitNetwork) -> IntArray:
    trips = np.diff(network.first_trip)[network.call_pattern]
    calls = np.bincount(stops.station[network.call_stop], trips, minlength=len(stops.station))
    return ints(np.minimum(calls, 2**31 - 1)[stops.station])
