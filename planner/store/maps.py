"""The street map and the atlas of a feed.

The feed `demo` keeps the straight walks that it was released with, so it stores no map. Whatever
else needs one gets the demo town's, which is built on first use and kept in derived/.
"""

from __future__ import annotations

import csv
import tempfile
import threading
from pathlib import Path
from weakref import WeakKeyDictionary

from planner.bundled_data import data_folder
from planner.gtfs.sources.paths import DEMO, demo_map_file, demo_map_stamp
from planner.model.atlas import Atlas
from planner.model.feed import Feed, StreetMap, TransferModel
from planner.store.derived import derived

DEMO_ORIGIN = "market"  # the stop from which the metres of the demo's map count

# A feed with live times shares its transfer model with the planned one.
_demo_maps: WeakKeyDictionary[TransferModel, tuple[StreetMap, Atlas]] = WeakKeyDictionary()
_building = threading.Lock()


def has_map(feed: Feed) -> bool:
    return feed.has_demo_map or feed.atlas is not None


def street_map_of(feed: Feed) -> StreetMap | None:
    """For the ways to travel that need streets. Other walks use `feed.transfer_model.map`."""
    return _demo_map(feed)[0] if feed.has_demo_map else feed.transfer_model.map


def atlas_of(feed: Feed) -> Atlas | None:
    return _demo_map(feed)[1] if feed.has_demo_map else feed.atlas


def write_demo_map(target: Path) -> None:
    """As OpenStreetMap XML."""
    from planner.atlas.sketch import write_osm

    with (data_folder() / DEMO / "stops.txt").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    stops = {row["stop_id"]: (float(row["stop_lat"]), float(row["stop_lon"])) for row in rows}
    write_osm(demo_map_file(), stops, DEMO_ORIGIN, target)


def _demo_map(feed: Feed) -> tuple[StreetMap, Atlas]:
    model = feed.transfer_model
    with _building:
        if model not in _demo_maps:
            _demo_maps[model] = derived(feed, f"map-{demo_map_stamp()}", lambda: _build(model))
        return _demo_maps[model]


def _build(model: TransferModel) -> tuple[StreetMap, Atlas]:
    from planner.atlas.builder import read_maps

    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        write_demo_map(path := Path(folder, "map.osm"))
        return read_maps([(path, "the demo's map")], model.stops, model.index, credit="")
