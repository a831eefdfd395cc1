"""The arrays by which places are found, from their entries and addresses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import chain

import numpy as np

from planner.atlas.entries import Entry
from planner.atlas.house_numbers import spellings
from planner.atlas.houses import Houses
from planner.atlas.place_tags import Locality
from planner.atlas.reader import Numbering
from planner.engine.arrays import Array, first_of, ints, offsets, owners_of, ranges
from planner.model.atlas import (
    KINDS,
    ROW_UNITS,
    Addresses,
    Entries,
    Lists,
    Localities,
    Names,
    PointIndex,
    point_key,
    units,
)
from planner.model.name_index import search_words
from planner.model.texts import Texts


def entry_arrays(entries: Sequence[Entry], locality: Array) -> Entries:
    categories = Numbering[str]()
    return Entries(
        kind=np.array([KINDS.index(entry.kind) for entry in entries], dtype=np.uint8),
        category=ints([categories[entry.category] for entry in entries]),
        categories=Texts.of(categories),
        locality=ints(locality),
        position=units(np.array([(entry.lon, entry.lat) for entry in entries]).reshape(-1, 2)),
        metres=ints([entry.metres for entry in entries]),
        first_name=offsets([len(entry.names) for entry in entries]),
    )


def word_index(
    entries: Sequence[Entry], localities: Sequence[Locality], entry: Array, locality: Array
) -> tuple[Names, Localities]:
    """`entry` and `locality` pair each entry with the localities that it reaches into."""
    words_of = cache(search_words)
    names = [name for one in entries for name in one.names]
    own = [words_of(name) for name in names]
    details = [{*words_of(one.category), *words_of(one.address)} for one in entries]
    around = [{word for part in one for word in words_of(part)} for one in localities]
    words = sorted({*chain.from_iterable((*own, *details, *around))})
    numbers = {word: number for number, word in enumerate(words)}
    own_words, detail_words, locality_words = (
        Lists(offsets([*map(len, lists)]), ints([numbers[word] for one in lists for word in one]))
        for lists in (own, [*map(sorted, details)], [*map(sorted, around)])
    )
    entry, locality = _distinct_pairs(entry, locality)
    word, at = _expanded(locality_words, locality)
    word, entry = np.append(word, detail_words.items), np.append(entry[at], _owners(detail_words))
    first_name = offsets([len(one.names) for one in entries])
    name, at = _expanded(Lists(first_name, ints(np.arange(len(names)))), entry)
    index = Names(
        text=Texts.of(names),
        entry=owners_of(first_name),
        own_words=own_words,
        words=Texts.of(words),
        holders=_grouped(own_words.items, _owners(own_words), len(words)),
        described=_grouped(word[at], name, len(words)),
    )
    town, district, postcode = (Texts.of(one[part] for one in localities) for part in range(3))
    return index, Localities(town, district, postcode, locality_words)


def _owners(lists: Lists) -> Array:
    return owners_of(lists.first)


def _expanded(lists: Lists, wanted: Array) -> tuple[Array, Array]:
    """The items of the wanted lists, and for each the position of its list in `wanted`."""
    counts = lists.first[wanted + 1] - lists.first[wanted]
    return lists.items[ranges(lists.first[wanted], counts)], owners_of(offsets(counts))


def _distinct_pairs(one: Array, other: Array) -> tuple[Array, Array]:
    """In ascending order."""
    pairs = np.unique(one.astype(np.int64) << 32 | other)
    return pairs >> 32, pairs & 0xFFFFFFFF


def _grouped(owner: Array, item: Array, count: int) -> Lists:
    owner, item = _distinct_pairs(owner, item)
    return Lists(first_of(owner, count), ints(item))


def address_arrays(houses: Houses, texts: list[str], street: Array, locality: Array) -> Addresses:
    """`street` and `locality` are by house. A mapped house replaces an interpolated one."""
    pair = street.astype(np.int64) << 32 | houses.number
    kept = ~houses.is_interpolated | ~np.isin(pair, pair[~houses.is_interpolated])
    used, number = np.unique(houses.number[kept], return_inverse=True)
    spelled = [spellings(texts[text]) for text in used.tolist()]
    ordered = {one: at for at, one in enumerate(sorted({*chain.from_iterable(spelled)}))}
    own = Lists(offsets([*map(len, spelled)]), ints([ordered[s] for one in spelled for s in one]))
    spelling, address = _expanded(own, number)
    key = street[kept][address].astype(np.int64) << 32 | spelling
    order = np.argsort(key, kind="stable")
    return Addresses(
        street=ints(street[kept]),
        number=ints(number),
        numbers=Texts.of(texts[text].partition("\n")[0] for text in used.tolist()),
        own_spelling=ints([ordered[one[0]] if one else -1 for one in spelled]),
        locality=ints(locality[kept]),
        position=units(houses.points[kept]),
        spellings=Texts.of(ordered),
        key=key[order],
        by_key=address[order],
        left_out=houses.left_out,
    )


def point_index(position: Array, item: Array) -> PointIndex:
    lon, lat = position.astype(np.int64).T
    key = point_key(lat // ROW_UNITS, lon)
    order = np.argsort(key, kind="stable")
    return PointIndex(key[order], ints(lat[order]), ints(item[order]))
