"""The store on disk.

    feeds/NAME/VERSION/   recipe.json, feed.bin, a copy of each source as 0-NAME.zip, ...,
                          and of each street map as map-0, ...; and derived/, see derived.py
    staging/RANDOM/       a version being written

A version is complete before it is renamed into place, and the highest number is current. So a
reader needs no lock, and an import that fails or is killed changes nothing.
"""

from __future__ import annotations

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from planner.errors import FeedError
from planner.text import quoted

FEED_FILE = "feed.bin"
MANIFEST_FILE = "recipe.json"


@dataclass(frozen=True)
class Manifest:
    """How a version was made. Later formats may add fields, but never change these."""

    origins: list[str] = field(default_factory=list)  # these three are by source; see `Source`
    stamps: list[str] = field(default_factory=list)
    encodings: list[str | None] = field(default_factory=list)
    imported_at: float = 0.0  # POSIX seconds
    is_named: bool = False  # the user chose its name, so a changed source does not replace it
    is_derived: bool = False  # made from the demo or stored feeds, so never the default feed
    map_count: int = 0

    def write(self, folder: Path) -> None:
        (folder / MANIFEST_FILE).write_text(json.dumps(asdict(self), indent=1), "utf-8")

    @staticmethod
    def read(folder: Path) -> Manifest:
        try:
            stored: dict[str, Any] = {"map_count": 0} | json.loads(
                (folder / MANIFEST_FILE).read_bytes()
            )
            manifest = Manifest(**{part.name: stored[part.name] for part in fields(Manifest)})
            if manifest._is_valid():
                return manifest
        except (OSError, ValueError, KeyError, TypeError):
            pass
        # A feed can be opened or rebuilt without its manifest.
        with suppress(OSError):
            return Manifest(is_named=True, imported_at=folder.stat().st_mtime)
        return Manifest(is_named=True)

    def _is_valid(self) -> bool:
        texts = self.origins + self.stamps + [encoding or "" for encoding in self.encodings]
        are_numbers = isinstance(self.imported_at, float) and isinstance(self.map_count, int)
        return are_numbers and all(isinstance(text, str) for text in texts)


class SourceCopy(NamedTuple):
    """The zip that a stored feed keeps of one source."""

    name: str
    path: Path
    encoding: str | None


@dataclass(frozen=True)
class Version:
    """One import of a stored feed."""

    name: str
    folder: Path
    manifest: Manifest

    def copies(self) -> list[SourceCopy]:
        paths = sorted(self.folder.glob("[0-9]*-*.zip"), key=lambda p: int(p.name.split("-")[0]))
        encodings = [*self.manifest.encodings, *[None] * len(paths)]
        return [SourceCopy(p.stem.partition("-")[2], p, encodings[i]) for i, p in enumerate(paths)]

    def maps(self) -> list[Path]:
        """The copies of its maps. Missing ones are listed too, so that a rebuild fails on them."""
        expected = (self.folder / map_name(n) for n in range(min(self.manifest.map_count, 1000)))
        return sorted({*self.folder.glob(map_name("*")), *expected})


def map_name(number: object) -> str:
    return f"map-{number}"


def copy_name(number: int, name: str) -> str:
    return f"{number}-{name}.zip"


def check_name(name: str) -> str:
    if not _is_name(name):
        raise FeedError(
            f"{quoted(name)} cannot name a feed. Use up to 80 letters, digits and . + - _ "
            "and spaces, starting and ending with a letter or digit."
        )
    return name


def _is_name(name: str) -> bool:
    return bool(re.fullmatch(r"\w([\w.+ -]{0,78}\w)?", name))


class Store:
    """The stored feeds under `PLANNER_HOME`, or else in the user's data folder."""

    def __init__(self) -> None:
        home = os.environ.get("PLANNER_HOME")
        if not home:
            from platformdirs import user_data_dir

            home = user_data_dir("planner", appauthor=False)
        self.home = Path(home).expanduser()

    def current(self, name: str) -> Version | None:
        numbers = self._numbers(name) if _is_name(name) else []
        if not numbers:
            return None
        folder = self.home / "feeds" / name / str(max(numbers))
        manifest = Manifest.read(folder)
        return Version(name, folder, manifest) if folder.is_dir() else self.current(name)

    def versions(self) -> list[Version]:
        """The current version of each feed, the one imported last first."""
        found = filter(None, map(self.current, _entries(self.home / "feeds")))
        return sorted(found, key=lambda version: (-version.manifest.imported_at, version.name))

    def last_imported(self) -> Version | None:
        return next(
            (version for version in self.versions() if not version.manifest.is_derived), None
        )

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Held only to choose a name and to rename, never while a feed is built."""
        from filelock import FileLock

        with self._reporting_os_errors():
            self.home.mkdir(parents=True, exist_ok=True)
            with FileLock(self.home / "store.lock"):
                yield

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """An empty folder to write a version in. Its lock tells others that it is not abandoned."""
        from filelock import FileLock

        root = self.home / "staging" / os.urandom(8).hex()
        with self.locked():
            self._remove_abandoned()
            (root / "version").mkdir(parents=True)
            lock = FileLock(root / "lock")
            lock.acquire()
        try:
            with self._reporting_os_errors():
                yield root / "version"
        finally:
            lock.release()
            shutil.rmtree(root, ignore_errors=True)

    def commit(self, staged: Path, name: str) -> Path:
        """Make `staged` the current version, and return its folder. The caller holds `locked`."""
        for file in staged.iterdir():
            with file.open("rb+") as written:
                os.fsync(written.fileno())
        folder, older = self.home / "feeds" / name, self._numbers(name)
        folder.mkdir(parents=True, exist_ok=True)
        current = staged.rename(folder / str(max(older, default=0) + 1))
        for number in older:
            shutil.rmtree(folder / str(number), ignore_errors=True)
        return current

    def remove(self, name: str) -> None:
        with self.staging() as staged, self.locked():
            (self.home / "feeds" / name).rename(staged / "removed")

    def _numbers(self, name: str) -> list[int]:
        entries = _entries(self.home / "feeds" / name)
        numbers = (int(entry) for entry in entries if re.fullmatch("[1-9][0-9]*", entry))
        return [n for n in numbers if not (self.home / "feeds" / name / str(n)).is_file()]

    def _remove_abandoned(self) -> None:
        """Remove what killed imports left."""
        from filelock import FileLock, Timeout

        for entry in _entries(self.home / "staging"):
            root = self.home / "staging" / entry
            try:
                with FileLock(root / "lock", timeout=0):
                    pass
            except (Timeout, OSError):
                continue
            shutil.rmtree(root, ignore_errors=True)

    @contextmanager
    def _reporting_os_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise FeedError(
                f"Feeds cannot be stored in {self.home}: {error.strerror or error}. "
                "Set PLANNER_HOME to a folder with room that you may write to."
            ) from None


def _entries(folder: Path) -> list[str]:
    try:
        return [path.name for path in folder.iterdir()]
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise FeedError(f"{folder} cannot be read: {error.strerror}. Check PLANNER_HOME.") from None
