"""Reading the walkable ways of OpenStreetMap files."""

from __future__ import annotations

import mmap
import re
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, LongArray, Mask, ints
from planner.errors import FeedError
from planner.streets.tags import KEYS, Passage, node_passage, way_passage
from planner.text import position, printable

if TYPE_CHECKING:
    from osmium.osm import Node, Way

NO_LOCATION = (1 << 31) - 1  # osmium's position for a node that the file lacks
MAX_SEGMENT_SPAN = 2_000_000  # in units of 1e-7 degrees; a longer segment is a mapping error
_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}


class Segments(NamedTuple):
    """Straight pieces of ways, in the order of each way. Positions are in 1e-7 degrees."""

    node: LongArray  # [segment, 2]; a closed barrier gets a new id on each side, to cut the way
    lat: IntArray  # [segment, 2]
    lon: IntArray
    has_steps: Mask  # by segment


class BoundingBox(NamedTuple):
    south: float
    north: float
    west: float
    east: float


class MapReader:
    """Collects the walkable ways that start in `area`, so that a country's map fits in memory."""

    def __init__(self, area: BoundingBox) -> None:
        self._area = area
        self._nodes = array("q")  # id, lat and lon of each node of each way
        self._way_sizes, self._way_passages = array("q"), array("b")
        self._barriers: dict[int, Passage] = {}
        self.sample_position = ""  # of any street, for the error about a map of another area

    def read(self, path: Path, label: str) -> None:
        first, file_format = len(self._nodes), _format_of(path, label)
        deleted = _deleted_ways(path) if file_format == "osm" else set()
        try:
            for osm_object in _osm_objects(path, file_format, label):
                if not osm_object.is_way():
                    self._add_node(osm_object)
                elif osm_object.visible and osm_object.id not in deleted:
                    self._add_way(osm_object)
            if min(self._nodes[first::3], default=0) < 0:
                self._locate_new_nodes(path, file_format, first)
        except (RuntimeError, ValueError, IndexError, KeyError, OverflowError) as error:
            cause = printable(str(error).replace(str(path), label))[:200]
            raise FeedError(
                f"{label} is damaged, or is not an OpenStreetMap file ({cause}). Download it again."
            ) from None
        if not self.sample_position:
            raise FeedError(
                f"{label} has no streets to walk on. Give an OpenStreetMap extract with its ways "
                "and, before them, their nodes."
            )

    def _add_node(self, node: Node) -> None:
        if (passage := node_passage(node.tags)) != Passage.STEP_FREE:
            self._barriers[node.id] = passage

    def _locate_new_nodes(self, path: Path, file_format: str, first: int) -> None:
        """Nodes drawn in an editor have negative ids, whose positions osmium does not keep."""
        import osmium

        nodes = osmium.FileProcessor(osmium.io.File(str(path), file_format), osmium.osm.NODE)
        new = {n.id: (n.location.y, n.location.x) for n in nodes if n.id < 0 and n.location.valid()}
        for at in range(first, len(self._nodes), 3):
            if found := new.get(self._nodes[at]):
                self._nodes[at + 1], self._nodes[at + 2] = found
                self.sample_position = self.sample_position or position(
                    found[0] / 1e7, found[1] / 1e7
                )

    def _is_wanted(self, way: Way) -> bool:
        start = next((node.location for node in way.nodes if node.location.valid()), None)
        if start is None:
            return any(node.ref < 0 for node in way.nodes)
        self.sample_position = self.sample_position or position(start.lat, start.lon)
        south, north, west, east = self._area
        return bool(south <= start.lat <= north and west <= start.lon <= east)

    def _add_way(self, way: Way) -> None:
        passage = way_passage(way.tags)
        if passage != Passage.CLOSED and self._is_wanted(way):
            for node in way.nodes:
                at = node.location
                self._nodes.extend((node.ref, at.y, at.x))
            self._way_sizes.append(len(way.nodes))
            self._way_passages.append(passage)

    def segments(self) -> Segments:
        node, lat, lon = np.array(self._nodes, dtype=np.int64).reshape(-1, 3).T
        way = np.repeat(np.arange(len(self._way_sizes)), self._way_sizes)
        is_valid = (np.diff(way) == 0) & (np.diff(node) != 0) & (lat[1:] != NO_LOCATION)
        is_valid &= np.maximum(abs(np.diff(lat)), abs(np.diff(lon))) <= MAX_SEGMENT_SPAN
        ends = np.flatnonzero(is_valid)[:, None] + np.arange(2)
        node, has_steps = node[ends], np.array(self._way_passages)[way[ends[:, 0]]] == Passage.STEPS
        has_steps |= self._have_passage(node, Passage.STEPS).any(axis=1)
        is_closed = self._have_passage(node, Passage.CLOSED)
        node[is_closed] = node.max(initial=0) + 1 + np.arange(is_closed.sum())
        return Segments(node, ints(lat[ends]), ints(lon[ends]), has_steps)

    def _have_passage(self, nodes: LongArray, passage: Passage) -> Mask:
        return np.isin(nodes, [node for node, own in self._barriers.items() if own == passage])


def _osm_objects(path: Path, file_format: str, label: str) -> Iterator[Node | Way]:
    try:
        import osmium
    except ImportError:
        raise FeedError(
            f'Reading {label} needs pyosmium. In planner\'s folder: pip install ".[streets]"'
        ) from None
    file = osmium.io.File(str(path), file_format)
    processor = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    yield from processor.with_filter(osmium.filter.KeyFilter(*KEYS))


def _deleted_ways(path: Path) -> set[int]:
    """The ways that an editor has marked with action="delete", which osmium does not read."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        marked = re.findall(rb"<way\b(?=[^>]*\saction=.delete)[^>]*\sid=.(-?\d+)", text)
    return {int(number) for number in marked}


def _format_of(path: Path, label: str) -> str:
    """osmium's name for the format, judged by the content since a download may have any name."""
    with path.open("rb") as file:
        start = file.read(1024)
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if found := _FORMATS.get(start[:2]) or (b"<osm" in start and "osm"):
        return found
    kind = "a web page" if b"<html" in start.lower() else "a zip" if start[:2] == b"PK" else ""
    what = f"is {kind}, not an" if kind else "is not an" if start else "is empty, not an"
    raise FeedError(f"{label} {what} OpenStreetMap file. Give an extract in .osm.pbf or .osm form.")
