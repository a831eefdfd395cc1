"""Reading a text file into a `Table`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from planner.engine.arrays import IntArray, Mask, ints
from planner.findings import Findings
from planner.tables.decoding import Encoding, utf8_chunks
from planner.tables.header import Header, find_header
from planner.tables.records import split_chunks
from planner.tables.table import Column, Table


def read_table(
    blocks: Iterator[bytes],
    file: str,
    wanted: Sequence[str],
    required: Collection[str],
    findings: Findings,
    encoding: Encoding,
) -> Table:
    """The wanted columns, as text. A file with nothing in it is a table with no rows."""
    chunks = utf8_chunks(blocks, file, encoding, findings)
    first = next(chunks, b"")
    if _lacks_rows(first):
        first += next(chunks, b"")
    if _lacks_rows(first):
        return Table.empty(file, findings)
    header = find_header(first, file, wanted, required, findings)
    parts, rows = _split_all(chain([first[header.end :]], chunks), header, file, findings)
    if not len(rows):
        return Table.empty(file, findings)
    columns = {name: Column.joined(parts.pop(name)) for name in header.positions}
    table = Table([file], ints([0, len(rows)]), rows, columns, findings)
    return table.where(~_empty_rows(table))


def _lacks_rows(text: bytes) -> bool:
    """Whether there is at most a header. The columns of such a file are not checked."""
    return len(list(islice(re.finditer(rb'[^\s,;|"].*', text), 2))) < 2


def _split_all(
    chunks: Iterator[bytes], header: Header, file: str, findings: Findings
) -> tuple[dict[str, list[Column]], IntArray]:
    parts: dict[str, list[Column]] = {name: [] for name in header.positions}
    rows = [ints([])]
    for columns, numbers in split_chunks(chunks, header, file, findings):
        rows.append(numbers)
        for name, arrays in columns.items():
            parts[name] += map(Column.narrow, arrays)
    return parts, np.concatenate(rows)


def _empty_rows(table: Table) -> Mask:
    empty = np.ones(len(table), dtype=bool)
    for column in table.columns.values():
        empty &= column.is_blank()
        if not empty.any():
            break
    return empty
