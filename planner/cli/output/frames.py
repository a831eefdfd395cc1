"""Writing DataFrames, batch by batch, in each format."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import shapely

from planner.cli.output.writer import Output, csv_cell, csv_lines, plain_table
from planner.errors import QueryError
from planner.model.money import digits_of
from planner.output_files import replacing
from planner.text import rounded

if TYPE_CHECKING:
    from rich.console import Console

# For a table: from a column to its heading, and how a value is shown.
Shown: TypeAlias = Mapping[str, tuple[str, Callable[[Any], str]]]

MOST_ROWS_IN_A_TABLE = 500


def write_frames(
    out: Output,
    key: str,
    frames: Iterable[pd.DataFrame],
    draw: Callable[[Console, pd.DataFrame], None],
) -> None:
    """`key` names the list of rows in JSON. A table is drawn from the first rows only."""
    batches = iter(frames)
    first = next(batches)
    batches = chain([first], batches)
    if out.format == "parquet":
        _write_parquet(out, first, batches)
    elif out.format == "gpkg":
        _write_geopackage(out, key, batches)
    elif out.format == "csv":
        out.write_text(
            chain(csv_lines(list(map(_heading, first.columns)), ()), map(_csv_text, batches))
        )
    else:
        out.write(
            table=lambda console: draw(console, _head(batches)),
            document=lambda: {key: chain.from_iterable(map(records, batches))},
            columns=(),
            rows=tuple,
            features=lambda: {"type": "FeatureCollection", "features": _features(batches)},
        )


def check_writable(out: Output) -> None:
    if out.format in ("parquet", "gpkg") and out.file is None:
        raise QueryError(f"That format is not for a terminal. Give --output FILE.{out.format}.")


def _write_geopackage(out: Output, layer: str, batches: Iterator[pd.DataFrame]) -> None:
    from planner.cli.output.geopackage import geopackage_bytes

    check_writable(out)
    assert out.file
    content = geopackage_bytes(pd.concat(batches, ignore_index=True), layer)
    with replacing(out.file) as draft:
        draft.write_bytes(content)


def _heading(name: Any) -> str:
    return str(csv_cell(str(name)))


def _head(batches: Iterator[pd.DataFrame]) -> pd.DataFrame:
    frame = next(batches)
    while len(frame) <= MOST_ROWS_IN_A_TABLE and (more := next(batches, None)) is not None:
        frame = pd.concat([frame, more], ignore_index=True)
    return frame


def draw_table(console: Console, frame: pd.DataFrame, shown: Shown) -> None:
    names = [name for name in shown if name in frame]
    rows = [
        [
            "" if pd.isna(value) else shown[name][1](value)
            for name, value in zip(names, row, strict=True)
        ]
        for row in frame[names].head(MOST_ROWS_IN_A_TABLE).itertuples(index=False)
    ]
    table = plain_table([shown[name][0] for name in names], rows)
    table.collapse_padding = len(names) > 6
    for column, name in zip(table.columns, names, strict=True):
        column.no_wrap = shown[name][1] is not str
        column.justify = "left" if shown[name][1] is str else "right"
    console.print(table)
    if len(frame) > MOST_ROWS_IN_A_TABLE:
        console.print(
            f"\nThese are the first {MOST_ROWS_IN_A_TABLE} rows. --output FILE.csv writes all."
        )


def minutes(seconds: float) -> str:
    return f"{seconds / 60:,.1f}"


def whole(value: float) -> str:
    return f"{value:,.0f}"


def percent(share: float) -> str:
    return f"{share:.0%}"


def number(value: float) -> str:
    return rounded(value)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """With None for what is missing, and whole numbers as such."""
    columns = [[_plain(value) for value in frame[name].tolist()] for name in frame.columns]
    return [
        dict(zip(map(str, frame.columns), row, strict=True)) for row in zip(*columns, strict=True)
    ]


def _plain(value: Any) -> Any:
    if isinstance(value, shapely.Geometry):
        return json.loads(shapely.to_geojson(value))
    if pd.isna(value):
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _features(batches: Iterator[pd.DataFrame]) -> Iterator[dict[str, Any]]:
    for row in chain.from_iterable(map(records, batches)):
        point = {"type": "Point", "coordinates": [row.get("lon"), row.get("lat")]}
        geometry = row.pop("geometry", None) or (None if row.get("lat") is None else point)
        yield {"type": "Feature", "geometry": geometry, "properties": row}


def _csv_text(frame: pd.DataFrame) -> str:
    """Through pyarrow, as a matrix has millions of rows."""
    columns = {}
    for at, (_, column) in enumerate(frame.items()):
        if not pd.api.types.is_numeric_dtype(column):
            codes, distinct = pd.factorize(column.map(str) if column.name == "geometry" else column)
            safe = pa.array([csv_cell(text) for text in distinct], pa.string())
            columns[str(at)] = safe.take(pa.array(codes, mask=codes < 0))
        else:
            columns[str(at)] = pa.array(column, from_pandas=True)
        if column.name == "fare" and column.dtype.kind == "f" and "currency" in frame:
            digits = max(map(digits_of, frame["currency"].dropna().unique()), default=0)
            columns[str(at)] = columns[str(at)].cast(pa.decimal128(18, digits))
    text = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.table(columns), text, pyarrow.csv.WriteOptions(include_header=False))
    return str(text.getvalue().to_pybytes().decode())


def _write_parquet(out: Output, first: pd.DataFrame, batches: Iterator[pd.DataFrame]) -> None:
    """Geometry is written as GeoParquet."""
    import pyarrow.parquet

    def table_of(frame: pd.DataFrame) -> pa.Table:
        if "geometry" not in frame:
            return pa.Table.from_pandas(frame, preserve_index=False)
        table = pa.Table.from_pandas(
            frame.assign(geometry=shapely.to_wkb(np.asarray(frame["geometry"])))
        )
        column = {"encoding": "WKB", "geometry_types": []}
        geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
        return table.replace_schema_metadata({"geo": json.dumps(geo)})

    check_writable(out)
    assert out.file
    # Given a name, pyarrow would take one with a colon for an address.
    with (
        replacing(out.file) as draft,
        draft.open("wb") as file,
        pyarrow.parquet.ParquetWriter(file, table_of(first).schema) as writer,
    ):
        for frame in batches:
            writer.write_table(table_of(frame))
