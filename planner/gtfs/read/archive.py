"""Finding a feed's files in a zip. No name in a zip ever becomes a path on disk."""

from __future__ import annotations

import lzma
import re
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from planner import limits
from planner.errors import FeedError
from planner.gtfs.read.deflate64 import DEFLATE64, open_deflate64
from planner.tables.header import plain_name
from planner.text import printable

TABLE_SUFFIXES = (".txt", ".csv", ".tsv")
LOCATIONS = "locations.geojson"  # the one file that is no table
_CORE_FILES = {"stoptimes", "trips", "stops", "routes"}
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError)


def is_system_file(path: PurePosixPath) -> bool:
    """Whether it is a hidden file, or metadata that an operating system adds to folders."""
    hidden = any(part.startswith(".") and part != ".." for part in path.parts)
    return hidden or "__MACOSX" in path.parts or path.name.lower() in ("desktop.ini", "thumbs.db")


def table_name(path: PurePosixPath) -> str | None:
    """The file's name as `plain_name` gives it, without suffixes; None if it is not a table."""
    name = path.name.strip().lower()
    if not name.endswith(TABLE_SUFFIXES):
        return None
    while name.endswith(TABLE_SUFFIXES):
        name = name[:-4]
    return plain_name(name)


def _file_key(path: PurePosixPath) -> str | None:
    return plain_name(LOCATIONS) if path.name.strip().lower() == LOCATIONS else table_name(path)


def feed_folder(paths: Iterable[PurePosixPath], label: str) -> PurePosixPath | None:
    """The topmost folder that holds GTFS files."""
    folders = {path.parent for path in paths if table_name(path) in _CORE_FILES}
    top = min((len(folder.parts) for folder in folders), default=0)
    return only_feed([folder for folder in folders if len(folder.parts) == top], label)


def only_feed(candidates: list[PurePosixPath], label: str) -> PurePosixPath | None:
    """The one candidate, or None. Several are an error."""
    if len(candidates) > 1:
        names = ", ".join(printable(str(path)) for path in sorted(candidates)[:5])
        raise FeedError(
            f"{label} holds several feeds: {names}. Name one of them, or each of them to import "
            "them as one network; unpack a zip first."
        )
    return candidates[0] if candidates else None


def check_size(unpacked: int, packed: int, label: str) -> None:
    if unpacked > limits.UNPACKED_BYTES:
        raise FeedError(
            f"{label} unpacks to {unpacked / 2**30:,.0f} GB, past the limit of "
            f"{limits.UNPACKED_BYTES >> 30} GB. Split it by region or agency."
        )
    if unpacked > max(limits.RATIO_FREE_BYTES, packed * limits.PACKING_RATIO):
        raise FeedError(
            f"{label} unpacks to {unpacked // max(packed, 1):,} times its size, past the limit of "
            f"{limits.PACKING_RATIO}. If it really is a feed, unpack it and import the folder."
        )


class Archive:
    """An open zip. `label` is what messages call it."""

    def __init__(self, path: Path, label: str) -> None:
        self.label = label
        try:
            self._zip = zipfile.ZipFile(path)
        except (*_ZIP_ERRORS, ValueError, NotImplementedError):
            raise FeedError(_not_a_zip(path, label)) from None
        try:
            self._index(path.stat().st_size)
        except FeedError:
            self.close()
            raise

    def _index(self, packed: int) -> None:
        infos = [info for info in self._zip.infolist() if not info.filename.endswith(("/", "\\"))]
        check_size(sum(info.file_size for info in infos), packed, self.label)
        named = [(PurePosixPath(info.filename.replace("\\", "/")), info) for info in infos]
        self._entries = [(path, info) for path, info in named if not is_system_file(path)]
        self._folder = feed_folder((path for path, _ in self._entries), self.label)
        self._by_key: dict[str | None, list[tuple[PurePosixPath, zipfile.ZipInfo]]] = {}
        for path, info in self._entries:
            if path.parent == self._folder:
                self._by_key.setdefault(_file_key(path), []).append((path, info))

    def close(self) -> None:
        self._zip.close()

    @property
    def holds_tables(self) -> bool:
        return self._folder is not None

    def has(self, name: str) -> bool:
        return self._entry(name) is not None

    def size(self, name: str) -> int:
        entry = self._entry(name)
        return entry.file_size if entry else 0

    def other_files(self, used: Collection[str]) -> list[str]:
        known = {plain_name(name) for name in (*used, LOCATIONS)}
        others = (files for key, files in self._by_key.items() if key not in known)
        return sorted(printable(path.name) for files in others for path, _ in files)

    def tables(self) -> list[str]:
        """The names of its tables, as GTFS would spell them."""
        own = (path for files in self._by_key.values() for path, _ in files if table_name(path))
        return sorted(
            {re.sub(r"\W+", "_", path.name.split(".")[0].strip().lower()) for path in own}
        )

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        entry = self._entry(name)
        assert entry is not None
        with self._open(entry) as stream:
            yield stream

    @contextmanager
    def open_inner_zip(self) -> Iterator[IO[bytes]]:
        inner = {path: info for path, info in self._entries if path.suffix.lower() == ".zip"}
        path = only_feed(list(inner), self.label)
        if path is None:
            raise FeedError(f"{self.label} holds no GTFS files, such as stops.txt and trips.txt.")
        with self._open(inner[path]) as stream:
            yield stream

    def _entry(self, name: str) -> zipfile.ZipInfo | None:
        found = self._by_key.get(plain_name(name), [])
        if len({info.CRC for _, info in found}) > 1:
            names = " and ".join(printable(path.name) for path, _ in found)
            raise FeedError(f"{self.label} has both {names}, which differ. Remove one.")
        return found[0][1] if found else None

    @contextmanager
    def _open(self, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        where = f"{printable(entry.filename)} in {self.label}"
        if entry.flag_bits & 1:
            raise FeedError(f"{where} has a password. Unpack it and import the folder.")
        try:
            is_deflate64 = entry.compress_type == DEFLATE64
            opened = open_deflate64(self._zip, entry) if is_deflate64 else self._zip.open(entry)
            with opened as stream:
                yield stream
        except NotImplementedError:
            raise FeedError(
                f"{where} is packed by an unusual method. Unpack it and import the folder."
            ) from None
        except _ZIP_ERRORS:
            raise FeedError(f"{where} is damaged. Download or pack the zip again.") from None


def _not_a_zip(path: Path, label: str) -> str:
    with path.open("rb") as file:
        start = file.read(512).lstrip()
    if start.startswith(b"PK"):
        return f"{label} is a damaged or incomplete zip. Download or pack it again."
    if b"OSMHeader" in start or b"<osm" in start:
        return f"{label} is a street map, not a feed. Give it as `streets`."
    kind = "a web page, not a zip" if start.startswith(b"<") else "not a zip"
    return f"{label} is {kind if start else 'empty'}. Give a GTFS zip, or a folder of its files."
