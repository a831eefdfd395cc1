"""The report: gathers its figures, and fills report.html, which escapes every text."""

from __future__ import annotations

from datetime import date, timedelta
from functools import cached_property
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
import pandas as pd
import shapely

from planner.analysis import journey_stats
from planner.analysis import service_stats as service
from planner.analysis.context import AnalysisContext
from planner.analysis.isochrones import isochrones
from planner.analysis.points import Points
from planner.analysis.report.charts import Bar, Chart, Map
from planner.analysis.request import ReportRequest
from planner.analysis.travel_time_computer import Destinations, Sampling, TravelTimeComputer
from planner.engine.arrays import FloatArray
from planner.errors import QueryError
from planner.gtfs.edit.frames import clock_text
from planner.journeys.clock import local_time
from planner.journeys.query import JourneyQuery
from planner.journeys.results import Journeys
from planner.local_paths import local_path
from planner.output_files import replacing
from planner.places.finder import Place
from planner.text import natural_order

CUTOFFS = (900, 1800, 2700, 3600)
PALETTE = ("1B6CA8", "D1495B", "2A9D6F", "E09F3E", "7B5EA7", "00798C", "B5651D", "C2548A")
DATES_SHOWN, STOPS_SHOWN, ROUTES_IN_LEGEND, LABELS, JOURNEYS = 182, 25, 40, 14, 20


def write_report(context: AnalysisContext, request: ReportRequest) -> pd.DataFrame:
    file = local_path(request.file)
    if file.suffix.lower() not in (".html", ".htm"):
        raise QueryError(f"The report is an HTML file, so {file} must end in .html.")
    report = Report(context, request)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "n": _number,
        "minutes": lambda seconds: _number(seconds / 60),
        "clock": _clock,
    }
    template = environment.from_string(
        files(__package__).joinpath("report.html").read_text("utf-8")
    )
    agencies = context.info.agencies
    heading = request.title or (
        " and ".join(agencies) if 0 < len(agencies) <= 2 else context.info.name
    )
    page = template.render(r=report, info=context.info, title=heading)
    with replacing(file, [*context.source_files(), request.pairs]) as draft:
        draft.write_text(page, "utf-8")
    return report.routes


def _number(value: float, decimals: int = 0) -> str:
    return "–" if pd.isna(value) else f"{value:,.{decimals}f}"


def _clock(text: Any) -> str:
    return text[:-3] if isinstance(text, str) else "–"


