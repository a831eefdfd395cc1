"""The tables and GTFS-Realtime captures that are to be observed, as calls of one feed."""

from __future__ import annotations

import gzip
import os
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from planner.analysis.inputs.reader import is_table
from planner.analysis.observe.table import read_calls
from planner.arguments import Progress
from planner.errors import FeedError
from planner.findings import Findings
from planner.local_paths import local_path
from planner.notices import Notices
from planner.realtime.protobuf import bindings, decode
from planner.realtime.sources import MAX_BYTES, Content, UnusableSource
from planner.reliability.last_words import LastWords
from planner.reliability.matching import CallFinder, MatchedCalls
from planner.text import printable

CAPTURE_SUFFIXES = (".pb", ".pbf", ".bin", ".proto", ".protobuf", ".gtfsrt", ".gtfs-rt")
CAPTURES = "the captures"
TABLE_SUFFIXES = (
    ".csv",
    ".tsv",
    ".gz",
    ".parquet",
    ".xlsx",
)  # other files in a folder may be notes


class _InFolder(os.PathLike[str]):
    """A file that the user did not name."""

    def __init__(self, path: Path) -> None:
        self._path, self.suffix = path, path.suffix

    def __fspath__(self) -> str:
        return str(self._path)


def matched_calls(
    given: Sequence[Any],
    finder: CallFinder,
    encoding: str | None,
    findings: Findings,
    progress: Progress,
    notices: Notices,
) -> MatchedCalls:
    """Captures hold over tables, and a later table over an earlier one."""
    files = [file for one in given for file in _files_of(one)]
    parts, words = [], LastWords(finder.schedule)
    for number, file in enumerate(files):
        progress("Reading observations", number / len(files))
        if _is_capture(file):
            _add_capture(Path(file), words, findings)
        else:
            try:
                parts.append(read_calls(file, finder, encoding, findings, notices))
            except FeedError as error:
                if not isinstance(file, _InFolder) or file.suffix.lower() in TABLE_SUFFIXES:
                    raise
                findings.add(
                    "skipped", "the folders", "files that are no tables", example=str(error)
                )
    for cause, count in words.ignored.items():
        findings.add("skipped", CAPTURES, cause, count=count)
    return MatchedCalls.joined([*parts, *map(words.matched, words.days)])


def _files_of(given: Any) -> Iterator[Any]:
    if not isinstance(given, str | os.PathLike):
        yield given
        return
    path = local_path(given)
    if not os.path.isdir(path):  # noqa: PTH112  # unlike Path.is_dir, it never raises
        yield path if _is_capture(path) else given
        return
    files = sorted(
        one
        for one in path.rglob("*")
        if one.is_file() and not any(part[0] in "._" for part in one.relative_to(path).parts)
    )
    if not files:
        raise FeedError(f"{printable(str(path))} has no files. Give tables, or captures.")
    yield from map(_InFolder, files)


def _is_capture(given: Any) -> bool:
    """By its name; or else by its first bytes, which are those of a header with a version."""
    if not isinstance(given, str | os.PathLike):
        return False
    name = os.fspath(given).lower().removesuffix(".gz")
    if name.endswith(CAPTURE_SUFFIXES) or is_table(name):
        return name.endswith(CAPTURE_SUFFIXES)
    try:
        start = _content(Path(given), 3)
    except (OSError, EOFError, ValueError, zlib.error):
        return False
    return start[::2] == b"\n\n"


def _content(path: Path, most: int) -> bytes:
    with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
        return stream.read(most)


def _add_capture(path: Path, words: LastWords, findings: Findings) -> None:
    """A recording has a few broken captures, so those are counted and do not stop the rest."""
    bindings()
    label = printable(str(path))
    try:
        data, modified_at = _content(path, MAX_BYTES + 1), int(path.stat().st_mtime)
        if len(data) > MAX_BYTES:
            raise UnusableSource(f"is over {MAX_BYTES >> 20} MB")
        words.add(decode(Content(data, modified_at)))
    except FileNotFoundError:
        raise FeedError(f"There is no file {label}. Check the path.") from None
    except (UnusableSource, OSError, EOFError, zlib.error) as error:
        cause = error if isinstance(error, UnusableSource) else "cannot be read"
        findings.add("skipped", CAPTURES, "files that are unusable", example=f"{label} {cause}")
