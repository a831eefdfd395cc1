"""What a street map holds besides its networks. Positions are in units of 1e-7 degrees."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.engine.arrays import Array, ByteArray, IntArray, LongArray, ints
from planner.model.texts import Texts

OSM_CREDIT = "© OpenStreetMap contributors"
UNITS_PER_DEGREE = 10_000_000
ROW_UNITS = 20_000  # the height of a row of a `PointIndex`, about 220 m
KINDS = ("town", "district", "street", "place")  # of a gazetteer's entries
BLOCK = 64  # shapes that share a bounding box in the index


def units(degrees: Array) -> IntArray:
    return ints(np.rint(degrees * UNITS_PER_DEGREE))


@dataclass(frozen=True, eq=False)
class Basemap:
    """Points, lines and polygons to draw, sorted by `zoom` and then so that neighbours adjoin."""

    style: ByteArray  # by shape: into atlas.styles.STYLES
    zoom: ByteArray  # by shape: the lowest at which it is drawn
    rank: IntArray  # by shape: 0 for the most important
    name: IntArray  # by shape: into names
    names: Texts
    bounds: IntArray  # [shape, 4]: west, south, east, north
    block_bounds: IntArray  # the same, of each BLOCK shapes
    first_part: IntArray  # by shape. A polygon's parts are its outline and then its holes.
    first_point: IntArray  # by part
    points: IntArray  # [point, 2]: lon, lat

    @property
    def box(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all shapes, in degrees."""
        west, south = (self.block_bounds[:, :2].min(axis=0) / UNITS_PER_DEGREE).tolist()
        east, north = (self.block_bounds[:, 2:].max(axis=0) / UNITS_PER_DEGREE).tolist()
        return west, south, east, north


@dataclass(frozen=True, eq=False)
class Lists:
    """Lists of numbers: list i is `items[first[i] : first[i + 1]]`."""

    first: IntArray
    items: IntArray

    def __getitem__(self, index: int) -> list[int]:
        items: list[int] = self.items[self.first.item(index) : self.first.item(index + 1)].tolist()
        return items

    def joined(self, start: int, end: int) -> IntArray:
        """The items of the lists from `start` up to `end`."""
        return self.items[self.first.item(start) : self.first.item(end)]


@dataclass(frozen=True, eq=False)
class PointIndex:
    """Points in rows of latitude, and from west to east within a row."""

    key: LongArray  # ascending; see `point_key`
    lat: IntArray
    item: IntArray  # what the point belongs to


def point_key(row: LongArray, lon: LongArray | int) -> LongArray:
    return (row << 32) + lon + (1 << 31)


@dataclass(frozen=True, eq=False)
class Entries:
    """Towns, districts, streets and named places, by entry. The more important come first."""

    kind: ByteArray  # into KINDS
    category: IntArray  # into categories
    categories: Texts  # such as "museum"; empty for a street
    locality: IntArray
    position: IntArray  # [entry, 2]: lon, lat
    metres: IntArray  # across a street
    first_name: IntArray  # into Names. An entry's own name is its first.


@dataclass(frozen=True, eq=False)
class Names:
    """The names of entries, and their words as name_index.search_words spells them."""

    text: Texts  # by name
    entry: IntArray  # by name
    own_words: Lists  # by name: into words
    words: Texts  # ascending
    holders: Lists  # by word: the names that have it
    described: Lists  # by word: the names whose entry has it in a locality or its category


@dataclass(frozen=True, eq=False)
class Localities:
    """Each combination of these that occurs. Any may be empty."""

    town: Texts
    district: Texts
    postcode: Texts
    words: Lists  # into Names.words: of these three, of their other names and of the region


@dataclass(frozen=True, eq=False)
class Addresses:
    street: IntArray  # by address: its entry
    number: IntArray  # by address: into numbers
    numbers: Texts  # as they are written
    own_spelling: IntArray  # by number: into spellings
    locality: IntArray  # by address
    position: IntArray  # [address, 2]: lon, lat
    spellings: Texts  # ascending: each of house_numbers.spellings that some address has
    key: LongArray  # ascending: entry << 32 | spelling
    by_key: IntArray  # the address of each key
    left_out: int  # the map's house numbers that have no street


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """The places that can be found by name or by position."""

    entries: Entries
    names: Names
    localities: Localities
    addresses: Addresses
    near_address: PointIndex
    near_entry: tuple[PointIndex, ...]  # by kind; a street has points all along it


@dataclass(frozen=True, eq=False)
class Atlas:
    basemap: Basemap
    gazetteer: Gazetteer
    credit: str  # to show with anything made from it
