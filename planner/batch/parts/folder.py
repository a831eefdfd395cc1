"""The folder of a job's parts.

A part is `part-NUMBER-CHECK.parquet`, where the check is a digest of the question, the number and
the content. So one look tells a whole part from a damaged, misplaced or foreign one. The other
files start with `_` or `.`, which readers of Parquet folders pass over.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from planner.errors import PlannerError, QueryError
from planner.journeys.clock import note

QUESTION, LOCK, UNFINISHED = "_planner.json", ".planner.lock", ".planner.writing"
_PART = re.compile(r"part-(\d{6,9})-[0-9a-f]{12}\.parquet")
_ELSEWHERE = "Delete it, or give another folder with --parts."


class Folder:
    def __init__(self, path: Path, question: Mapping[str, str], count: int) -> None:
        self.path, self.count, self._question = path, count, question
        self._manifest = json.dumps({"parts": count, "question": question}, indent=2).encode()
        self._whole: dict[int, Path] = {}

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """For this question and this run alone."""
        lock = FileLock(self.path / LOCK, timeout=0)
        with self._writing():
            self.path.mkdir(parents=True, exist_ok=True)
            self._check_owner()  # before the lock, which would leave a file in a foreign folder
            lock.acquire()
        try:
            with self._writing():
                self._check_owner()
                self._put(QUESTION, self._manifest)
                self._take_stock()
            yield
        finally:
            lock.release()

    def missing(self) -> list[int]:
        return [number for number in range(self.count) if number not in self._whole]

    def files(self) -> list[Path]:
        return [self._whole[number] for number in range(self.count)]

    def write(self, number: int, content: bytes) -> None:
        with self._writing():
            self._whole[number] = self._put(self._name(number, content), content)

    def _name(self, number: int, content: bytes) -> str:
        check = hashlib.sha256(b"%b %d " % (self._manifest, number))
        check.update(content)
        return f"part-{number:06}-{check.hexdigest()[:12]}.parquet"

    def _put(self, name: str, content: bytes) -> Path:
        with (self.path / UNFINISHED).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        return (self.path / UNFINISHED).replace(self.path / name)

    def _check_owner(self) -> None:
        if not (self.path / QUESTION).exists():
            if any(not file.name.startswith(".") for file in self.path.iterdir()):
                raise QueryError(
                    f"{self.path} has other files in it. Give a new or empty folder with --parts."
                )
            return
        theirs = _question_in(self.path)
        if theirs is None:
            raise QueryError(
                f"{self.path} has a damaged {QUESTION}, so its parts are unknown. {_ELSEWHERE}"
            )
        differing = [name for name, own in self._question.items() if theirs.get(name) != own]
        # A folder with no part yet is free, so that a run that failed at once can be corrected.
        if differing and has_parts(self.path):
            raise QueryError(
                f"{self.path} has the parts of another question, which differs in its "
                f"{differing[0]}. {_ELSEWHERE}"
            )

    def _take_stock(self) -> None:
        for number, file in _parts_in(self.path):
            if number not in self._whole and file.name == self._name(number, file.read_bytes()):
                self._whole[number] = file
            else:
                names = (self.path / f"_damaged-{attempt}-{file.name}" for attempt in count(1))
                aside = file.rename(next(name for name in names if not name.exists()))
                note(f"{file} is damaged or from another question. It is now {aside.name}, unused.")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except Timeout:
            raise PlannerError(
                f"Another run is writing to {self.path}. Wait for it, or give another --parts."
            ) from None
        except OSError as error:
            cause = "It is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise PlannerError(
                f"Parts cannot be written to {self.path}: {cause}. "
                "Mend that and run again, or give another folder with --parts."
            ) from None


def _question_in(path: Path) -> dict[str, str] | None:
    try:
        return dict(json.loads((path / QUESTION).read_bytes())["question"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _parts_in(path: Path) -> list[tuple[int, Path]]:
    files = sorted(path.glob("part-*.parquet"))
    return [(int(match[1]), file) for file in files if (match := _PART.fullmatch(file.name))]


def has_parts(path: Path) -> bool:
    return bool(_parts_in(path))


def remove_parts(path: Path) -> None:
    """Only what was written here, and not while a run uses it. The folder goes if that was all."""
    if _question_in(path) is None:
        return
    with suppress(OSError):
        with FileLock(path / LOCK, timeout=0):
            for file in [
                *(file for _, file in _parts_in(path)),
                path / UNFINISHED,
                path / QUESTION,
            ]:
                file.unlink(missing_ok=True)
        (path / LOCK).unlink(missing_ok=True)
        path.rmdir()
