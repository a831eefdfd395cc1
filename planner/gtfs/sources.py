"""Where a feed comes from, and how it becomes the zip that is kept with the stored feed."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from planner.bundled import data_folder
from planner.errors import FeedError
from planner.text import printable

DEMO = "demo"
MOST_FOLDER_DEPTH = 4
MOST_FOLDER_FILES = 20_000


class MapFile(NamedTuple):
    path: Path
    label: str


@dataclass(frozen=True)
class Source:
    name: str  # the NAME of `NAME:ID`
    label: str  # what messages call it
    origin: str  # the same for every version of this source
    stamp: str  # changes when its content does
    save: Callable[[Path], None]  # writes it as a zip
    encoding: str | None = None
    maps: tuple[MapFile, ...] = ()  # of the streets to walk on


def is_url(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def tidy_name(text: str) -> str:
    name = re.sub(r"[^\w.+-]+", "-", re.sub(r"(?i)(\.zip)+$", "", text))[:60].strip(".+-")
    return name or "feed"


def path_source(given: str | os.PathLike[str], encoding: str | None) -> Source:
    path, label = Path(given).expanduser(), printable(os.fspath(given))

    def save(target: Path) -> None:
        from planner.gtfs.read.packing import pack_path

        pack_path(path, target, label)

    try:
        whole = path.resolve(strict=True)
        files = sorted(files_under(whole, label)) if whole.is_dir() else [whole]
        states = [(file.name, file.stat()) for file in files]
    except (FileNotFoundError, NotADirectoryError):
        raise FeedError(f"There is no file or folder {label}. Check the path.") from None
    except OSError as error:
        raise FeedError(f"{label} cannot be read: {error.strerror}.") from None
    marks = [(name, state.st_size, state.st_mtime_ns, state.st_ctime_ns) for name, state in states]
    stamp = f"{zlib.crc32(ascii(marks).encode()):08x}"
    return Source(tidy_name(whole.name), label, str(whole), stamp, save, encoding)


def map_file(given: str | os.PathLike[str]) -> MapFile:
    if not isinstance(given, str | os.PathLike):
        raise FeedError(f"streets must be the path of a file, not a {type(given).__name__}.")
    path, label = Path(given).expanduser(), printable(os.fspath(given))
    if not os.path.isfile(path):  # noqa: PTH113  # it never raises
        raise FeedError(f"There is no file {label}. Give an OpenStreetMap extract on this machine.")
    return MapFile(path, label)


def files_under(folder: Path, label: str) -> Iterator[Path]:
    """The files that may belong to a feed."""
    seen = 0
    for root, folders, names in os.walk(folder):
        too_deep = len(Path(root).relative_to(folder).parts) >= MOST_FOLDER_DEPTH
        is_feed = any(re.match(r"(?i)stop.?times\.", name) for name in names)
        folders[:] = [] if too_deep or is_feed else [f for f in folders if not f.startswith(".")]
        seen += len(names) + 1
        if seen > MOST_FOLDER_FILES:
            raise FeedError(
                f"{label} holds too many files to be a feed. Name the feed's own folder."
            )
        wanted = (n for n in names if re.search(r"(?i)\.(txt|csv|tsv|geojson|zip)\s*$", n))
        yield from (path for name in wanted if (path := Path(root, name)).is_file())


def url_source(url: str, encoding: str | None) -> Source:
    try:
        parts = urlsplit(url)
    except ValueError:
        raise FeedError(f"{printable(url)} is not a valid address.") from None
    # Keys and passwords are neither shown nor stored.
    label = printable(f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}")

    def save(target: Path) -> None:
        from planner.gtfs.read.download import download

        download(url, target, label)

    name = tidy_name(unquote(parts.path.rstrip("/").rpartition("/")[2]) or parts.hostname or "")
    origin = f"{label}#{zlib.crc32(parts.query.encode()):08x}" if parts.query else label
    return Source(name, label, origin, "", save, encoding)


def demo_source() -> Source:
    folder = data_folder() / "demo"
    content = b"".join(file.read_bytes() for file in sorted(folder.glob("*.txt")))
    save = path_source(folder, None).save
    return Source(DEMO, "the demo feed", DEMO, f"{zlib.crc32(content):08x}", save)
