"""The columns beside a point's id and position: counts, and what results carry along."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from planner.analysis.inputs.layer import column_named
from planner.engine.arrays import Array, FloatArray, Mask
from planner.errors import FeedError
from planner.notices import Notices
from planner.tables.table import Column, Table
from planner.tables.user_tables import finite_numbers, refuse_row
from planner.tables.values import numbers
from planner.text import printable, quoted

# How R, pandas, Excel, databases, Stata and statistical offices write "no value".
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n", ".", "..", "-", "–", "—"}
_GROUPED = re.compile(r"[-+]?\d{1,3}([.,])\d{3}(\1\d{3})+")
_CODE = re.compile(r"0\d|\d{16}")


def is_missing(column: Column) -> Mask:
    return column.by_row(np.array([text.lower() in _MISSING for text in column.distinct]))


def is_number(column: Column) -> Mask:
    grouped = column.by_row(np.array([bool(_GROUPED.fullmatch(text)) for text in column.distinct]))
    found: Mask = np.isfinite(numbers(column)) | grouped
    return found


def is_mostly_numbers(column: Column) -> bool:
    return bool(2 * is_number(column).sum() > (~is_missing(column)).sum())


def required_column(table: Table, name: str, among: Sequence[str]) -> str:
    own = column_named(table, name)
    if own is None or own not in among:
        listed = printable(", ".join(among)) or "only ids and positions"
        raise FeedError(f"{table.files[0]} has no column {quoted(name)}. It has: {listed}.")
    return own


def numbers_or_nan(table: Table, name: str) -> FloatArray:
    """An error names the first row that is neither a number nor missing."""
    is_given, found = ~is_missing(table[name]), np.full(len(table), np.nan)
    if is_given.any():
        rest = table.where(is_given)
        found[is_given] = finite_numbers(rest, name, rest[name])
    return found


def counts_in(table: Table, name: str, notices: Notices) -> FloatArray:
    found = numbers_or_nan(table, name)
    if (blank := np.isnan(found)).any():
        where = f"{table.files[0]}, row {table.rows[blank.argmax()]}"
        text = f"{where}: a blank {printable(name)} counts as 0 ({blank.sum():,} in all)."
        notices.add("blank_count", text)
    return np.nan_to_num(found)


def refuse_negative(table: Table, name: str, values: FloatArray) -> None:
    if (negative := values < 0).any():
        row = int(negative.argmax())
        problem = f"{printable(name)} {quoted(table[name][row])} is negative. Make it 0 or more."
        refuse_row(table, row, problem)


def typed_column(table: Table, name: str) -> Array:
    """Numbers if it holds nothing else, and else text. Codes such as 007 stay text."""
    column = table[name]
    missing = is_missing(column)
    is_numeric = (is_number(column) | missing).all() and not missing.all()
    if is_numeric and not any(_CODE.match(text) for text in column.distinct):
        try:
            values = numbers_or_nan(table, name)
        except FeedError:
            pass  # ambiguous, and so kept as it was written
        else:
            is_whole = (values == np.rint(values)).all() and np.abs(values).max() < 2**53
            return values.astype(np.int64) if is_whole else values
    return np.array([text or None for text in column.texts()], dtype=object)
