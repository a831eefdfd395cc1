"""The observations of stored feeds, on disk.

    observations/NAME/2026-03-04.npz   one service date; see observed_day.py
    observations/NAME/cache/           what was derived from them, and can be again

They lie beside feeds/, so that neither a new import nor the removal of a feed touches them.
"""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from planner.output_files import replacing
from planner.store.folders import Store

if TYPE_CHECKING:
    from planner.reliability.observed_day import ObservedDay

FOLDER = "observations"
SUFFIX = ".npz"
CACHE = "cache"


class Archive:
    """The observations in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def dates(self) -> list[date]:
        found = []
        for path in self.folder.glob(f"????-??-??{SUFFIX}"):
            with suppress(ValueError):
                found.append(date.fromisoformat(path.stem))
        return sorted(found)

    def path(self, day: date) -> Path:
        return self.folder / f"{day}{SUFFIX}"

    def read(self, day: date) -> ObservedDay:
        from planner.reliability.observed_day import read_day  # not needed to open a feed

        return read_day(self.path(day))

    def add(self, days: Mapping[date, ObservedDay]) -> int:
        """Returns how many calls are new. No file is replaced until all have been written."""
        from planner.reliability.observed_day import write_day

        added = 0
        with Store().locked(), ExitStack() as drafts:
            self.folder.mkdir(parents=True, exist_ok=True)
            for day, observed in days.items():
                if self.path(day).exists():
                    older = self.read(day)
                    observed, added = older.updated_by(observed), added - len(older)
                added += len(observed)
                write_day(observed, drafts.enter_context(replacing(self.path(day))))
        return added

    def remove(self, days: Iterable[date]) -> None:
        with Store().locked():
            for day in days:
                self.path(day).unlink(missing_ok=True)
            shutil.rmtree(self.folder / CACHE, ignore_errors=True)
            with suppress(OSError):  # it fails unless the folder is empty
                self.folder.rmdir()

    def stamp(self) -> list[tuple[str, int, int]]:
        """Differs whenever the observations do."""
        stamps = []
        for day in self.dates():
            with suppress(FileNotFoundError):
                status = self.path(day).stat()
                stamps.append((str(day), status.st_size, status.st_mtime_ns))
        return stamps


def archive_of(store: Store, name: str) -> Archive:
    return Archive(store.home / FOLDER / name)


def observed_feeds(store: Store) -> list[str]:
    """The names under which observations are stored."""
    with suppress(OSError):
        return sorted(one.name for one in (store.home / FOLDER).iterdir() if Archive(one).dates())
    return []


def last_changes(store: Store) -> list[tuple[str, int]]:
    """Differs whenever observations were added or removed, as that renames or unlinks a file."""
    with suppress(OSError):
        return sorted((one.name, one.stat().st_mtime_ns) for one in (store.home / FOLDER).iterdir())
    return []
