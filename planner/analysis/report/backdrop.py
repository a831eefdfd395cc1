"""The streets and water under the report's maps."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from planner.analysis.context import AnalysisContext
from planner.analysis.report.maps import View
from planner.engine.arrays import Array, owners_of
from planner.engine.structures.buffers import NEVER

STREET_BYTES, WATER_BYTES = 200_000, 30_000
LARGEST_MAP_BYTES = 200 << 20  # water is read from the map's file, which takes long for a country
_FORMATS = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2", b"\0\0": "pbf"}
_WATER = (("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir"))
_SHORES = (("natural", "coastline"), ("waterway", "river"), ("waterway", "canal"))


class Backdrop(NamedTuple):
    id: str
    streets: str
    water: str
    shores: str  # coasts and rivers, which the map has as lines


class Backdrops:
    """One for each view, which the maps that share it refer to."""

    def __init__(self, context: AnalysisContext) -> None:
        self._context = context
        self.made: dict[View, Backdrop] = {}

    def under(self, view: View) -> str | None:
        """Its id; None if the feed has no street map."""
        if self._context.feed.transfer_model.map is None:
            return None
        if view not in self.made:
            dimensions = shapely.get_dimensions(self._water)
            (streets,) = view.lines([self._streets], STREET_BYTES)
            (shores,) = view.lines([self._water[dimensions == 1]], WATER_BYTES)
            (water,) = view.areas([_largest(self._water[dimensions == 2])], WATER_BYTES) or [""]
            self.made[view] = Backdrop(f"backdrop-{len(self.made)}", streets, water, shores)
        return self.made[view].id

    @cached_property
    def _streets(self) -> Array:
        street_map = self._context.feed.transfer_model.map
        assert street_map is not None
        streets = street_map.streets
        points = np.stack((streets.lon, streets.lat), axis=1) / 1e7
        edges = np.asarray(shapely.linestrings(points, indices=owners_of(streets.first_point)))
        in_use: Array = edges[streets.link_penalty < NEVER]
        return in_use

    @cached_property
    def _water(self) -> Array:
        files = self._context.map_files()
        try:
            small = [file for file in files if file.stat().st_size <= LARGEST_MAP_BYTES]
            return np.array([shape for file in small for shape in _water_in(file)], dtype=object)
        except (ImportError, OSError, RuntimeError):
            text = "The street map's file cannot be read, so the report's maps show no water."
            self._context.notices.add("no_water", text)
            return np.array([], dtype=object)


def _largest(areas: Array) -> Array:
    return areas[np.argsort(-shapely.area(areas))[:300]]


def _water_in(file: Path) -> Iterator[Any]:
    import osmium

    with file.open("rb") as stream:
        source = osmium.io.File(str(file), _FORMATS.get(stream.read(2), "osm"))
    factory, wanted = osmium.geom.WKBFactory(), osmium.filter.TagFilter(*_WATER, *_SHORES)
    objects = osmium.FileProcessor(source).with_areas(osmium.filter.TagFilter(*_WATER))
    for one in objects.with_filter(wanted):
        is_shore = any(one.tags.get(key) == value for key, value in _SHORES)
        try:
            if one.is_area() and not is_shore:
                yield shapely.from_wkb(factory.create_multipolygon(one))
            elif one.is_way() and is_shore:
                yield shapely.from_wkb(factory.create_linestring(one))
        except (RuntimeError, osmium.InvalidLocationError):
            continue  # the extract cuts it off
