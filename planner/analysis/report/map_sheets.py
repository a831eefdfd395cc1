"""What each of the report's maps shows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from planner.analysis.demand.views import LoadViews
from planner.analysis.report.backdrop import Backdrops
from planner.analysis.report.charts import nice
from planner.analysis.report.maps import Fill, Key, Label, Stroke, View, apart
from planner.analysis.report.reach import Reach
from planner.analysis.report.service import DayService
from planner.analysis.report.study import Study
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, FloatArray
from planner.text import natural_order

ROUTES_IN_COLOUR, LABELS = 40, 14
FREQUENCIES = {  # by the longest headway in minutes
    10: Key("Every 10 minutes or better", "b2182b", 3.6),
    15: Key("Every 15", "ef8a3c", 2.8),
    30: Key("Every 30", "2166ac", 2),
    60: Key("Every 60", "67a9cf", 1.5),
    np.inf: Key("Less often", "8f9aa3", 1),
}
CHANGES = {  # by the greatest change in seconds
    -299.5: Key("5 minutes or more faster", "2166ac"),
    -59.5: Key("1 to 5 faster", "92c5de"),
    59.5: Key("About the same", "e4e4e0"),
    299.5: Key("1 to 5 slower", "f4a582"),
    np.inf: Key("5 or more slower", "b2182b"),
}
EDITED = (
    Key("Removed route", "7b3294", 2.4),
    Key("Changed route", "1d2730", 2),
    Key("New route", "1a9641", 3),
)
REACH_COLOURS = ("2b7bba", "6baed6", "abd0e6", "d9e8f5")


class Sheet(NamedTuple):
    view: View
    backdrop: str | None
    fills: Sequence[Fill]
    strokes: Sequence[Stroke]
    labels: Sequence[Label]
    legend: Sequence[Key]
    credit: str
    faint_lines: str = ""  # the network, for orientation


class MapSheets:
    def __init__(self, service: DayService) -> None:
        self._service, self.backdrops = service, Backdrops(service.feed)

    @cached_property
    def _view(self) -> View:
        return View(shapely.get_coordinates(_all_lines(self._service)))

    @cached_property
    def core(self) -> View | None:
        """Around most stops, if a few far ones would leave those in a corner."""
        points = self._service.stations[["lon", "lat"]].dropna().to_numpy()
        if len(points) < 20:
            return None
        points[:, 0] = unwrapped(points[:, 0], points[0, 0])
        low, high = np.quantile(points, [0.1, 0.9], axis=0)
        margin = 0.6 * (high - low)
        view = View(points[((low - margin <= points) & (points <= high + margin)).all(axis=1)])
        return view if view.scale > 1.5 * self._view.scale else None

    def _sheet(
        self, view: View, fills: Sequence[Fill], strokes: Sequence[Stroke], legend: Sequence[Key]
    ) -> Sheet:
        placed = self._service.stations.dropna(subset="lat").drop_duplicates("name")
        labels = view.labels(placed["name"].tolist(), placed[["lon", "lat"]].to_numpy(), LABELS)
        return Sheet(
            view, self.backdrops.under(view), fills, strokes, labels, legend, self.backdrops.credit
        )

    def routes(self) -> Sheet | None:
        """None where colours could not tell so many routes apart."""
        service, routes = self._service, self._service.feed.routes
        if len(service.courses) > ROUTES_IN_COLOUR:
            return None
        keys = [Key(routes.name(r), service.colours[routes.id[r]], 2.6) for r in service.courses]
        paths = self._view.lines(list(service.courses.values()))
        legend = sorted(set(keys), key=lambda key: (natural_order(key.text), key.colour))
        return self._sheet(self._view, [], _strokes(paths, keys), legend)

    def frequency(self) -> Sheet:
        service, keys = self._service, list(FREQUENCIES.values())
        thinning = 1 if len(service.courses) <= ROUTES_IN_COLOUR else 0.6
        keys = [key._replace(width=thinning * key.width) for key in keys]
        # A trip more or less in the daytime does not change a route's class.
        classes = np.searchsorted(np.array(list(FREQUENCIES)) * 63, service.route_headways)
        routes = service.route_headways.index.to_numpy()
        groups = [_lines_of(service, routes[classes == number]) for number in range(len(keys))]
        view = self.core or self._view
        legend = [key for key, group in zip(keys, groups, strict=True) if len(group)]
        return self._sheet(view, [], _strokes(view.lines(groups), keys)[::-1], legend)

    def reach(self, reach: Reach) -> Sheet | None:
        shapes, stop = reach.areas["geometry"].to_numpy(), reach.origin.stop
        if shapes[-1].is_empty:
            return None
        view = View(shapely.get_coordinates(shapes[-1]))
        paths = view.areas([shapes[i : i + 1] for i in range(len(shapes))]) or [""] * len(shapes)
        rows = zip(reach.areas["cutoff"], reach.areas["area_km2"], REACH_COLOURS, strict=True)
        keys = [
            Key(f"{time // 60} minutes: {size:,.1f} km²", colour) for time, size, colour in rows
        ]
        sheet = self._sheet(view, [*map(Fill, paths, REACH_COLOURS)][::-1], [], keys)
        own = view.labels([stop.name], np.array([[stop.lon, stop.lat]], dtype=float), 1)
        return sheet._replace(
            labels=apart([*own, *sheet.labels]), faint_lines=_faint(view, self._service)
        )

    def winners(self, study: Study) -> Sheet:
        assert study.comparison and study.after
        rows, extremes = study.comparison.rows, study.extremes
        points: FloatArray = rows[["lon", "lat"]].to_numpy(dtype=float)
        shapes = rows["geometry"].to_numpy() if "geometry" in rows else None
        view = View(points if shapes is None else shapely.get_coordinates(shapes))
        classes, keys = np.searchsorted(list(CHANGES), rows["change"]), list(CHANGES.values())
        order = (2, 1, 3, 0, 4)  # the greatest changes on top
        colours = [keys[number].colour for number in order]
        if shapes is not None and (paths := view.areas([shapes[classes == n] for n in order])):
            fills, dots = [*map(Fill, paths, colours)], []
        else:
            width = float(np.clip(400 / np.sqrt(len(points)), 3, 14))
            spots = view.dots([points[classes == number] for number in order])
            fills, dots = (
                [],
                [Stroke(path, own, width) for path, own in zip(spots, colours, strict=True)],
            )
        edited, legend = self._edited_lines(view, study)
        sheet = self._sheet(view, fills, [*edited, *dots], [*keys, *legend])
        own = view.labels(extremes["label"].tolist(), extremes[["lon", "lat"]].to_numpy(), LABELS)
        return sheet._replace(
            labels=apart([*own, *sheet.labels]), faint_lines=_faint(view, study.after)
        )

    def _edited_lines(self, view: View, study: Study) -> tuple[list[Stroke], list[Key]]:
        """With a white edge, to show on any colour."""
        assert study.after
        before, after = (
            {side.feed.routes.id[route]: lines for route, lines in side.courses.items()}
            for side in (self._service, study.after)
        )
        changed = [] if study.changes is None else study.changes["route_id"].tolist()
        groups = (
            [lines for name, lines in before.items() if name not in after],
            [lines for name, lines in after.items() if name in before and name in changed],
            [lines for name, lines in after.items() if name not in before],
        )
        paths = view.lines([np.concatenate([np.zeros(0, dtype=object), *own]) for own in groups])
        strokes = _strokes(paths, EDITED)
        edges = [Stroke(stroke.path, "ffffff", stroke.width + 2.4) for stroke in strokes]
        return [*edges, *strokes], [key for key, path in zip(EDITED, paths, strict=True) if path]

    def loads(self, loads: LoadViews) -> Sheet | None:
        """All routes together, in the fuller direction."""
        segments = loads.segments().dropna(subset="geometry").query("load > 0")
        links = segments.groupby(["from_id", "to_id"]).agg({"load": "sum", "geometry": "first"})
        if links.empty:
            return None
        lines = links["geometry"].to_numpy()
        view, step = View(shapely.get_coordinates(lines)), nice(links["load"].max() / 6)[1]
        limits = [step / 5, *(step * np.arange(1, int(links["load"].max() / step) + 1))]
        classes = np.searchsorted(limits, links["load"], side="right")
        keys = [Key(f"Under {limits[0]:,g} riders", "8f9aa3", 0.8)]
        keys += [Key(f"{low:,g} or more", "1b6ca8", 1.6 + 2 * n) for n, low in enumerate(limits)]
        paths = view.lines([lines[classes == number] for number in range(len(keys))])
        return self._sheet(view, [], _strokes(paths, keys), keys)


def _strokes(paths: Sequence[str], keys: Sequence[Key]) -> list[Stroke]:
    pairs = zip(paths, keys, strict=True)
    return [Stroke(path, key.colour, key.width, key.text) for path, key in pairs if path]


def _lines_of(service: DayService, routes: Array) -> Array:
    return np.concatenate([np.zeros(0, dtype=object), *(service.courses[r] for r in routes)])


def _all_lines(service: DayService) -> Array:
    return _lines_of(service, np.array(list(service.courses)))


def _faint(view: View, service: DayService) -> str:
    return view.lines([_all_lines(service)], 80_000)[0]
