"""The feed's own lines and stops, simplified enough to draw in a browser, and its streets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from planner.engine.arrays import FloatArray, IntArray
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.store.maps import atlas_of
from planner.web.api.errors import ApiError
from planner.web.page.compressed_json import CompressedJson
from planner.web.page.shortcuts import without_shortcuts
from planner.web.page.street_tiles import street_tile, tile_numbers

MOST_POINTS = 60_000
MOST_STOPS = 20_000
LEAST_TOLERANCE = 4e-5  # degrees, or about 4 m: how far a line may stray from its shape
MOST_TOLERANCE = 0.05
DECIMALS = 5
KEPT_TILES = 512

Style = tuple[str, str]  # a mode and a colour


class BaseMap:
    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self.street_tile = lru_cache(maxsize=KEPT_TILES)(partial(_street_tile, feed))

    @cached_property
    def network(self) -> CompressedJson:
        return CompressedJson(self.document())

    def document(self) -> dict[str, Any]:
        """Positions are (lon, lat), as in GeoJSON."""
        feed = self._feed
        return {
            "lines": [
                {"mode": mode, "color": color or None, "paths": paths}
                for (mode, color), paths in _simplified(_paths(feed)).items()
            ],
            "stops": _stops(feed),
        }

    @cached_property
    def modes(self) -> list[str]:
        feed = self._feed
        on_demand = feed.trips.route[feed.on_demand.windows.trip if feed.on_demand else []]
        used = feed.routes.mode[np.append(feed.network.pattern_line, on_demand)]
        return [MODES[mode] for mode in np.unique(used).tolist()]


def _street_tile(feed: Feed, text: str) -> CompressedJson:
    atlas, numbers = atlas_of(feed), tile_numbers(text)
    if atlas is None or numbers is None:
        raise ApiError(404, "There is no such tile." if atlas else "This feed has no street map.")
    return CompressedJson(street_tile(atlas.basemap, *numbers))


def _paths(feed: Feed) -> dict[Style, list[FloatArray]]:
    """The shapes of each style. A pattern without a shape goes straight from stop to stop."""
    network, shapes = feed.network, feed.shapes
    shape_of = feed.trips.shape[feed.details.trip[network.first_trip[:-1]]].tolist()
    paths: dict[Style, dict[int, FloatArray]] = {}
    unshaped: dict[Style, list[IntArray]] = {}
    for pattern, route in enumerate(network.pattern_line.tolist()):
        style, shape = (MODES[feed.routes.mode[route]], feed.routes.color[route]), shape_of[pattern]
        start, end = shapes.first[shape : shape + 2] if shape >= 0 else (0, 0)
        if end - start > 1:
            points = np.stack((shapes.lon[start:end], shapes.lat[start:end]), axis=1) / 1e7
            paths.setdefault(style, {})[shape] = points
        else:
            calls = network.call_stop[network.first_call[pattern] : network.first_call[pattern + 1]]
            unshaped.setdefault(style, []).append(feed.stops.station[calls])
    lines = {
        style: [*paths.get(style, {}).values(), *_straight_lines(feed, unshaped.get(style, []))]
        for style in dict.fromkeys([*paths, *unshaped])
    }
    for route, ring in _zone_outlines(feed):
        lines.setdefault((MODES[feed.routes.mode[route]], feed.routes.color[route]), []).append(
            ring
        )
    return lines


def _zone_outlines(feed: Feed) -> Iterator[tuple[int, FloatArray]]:
    """With their routes. A deviated route is drawn as its line alone."""
    if not (service := feed.on_demand):
        return
    windows, areas = service.windows, service.areas
    own = ~np.isin(windows.trip, feed.details.trip)
    pairs = np.stack((feed.trips.route[windows.trip[own]], windows.area[own]), axis=1)
    for route, area in np.unique(pairs, axis=0).tolist():
        for zone in areas.zones[areas.first_zone[area] : areas.first_zone[area + 1]].tolist():
            for rings in service.zones.polygons(zone):
                yield from ((route, ring) for ring in rings)


def _straight_lines(feed: Feed, patterns: list[IntArray]) -> Iterator[FloatArray]:
    """Segments between consecutive stations, without an express's shortcuts past other stops."""
    stops = feed.stops
    places = np.stack((stops.lon, stops.lat), axis=1)
    pairs = {
        (min(pair), max(pair))
        for calls in patterns
        for pair in pairwise(calls[~np.isnan(stops.lat[calls])].tolist())
        if pair[0] != pair[1]
    }
    return (places[list(pair)] for pair in without_shortcuts(sorted(pairs), places.tolist()))


def _simplified(paths: dict[Style, list[FloatArray]]) -> dict[Style, list[Any]]:
    """Merges the lines of each style, and simplifies them until they have at most MOST_POINTS."""
    tolerance, lines = (
        LEAST_TOLERANCE,
        np.array([_merged(own) for own in paths.values()], dtype=object),
    )
    while True:
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        tolerance *= 2
        if shapely.get_num_coordinates(lines).sum() <= MOST_POINTS or tolerance > MOST_TOLERANCE:
            break
    return {
        style: [shapely.get_coordinates(part).round(DECIMALS).tolist() for part in parts]
        for style, line in zip(paths, lines, strict=True)
        if len(parts := shapely.get_parts(line))
    }


def _merged(paths: list[FloatArray]) -> Any:
    """One geometry in which each shared segment occurs once."""
    if not paths:
        return shapely.MultiLineString()
    # As complex numbers, points sort, so that a segment is the same in both directions.
    points = [path.round(DECIMALS) @ np.array([1, 1j]) for path in paths]
    ends = np.sort(np.concatenate([np.stack((p[:-1], p[1:]), axis=1) for p in points]), axis=1)
    ends = np.unique(ends[ends[:, 0] != ends[:, 1]].view(float), axis=0).reshape(-1, 2, 2)
    if not len(ends):
        return shapely.MultiLineString()
    segments = np.asarray(shapely.linestrings(ends))
    return shapely.line_merge(shapely.multilinestrings(segments))


def _stops(feed: Feed) -> list[list[Any]]:
    """[id, name, lon, lat] of each station and each stop outside one, by number of routes."""
    stops, network = feed.stops, feed.network
    calls = np.stack((stops.station[network.call_stop], network.pattern_line[network.call_pattern]))
    stations, lines = np.unique(np.unique(calls, axis=1)[0], return_counts=True)
    ranked = stations[np.argsort(-lines, kind="stable")]
    if feed.on_demand:
        ranked = np.append(ranked, np.setdiff1d(stops.station[feed.on_demand.areas.stops], ranked))
    return [
        [
            stops.id[n],
            stops.name[n],
            *(round(float(c[n]), DECIMALS) for c in (stops.lon, stops.lat)),
        ]
        for n in ranked[~np.isnan(stops.lat[ranked])][:MOST_STOPS].tolist()
    ]
