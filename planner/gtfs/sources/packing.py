"""Packing a path into the zip that an import reads and keeps."""

from __future__ import annotations

import shutil
import zipfile
from contextlib import closing
from pathlib import Path, PurePosixPath

from planner import limits
from planner.errors import FeedError
from planner.gtfs.read.archive import Archive, check_size, feed_folder, is_system_file, only_feed
from planner.gtfs.sources.folder_scan import files_under


def pack_path(path: Path, target: Path, label: str) -> None:
    try:
        if path.is_dir():
            _pack_folder(path, target, label)
        elif path.is_file():
            Archive(path, label).close()  # refuses an invalid or oversized zip before it is copied
            shutil.copyfile(path, target)
        else:
            raise FeedError(f"{label} is neither a file nor a folder. Save the feed to a file.")
    except PermissionError as error:
        raise FeedError(f"{error.filename} cannot be read: permission denied.") from None


def _pack_folder(folder: Path, target: Path, label: str) -> None:
    found = (PurePosixPath(*file.relative_to(folder).parts) for file in files_under(folder, label))
    paths = sorted(path for path in found if not is_system_file(path))
    zips = [path for path in paths if path.suffix.lower() == ".zip"]
    inside = feed_folder(paths, label)
    if inside is None:
        only = only_feed(zips, label)
        if only is None:
            raise FeedError(f"{label} holds no GTFS files, such as stops.txt and trips.txt.")
        pack_path(folder / only, target, label)
        return
    files = [folder / path for path in paths if path.parent == inside and path not in zips]
    size = sum(file.stat().st_size for file in files)
    check_size(size, size, label)
    with zipfile.ZipFile(
        target, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as packed:
        for file in files:
            packed.write(file, file.name.encode(errors="replace").decode())


def unwrap(path: Path, label: str) -> None:
    """Replace a zip that only wraps another zip by the inner one."""
    inner = path.with_suffix(".inner")
    for _ in range(limits.ZIP_NESTING):
        with closing(Archive(path, label)) as archive:
            if archive.holds_tables:
                return
            with archive.open_inner_zip() as stream, inner.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        inner.replace(path)
    raise FeedError(
        f"{label} has zips nested more than {limits.ZIP_NESTING} deep, which is past the limit. "
        "Unpack it and import the folder."
    )
