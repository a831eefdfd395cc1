"""Finding the header and the delimiter."""

from __future__ import annotations

import csv
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from planner.errors import FeedError
from planner.findings import Findings
from planner.text import quoted

DELIMITERS = ",;\t|"
MAX_TITLE_LINES = 30
EVERY_OTHER = "*"  # as a wanted column: read all other columns too, under their own names


@dataclass(frozen=True)
class Header:
    row: int  # from 1
    end: int  # the offset of the byte after it
    delimiter: str
    width: int  # its number of fields
    positions: dict[str, int]  # of the wanted columns that it has


def plain_name(name: str) -> str:
    """`Stop ID`, `stop_id` and `StopId` are one name."""
    return re.sub("[^a-z0-9]", "", name.lower())


def find_header(
    chunk: bytes, file: str, wanted: Sequence[str], required: Collection[str], findings: Findings
) -> Header:
    """The first line that names every required column. Lines above it are skipped as a title."""
    names = {plain_name(name): name for name in wanted if name != EVERY_OTHER}
    closest: tuple[int, list[str]] = (1, [])
    for row, (line, end) in enumerate(_first_lines(chunk), 1):
        for delimiter in sorted(DELIMITERS, key=line.count, reverse=True):
            fields = [names.get(plain_name(field), "") for field in _split(line, delimiter)]
            known = [field for field in fields if field]
            is_header = known or (wanted == [EVERY_OTHER] and line.strip())
            if is_header and set(required) <= set(known):
                _report_repeats(known, file, row, findings)
                if EVERY_OTHER in wanted:
                    given = zip(fields, _split(line, delimiter), strict=True)
                    fields = [name or own.strip() for name, own in given]
                positions = {name: fields.index(name) for name in fields if name}
                return Header(row, end, delimiter, len(fields), positions)
            if len(known) > len(closest[1]):
                closest = (row, known)
    missing = [name for name in required or wanted if name not in (*closest[1], EVERY_OTHER)]
    raise FeedError(
        f"{file}, row {closest[0]}: the header has no column {', '.join(missing)}. "
        "Add it, or check that the file is a table with its column names on top."
    )


def _first_lines(chunk: bytes) -> list[tuple[str, int]]:
    lines: list[tuple[str, int]] = []
    start = filled = 0
    while start < len(chunk) and filled < MAX_TITLE_LINES and len(lines) < 1000:
        end = chunk.index(b"\n", start) + 1
        lines.append((chunk[start : end - 1].decode(), end))
        filled += end - start > 1
        start = end
    return lines


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _report_repeats(names: list[str], file: str, row: int, findings: Findings) -> None:
    for name in dict.fromkeys(names):
        if names.count(name) > 1:
            problem = "a column is there twice; the second is skipped"
            findings.add("skipped", file, problem, row=row, example=quoted(name))
