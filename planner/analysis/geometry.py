"""Polygons in longitude and latitude."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.polygon import orient

from planner.geo import METRES_PER_DEGREE


def cut_at_antimeridian(shape: shapely.Geometry) -> shapely.Geometry:
    """What lies past 180 degrees east or west moves to the other side."""
    west, _, east, _ = shapely.bounds(shape)
    if not (west < -180 or east > 180):
        return shape
    world = shapely.box(-180, -90, 180, 90)
    return shapely.union_all(
        [shapely.intersection(translate(shape, turn), world) for turn in (-360, 0, 360)]
    )


def multipolygon(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """To about 10 cm, valid, and wound and cut as GeoJSON asks."""
    parts = shapely.get_parts(shapely.set_precision(cut_at_antimeridian(shape), 1e-6))
    return shapely.MultiPolygon(
        [orient(p) for p in parts if isinstance(p, shapely.Polygon) and not p.is_empty]
    )


def square_km(shape: shapely.Geometry) -> float:
    """In a cylindrical projection of equal areas."""
    flat = shapely.transform(
        shape, lambda xy: np.stack((xy[:, 0], np.degrees(np.sin(np.radians(xy[:, 1])))), axis=1)
    )
    return float(shapely.area(flat) * (METRES_PER_DEGREE / 1000) ** 2)
