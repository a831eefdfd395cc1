"""The one way in for an analyst's file or DataFrame."""

from __future__ import annotations

import gzip
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import ParseError

from planner import limits
from planner.analysis.inputs import vector
from planner.analysis.inputs.layer import Layer
from planner.analysis.inputs.workbook import sheet_as_csv
from planner.bundled_data import data_folder
from planner.errors import FeedError
from planner.findings import Findings
from planner.local_paths import local_path
from planner.notices import Notices
from planner.tables.decoding import Encoding, check_encoding, read_blocks, utf8_chunks
from planner.tables.header import EVERY_OTHER
from planner.tables.table import Table
from planner.tables.user_tables import read_strict_table, read_user_table
from planner.text import printable

EXAMPLES = ("demo-zones.geojson", "demo-demand.csv", "demo-plan.toml")
_WORKBOOKS, _GEOJSON, _PARQUET = (
    (".xlsx", ".xlsm"),
    (".geojson", ".json"),
    (".parquet", ".geoparquet"),
)
_NOT_TEXT = (*_WORKBOOKS, *_GEOJSON, *_PARQUET, *vector.GDAL_SUFFIXES, ".gz")
_SUFFIXES = "|".join(map(re.escape, (".csv", ".tsv", ".txt", *_NOT_TEXT)))
_DAMAGED = (ValueError, KeyError, EOFError, ParseError, zipfile.BadZipFile, zlib.error)


def is_table(given: Any) -> bool:
    """Whether it is a file or a DataFrame, and not the name of a place."""
    if isinstance(given, str):
        return bool(re.search(rf"({_SUFFIXES})(#.+)?$", given, re.I))
    return isinstance(given, os.PathLike) or hasattr(given, "to_csv")


def local_or_example(given: str | os.PathLike[str]) -> Path:
    """The demo's study files are found by their names, unless the user has such a file."""
    path = local_path(given)
    is_example = os.fspath(given) in EXAMPLES and not path.is_file()
    return data_folder() / "study" / path if is_example else path


def file_and_layer(given: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """`zones.gpkg#tracts` names a layer or a sheet, unless a file has that very name."""
    path = local_or_example(given)
    match = re.fullmatch(r"(.+?\.(?:gpkg|xlsx|xlsm))#(.+)", str(path), re.I)
    return (Path(match[1]), match[2]) if match and not os.path.exists(path) else (path, None)  # noqa: PTH110


def read_layer(
    given: Any, what: str, header: Sequence[str], encoding: str | None, notices: Notices
) -> Layer:
    """With every column. In text, the header is the first row that has a name of `header`."""
    wanted = [*header, EVERY_OTHER]
    if not isinstance(given, str | os.PathLike):
        layer = vector.read_frame_with_shapes(given, f"the DataFrame of {what}")
        return layer or Layer(read_user_table(given, what, wanted, (), encoding, notices))
    path, part = file_and_layer(given)
    suffix, label = path.suffix.lower(), printable(os.fspath(given).removesuffix(f"#{part}"))
    if suffix not in _NOT_TEXT:
        source = path if os.fspath(given) in EXAMPLES else given
        return Layer(read_user_table(source, what, wanted, (), encoding, notices))
    try:
        if suffix in _WORKBOOKS:
            blocks = iter([sheet_as_csv(path, label, part, notices)])
            return Layer(_text_table(blocks, label, wanted, None, notices))
        if suffix == ".gz":
            with gzip.open(path) as stream:
                if path.stem.lower().endswith(_GEOJSON):
                    return vector.read_geojson(b"".join(_unpacked(stream, path, label)), label)
                blocks = _unpacked(stream, path, label)
                return Layer(_text_table(blocks, label, wanted, encoding, notices))
        if suffix in _GEOJSON:
            return vector.read_geojson(path.read_bytes(), label)
        if suffix in _PARQUET:
            return vector.read_parquet(path, label)
        return vector.read_with_gdal(path, label, part, encoding)
    except FileNotFoundError:
        raise FeedError(f"There is no file {label}. Check the path.") from None
    except (OSError, *_DAMAGED) as error:
        if isinstance(error, FeedError):
            raise
        if cause := getattr(error, "strerror", None):
            raise FeedError(f"{label} cannot be read: {cause}.") from None
        raise FeedError(
            f"{label} is damaged, or is not a {suffix} file. Export it again."
        ) from None


def _unpacked(stream: IO[bytes] | Any, path: Path, label: str) -> Iterator[bytes]:
    room = max(limits.RATIO_FREE_BYTES, limits.PACKING_RATIO * path.stat().st_size)
    for block in read_blocks(stream):
        if (room := room - len(block)) < 0:
            raise FeedError(f"{label} unpacks to over {limits.PACKING_RATIO} times its size.")
        yield block


def _text_table(
    blocks: Iterator[bytes],
    label: str,
    wanted: Sequence[str],
    encoding: str | None,
    notices: Notices,
) -> Table:
    findings = Findings()
    chunks = utf8_chunks(blocks, label, Encoding(encoding and check_encoding(encoding)), findings)
    table = read_strict_table(chunks, label, wanted, (), findings)
    for finding in findings.all():
        notices.add("repaired_table", str(finding))
    return table
