"""An OpenStreetMap file, in any of its formats and with its objects in any order."""

from __future__ import annotations

import bz2
import gzip
import re
import tempfile
import zlib
from array import array
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, cast
from xml.etree.ElementTree import ParseError

from planner.errors import FeedError
from planner.streets import overpass
from planner.text import printable

if TYPE_CHECKING:
    from osmium.osm import Location, Node, NodeRef, Relation, Way

NO_ID = 0  # of a node that is given only by its position
MAX_FILTERED_ID = 1 << 40  # osmium's id filter needs memory in proportion to the highest id
WKB_HEADER_BYTES = 9  # of a line: its byte order, its type and its number of points

_PACKINGS = {b"\x1f\x8b": ".gz", b"BZ": ".bz2"}
_FORMATS = {
    "pbf": rb".{0,23}OSMHeader",
    "o5m": rb"\xff\xe0\x04o5m2",
    "osm": rb".*<osm",
    "json": rb"(\xef\xbb\xbf)?\s*\{(?!.*\"Feature)",
    "opl": rb"(#[^\n]*\n|\s)*[nwr]-?\d+\s",
}
_OTHER_FORMATS = {
    "empty": rb"\Z",
    "a web page": rb"(?i).*<html",
    "a zip": rb"PK",
    "GeoJSON": rb".*\"Feature",
}
_DAMAGE = (
    *(RuntimeError, ValueError, LookupError, OverflowError, TypeError, AttributeError),
    *(EOFError, OSError, zlib.error, ParseError),
)


@contextmanager
def open_osm(path: Path, label: str) -> Iterator[OsmFile]:
    """What goes wrong while the file is read becomes a `FeedError` that names `label`."""
    import osmium

    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        try:
            yield _readable(path, label, Path(folder) / "map.osm")
        except overpass.IncompleteAnswer as error:
            raise FeedError(
                f"{label} is incomplete, as Overpass stopped early "
                f"({printable(str(error))[:200]}). Ask it for a smaller area, or allow more time."
            ) from None
        except (*_DAMAGE, osmium.InvalidLocationError) as error:
            cause = printable(str(error).replace(str(path), label))[:200]
            raise FeedError(
                f"{label} is damaged, or is not an OpenStreetMap file ({cause}). Download it again."
            ) from None


class OsmFile:
    """Each method reads the file once more. An object is valid only until the next is read."""

    def __init__(self, path: Path, file_format: str, deleted: Collection[tuple[str, int]]) -> None:
        import osmium

        self._osmium: Any = osmium
        self._file, self._deleted = osmium.io.File(str(path), file_format), deleted
        self._locations = osmium.index.create_map("flex_mem")
        handler = osmium.NodeLocationsForWays(self._locations)
        handler.ignore_errors()
        with osmium.io.Reader(self._file, osmium.osm.NODE) as reader:
            self.has_history = bool(reader.header().has_multiple_object_versions)
            features = [reader.header().get(f"pbf_optional_feature_{n}") for n in range(8)]
            osmium.apply(reader, handler)
        # Where no way can carry positions, osmium may as well put them on the ways.
        is_plain = file_format == "pbf" and "LocationsOnWays" not in features
        self._placing, self._wkb = [handler] if is_plain else [], osmium.geom.WKBFactory()
        # The index is sorted when the handler meets a way. The file's own ways must not pass
        # through it, as it would overwrite the positions that they carry.
        with osmium.io.Reader(osmium.io.FileBuffer(b"w1 Nn1", "opl")) as reader:
            osmium.apply(reader, handler)

    def nodes(self, keys: Sequence[str]) -> Iterator[Node]:
        return self._read(self._osmium.osm.NODE, self._osmium.filter.KeyFilter(*keys))

    def ways_and_relations(self, keys: Sequence[str]) -> Iterator[Way | Relation]:
        types = self._osmium.osm.WAY | self._osmium.osm.RELATION
        return self._read(types, self._osmium.filter.KeyFilter(*keys), *self._placing)

    def ways_by_id(self, ids: Collection[int]) -> Iterator[Way]:
        can_filter = all(0 < number < MAX_FILTERED_ID for number in ids)
        filters = [self._osmium.filter.IdFilter(ids)] if can_filter else []
        ways = self._read(self._osmium.osm.WAY, *filters, *self._placing)
        return (way for way in ways if way.id in ids)

    def course(self, way: Way) -> list[tuple[int, int] | None]:
        """Lon and lat of each node, in units of 1e-7 degrees; None where the file lacks one."""
        if self._placing:
            with suppress(RuntimeError, self._osmium.InvalidLocationError):
                line = bytes.fromhex(self._wkb.create_linestring(way, self._osmium.geom.ALL))
                units = [round(degrees * 1e7) for degrees in array("d", line[WKB_HEADER_BYTES:])]
                return list(zip(units[::2], units[1::2], strict=True))
        return [(at.x, at.y) if at.valid() else None for at in map(self.location, way.nodes)]

    def location(self, node: NodeRef) -> Location:
        """The position that the way carries, or else the node's own. It may be invalid."""
        location = node.location
        if location.valid():
            return location
        try:
            number = node.ref
            return self._locations.get(number) if number >= 0 else self._new_nodes[number]
        except KeyError:
            return location

    @cached_property
    def _new_nodes(self) -> dict[int, Location]:
        """Nodes drawn in an editor have negative ids, which osmium's index does not keep."""
        return {
            node.id: self._osmium.osm.Location(node.lon, node.lat)
            for node in self._read(self._osmium.osm.NODE)
            if node.id < 0 and node.location.valid()
        }

    def _read(self, types: int, *filters: object) -> Iterator[Any]:
        processor = self._osmium.FileProcessor(self._file, types)
        for one in filters:
            processor.with_filter(one)
        for one in processor:
            if one.visible and not (self._deleted and (one.type_str(), one.id) in self._deleted):
                yield one


