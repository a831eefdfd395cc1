"""Tables that users give beside a feed, such as arcs, points and capacities.

They are decoded like a feed's files, but a row that cannot be read is an error and is not skipped.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np

from planner.engine.arrays import FloatArray, IntArray
from planner.errors import FeedError
from planner.findings import Findings
from planner.local_paths import local_path
from planner.notices import Notices
from planner.tables.decoding import Encoding, check_encoding, read_blocks, utf8_chunks
from planner.tables.reader import read_table
from planner.tables.table import Column, Table
from planner.tables.thousands import decimal_mark, has_marks_like_thousands, without_thousands
from planner.tables.values import check_separators, numbers
from planner.text import printable, quoted

LARGEST_NUMBER = 1e150  # so that no sum or variance overflows


class TextFile(NamedTuple):
    chunks: Iterator[bytes]  # UTF-8, each ending at the end of a line
    findings: Findings  # what was repaired while reading them


def read_user_table(
    source: object,
    what: str,
    wanted: Sequence[str],
    required: Sequence[str],
    encoding: str | None,
    notices: Notices,
) -> Table:
    """Read a CSV, a TNTP file of nodes or a DataFrame. `what` names its rows, in the plural."""
    if hasattr(source, "to_csv"):
        chunks = iter([source.to_csv(index=False).encode()])
        return read_strict_table(chunks, f"the DataFrame of {what}", wanted, required, Findings())
    if not isinstance(source, str | os.PathLike):
        raise FeedError(f"The {what} are a file or a DataFrame, not a {type(source).__name__}.")
    path, label = local_path(source), printable(os.fspath(source))
    with open_text(path, label, encoding, notices) as (chunks, findings):
        if path.suffix.lower() == ".tntp":
            chunks = map(_tntp_as_tsv, chunks)
        return read_strict_table(chunks, label, wanted, required, findings)


def _tntp_as_tsv(chunk: bytes) -> bytes:
    return re.sub(rb"[ \t]+", b"\t", re.sub(rb"(?m)^[ \t~]+|[ \t;]+$", b"", chunk))


@contextmanager
def open_text(path: Path, label: str, encoding: str | None, notices: Notices) -> Iterator[TextFile]:
    """Open a text file in any encoding. On leaving, each repair becomes a notice."""
    findings, fallback = Findings(), Encoding(encoding and check_encoding(encoding))
    try:
        with path.open("rb") as stream:
            if stream.peek(2).startswith(b"PK\x03\x04"):
                raise FeedError(
                    f"{label} is a zip or a workbook. Save the table as CSV; for GTFS, use `feed`."
                )
            yield TextFile(utf8_chunks(read_blocks(stream), label, fallback, findings), findings)
    except FileNotFoundError:
        raise FeedError(f"There is no file {label}. Check the path.") from None
    except OSError as error:
        raise FeedError(f"{label} cannot be read: {error.strerror}.") from None
    for finding in findings.all():
        notices.add("repaired_table", str(finding))


def read_strict_table(
    chunks: Iterator[bytes],
    label: str,
    wanted: Sequence[str],
    required: Sequence[str],
    findings: Findings,
) -> Table:
    """Like `read_table`, but a skipped row or column, or a table with no rows, is an error."""
    table = read_table(chunks, label, wanted, required, findings, Encoding())
    for finding in findings.all():
        if finding.action == "skipped":
            raise FeedError(str(finding).replace("; the second is skipped", "") + ". Correct that.")
    if not len(table):
        header = f"a header with {', '.join(required)}" if required else "a header"
        raise FeedError(f"{label} has no rows. It needs {header}, and rows.")
    return table


def finite_numbers(
    table: Table,
    name: str,
    column: Column,
    owner: IntArray | None = None,
    has_thousands: bool = True,
) -> FloatArray:
    """The column as numbers, or an error that names the first row without one.

    `owner` gives the table's row for each value, where a row has several. Without
    `has_thousands`, as for coordinates, `1,234` is a decimal number and is not ambiguous.
    """

    def refuse(index: int, problem: str) -> NoReturn:
        row = index if owner is None else int(owner[index])
        refuse_row(table, row, f"{name} {quoted(column[index])} {problem}")

    decimal = None
    if has_thousands and has_marks_like_thousands(column):
        decimal = decimal_mark(table, column)
    values = numbers(without_thousands(column, decimal) if decimal else column)
    if not (is_finite := np.abs(values) < LARGEST_NUMBER).all():
        index = int(is_finite.argmin())
        limit = " below 1e150" * bool(np.isfinite(values[index]))
        refuse(index, f"is no finite number{limit}. Write one such as 12 or 0.5.")
    if has_thousands and not decimal and (ambiguous := check_separators(column)) is not None:
        refuse(
            ambiguous,
            "is ambiguous: its mark may be for decimals or thousands. Use no thousands mark.",
        )
    return values


def refuse_row(table: Table, index: int, problem: str) -> NoReturn:
    raise FeedError(f"{table.files[0]}, row {table.rows[index]}: {problem}")
