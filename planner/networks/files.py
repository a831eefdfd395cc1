"""Arcs from a file, read as forgivingly as a feed. A row that cannot be read is an error."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from planner.errors import FeedError, PlannerWarning
from planner.findings import Findings
from planner.networks.arcs import ArcTable
from planner.networks.columns import WANTED, arcs_from_table
from planner.networks.tntp import is_tntp, read_tntp
from planner.tables.decoding import Encoding, check_encoding, read_blocks, utf8_chunks
from planner.tables.reader import read_table
from planner.tables.table import Table
from planner.text import printable


def read_arc_file(path: Path, label: str, cost: str | None, encoding: str | None) -> ArcTable:
    with opened(path, label, encoding) as (chunks, findings):
        first = next(chunks, b"")
        if is_tntp(first, path):
            return read_tntp(b"".join(chain([first], chunks)).decode(), label, cost)
        wanted = [*WANTED, cost] if cost else WANTED
        table = strict_table(chain([first], chunks), label, wanted, ("from", "to"), findings)
    return arcs_from_table(table, cost)


def table_from(
    source: Any, what: str, wanted: Sequence[str], required: Sequence[str], encoding: str | None
) -> Table:
    """A small table from a CSV, a TNTP file of nodes, or a DataFrame."""
    if hasattr(source, "to_csv"):
        text = source.to_csv(index=False).encode()
        return strict_table(iter([text]), f"the DataFrame of {what}", wanted, required, Findings())
    if not isinstance(source, str | os.PathLike):
        raise FeedError(f"The {what} are a file or a DataFrame, not a {type(source).__name__}.")
    path, label = Path(source).expanduser(), printable(os.fspath(source))
    with opened(path, label, encoding) as (chunks, findings):
        if path.suffix.lower() == ".tntp":
            chunks = (re.sub(rb"(?m)^[ \t~]+|[ \t;]+$", b"", chunk) for chunk in chunks)
            chunks = (re.sub(rb"[ \t]+", b"\t", chunk) for chunk in chunks)
        return strict_table(chunks, label, wanted, required, findings)


@contextmanager
def opened(
    path: Path, label: str, encoding: str | None
) -> Iterator[tuple[Iterator[bytes], Findings]]:
    """The file as UTF-8. What had to be repaired is a warning."""
    findings, how = Findings(), Encoding(encoding and check_encoding(encoding))
    try:
        with path.open("rb") as stream:
            if stream.peek(2).startswith(b"PK\x03\x04"):
                raise FeedError(
                    f"{label} is a zip or a workbook. Save the table as CSV; for GTFS, use --feed."
                )
            yield utf8_chunks(read_blocks(stream), label, how, findings), findings
    except FileNotFoundError:
        raise FeedError(f"There is no file {label}. Check the path.") from None
    except OSError as error:
        raise FeedError(f"{label} cannot be read: {error.strerror}.") from None
    for finding in findings.all():
        warnings.warn(str(finding), PlannerWarning, stacklevel=5)


def strict_table(
    chunks: Iterator[bytes],
    label: str,
    wanted: Sequence[str],
    required: Sequence[str],
    findings: Findings,
) -> Table:
    table = read_table(chunks, label, wanted, required, findings, Encoding())
    for finding in findings.all():
        if finding.action == "skipped":
            raise FeedError(str(finding).replace("; the second is skipped", "") + ". Mend that.")
    if not len(table):
        header = f"a header with {', '.join(required)}" if required else "a header"
        raise FeedError(f"{label} has no rows. It needs {header}, and rows.")
    return table