def _readable(path: Path, label: str, spare: Path) -> OsmFile:
    """`spare` takes a rewritten copy of a file that osmium cannot read as it is."""
    packing = _packing_of(path)
    file_format = _format_of(path, packing, label)
    deleted = _scan_xml(path, packing) if file_format == "osm" else set()
    if file_format != "json":
        try:
            return _without_history(OsmFile(path, file_format + packing, deleted), label)
        except RuntimeError as error:
            if file_format != "osm" or not re.search("element in|nested|version attr", str(error)):
                raise
    with _unpacked(path, packing) as source:
        overpass.rewrite(source, file_format == "json", spare)
    return OsmFile(spare, "osm", deleted)


def _without_history(file: OsmFile, label: str) -> OsmFile:
    if file.has_history:
        raise FeedError(
            f"{label} holds changes or the history of a map. Give the map of one moment, as "
            "`osmium time-filter` or `osmium apply-changes` writes it."
        )
    return file


def _packing_of(path: Path) -> str:
    with path.open("rb") as file:
        return _PACKINGS.get(file.read(2), "")


def _unpacked(path: Path, packing: str) -> IO[bytes]:
    if not packing:
        return path.open("rb")
    return cast("IO[bytes]", gzip.open(path) if packing == ".gz" else bz2.open(path))


def _format_of(path: Path, packing: str, label: str) -> str:
    """osmium's name for the format, judged by the content since a download may have any name."""
    with _unpacked(path, packing) as file:
        start = file.read(4096)
    if start[:2] in (b"\xff\xfe", b"\xfe\xff"):
        start = start[2:].replace(b"\0", b"")  # UTF-16
    for name, pattern in _FORMATS.items():
        if re.match(pattern, start, re.DOTALL):
            return name
    kinds = (
        kind for kind, pattern in _OTHER_FORMATS.items() if re.match(pattern, start, re.DOTALL)
    )
    what = next((f"is {kind}, not an" for kind in kinds), "is not an")
    raise FeedError(f"{label} {what} OpenStreetMap file. Give an extract in .osm.pbf or .osm form.")


def _scan_xml(path: Path, packing: str) -> set[tuple[str, int]]:
    """Read what osmium skips: Overpass's remarks, and the objects that an editor has deleted."""
    marked = rb"<(n|w|r)(?:ode|ay|elation)\b(?=[^>]*\saction=.delete)[^>]*\sid=.(-?\d+)"
    deleted: set[tuple[str, int]] = set()
    with _unpacked(path, packing) as file:
        text = b""
        while block := file.read(1 << 22):
            text = text[-4096:] + block  # so that a tag at the end of a block is seen whole
            if b"action=" in text:
                deleted |= {(kind.decode(), int(n)) for kind, n in re.findall(marked, text)}
            for remark in re.findall(rb"<remark>([^<]*)<", text):
                overpass.check_remark(remark.decode(errors="replace"))
    return deleted
