"""The zones in which on-demand vehicles stop anywhere."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from planner.engine.arrays import FloatArray

if TYPE_CHECKING:
    from planner import json_types
    from planner.model.on_demand import ServiceZones


@dataclass(frozen=True, slots=True)
class Zone:
    """Where an on-demand vehicle picks up or drops off. `polygons` is as in a MultiPolygon."""

    id: str
    name: str | None
    polygons: list[list[list[list[float]]]] = field(repr=False, compare=False)

    def to_dict(self) -> json_types.ServiceZone:
        return {"id": self.id, "name": self.name}


def zone_of(zones: ServiceZones, zone: int) -> Zone:
    return Zone(zones.id[zone], zones.name[zone] or None, zones.coordinates(zone))


def zones_at(zones: ServiceZones, lat: float, lon: float) -> set[int]:
    west, south, east, north = zones.bounds.T
    near = np.flatnonzero((west <= lon) & (lon <= east) & (south <= lat) & (lat <= north))
    return {
        zone
        for zone in near.tolist()
        if any(_covers(rings, lat, lon) for rings in zones.polygons(zone))
    }


def _covers(rings: list[FloatArray], lat: float, lon: float) -> bool:
    """By the even-odd rule, with the edges inside. shapely is slow to import."""
    crossings = 0
    for ring in rings:
        x, y = (ring - (lon, lat)).T
        side = x[:-1] * y[1:] - x[1:] * y[:-1]
        if ((side == 0) & (x[:-1] * x[1:] + y[:-1] * y[1:] <= 0)).any():
            return True
        crossings += int((((y[:-1] > 0) != (y[1:] > 0)) & ((side > 0) == (y[1:] > 0))).sum())
    return crossings % 2 == 1
