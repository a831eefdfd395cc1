"""Stops and places as GeoJSON."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner import json_types


def point_features(
    stops: Iterable[json_types.FoundStop | json_types.Place | json_types.Vehicle],
) -> json_types.FeatureCollection:
    return {"type": "FeatureCollection", "features": [_feature(stop) for stop in stops]}


def _feature(stop: json_types.FoundStop | json_types.Place | json_types.Vehicle) -> dict[str, Any]:
    point = {"type": "Point", "coordinates": [stop["lon"], stop["lat"]]}
    geometry = None if stop["lat"] is None else point
    return {"type": "Feature", "geometry": geometry, "properties": stop}
