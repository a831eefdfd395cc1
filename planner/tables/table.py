"""Columns of text, each stored as its distinct values and a code for each row."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.engine.arrays import Array, IntArray, Mask, ints, offsets
from planner.findings import Action, Findings
from planner.tables.arrow import text_array, to_numpy
from planner.text import quoted

_SPACES = " \t\n\u00a0\u2007\u202f\u3000\u200b\ufeff\x00\x1a"
_BLANK = text_array([""])


@dataclass(frozen=True, eq=False)
class Column:
    """A dictionary-encoded column. Each distinct value is parsed only once."""

    codes: IntArray  # by row: into values
    values: pa.StringArray

    @staticmethod
    def blank(length: int) -> Column:
        return Column(np.broadcast_to(np.int32(0), length), _BLANK)

    @staticmethod
    def of(texts: Sequence[str]) -> Column:
        coded = text_array(texts).dictionary_encode()
        return Column(to_numpy(coded.indices), coded.dictionary)

    @staticmethod
    def narrow(coded: pa.DictionaryArray) -> Column:
        """A part for `joined`, with its codes in the smallest integer type."""
        kind = np.min_scalar_type(len(coded.dictionary))
        return Column(to_numpy(coded.indices).astype(kind), coded.dictionary)

    @staticmethod
    def joined(parts: Sequence[Column]) -> Column:
        """The parts end to end, without the spaces around values."""
        values = pa.concat_arrays([part.values for part in parts])
        unified = pc.utf8_trim(values, characters=_SPACES).dictionary_encode()
        renumbered = to_numpy(unified.indices)
        value_starts = [0, *accumulate(len(part.values) for part in parts)]
        row_starts = [0, *accumulate(len(part.codes) for part in parts)]
        if len(unified.dictionary) == 1:
            return Column(Column.blank(row_starts[-1]).codes, unified.dictionary)
        codes = np.empty(row_starts[-1], dtype=np.int32)
        for i, part in enumerate(parts):
            own = renumbered[value_starts[i] : value_starts[i + 1]]
            own.take(part.codes, out=codes[row_starts[i] : row_starts[i + 1]], mode="clip")
        return Column(codes, unified.dictionary)

    @cached_property
    def distinct(self) -> list[str]:
        texts: list[str] = self.values.to_pylist()
        return texts

    def __getitem__(self, index: int) -> str:
        return str(self.values[int(self.codes[index])].as_py())

    def texts(self) -> list[str]:
        distinct = self.distinct
        return [distinct[code] for code in self.codes.tolist()]

    def by_row(self, by_value: Array) -> Array:
        """Expand an array by distinct value into one by row."""
        if len(by_value) == 1:
            return np.full(len(self.codes), by_value[0])
        return by_value[self.codes]

    def is_blank(self) -> Mask:
        return self.by_row(to_numpy(pc.binary_length(self.values)) == 0)

    def parsed(self, parse: Callable[[str], int]) -> IntArray:
        return self.by_row(ints([parse(text) for text in self.distinct]))

    def looked_up(self, index: Mapping[str, int]) -> IntArray:
        """Each row's number in `index`, or -1."""
        return self.by_row(ints([index.get(text, -1) for text in self.distinct]))

    def prefixed(self, prefix: str) -> Column:
        values = [prefix + text if text else "" for text in self.distinct]
        return Column(self.codes, text_array(values))


@dataclass(frozen=True, eq=False)
class Table:
    """Rows from one or more files of the same kind. A column that is missing reads as blank."""

    files: Sequence[str]
    first: IntArray  # by file, and one more: the index of its first row
    rows: IntArray  # by row: its number in its file, for messages
    columns: Mapping[str, Column]
    findings: Findings

    @staticmethod
    def empty(file: str, findings: Findings) -> Table:
        return Table([file], ints([0, 0]), ints([]), {}, findings)

    @staticmethod
    def joined(tables: Sequence[Table]) -> Table:
        names = dict.fromkeys(name for table in tables for name in table.columns)
        return Table(
            [table.files[0] for table in tables],
            offsets([len(table) for table in tables]),
            np.concatenate([table.rows for table in tables]),
            {name: Column.joined([table[name] for table in tables]) for name in names},
            tables[0].findings,
        )

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Column:
        return self.columns.get(name) or Column.blank(len(self))

    def file_numbers(self) -> IntArray:
        return np.repeat(np.arange(len(self.files), dtype=np.int32), np.diff(self.first))

    def where(self, keep: Mask) -> Table:
        if keep.all():
            return self
        kept = np.flatnonzero(keep)
        columns = {name: Column(c.codes[kept], c.values) for name, c in self.columns.items()}
        first = ints(np.searchsorted(kept, self.first))
        return Table(self.files, first, self.rows[kept], columns, self.findings)

    def report(self, action: Action, which: Array, problem: str, *shown: str) -> None:
        """Add a finding for the rows in a mask or index array, quoting the columns `shown`."""
        indices = np.flatnonzero(which) if which.dtype == bool else np.sort(which)
        if not len(indices):
            return
        bounds = np.searchsorted(indices, self.first).tolist()
        for file, start, end in zip(self.files, bounds, bounds[1:], strict=False):
            if start < end:
                index = int(indices[start])
                example = ", ".join(f"{name} {quoted(self[name][index])}" for name in shown)
                row = int(self.rows[index])
                self.findings.add(
                    action, file, problem, count=end - start, row=row, example=example
                )

    def without(self, broken: Mask, problem: str, *shown: str) -> Table:
        """Without the broken rows, which are reported as skipped."""
        self.report("skipped", broken, problem, *shown)
        return self.where(~broken)

    def with_unique(self, *key: str) -> Table:
        """Without the rows whose key an earlier row has."""
        combined = np.zeros(len(self), dtype=np.int64)
        for name in key:
            combined = combined * len(self[name].values) + self[name].codes
        _, first, group = np.unique(combined, return_index=True, return_inverse=True)
        repeated = np.flatnonzero(first[group] != np.arange(len(self)))
        self.report_repeats(repeated, first[group[repeated]], *key)
        keep = np.ones(len(self), dtype=bool)
        keep[repeated] = False
        return self.where(keep)

    def report_repeats(self, repeats: Array, originals: Array, *key: str) -> None:
        same = np.ones(len(repeats), dtype=bool)
        for column in self.columns.values():
            same &= column.codes[repeats] == column.codes[originals]
        self.report("repaired", repeats[same], "the same row twice; one is used", *key)
        problem = f"another row with the same {' and '.join(key)}; the first is used"
        self.report("skipped", repeats[~same], problem, *key)
