"""Reading locations.geojson."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
import shapely

from planner.engine.arrays import FloatArray, offsets
from planner.errors import FeedError
from planner.geo import great_circle
from planner.gtfs.read.archive import LOCATIONS
from planner.gtfs.read.fields import SKIPPED
from planner.gtfs.read.files import Files
from planner.model.feed import Stops
from planner.model.on_demand import ServiceZones
from planner.model.texts import Texts
from planner.text import quoted

NEAR_METRES, FAR_METRES = 100_000, 500_000  # from a zone to the nearest stop


class ZoneRow(NamedTuple):
    id: str
    name: str
    shape: shapely.MultiPolygon
    file: str


class _Broken(Exception):
    """Its text says what is wrong with a feature."""


def read_zones(files: Files) -> tuple[list[ZoneRow], dict[str, int]]:
    """The zones, and from each id to its zone or SKIPPED."""
    zones: list[ZoneRow] = []
    index: dict[str, int] = {}
    for number, prefix in enumerate(files.prefixes):
        file = files.label(files.members[number], LOCATIONS)
        for position, feature in enumerate(_features(files, number, file), 1):
            own_id = _text(feature, "id") or _text(_member(feature, "properties"), "id")
            try:
                if not own_id:
                    raise _Broken("a zone has no id")
                if prefix + own_id in index:
                    raise _Broken("another zone with the same id; the first is used")
                index[prefix + own_id] = SKIPPED
                shape = _shape(_member(feature, "geometry"))
            except _Broken as problem:
                example = f"id {quoted(own_id)}" if own_id else f"feature {position}"
                files.findings.add("skipped", file, str(problem), example=example)
                continue
            index[prefix + own_id] = len(zones)
            name = _text(_member(feature, "properties"), "stop_name")
            zones.append(ZoneRow(prefix + own_id, name, shape, file))
    return zones, index


def _features(files: Files, number: int, file: str) -> list[Any]:
    archive = files.members[number].archive
    if not archive.has(LOCATIONS):
        return []
    try:
        with archive.open(LOCATIONS) as stream:
            data = stream.read()
        text = data.decode(json.detect_encoding(data), errors="replace")
        features = _member(json.loads(text), "features")
        if isinstance(features, list):
            return features
        cause = "it is not a FeatureCollection"
    except (ValueError, RecursionError, FeedError) as error:
        cause = str(error)
    files.findings.add("skipped", file, "the file cannot be read", example=cause)
    return []


def _member(value: Any, name: str) -> Any:
    return value.get(name) if isinstance(value, dict) else None


def _text(value: Any, name: str) -> str:
    given = _member(value, name)
    text = str(given).strip() if isinstance(given, str | int) else ""
    return text.encode(errors="replace").decode()  # JSON can spell half a character


def _shape(geometry: Any) -> shapely.MultiPolygon:
    kind, coordinates = _member(geometry, "type"), _member(geometry, "coordinates")
    if kind not in ("Polygon", "MultiPolygon"):
        raise _Broken("a zone is not a Polygon or a MultiPolygon")
    try:
        parts = [coordinates] if kind == "Polygon" else coordinates
        polygons = [shapely.Polygon(_ring(rings[0]), [*map(_ring, rings[1:])]) for rings in parts]
    except (TypeError, ValueError, LookupError, OverflowError, shapely.errors.ShapelyError):
        raise _Broken("a zone's coordinates are not rings of three or more points") from None
    if not polygons or not all(polygon.is_valid for polygon in polygons):
        raise _Broken("a zone's outline crosses itself, or encloses nothing")
    return shapely.MultiPolygon(polygons)


def _ring(positions: Any) -> FloatArray:
    points = np.array([position[:2] for position in positions], dtype=float)
    if not (abs(points) <= (180, 90)).all():
        raise _Broken("a zone is not on Earth; the longitude comes first")
    return points


def unswapped(zone: ZoneRow, stops: Stops, files: Files) -> ZoneRow:
    """With latitude and longitude exchanged, if only that puts it near the stops."""
    lon, lat = shapely.get_coordinates(zone.shape.centroid)[0]
    placed = ~np.isnan(stops.lat)
    given, turned = (
        great_circle(*point, stops.lat[placed], stops.lon[placed]).min(initial=np.inf)
        for point in ((lat, lon), (lon, lat))
    )
    if given < FAR_METRES or turned > NEAR_METRES or abs(lon) > 90:
        return zone
    problem = "a zone has latitude and longitude swapped; the longitude comes first"
    files.findings.add("repaired", zone.file, problem, example=f"id {quoted(zone.id)}")
    return zone._replace(shape=shapely.transform(zone.shape, lambda points: points[:, ::-1]))


def stored_zones(zones: list[ZoneRow]) -> ServiceZones:
    polygons = [polygon for zone in zones for polygon in zone.shape.geoms]
    rings = [ring for polygon in polygons for ring in (polygon.exterior, *polygon.interiors)]
    return ServiceZones(
        id=Texts.of(zone.id for zone in zones),
        name=Texts.of(zone.name for zone in zones),
        bounds=np.array([zone.shape.bounds for zone in zones], dtype=float).reshape(-1, 4),
        first_polygon=offsets([len(zone.shape.geoms) for zone in zones]),
        first_ring=offsets([1 + len(polygon.interiors) for polygon in polygons]),
        first_point=offsets([len(ring.coords) for ring in rings]),
        points=shapely.get_coordinates(rings),
    )