class Report:
    def __init__(self, context: AnalysisContext, request: ReportRequest) -> None:
        find = context.routing.places.find
        origin = None if request.origin is None else find(request.origin, context.notices)
        pairs = request.pairs
        if pairs is not None:
            pairs = journey_stats.read_pairs(
                context.routing, pairs, request.encoding, context.notices
            )
        zone = context.info.time_zone if origin is None else origin.stop.time_zone
        self.context, self.feed, self.seconds = (
            context,
            context.feed,
            context.moment(request.at, zone),
        )
        self.options = context.routing.options.resolve(request, context.notices)._replace(
            k=JOURNEYS
        )
        within_cutoffs = self.options._replace(horizon=CUTOFFS[-1])
        sampling = Sampling(self.seconds, 1, (50,))
        self._travel = TravelTimeComputer(context.routing, within_cutoffs, sampling)
        self.day = local_time(self.seconds, zone).date()
        self.vehicles = service.vehicles_on(self.feed, self.day)
        self.routes = service.route_stats(self.feed, self.day, [service.WHOLE_DAY])
        busiest = [context.routing.places.of_stop(int(stop)) for stop in self.stations.index[:200]]
        self.origin = busiest[0] if origin is None else origin
        self.at = local_time(self.seconds, self.origin.stop.time_zone)
        self._pairs = self._far_apart(busiest) if pairs is None else pairs

    @cached_property
    def stations(self) -> pd.DataFrame:
        """By station, or stop outside one; the one with the most departures first."""
        calls, stops = service.calls_on(self.feed, self.day), self.feed.stops
        calls = calls[calls["boards"]] if calls["boards"].any() else calls
        groups = calls.groupby(stops.station[calls["stop"]])
        table = groups.agg(
            departures=("time", "size"),
            first=("time", "min"),
            last=("time", "max"),
            routes=("route", "nunique"),
        )
        table = table.sort_values("departures", ascending=False, kind="stable")
        at = table.index.to_numpy()
        return table.assign(
            name=[stops.name[stop] for stop in at], lon=stops.lon[at], lat=stops.lat[at]
        )

    def _far_apart(self, busiest: list[Place]) -> list[tuple[Place, Place]]:
        """From the origin to the farthest of the busy stops that it reaches within the hour."""
        destinations = Destinations(self._travel, Points("", [""] * len(busiest), busiest))
        seconds = destinations.each_minute(self.origin)[0]
        seconds[seconds > CUTOFFS[-1]] = 0
        return [(self.origin, busiest[int(seconds.argmax())])] if seconds.any() else []

    def glance(self) -> list[tuple[float, str]]:
        start, end = self.vehicles["start"].to_numpy(), self.vehicles["end"].to_numpy()
        return [
            (self.routes["route_id"].nunique(), "routes"),
            (len(self.stations), "stops and stations"),
            (len(self.vehicles), "trips"),
            (self.routes["service_km"].sum(), "service km"),
            (self.routes["service_hours"].sum(), "service hours"),
            (service.peak(start, end), "vehicles at the peak"),
        ]

    @cached_property
    def colours(self) -> dict[str, str]:
        """By route id: its own, unless that is too pale to see."""
        routes, result = self.feed.routes, {}
        for number, route_id in enumerate(routes.id):
            own = routes.color[number]
            is_visible = own and min(bytes.fromhex(own)) < 225
            result[route_id] = own if is_visible else PALETTE[number % len(PALETTE)]
        return result

    @cached_property
    def _courses(self) -> list[tuple[int, FloatArray]]:
        """Each route's courses, the busiest routes last so that they lie on top."""
        vehicles = self.vehicles.assign(
            trips=self.vehicles.groupby("route")["start"].transform("size")
        )
        rows = vehicles.drop_duplicates(["pattern", "shape"]).sort_values("trips", kind="stable")
        distinct = rows[["route", "pattern", "shape"]].to_numpy().tolist()
        return [
            (route, service.course(self.feed, pattern, shape)) for route, pattern, shape in distinct
        ]

    def _drawn(self, view: Map, first: FloatArray | None = None) -> dict[str, Any]:
        routes, paths = self.feed.routes, dict[int, dict[str, None]]()
        for route, points in self._courses:
            paths.setdefault(route, {})[view.line(points)] = None
        lines = [
            (routes.name(r), self.colours[routes.id[r]], "".join(own)) for r, own in paths.items()
        ]
        placed = self.stations.dropna(subset="lat").drop_duplicates("name")
        names, points = placed["name"].tolist(), placed[["lon", "lat"]].to_numpy()
        if first is not None:
            names, points = [self.origin.stop.name, *names], np.vstack((first, points))
        labels = [(names[index], x, y) for index, x, y in view.spaced(points, LABELS)]
        return {"view": view, "lines": lines, "labels": labels}

    def network_map(self) -> dict[str, Any]:
        drawn = self._drawn(Map(np.concatenate([points for _, points in self._courses])))
        legend = sorted(
            {line[:2] for line in drawn["lines"]}, key=lambda one: natural_order(one[0])
        )
        return drawn | {"legend": legend if len(legend) <= ROUTES_IN_LEGEND else [], "areas": []}

    def isochrone_map(self) -> dict[str, Any] | None:
        frame = isochrones(self._travel, self.origin, CUTOFFS, 100)
        outline = shapely.get_coordinates(frame["geometry"].iloc[-1])
        if not len(outline):
            return None
        view, stop = Map(outline), self.origin.stop
        rows = zip(frame["cutoff"], frame["area_km2"], frame["geometry"], strict=True)
        areas = [(cutoff // 60, size, view.area(shape)) for cutoff, size, shape in rows]
        return self._drawn(view, np.array([stop.lon, stop.lat], dtype=float)) | {"areas": areas}

    def by_hour(self) -> Chart:
        counts = np.bincount(self.vehicles["start"] // 3600, minlength=24)
        every = len(counts) // 40 + 1
        return Chart(
            [
                Bar(f"{h:02}" * (h % every == 0), f"{h:02}:00", n)
                for h, n in enumerate(counts.tolist())
            ]
        )

    def by_date(self) -> Chart:
        info = self.context.info
        back = max(DATES_SHOWN // 4, DATES_SHOWN - 1 - (info.last_date - self.day).days)
        first = self.day - timedelta(min(back, (self.day - info.first_date).days))
        days = [
            first + timedelta(i) for i in range(min(DATES_SHOWN, (info.last_date - first).days + 1))
        ]
        running = self.feed.calendar.services_on(np.array([day.toordinal() for day in days]))
        trips = running @ np.bincount(self.feed.network.trip_service, minlength=running.shape[1])

        def label(day: date) -> str:
            is_shown = day.day == 1 if len(days) > 70 else day.weekday() == 0 or len(days) < 8
            return f"{day.day} {day:%b}" if is_shown else ""

        return Chart(
            [
                Bar(label(d), f"{d:%a %Y-%m-%d}", n, d == self.day)
                for d, n in zip(days, trips.tolist(), strict=True)
            ]
        )

    def route_rows(self) -> list[dict[Any, Any]]:
        """Headways are those of the daytime, in which they say most."""
        daytime = service.route_stats(self.feed, self.day, service.parse_bands("07:00-19:00"))
        shown = self.routes.assign(
            **{name: daytime[name] for name in ("mean_headway", "expected_wait")}
        )
        return shown.to_dict("records")

    def stop_rows(self) -> list[dict[Any, Any]]:
        busiest = self.stations.head(STOPS_SHOWN)
        clocks = {name: busiest[name].map(clock_text) for name in ("first", "last")}
        return busiest.assign(**clocks).to_dict("records")

    def pairs(self) -> list[dict[str, Any]]:
        return [self._pair(pair) for pair in self._pairs]

    def _pair(self, pair: tuple[Place, Place]) -> dict[str, Any]:
        routing = self.context.routing
        journeys = Journeys(JourneyQuery(routing, *pair, self.seconds, self.options), 0)
        day = journey_stats.over_the_day(
            routing, self.options._replace(horizon=self._long_enough(journeys)), pair, self.seconds
        )
        bars = [
            Bar(hour[:2], hour, seconds / 60)
            for hour, seconds in zip(day["hour"], day["median"], strict=True)
        ]
        return {
            "journeys": journeys,
            "summary": journeys.statistics().to_dict("index"),
            "lines": journey_stats.lines(journeys).head(8).to_dict("records"),
            "split": journey_stats.split(journeys).to_dict("records"),
            "day": Chart(bars, height=140),
        }

    def _long_enough(self, journeys: Journeys) -> int:
        """So that a night's wait does not flatten the rest of the chart."""
        shortest = min((journey.duration.total_seconds() for journey in journeys), default=0)
        return int(max(2 * 3600, 3 * shortest))
