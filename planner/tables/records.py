"""Splitting a chunk into fields: by pyarrow where it is regular, else line by line."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from planner.engine.arrays import IntArray, ints
from planner.findings import Action, Findings
from planner.tables.arrow import text_array
from planner.tables.decoding import count_lines
from planner.tables.header import Header
from planner.text import quoted
from planner.threads import cores, in_order

DICTIONARY_TEXT = pa.dictionary(pa.int32(), pa.string())
MAX_LINES_IN_A_FIELD = 50
MAX_THREADS = 4  # more would only wait for the zip to be decompressed


def split_chunks(
    chunks: Iterable[bytes], header: Header, file: str, findings: Findings
) -> Iterator[tuple[dict[str, list[pa.DictionaryArray]], IntArray]]:
    """For each chunk the wanted columns, and the row number of each record."""

    def parse(chunk: bytes) -> tuple[bytes, pa.Table | None]:
        return chunk, _parse_with_pyarrow(chunk, header)

    rest = iter(chunks)
    first = list(islice(rest, 2))
    # Most files are one chunk, and starting threads would take longer than parsing it.
    threads = min(cores(), MAX_THREADS)
    parsed = in_order(parse, chain(first, rest), threads) if first[1:] else map(parse, first)
    row = header.row + 1
    for chunk, table in parsed:
        line_count = count_lines(chunk)
        if chunk and not chunk.isspace():
            if table is not None and table.num_rows == line_count:
                columns = {name: table[str(at)].chunks for name, at in header.positions.items()}
                yield columns, np.arange(row, row + line_count, dtype=np.int32)
            else:
                yield _split_by_line(chunk, row, header, file, findings)
        row += line_count


def _split_by_line(
    chunk: bytes, first_row: int, header: Header, file: str, findings: Findings
) -> tuple[dict[str, list[pa.DictionaryArray]], IntArray]:
    rows, records = [], []
    for row, fields in _LineParser(chunk, first_row, header, file, findings).records():
        rows.append(row)
        records.append(fields)
    return {
        name: [text_array([fields[at] for fields in records]).dictionary_encode()]
        for name, at in header.positions.items()
    }, ints(rows)


def _parse_with_pyarrow(chunk: bytes, header: Header) -> pa.Table | None:
    if b'"' in chunk and _has_odd_quotes(chunk, header.delimiter):
        return None
    wanted = [str(at) for at in header.positions.values()]
    try:
        return pyarrow.csv.read_csv(
            pa.py_buffer(chunk),
            pyarrow.csv.ReadOptions(
                column_names=[str(at) for at in range(header.width)],
                use_threads=False,
                block_size=len(chunk) + 1,
            ),
            pyarrow.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(wanted, DICTIONARY_TEXT),
                include_columns=wanted,
            ),
        )
    except pa.ArrowInvalid:
        return None


def _has_odd_quotes(chunk: bytes, delimiter: str) -> bool:
    """An unclosed quote, or a space before an opening one, both of which pyarrow takes as text."""
    return chunk.count(b'"') % 2 == 1 or bool(
        re.search(re.escape(delimiter).encode() + b' +"', chunk)
    )


class _LineParser:
    """Reads short and long rows, line breaks inside quotes, and stray quotes."""

    def __init__(
        self, chunk: bytes, first_row: int, header: Header, file: str, findings: Findings
    ) -> None:
        self.lines = chunk.decode().split("\n")[:-1]
        self.first_row, self.file, self.findings = first_row, file, findings
        self.delimiter, self.width = header.delimiter, header.width

    def records(self) -> Iterator[tuple[int, list[str]]]:
        at = 0
        while at < len(self.lines):
            fields, used = self._record(at)
            if any(field.strip() for field in fields[self.width :]):
                problem = "more fields than the header has; quote a value that holds the delimiter"
                self._report("skipped", problem, at)
            elif any(fields):
                yield self.first_row + at, fields + [""] * (self.width - len(fields))
            at += used

    def _record(self, at: int) -> tuple[list[str], int]:
        """The fields of the record that starts at this line, and how many lines it takes."""
        line = self.lines[at]
        if '"' not in line:
            return line.split(self.delimiter), 1
        fields = self._parse(line + "\n")
        if fields and not fields[-1].endswith("\n"):
            return fields, 1
        for end in range(at + 1, min(at + MAX_LINES_IN_A_FIELD, len(self.lines))):
            # Two complete rows with a stray quote each are not one value with line breaks.
            if self._has_all_fields(line) and self._has_all_fields(self.lines[end]):
                break
            whole = self._parse("\n".join(self.lines[at : end + 1]), strict=True)
            if whole:
                return whole, end + 1 - at
        self._report("repaired", "a quote is never closed; read without quotes", at)
        return line.replace('"', "").split(self.delimiter), 1

    def _has_all_fields(self, line: str) -> bool:
        return line.count(self.delimiter) >= self.width - 1

    def _parse(self, text: str, strict: bool = False) -> list[str]:
        try:
            return next(
                csv.reader([text], delimiter=self.delimiter, skipinitialspace=True, strict=strict)
            )
        except csv.Error:
            return []

    def _report(self, action: Action, problem: str, at: int) -> None:
        row = self.first_row + at
        self.findings.add(action, self.file, problem, row=row, example=quoted(self.lines[at]))
