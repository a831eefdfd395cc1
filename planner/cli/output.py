"""Writing a result as a table, JSON, CSV or GeoJSON, to the terminal or a file."""

from __future__ import annotations

import csv
import io
import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.errors import PlannerError, QueryError
from planner.text import printable, quoted

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

_BY_EXTENSION = {".txt": "table", ".json": "json", ".csv": "csv", ".geojson": "geojson"}
FILE_WIDTH = 100


class Output:
    """Made before the work starts, so that a wrong format costs no wait."""

    def __init__(self, wanted: str | None, file: Path | None, has_geometry: bool = False) -> None:
        formats = ["table", "json", "csv"] + ["geojson"] * has_geometry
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
        table: Callable[[Console], None],
        document: Callable[[], Any],
        columns: Sequence[str],
        rows: Callable[[], Iterable[Mapping[str, Any]]],
        features: Callable[[], Any] | None = None,
    ) -> None:
        if self.format == "table":
            self._write_table(table)
        elif self.format == "csv":
            self._write_text(csv_text(columns, rows()))
        else:
            content = features() if features and self.format == "geojson" else document()
            indent = None if self.format == "geojson" else 2
            self._write_text(json.dumps(content, ensure_ascii=False, indent=indent) + "\n")

    def explain(self, reason: str) -> None:
        """Say why the result is empty, where the result itself is not there to be read."""
        if self.format != "table" or self.file:
            print(reason, file=sys.stderr)

    def _write_table(self, draw: Callable[[Console], None]) -> None:
        from rich.console import Console

        plain = {"markup": False, "emoji": False, "highlight": False}
        if self.file:
            console = Console(width=FILE_WIDTH, color_system=None, **plain)  # type: ignore[arg-type]
        else:
            console = Console(**plain)  # type: ignore[arg-type]
        with console.capture() as capture:
            draw(console)
        text = "".join(line.rstrip(" ") + "\n" for line in capture.get().split("\n")[:-1])
        if self.file:
            self._write_text(text)
        else:
            print(text, end="", flush=True)

    def _write_text(self, text: str) -> None:
        """Always UTF-8, whatever the terminal's code page."""
        if self.file is None:
            sys.stdout.buffer.write(text.encode(errors="replace"))
            sys.stdout.buffer.flush()
            return
        try:
            self.file.write_bytes(text.encode(errors="replace"))
        except OSError as error:
            raise PlannerError(
                f"{self.file} cannot be written: {error.strerror}. Choose another --output."
            ) from None


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; the apostrophe keeps it text."""
    if isinstance(value, bool):
        return str(value).lower()
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_formula else value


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
