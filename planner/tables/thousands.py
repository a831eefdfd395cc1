"""Telling thousands marks from decimal marks, by the other numbers of the same table."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

from planner.tables.table import Column, Table

_UNCLEAR = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def decimal_mark(table: Table, column: Column) -> str | None:
    """What the column itself shows, or else what most of the table's columns do."""
    votes = _vote(column.values) or sum(_vote(own.values) for own in table.columns.values())
    return "," if votes > 0 else "." if votes < 0 else None


def has_marks_like_thousands(column: Column) -> bool:
    return _any(column.values, r"^[-+]?[1-9]\d{0,2}([.,]\d{3})+$")


def without_thousands(column: Column, decimal: str) -> Column:
    mark = "." if decimal == "," else ","
    is_grouped = pc.match_substring_regex(
        column.values, pattern=rf"^[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{decimal}]\d+)?$"
    )
    plain = pc.replace_substring(column.values, pattern=mark, replacement="")
    return Column(column.codes, pc.if_else(is_grouped, plain, column.values))


def _vote(values: pa.StringArray) -> int:
    """1 for a decimal comma, -1 for a decimal point, and 0 for neither or both."""
    clear = values.filter(pc.invert(pc.match_substring_regex(values, pattern=_UNCLEAR)))
    comma, point = (
        _any(clear, rf"^[-+]?(\d+([{other}]\d{{3}})*[{own}]\d+|\d{{1,3}}([{other}]\d{{3}}){{2,}})$")
        for own, other in (",.", ".,")
    )
    return comma - point


def _any(values: pa.StringArray, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(values, pattern=pattern)).as_py())
