"""An area: a box, a file of polygons or a shapely geometry."""

from __future__ import annotations

import re
from typing import Any

import shapely

from planner.analysis.geometry import cut_at_antimeridian
from planner.analysis.inputs.positions import GEOMETRIES, shapes_in_degrees, with_text_shapes
from planner.analysis.inputs.reader import is_table, read_layer
from planner.analysis.inputs.vector import read_geojson
from planner.errors import FeedError, QueryError
from planner.local_paths import local_path
from planner.notices import Notices
from planner.text import printable, quoted

LONGEST_BOX_OVER_ANTIMERIDIAN = 180  # degrees; past that, west and east are more likely swapped


def read_area(given: Any, crs: str | None, notices: Notices) -> shapely.Geometry:
    if isinstance(given, shapely.Geometry):
        return given
    text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    if re.fullmatch(r"(\s*-?\d+(\.\d*)?\s*(,|$)){4}", text):
        south, west, north, east = map(float, text.rstrip(",").split(","))
        east += 360 * (west - east > LONGEST_BOX_OVER_ANTIMERIDIAN)
        return cut_at_antimeridian(shapely.box(west, south, east, north))
    if re.fullmatch(r"[-\d.,\s]*", text):
        raise QueryError(f"A box is four numbers, SOUTH,WEST,NORTH,EAST; not {quoted(text)}.")
    if hasattr(given, "to_csv") or is_table(text):
        layer = with_text_shapes(read_layer(given, "areas", GEOMETRIES, None, notices))
    else:
        try:
            layer = read_geojson(local_path(text).read_bytes(), printable(text))
        except OSError as error:
            raise FeedError(f"{printable(text)} cannot be read: {error.strerror}.") from None
    if layer.shapes is None or shapely.get_dimensions(layer.shapes).max() < 2:
        raise FeedError(f"{layer.label} has no polygon, so it gives no area.")
    return cut_at_antimeridian(shapely.union_all(shapely.make_valid(shapes_in_degrees(layer, crs))))
