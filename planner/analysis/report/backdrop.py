"""The streets, water and parks under the report's maps."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.analysis.report.maps import View
from planner.atlas.map_view import Box, map_view, pixel_degrees
from planner.engine.arrays import Array
from planner.model.atlas import Basemap
from planner.model.feed import Feed
from planner.store.maps import atlas_of

STREET_BYTES, AREA_BYTES = 200_000, 30_000
MOST_POINTS = 100_000
EXTRA_ZOOM = 1  # paper shows finer lines than a screen


class Backdrop(NamedTuple):
    id: str
    streets: str
    water: str
    shores: str  # coasts and rivers, which the map has as lines
    parks: str


class Backdrops:
    """One for each view, which the maps that share it refer to."""

    def __init__(self, feed: Feed) -> None:
        self._atlas = atlas_of(feed)
        self.credit = self._atlas.credit if self._atlas else ""
        self.made: dict[View, Backdrop] = {}

    def under(self, view: View) -> str | None:
        """Its id; None if the feed has no street map."""
        if self._atlas is None:
            return None
        if view not in self.made:
            self.made[view] = _backdrop(f"backdrop-{len(self.made)}", view, self._atlas.basemap)
        return self.made[view].id


def _backdrop(name: str, view: View, basemap: Basemap) -> Backdrop:
    zoom = math.log2(pixel_degrees(0) * view.scale) + EXTRA_ZOOM
    west, south, east, north = view.bounds()
    turns = [0] + [360] * (west < -180) + [-360] * (east > 180)
    boxes = (Box(west + turn, south, east + turn, north) for turn in turns)
    features = [one for box in boxes for one in map_view(basemap, box, zoom, MOST_POINTS)]

    def layer(wanted: str) -> list[Array]:
        return [np.array([one.geometry for one in features if one.layer == wanted], dtype=object)]

    return Backdrop(
        name,
        streets=view.lines(layer("street"), STREET_BYTES)[0],
        water=view.largest_areas(layer("water")[0], AREA_BYTES),
        shores=view.lines(layer("waterway"), AREA_BYTES)[0],
        parks=view.largest_areas(layer("green")[0], AREA_BYTES),
    )
