"""Numbers, times and dates, in the ways that people and spreadsheets write them."""

from __future__ import annotations

import re
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner import limits
from planner.engine.arrays import FloatArray, IntArray, ints
from planner.errors import FeedError
from planner.tables.arrow import to_numpy
from planner.tables.table import Column, Table
from planner.text import quoted

BLANK = -1
INVALID = -2

_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_WHOLE = re.compile(r"\+?(\d{1,12})(?:[.,]0{1,2}|[.,]0{4,})?")
# "1.000" may be one or a thousand, so it is neither.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[ \u00a0\u202f']\d{3}|[.,](?!000$)\d{3})+")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_EXPONENT = re.compile(r"\d([.,]\d{1,17})?[eE]\+?0?\d")
_TIME = re.compile(r"(\d{1,3}):(\d\d?)(?::(\d\d?)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?", re.I)
_MIDNIGHT = r"(?:[ T]0?0:00(?::00(?:\.0+)?)?Z?)?"
_YEAR_FIRST = re.compile(r"(\d{4})(?:(\d\d)(\d\d)(?:\.0)?|[-/.](\d\d?)[-/.](\d\d?))" + _MIDNIGHT)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})" + _MIDNIGHT)


def numbers(column: Column) -> FloatArray:
    """NaN where a value is blank or is not a finite number. A lone comma is a decimal comma."""
    values = column.values
    try:
        parsed = to_numpy(values.cast(pa.float64()))
    except pa.ArrowInvalid:
        values = _with_decimal_points(pc.utf8_normalize(values, form="NFKC"))
        valid = pc.match_substring_regex(values, pattern=_NUMBER)
        parsed = np.full(len(values), np.nan)
        parsed[to_numpy(valid)] = to_numpy(values.filter(valid).cast(pa.float64()))
    return column.by_row(np.where(np.isfinite(parsed), parsed, np.nan))


def check_separators(column: Column) -> int | None:
    """The index of a row whose comma or point may mark either decimals or thousands, if any."""
    texts = [text for text in column.distinct if "," in text or "." in text]
    ambiguous = [text for text in texts if _THOUSANDS.fullmatch(text)]
    # The last mark of any other value is a decimal one.
    decimal = {max(",.", key=text.rfind) for text in texts if not _THOUSANDS.fullmatch(text)}
    if not any("," in text for text in texts):
        return None
    doubtful = next((text for text in ambiguous if decimal != {text[-4]}), None)
    return (
        None
        if doubtful is None
        else int((column.codes == column.distinct.index(doubtful)).argmax())
    )


def _with_decimal_points(values: pa.StringArray) -> pa.StringArray:
    for pattern, replacement in (
        ("\u2212", "-"),
        ("(\\d)[ \u00a0\u202f'](\\d{3})", r"\1\2"),
        (r",(\d{3})(?:,(\d{3}))?\.", r"\1\2."),
        (r"\.(\d{3})(?:\.(\d{3}))?,", r"\1\2,"),
        (",", "."),
    ):
        values = pc.replace_substring_regex(values, pattern=pattern, replacement=replacement)
    return values


def whole_number(text: str) -> int:
    """A number from 0 to 2**31 - 1, BLANK or INVALID."""
    if not text:
        return BLANK
    if match := _WHOLE.fullmatch(text):
        value = int(match[1])
    elif len(text) < 20 and _GROUPED.fullmatch(text):
        value = int(re.sub(r"\D", "", text))
    elif _EXPONENT.fullmatch(text) and float(text.replace(",", ".")).is_integer():
        value = int(float(text.replace(",", ".")))
    else:
        return INVALID
    return value if value < 1 << 31 else INVALID


def clock_seconds(text: str) -> int:
    """Seconds for `8:00`, `25:10:00` or `8:00 PM`; or BLANK or INVALID."""
    match = _TIME.fullmatch(text)
    if not match:
        return INVALID if text else BLANK
    hours, minutes, seconds = int(match[1]), int(match[2]), int(match[3] or 0)
    if minutes > 59 or seconds > 59 or hours > (12 if match[4] else limits.HOURS_IN_A_TIME):
        return INVALID
    if match[4]:
        hours = hours % 12 + (12 if match[4] in "pP" else 0)
    return hours * 3600 + minutes * 60 + seconds


def day_first_files(*columns: tuple[Table, str]) -> list[bool]:
    """For each file, whether `01/02/2026` is in February, judged by all of its dates together."""
    return [_is_day_first(columns, file) for file in range(len(columns[0][0].files))]


def _is_day_first(columns: tuple[tuple[Table, str], ...], file: int) -> bool:
    votes: set[bool] = set()
    ambiguous = None
    for table, name in columns:
        start, end = table.first[file : file + 2]
        codes, at = np.unique(table[name].codes[start:end], return_index=True)
        for code, index in zip(codes.tolist(), at.tolist(), strict=True):
            text = table[name].distinct[code]
            match = _YEAR_LAST.fullmatch(text)
            if not match or match[2] == "." or int(match[1]) == int(match[3]):
                continue
            if max(int(match[1]), int(match[3])) > 12:
                votes.add(int(match[1]) > 12)
            else:
                ambiguous = ambiguous or (table.files[file], table.rows[start + index], name, text)
    if ambiguous and len(votes) != 1:
        raise FeedError(
            f"{ambiguous[0]}, row {ambiguous[1]}: {ambiguous[2]} {quoted(ambiguous[3])} is "
            "ambiguous, as the day or the month may come first. Write dates as YYYYMMDD."
        )
    return True in votes


def dates(table: Table, name: str, day_first: list[bool]) -> IntArray:
    """Ordinal days, as `date.toordinal` counts them; or BLANK or INVALID."""
    by_order = {
        order: table[name].by_row(ints([_ordinal(text, order) for text in table[name].distinct]))
        for order in set(day_first)
    }
    parts = zip(day_first, table.first, table.first[1:], strict=False)
    return np.concatenate([by_order[order][start:end] for order, start, end in parts])


def _ordinal(text: str, day_first: bool) -> int:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _YEAR_LAST.fullmatch(text):
        month, day, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] == "." or month > 12 or (day_first and day <= 12):
            month, day = day, month
    else:
        return INVALID if text else BLANK
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return INVALID
