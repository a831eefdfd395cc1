"""Writing a table with positions or shapes as a GeoPackage."""

from __future__ import annotations

import io
from itertools import count

import numpy as np
import pandas as pd
import shapely

from planner.analysis.inputs.layer import gis_library
from planner.engine.arrays import Array


def geopackage_bytes(frame: pd.DataFrame, layer: str) -> bytes:
    """It is made in memory, as GDAL would take some file names for addresses."""
    raw, content = gis_library("pyogrio.raw", "Writing a GeoPackage"), io.BytesIO()
    shapes, fields = _shapes(frame), frame.drop(columns="geometry", errors="ignore")
    kinds = {shape.geom_type for shape in shapes if shape is not None}
    is_multi = kinds == {"Polygon", "MultiPolygon"}
    names = _distinct([*map(str, fields.columns), "fid", "geom"])
    raw.write(
        content,
        shapely.to_wkb(shapes),
        [_values(column) for _, column in fields.items()],
        names[:-2],
        layer=layer,
        driver="GPKG",
        geometry_type="MultiPolygon" if is_multi else kinds.pop() if len(kinds) == 1 else "Unknown",
        promote_to_multi=is_multi,
        crs="EPSG:4326",
        layer_options={"FID": names[-2], "GEOMETRY_NAME": names[-1]},
    )
    return content.getvalue()


def _shapes(frame: pd.DataFrame) -> Array:
    if "geometry" in frame:
        return np.asarray(frame["geometry"], dtype=object)
    position = frame[["lon", "lat"]].to_numpy(dtype=float)
    return np.where(np.isnan(position[:, 0]), np.array(None), np.array(shapely.points(position)))


def _values(column: pd.Series[float]) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=float) if column.hasnans else np.asarray(column.tolist())
    return np.array([None if pd.isna(text) else str(text) for text in column], dtype=object)


def _distinct(names: list[str]) -> list[str]:
    """SQLite ignores case."""
    found: dict[str, str] = {}
    for name in names:
        tries = (f"{name}_{number}" if number > 1 else name for number in count(1))
        free = next(one for one in tries if one.lower() not in found)
        found[free.lower()] = free
    return list(found.values())
