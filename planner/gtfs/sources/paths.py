"""Sources on this machine: a zip, a folder, the demo feed and street maps."""

from __future__ import annotations

import os
import zlib
from pathlib import Path

from planner.bundled_data import data_folder
from planner.errors import FeedError
from planner.gtfs.sources.folder_scan import files_under
from planner.gtfs.sources.source import MapFile, PathLike, Source, feed_name_from
from planner.local_paths import local_path
from planner.text import printable

DEMO = "demo"
DEMO_STREETS = "demo-streets"  # the same timetable, with every walk on the town's streets
DEMOS = (DEMO, DEMO_STREETS, "demo-villages")  # the last is an on-demand service that joins them


def path_source(given: PathLike, encoding: str | None) -> Source:
    path, label = local_path(given), printable(os.fspath(given))

    def save(target: Path) -> None:
        from planner.gtfs.sources.packing import pack_path

        pack_path(path, target, label)

    try:
        resolved = path.resolve(strict=True)
        files = sorted(files_under(resolved, label)) if resolved.is_dir() else [resolved]
        statuses = [(file.name, file.stat()) for file in files]
    except (FileNotFoundError, NotADirectoryError):
        raise FeedError(f"There is no file or folder {label}. Check the path.") from None
    except OSError as error:
        raise FeedError(f"{label} cannot be read: {error.strerror}.") from None
    versions = [(name, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for name, stat in statuses]
    stamp = f"{zlib.crc32(ascii(versions).encode()):08x}"
    return Source(feed_name_from(resolved.name), label, str(resolved), stamp, save, encoding)


def demo_source(name: str = DEMO) -> Source:
    folder = data_folder() / (DEMO if name == DEMO_STREETS else name)
    content = b"".join(file.read_bytes() for file in sorted(folder.glob("*.*")))
    save = path_source(folder, None).save
    stamp = f"{zlib.crc32(content):08x}" + (demo_map_stamp() if name == DEMO_STREETS else "")
    return Source(name, f"the {name} feed", name, stamp, save)


def demo_map_file() -> Path:
    return data_folder() / "demo-map" / "alderhaven.toml"


def demo_map_stamp() -> str:
    return f"{zlib.crc32(demo_map_file().read_bytes()):08x}"


def map_file(given: PathLike) -> MapFile:
    if not isinstance(given, str | os.PathLike):
        raise FeedError(f"`streets` must be the path of a file, not a {type(given).__name__}.")
    path, label = local_path(given), printable(os.fspath(given))
    if not os.path.isfile(path):  # noqa: PTH113  # unlike Path.is_file, it never raises
        raise FeedError(f"There is no file {label}. Give an OpenStreetMap extract on this machine.")
    return MapFile(path, label)
