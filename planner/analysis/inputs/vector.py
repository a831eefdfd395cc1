"""Layers with geometry: GeoJSON, GeoPackage, shapefile, (Geo)Parquet and (Geo)DataFrames."""

from __future__ import annotations

import json
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import shapely
from shapely.geometry import shape

from planner.analysis.inputs.layer import Layer, cell_text, gis_library, table_of
from planner.engine.arrays import Array
from planner.errors import FeedError
from planner.text import printable, quoted

DEGREES = "OGC:CRS84"
# GDAL chooses its driver by content, and some drivers follow links to other files and hosts.
_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a", ".fgb": b"fgb"}
GDAL_SUFFIXES = (*_SIGNATURES, ".zip")


def read_geojson(content: bytes, label: str) -> Layer:
    """A collection, a feature or a geometry. RFC 7946 dropped `crs`, which QGIS still writes."""
    try:
        document = json.loads(content)
        features = document["features"] if document["type"] == "FeatureCollection" else [document]
        features = [f if f["type"] == "Feature" else {"geometry": f} for f in features]
        shapes = [shape(f["geometry"]) if f.get("geometry") else None for f in features]
        rows = [feature.get("properties") or {} for feature in features]
        names = dict.fromkeys(name for row in rows for name in row)
        columns = {name: [row.get(name) for row in rows] for name in names}
        crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError):
        raise FeedError(f"{label} is not valid GeoJSON. Export it again.") from None
    ids = [cell_text(feature.get("id")) for feature in features]
    table = table_of(label, columns, len(rows))
    return Layer(table, np.array(shapes, dtype=object), crs, ids if all(ids) else None)


def read_with_gdal(path: Path, label: str, layer: str | None, encoding: str | None) -> Layer:
    pyogrio = gis_library("pyogrio", f"Reading {label}")
    source = _checked_source(path, label)
    try:
        with warnings.catch_warnings(action="ignore"):
            names = [str(name) for name, _ in pyogrio.list_layers(source)]
            if layer not in names and (layer is not None or len(names) != 1):
                raise FeedError(
                    f"{label} has the layers {printable(', '.join(names))}. "
                    f"Choose one, as in {label}#{printable(''.join(names[:1]))}."
                )
            is_shapefile = path.suffix.lower() in (".shp", ".zip")
            meta, fids, wkb, fields = pyogrio.raw.read(
                source,
                layer=layer,
                encoding=encoding if is_shapefile else None,
                return_fids=True,
                force_2d=True,
                datetime_as_string=True,
            )
    except (RuntimeError, UnicodeError) as error:
        raise FeedError(f"{label} cannot be read: {printable(str(error))}") from None
    columns = {str(name): own.tolist() for name, own in zip(meta["fields"], fields, strict=True)}
    shapes = None if wkb is None else shapely.from_wkb(wkb, on_invalid="ignore")
    return Layer(table_of(label, columns, len(fids)), shapes, meta["crs"], [*map(str, fids)])


def _checked_source(path: Path, label: str) -> str:
    suffix = path.suffix.lower()
    if suffix == ".zip":
        with zipfile.ZipFile(path) as packed:
            found = [n for n in packed.namelist() if n.lower().endswith(".shp") and "/._" not in n]
            if len(found) != 1:
                raise FeedError(f"{label} must hold one shapefile, and has {len(found)}. Unzip it.")
            with packed.open(found[0]) as stream:
                start = stream.read(16)
        suffix, source = ".shp", f"/vsizip/{{{path.resolve()}}}/{found[0]}"
    else:
        with path.open("rb") as stream:
            start, source = stream.read(16), str(path.resolve())
    if not start.startswith(_SIGNATURES[suffix]):
        raise FeedError(f"{label} is not a {suffix} file. Export it again.")
    return source


def read_parquet(path: Path, label: str) -> Layer:
    with path.open("rb") as stream:
        table = pyarrow.parquet.ParquetFile(stream).read()
    geo = json.loads((table.schema.metadata or {}).get(b"geo", b"{}"))
    name = geo.get("primary_column", "geometry")
    shapes, described = None, geo.get("columns", {})
    if name in described or (name in table.column_names and pa.types.is_binary(table[name].type)):
        shapes = _parquet_shapes(table[name], described.get(name, {}).get("encoding", "WKB"), label)
    columns = {
        own: column.to_pylist()
        for own, column in zip(table.column_names, table.columns, strict=True)
        if not (own in described or own.startswith("__index_level_"))
        and not (pa.types.is_nested(column.type) or pa.types.is_binary(column.type))
    }
    crs = described[name].get("crs", DEGREES) if name in described else None
    stated = json.dumps(crs) if isinstance(crs, dict) else crs
    return Layer(table_of(label, columns, len(table)), shapes, stated)


def _parquet_shapes(column: pa.ChunkedArray, encoding: str, label: str) -> Array:
    cells = column.to_pylist()
    if encoding == "WKB":
        return np.asarray(shapely.from_wkb(cells, on_invalid="ignore"))
    kinds = {"point": "Point", "polygon": "Polygon", "multipolygon": "MultiPolygon"}
    if encoding not in kinds:
        raise FeedError(f"{label} has geometry encoded as {quoted(encoding)}. Write it as WKB.")

    def nested(cell: Any) -> Any:
        return (cell["x"], cell["y"]) if isinstance(cell, dict) else [*map(nested, cell)]

    shapes = [
        cell and shape({"type": kinds[encoding], "coordinates": nested(cell)}) for cell in cells
    ]
    return np.array([one or None for one in shapes], dtype=object)


def read_frame_with_shapes(frame: Any, label: str) -> Layer | None:
    """A GeoDataFrame, or a DataFrame whose `geometry` holds shapely shapes. Else None."""
    name = frame.geometry.name if hasattr(frame, "to_crs") else "geometry"
    if name not in getattr(frame, "columns", ()):
        return None
    shapes = np.array(frame[name], dtype=object)
    if not shapely.is_geometry(shapes).any():
        return None
    rest = frame.drop(columns=name).astype(object)
    columns = {str(own): cells.where(cells.notna(), None) for own, cells in rest.items()}
    crs = frame.crs.to_wkt() if hasattr(frame, "to_crs") and frame.crs else None
    shapes[~shapely.is_geometry(shapes)] = None
    return Layer(table_of(label, columns, len(frame)), shapes, crs, [*map(str, frame.index)])
