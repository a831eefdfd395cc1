"""The towns, districts, streets and named places of a map, each once."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from planner.atlas.houses import Houses
from planner.atlas.place_tags import LANDMARKS, SETTLEMENTS, Locality
from planner.atlas.plane import Plane
from planner.atlas.reader import AtlasReader, NamedPlace, Numbering
from planner.engine.arrays import Array, ints, offsets, owners_of
from planner.text import name_key

STREET_CELL_METRES = 400  # ways and houses of one name in adjoining cells are one street
PLACE_CELL_METRES = 60  # the same for named places, as for a node within its own building
SAMPLE_METRES = 25  # between the points that stand for a street
_SETTLEMENT_WEIGHT, _LANDMARK_WEIGHT = 1e12, 1e8  # a street's is its number of points


class Entry(NamedTuple):
    names: tuple[str, ...]
    kind: str
    category: str
    lon: float
    lat: float
    locality: int  # by its tags, as the reader numbers them
    weight: float  # its importance
    metres: int = 0
    address: str = ""  # of a named place


class StreetEntries(NamedTuple):
    entries: list[Entry]
    house_street: Array  # by house: into entries
    points: Array  # along the ways
    point_street: Array  # by point: into entries
    point_locality: Array


def street_entries(read: AtlasReader, houses: Houses, plane: Plane) -> StreetEntries:
    """A street that only addresses name is one too."""
    points, way, rows = read.streets.arrays()
    points, way = _sampled(points, way, plane)
    texts, (used, house_name) = list(read.texts), np.unique(houses.street, return_inverse=True)
    name_lists = [*read.name_lists, *((texts[text],) for text in used.tolist())]
    name = np.append(rows[way, 0], house_name + len(read.name_lists))
    keys = Numbering[str]()
    group = ints([keys[name_key(names[0])] for names in name_lists])[name]
    everywhere, is_way = np.vstack((points, houses.points)), np.arange(len(name)) < len(way)
    street = plane.clusters(group, everywhere, STREET_CELL_METRES)
    centres = plane.centres(street, everywhere, is_way).tolist()
    own_names = [dict.fromkeys(name_lists[name[centre]]) for centre in centres]
    for pair in np.unique(street * len(name_lists) + name).tolist():
        own_names[pair // len(name_lists)] |= dict.fromkeys(name_lists[pair % len(name_lists)])
    locality = np.append(rows[way, 1], houses.locality)
    sizes, spans = np.bincount(street).tolist(), _spans(street, plane.metres(everywhere))
    entries = []
    for centre, names, size, span in zip(centres, own_names, sizes, spans, strict=True):
        is_street = is_way[centre] or next(iter(names)) not in read.not_streets
        kind, (lon, lat) = "street" if is_street else "district", everywhere[centre].tolist()
        entries.append(Entry(_distinct(names), kind, "", lon, lat, locality[centre], size, span))
    return StreetEntries(entries, street[~is_way], points, street[is_way], locality[is_way])


def _distinct(names: dict[str, None]) -> tuple[str, ...]:
    if len(names) == 1:
        return tuple(names)
    by_key: dict[str, str] = {}
    for name in names:
        by_key.setdefault(name_key(name), name)
    return tuple(by_key.values())


def _sampled(points: Array, way: Array, plane: Plane) -> tuple[Array, Array]:
    """Points at even distances along each way, and the way of each."""
    if not len(way):
        return points, way
    steps = np.linalg.norm(np.diff(plane.metres(points), axis=0), axis=1)
    along = np.concatenate(([0], np.cumsum(np.where(np.diff(way), 1, steps + 1e-6))))
    first = offsets(np.bincount(way))
    start, length = along[first[:-1]], along[first[1:] - 1] - along[first[:-1]]
    count = np.ceil(length / SAMPLE_METRES).astype(int)
    own = owners_of(offsets(count))
    share = (np.arange(len(own)) - offsets(count)[own] + 0.5) / count[own]
    wanted = start[own] + share * length[own]
    return np.stack([np.interp(wanted, along, axis) for axis in points.T], axis=1), own


def _spans(cluster: Array, flat: Array) -> list[int]:
    """By cluster: the diagonal of the box around its points."""
    ordered, starts = flat[np.argsort(cluster)], offsets(np.bincount(cluster))[:-1]
    sides = np.maximum.reduceat(ordered, starts) - np.minimum.reduceat(ordered, starts)
    spans: list[int] = np.linalg.norm(sides, axis=1).astype(int).tolist()
    return spans


def place_entries(read: AtlasReader, settlements: list[NamedPlace], plane: Plane) -> list[Entry]:
    places = [*settlements, *(one for one in read.places if one.category not in SETTLEMENTS)]
    keys = Numbering[tuple[str, bool]]()
    group = ints([keys[name_key(one.names[0]), one.category in SETTLEMENTS] for one in places])
    points = np.array([(one.lon, one.lat) for one in places]).reshape(-1, 2)
    best: dict[int, Entry] = {}
    namesakes = Counter(group.tolist())
    clusters = plane.clusters(group, points, PLACE_CELL_METRES).tolist()
    for place, cluster, key in zip(places, clusters, group.tolist(), strict=True):
        entry = _entry(read, place, namesakes[key])
        if cluster not in best or entry.weight > best[cluster].weight:
            best[cluster] = entry
    return list(best.values())


def _entry(read: AtlasReader, place: NamedPlace, namesakes: int) -> Entry:
    """A place with many translations is well known, and one of a chain is not."""
    kind, weight = "place", len(place.names) / (namesakes + len(place.names))
    locality = place.locality
    if settlement := SETTLEMENTS.get(place.category):
        kind, weight = settlement.kind, _SETTLEMENT_WEIGHT * settlement.metres + place.population
        locality = Locality(others=locality.others)
    elif place.category in LANDMARKS:
        weight += _LANDMARK_WEIGHT
    names, own = _distinct(dict.fromkeys(place.names)), read.localities[locality]
    return Entry(names, kind, place.category, place.lon, place.lat, own, weight, 0, place.address)
