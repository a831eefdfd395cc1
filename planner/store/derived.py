"""Arrays that a query derives from a stored feed, kept beside it for later processes.

They are in feeds/NAME/VERSION/derived/, and so go with that version. Any of them may be missing or
damaged, or fail to be written, and is then computed again.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from weakref import WeakKeyDictionary

from planner.model.feed import Feed
from planner.store.array_file import UnreadableFeed, array_bytes, read_arrays, write_arrays

MIN_SECONDS = 0.005  # what is quicker to compute is not worth a file
MAX_FILES = 16  # of one feed; the oldest go first
MAX_BYTES = 1 << 30  # of those files together

_Value = TypeVar("_Value")

# A feed that realtime data or a scenario has changed is another object, and so is not in here.
_folders: WeakKeyDictionary[Feed, Path] = WeakKeyDictionary()


def keep_derived_in(version_folder: Path, feed: Feed) -> Feed:
    """Returns the feed, which must be the one that is stored in that folder."""
    _folders[feed] = version_folder / "derived"
    return feed


def derived(feed: Feed, name: str, compute: Callable[[], _Value]) -> _Value:
    """What `compute` gives, which is one of the store's classes. `name` must identify it."""
    folder = _folders.get(feed)
    if folder is None:
        return compute()
    path = folder / f"{name}.bin"
    with suppress(UnreadableFeed, OSError):
        kept: _Value = read_arrays(path, is_stored=True)
        return kept
    start = time.perf_counter()
    value = compute()
    if time.perf_counter() - start >= MIN_SECONDS and array_bytes(value) <= MAX_BYTES // 2:
        with suppress(OSError):
            _write(value, path)
    return value


def _write(value: object, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)  # it fails if the version has been removed meanwhile
    aside = path.with_name(f"{os.getpid()}-{threading.get_ident()}.tmp")
    try:
        write_arrays(value, aside)
        aside.replace(path)
    finally:
        aside.unlink(missing_ok=True)
    _remove_oldest(path.parent)


def _remove_oldest(folder: Path) -> None:
    """Also what a process that was killed has left, in its turn."""
    files = [(path.stat(), path) for path in folder.iterdir() if path.suffix != ".checked"]
    total = 0
    for number, (status, path) in enumerate(sorted(files, key=lambda file: -file[0].st_mtime_ns)):
        total += status.st_size
        if number >= MAX_FILES or total > MAX_BYTES:
            path.unlink()
            path.with_suffix(".checked").unlink(missing_ok=True)
