"""The folder of a job's parts. docs/cluster.md has the rules for reusing one.

A part is `part-NUMBER-CHECKSUM.parquet`. The checksum covers the manifest's salt, the number and
the content, so it tells a whole part from a damaged, misplaced or foreign one. The other files
start with `_` or `.`, which readers of Parquet folders skip.
"""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from planner.batch.job import Identity, Job, slices
from planner.batch.parts.manifest import LEGACY_FORMAT, MANIFEST, LaterFormat, Manifest
from planner.batch.parts.reader import has_same_rows
from planner.errors import PlannerError, QueryError
from planner.notices import Notices
from planner.text import printable

LOCK, UNFINISHED = ".planner.lock", ".planner.writing"
_PART = re.compile(r"part-(\d{6,9})-[0-9a-f]{12}\.parquet")
_ELSEWHERE = "Delete it, or give another folder as `parts`."


class Folder:
    def __init__(self, path: Path, job: Job, notices: Notices) -> None:
        self.path, self._job, self._notices = path, job, notices
        self._identity = job.identity()
        self._manifest = Manifest.new(self._identity, job.part_size)  # until a stored one is read
        self._changed: str | None = None  # what differs from the basis of the stored parts
        self._is_in_doubt = False  # whether the stored parts are for this question at all
        self._whole: dict[int, Path] = {}

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Locks the folder, after checking that it is empty or has parts of this job."""
        lock = FileLock(self.path / LOCK, timeout=0)
        with self._writing():
            self.path.mkdir(parents=True, exist_ok=True)
            self._stored_manifest()  # before the lock, which would leave a file in a foreign folder
            lock.acquire()
        try:
            with self._writing():
                self._open()
            yield
        finally:
            lock.release()

    def has_own_parts(self) -> bool:
        try:
            return self._stored_manifest() is not None
        except (QueryError, OSError):
            return False

    @property
    def count(self) -> int:
        return len(self._origins())

    def missing(self) -> dict[int, slice]:
        """The origins of each part that is still to be made, by its number."""
        return {n: own for n, own in enumerate(self._origins()) if n not in self._whole}

    def files(self) -> list[Path]:
        return [self._whole[number] for number in range(self.count)]

    def write(self, number: int, content: bytes) -> None:
        with self._writing():
            self._whole[number] = self._put(self._manifest.part_name(number, content), content)

    def to_verify(self) -> dict[int, slice]:
        """The stored parts that this release must reproduce before it adds any of its own."""
        is_needed = self._is_in_doubt or self.missing()
        if not is_needed or self._manifest.release == self._identity.release:
            return {}
        numbers, origins = sorted(self._whole), self._origins()
        if not self._changed:
            # A sample, in case of a change in the results that the basis does not show.
            numbers = numbers[len(numbers) // 2 :][:1]
        return {number: origins[number] for number in numbers}

    def is_reproduced(self, number: int, content: bytes) -> bool:
        return has_same_rows(self._whole[number], content)

    def start_again(self) -> None:
        """Moves the stored parts to a folder within this one, so that old and new never mix."""
        names = (self.path / f"_earlier-{attempt}" for attempt in count(1))
        aside = next(name for name in names if not name.exists())
        with self._writing():
            aside.mkdir()
            shutil.copyfile(self.path / MANIFEST, aside / MANIFEST)
            for file in self._whole.values():
                file.rename(aside / file.name)
            self._notices.add(
                "parts_superseded",
                f"{self._provenance()}, and its parts now come out differently. They are moved to "
                f"{aside}, and all are computed again.",
            )
            self._whole = {}
            self._begin()

    def _begin(self) -> None:
        self._manifest = Manifest.new(self._identity, self._job.part_size)
        self._put(MANIFEST, self._manifest.to_json())

    def record_verified(self) -> None:
        """From now on the parts count as this release's, which may differ in the missing ones."""
        self._manifest = Manifest(self._identity, self._manifest.part_size, self._manifest.salt)
        with self._writing():
            self._put(MANIFEST, self._manifest.to_json())

    def _origins(self) -> list[slice]:
        return slices(slice(0, self._job.origin_count), self._manifest.part_size)

    def _open(self) -> None:
        if stored := self._stored_manifest():
            self._manifest = stored
            self._changed = stored.basis_difference(self._identity_like(stored))
            self._is_in_doubt = stored.is_in_doubt(self._identity_like(stored))
            self._find_whole_parts()
        if not self._whole:
            self._begin()
        elif max(self._whole) >= self.count:
            self.start_again()
        elif self._changed and not self.missing() and not self._is_in_doubt:
            self._notices.add(
                "parts_outdated",
                f"{self._provenance()}. Its results are given as they were stored, and may not "
                "hold for this feed and release. To compute them anew, give another folder as "
                "`parts`.",
            )

    def _provenance(self) -> str:
        made = f"{self.path} was made by planner {printable(self._manifest.release)}"
        return f"{made}, with a difference in the {self._changed}" if self._changed else made

    def _stored_manifest(self) -> Manifest | None:
        """None if the folder is free for any job. An error if it is not for this one."""
        if not (self.path / MANIFEST).exists():
            if any(not file.name.startswith(".") for file in self.path.iterdir()):
                raise QueryError(
                    f"{self.path} has other files in it. Give a new or empty folder as `parts`."
                )
            return None
        try:
            stored = Manifest.parse((self.path / MANIFEST).read_bytes())
        except LaterFormat:
            raise QueryError(
                f"{self.path} was made by a later release of planner. Upgrade planner, or give "
                "another folder as `parts`."
            ) from None
        if stored is None:
            raise QueryError(
                f"{self.path} has a damaged {MANIFEST}, so its parts are unknown. {_ELSEWHERE}"
            )
        if not has_parts(self.path):
            return None  # so that a run that failed at once can be corrected
        own = self._identity_like(stored)
        difference = stored.request_difference(own)
        if stored.release == own.release:
            difference = difference or stored.basis_difference(own)
        if difference and not stored.is_in_doubt(own):
            raise QueryError(
                f"{self.path} has the parts of another question, which differs in its "
                f"{printable(difference)}. {_ELSEWHERE}"
            )
        return stored

    def _identity_like(self, stored: Manifest) -> Identity:
        return self._legacy_identity if stored.format == LEGACY_FORMAT else self._identity

    @cached_property
    def _legacy_identity(self) -> Identity:
        return self._job.legacy_identity()

    def _find_whole_parts(self) -> None:
        for number, file in _parts_in(self.path):
            name = self._manifest.part_name(number, file.read_bytes())
            if number not in self._whole and file.name == name:
                self._whole[number] = file
            else:
                names = (self.path / f"_damaged-{attempt}-{file.name}" for attempt in count(1))
                aside = file.rename(next(name for name in names if not name.exists()))
                self._notices.add(
                    "damaged_part",
                    f"{file} is damaged or from another question. It is now {aside.name}, unused.",
                )

    def _put(self, name: str, content: bytes) -> Path:
        with (self.path / UNFINISHED).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        return (self.path / UNFINISHED).replace(self.path / name)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except Timeout:
            raise PlannerError(
                f"Another run is writing to {self.path}. "
                "Wait for it, or give another folder as `parts`."
            ) from None
        except OSError as error:
            cause = "It is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise PlannerError(
                f"Parts cannot be written to {self.path}: {cause}. "
                "Fix that and run again, or give another folder as `parts`."
            ) from None


def _parts_in(path: Path) -> list[tuple[int, Path]]:
    files = sorted(path.glob("part-*.parquet"))
    return [(int(match[1]), file) for file in files if (match := _PART.fullmatch(file.name))]


def has_parts(path: Path) -> bool:
    return bool(_parts_in(path))


def remove_parts(path: Path) -> None:
    """Removes planner's own files unless a run is using them, and then the folder if empty."""
    with suppress(OSError, LaterFormat):
        if Manifest.parse((path / MANIFEST).read_bytes()) is None:
            return
        with FileLock(path / LOCK, timeout=0):
            for file in [
                *(file for _, file in _parts_in(path)),
                path / UNFINISHED,
                path / MANIFEST,
            ]:
                file.unlink(missing_ok=True)
        (path / LOCK).unlink(missing_ok=True)
        path.rmdir()
