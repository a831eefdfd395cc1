"""The report's figures on one day's service."""

from __future__ import annotations

import colorsys
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planner.analysis import service_stats
from planner.analysis.context import AnalysisContext
from planner.analysis.report.charts import Bar, Chart
from planner.analysis.report.maps import line_shapes
from planner.analysis.service_level import QUIET_SHARE
from planner.analysis.service_stats import Band
from planner.engine.arrays import Array, Mask
from planner.gtfs.edit.frames import clock_text

FREQUENT = 15 * 60  # seconds between departures
DATES_SHOWN, STOPS_SHOWN, ROUTE_ROWS_SHOWN = 182, 25, 400


class DayTotals(NamedTuple):
    day: date
    routes: int
    trips: int
    hours: float
    first: str | None
    last: str | None


class DayService:
    def __init__(self, context: AnalysisContext, day: date) -> None:
        self.context, self.feed, self.day = context, context.feed, day
        self.vehicles = service_stats.vehicles_on(self.feed, day)

    @cached_property
    def routes(self) -> pd.DataFrame:
        return service_stats.route_stats(self.feed, self.day, [service_stats.WHOLE_DAY])

    @cached_property
    def starts_by_hour(self) -> Array:
        return np.bincount(self.vehicles["start"] // 3600, minlength=24)

    @cached_property
    def daytime(self) -> Band:
        """07:00 to 19:00, without the hours at either end in which little runs."""
        counts = self.starts_by_hour
        busy = np.flatnonzero(counts >= QUIET_SHARE * counts.max())
        within = busy[(busy >= 7) & (busy < 19)]
        first, last = (within if len(within) else busy)[[0, -1]].tolist()
        return Band(
            f"{first % 24:02}:00 to {(last + 1) % 24:02}:00", first * 3600, (last + 1) * 3600
        )

    @cached_property
    def _calls(self) -> pd.DataFrame:
        calls = service_stats.calls_on(self.feed, self.day)
        boarded: pd.DataFrame = calls[calls["boards"]] if calls["boards"].any() else calls
        return boarded

    @cached_property
    def stations(self) -> pd.DataFrame:
        """By station, or stop outside one; the one with the most departures first."""
        stops = self.feed.stops
        table = self._calls.groupby(stops.station[self._calls["stop"]]).agg(
            departures=("time", "size"),
            first=("time", "min"),
            last=("time", "max"),
            routes=("route", "nunique"),
        )
        table = table.sort_values("departures", ascending=False, kind="stable")
        at = table.index.to_numpy()
        names = [stops.name[stop] for stop in at]
        return table.assign(name=names, lon=stops.lon[at], lat=stops.lat[at])

    def has_departures(self) -> Mask:
        """By stop."""
        return np.isin(np.arange(len(self.feed.stops.lat)), self._calls["stop"])

    def is_frequent(self) -> Mask:
        """By stop: its routes together leave often in one direction, in the daytime."""
        headways = self._headways(self._calls, "stop", "time")
        return np.isin(np.arange(len(self.feed.stops.lat)), headways.index[headways <= FREQUENT])

    @cached_property
    def route_headways(self) -> pd.Series[float]:
        """By route: the daytime's length over its trips in the busier direction."""
        headways = self._headways(self.vehicles, "route", "start")
        return headways.reindex(self.vehicles["route"].unique(), fill_value=np.inf)

    def _headways(self, rows: pd.DataFrame, key: str, time: str) -> pd.Series[float]:
        _, start, end = self.daytime
        counts = rows[rows[time].between(start, end - 1)].groupby([key, "direction"]).size()
        return (end - start) / counts.groupby(level=0).max()

    @cached_property
    def courses(self) -> dict[int, Array]:
        """By route, the busiest last so that they lie on top: its shapely lines."""
        trips = self.vehicles.groupby("route")["start"].transform("size")
        rows = self.vehicles.assign(trips=trips).drop_duplicates(["pattern", "shape"])
        found: dict[int, list[Any]] = {}
        distinct = rows.sort_values("trips", kind="stable")[["route", "pattern", "shape"]]
        for route, pattern, shape in distinct.to_numpy().tolist():
            found.setdefault(route, []).append(service_stats.course(self.feed, pattern, shape))
        return {route: line_shapes(own) for route, own in found.items()}

    @cached_property
    def colours(self) -> dict[str, str]:
        """By route id: its own, unless that is too pale, or the feed has too few to tell apart."""
        routes = self.feed.routes
        names = {
            name: n for n, name in enumerate(dict.fromkeys(map(routes.name, range(len(routes.id)))))
        }
        are_telling = 4 * len(set(routes.color) - {""}) >= len(names) and len(set(routes.color)) > 1
        found = {}
        for route, (route_id, own) in enumerate(zip(routes.id, routes.color, strict=True)):
            is_usable = own and (are_telling or len(names) == 1) and min(bytes.fromhex(own)) < 225
            found[route_id] = own if is_usable else _distinct_colour(names[routes.name(route)])
        return found

    def glance(self) -> list[tuple[float, str]]:
        start, end = self.vehicles["start"].to_numpy(), self.vehicles["end"].to_numpy()
        return [
            (self.routes["route_id"].nunique(), "routes"),
            (len(self.stations), "stops and stations"),
            (len(self.vehicles), "trips"),
            (self.routes["service_km"].sum(), "service km"),
            (self.routes["service_hours"].sum(), "service hours"),
            (service_stats.peak(start, end), "vehicles at the peak"),
        ]

    @cached_property
    def week(self) -> list[DayTotals]:
        """A weekday, a Saturday and a Sunday near the day, as far as the feed covers them."""
        info, weekday = self.context.info, self.day.weekday()
        found = []
        for wanted in (weekday if weekday < 5 else 2, 5, 6):
            days = (self.day + timedelta(wanted - weekday + weeks) for weeks in (0, -7, 7))
            if day := next((d for d in days if info.first_date <= d <= info.last_date), None):
                own = service_stats.vehicles_on(self.feed, day)
                hours = float((own["end"] - own["start"]).sum()) / 3600
                ends = service_stats.headways(own["start"].to_numpy())
                found.append(
                    DayTotals(
                        day, own["route"].nunique(), len(own), hours, ends["first"], ends["last"]
                    )
                )
        return found

    def by_hour(self) -> Chart:
        counts = self.starts_by_hour.tolist()
        every = len(counts) // 40 + 1
        return Chart(
            [
                Bar(f"{h % 24:02}" * (h % every == 0), f"{h % 24:02}:00", count)
                for h, count in enumerate(counts)
            ]
        )

    def by_date(self) -> Chart:
        info = self.context.info
        back = max(DATES_SHOWN // 4, DATES_SHOWN - 1 - (info.last_date - self.day).days)
        first = self.day - timedelta(min(back, (self.day - info.first_date).days))
        count = min(DATES_SHOWN, (info.last_date - first).days + 1)
        days = [first + timedelta(i) for i in range(count)]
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
        daytime = service_stats.route_stats(self.feed, self.day, [self.daytime])
        shown = self.routes.assign(**{n: daytime[n] for n in ("mean_headway", "expected_wait")})
        return shown.nlargest(ROUTE_ROWS_SHOWN, "service_hours").sort_index().to_dict("records")

    def stop_rows(self) -> list[dict[Any, Any]]:
        busiest = self.stations.head(STOPS_SHOWN)
        clocks = {name: busiest[name].map(clock_text) for name in ("first", "last")}
        return busiest.assign(**clocks).to_dict("records")


def _distinct_colour(number: int) -> str:
    """Hues a golden angle apart, in three shades."""
    hue, lightness = (0.57 + 0.381966 * number) % 1, (0.42, 0.3, 0.55)[number % 3]
    return bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, lightness, 0.72)).hex()
