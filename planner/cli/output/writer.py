"""Writing a result as a table, JSON, CSV or GeoJSON, to the terminal or a file."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.cli.flags import with_flags
from planner.cli.messages import say
from planner.errors import PlannerError, QueryError
from planner.output_files import replacing
from planner.text import printable, quoted

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

_BY_EXTENSION = {
    ".txt": "table",
    ".json": "json",
    ".csv": "csv",
    ".geojson": "geojson",
    ".parquet": "parquet",
    ".gpkg": "gpkg",
}
FILE_WIDTH = 100


class Output:
    """Made before the work starts, so that a wrong format costs no wait."""

    def __init__(
        self,
        wanted: str | None,
        file: Path | None,
        has_geometry: bool = False,
        is_frame: bool = False,
    ) -> None:
        formats = ["table", "json", "csv"] + ["geojson"] * has_geometry + ["parquet"] * is_frame
        formats += ["gpkg"] * (has_geometry and is_frame)
        self.file = None if file == Path("-") else file
        by_file = _BY_EXTENSION.get(self.file.suffix.lower()) if self.file else "table"
        self.format = (wanted or by_file or "").lower()
        if self.format not in formats:
            cause = f"--format {quoted(wanted)}" if wanted else f"The extension of {file}"
            raise QueryError(
                f"{cause} is no format of this command. Give --format {'|'.join(formats)}."
            )

    def write(
        self,
        *,
        table: Callable[[Console], Iterable[str] | None],
        document: Callable[[], Mapping[str, Any]],
        columns: Sequence[str],
        rows: Callable[[], Iterable[Mapping[str, Any]]],
        features: Callable[[], Mapping[str, Any]] | None = None,
    ) -> None:
        """A table is drawn on the console or given as lines. Iterators are written as they come."""
        if self.format == "table":
            self.write_text(self._table_lines(table), is_styled=True)
        elif self.format == "csv":
            self.write_text(csv_lines(columns, rows()))
        elif self.format == "geojson" and features:
            self.write_text(json_lines(features(), indent=None))
        else:
            self.write_text(json_lines(_with_flags_in_reason(document()), indent=2))

    def explain(self, reason: str) -> None:
        """Say why the result is empty, where the result itself is not there to be read."""
        if self.format != "table" or self.file:
            say(reason)

    def _table_lines(self, draw: Callable[[Console], Iterable[str] | None]) -> Iterator[str]:
        from rich.console import Console

        plain: dict[str, Any] = {"markup": False, "emoji": False, "highlight": False}
        plain |= {"width": FILE_WIDTH, "color_system": None} if self.file else {}
        console = Console(**plain)
        with console.capture() as capture:
            more = draw(console)
        lines = chain(capture.get().split("\n")[:-1], more or ())
        return (line.rstrip(" ") + "\n" for line in lines)

    def write_text(self, parts: Iterable[str], is_styled: bool = False) -> None:
        """Only styled text may send escape codes to a terminal."""
        try:
            if self.file:
                with (
                    replacing(self.file) as draft,
                    draft.open("w", encoding="utf-8", errors="replace", newline="") as file,
                ):
                    file.writelines(parts)
            elif sys.stdout.isatty():
                sys.stdout.writelines(parts if is_styled else map(without_controls, parts))
            else:
                sys.stdout.buffer.writelines(part.encode(errors="replace") for part in parts)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. Python would complain again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            raise PlannerError(f"The result cannot be written: {error.strerror}.") from None


def without_controls(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def _with_flags_in_reason(document: Mapping[str, Any]) -> Mapping[str, Any]:
    reason = document.get("reason")
    return {**document, "reason": with_flags(reason)} if reason else document


def json_lines(document: Mapping[str, Any], indent: int | None) -> Iterator[str]:
    """A value that is an iterator becomes a list with one item on each line."""
    dump = partial(json.dumps, ensure_ascii=False)
    for number, (key, value) in enumerate(document.items()):
        yield f"{',' if number else '{'}\n  {dump(key)}: "
        if isinstance(value, Iterator):
            yield "["
            yield from (f"{',' * bool(i)}\n    {dump(item)}" for i, item in enumerate(value))
            yield "\n  ]"
        else:
            yield dump(value, indent=indent).replace("\n", "\n  ")
    yield "\n}\n"


def csv_lines(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for cells in chain([columns], ([csv_cell(row.get(name)) for name in columns] for row in rows)):
        line = io.StringIO()
        csv.writer(line).writerow(cells)
        yield line.getvalue().removesuffix("\r\n") + "\n"


def csv_cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; the apostrophe keeps it text."""
    if isinstance(value, bool):
        return str(value).lower()
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_formula and not re.fullmatch(r"-\d+(\.\d+)?", value) else value


def plain_table(headings: Sequence[str], rows: Iterable[Sequence[Any]], right: str = "") -> Table:
    """Columns with no rules between them. `right` names those that hold numbers."""
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        table.add_column(
            heading, justify="right" if heading in right.split() else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(c if isinstance(c, Text) else Text(printable(str(c or ""))) for c in row))
    return table
