"""A sheet of an Excel workbook, as CSV, so that its title rows and numbers are read like any."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any

from planner import limits
from planner.analysis.inputs.layer import cell_text, gis_library
from planner.errors import FeedError
from planner.notices import Notices
from planner.text import printable, quoted


def sheet_as_csv(path: Path, label: str, sheet: str | None, notices: Notices) -> bytes:
    """By default the first visible sheet with anything in it."""
    openpyxl = gis_library("openpyxl", f"Reading {label}")
    with zipfile.ZipFile(path) as packed:
        if sum(one.file_size for one in packed.infolist()) > limits.RATIO_FREE_BYTES * 4:
            raise FeedError(f"{label} unpacks to over 1 GB. Save the table as CSV or Parquet.")
    with (
        warnings.catch_warnings(action="ignore"),  # of styles and extensions that it drops
        path.open("rb") as stream,
        closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book,
    ):
        names = printable(", ".join(book.sheetnames))
        if sheet is not None:
            if sheet not in book.sheetnames:
                raise FeedError(f"{label} has no sheet {quoted(sheet)}. It has: {names}.")
            return _as_csv(book[sheet])
        visible = [one for one in book.worksheets if one.sheet_state == "visible"]
        for own in visible:
            if (text := _as_csv(own)).strip(b',"\n'):
                if len(visible) > 1:
                    said = f"{label} has the sheets {names}, and {quoted(own.title)} is read."
                    notices.add("assumed_sheet", f"{said} For another, give {label}#SHEET.")
                return text
    return b""


def _as_csv(sheet: Any) -> bytes:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = [[_shown(cell) for cell in row] for row in sheet.iter_rows()]
    width, text = max(map(len, rows), default=0), io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode()


def _shown(cell: Any) -> str:
    """With the leading zeros that a format such as 00000 gives to a code."""
    text = cell_text(cell.value)
    is_padded = text.isdecimal() and re.fullmatch("0{2,}", cell.number_format or "")
    return text.zfill(len(cell.number_format)) if is_padded else text
