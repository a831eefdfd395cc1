"""The loads of an assignment by route, stop, segment and pair."""

from __future__ import annotations

from datetime import timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from planner.analysis.demand.courses import kilometres, line_strings, segment_courses
from planner.analysis.demand.job import Loads
from planner.analysis.demand.reader import Demand
from planner.analysis.service_stats import vehicles_on
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import Array, FloatArray, ranges, run_starts
from planner.engine.transit.flags import LAST
from planner.engine.transit.matrix import assignment as column
from planner.model.modes import MODES
from planner.model.service_days import DAY, service_day_start
from planner.text import natural_order

DECIMALS = 9  # so that the order of the sums, which depends on the threads, does not show


class LoadViews:
    def __init__(
        self, travel: TravelTimeComputer, demand: Demand, loads: Loads, capacity: FloatArray | None
    ) -> None:
        self._travel, self._demand, self._loads, self._capacity = travel, demand, loads, capacity
        self._feed = feed = travel.context.feed
        network = feed.network
        self._route = network.pattern_line[network.call_pattern]  # by call
        runs_today = np.isin(network.call_pattern, vehicles_on(feed, travel.day)["pattern"])
        self._is_shown = runs_today | loads.calls.any(axis=1)

    def view(self, name: str) -> pd.DataFrame:
        frame: pd.DataFrame = getattr(self, name)()
        return frame.round(DECIMALS)

    def pairs(self) -> pd.DataFrame:
        """In the order of the file. The last two columns are means over the served trips."""
        demand, sums = self._demand, self._loads.pairs
        served = np.where(sums[:, column.SERVED] > 0, sums[:, column.SERVED], np.nan)
        return pd.DataFrame(
            {
                "from_id": pd.Index(demand.origins.ids).array.take(demand.origin),
                "to_id": pd.Index(demand.destinations.ids).array.take(demand.destination),
                "trips": demand.trips,
                "served": sums[:, column.SERVED],
                "walked": sums[:, column.WALKED],
                "travel_time": sums[:, column.SECONDS] / served,
                "transfers": sums[:, column.CHANGES] / served,
            }
        )

    def stops(self) -> pd.DataFrame:
        stops, stop_of = self._feed.stops, self._feed.network.call_stop
        on, off = (
            np.bincount(stop_of, self._loads.calls[:, own], len(stops.lat))
            for own in (column.BOARDINGS, column.ALIGHTINGS)
        )
        shown = np.unique(stop_of[self._is_shown])
        shown = shown[np.argsort(-(on + off)[shown].round(DECIMALS), kind="stable")]
        names = {"stop_id": [stops.id[n] for n in shown], "name": [stops.name[n] for n in shown]}
        figures = {"lat": stops.lat, "lon": stops.lon, "boardings": on, "alightings": off}
        return pd.DataFrame({**names, **{name: own[shown] for name, own in figures.items()}})

    def routes(self) -> pd.DataFrame:
        """The one with the most boardings first."""
        routes, segments = self._feed.routes, self._segments
        shown = np.unique(self._route[self._is_shown]).tolist()
        boardings = np.bincount(self._route, self._loads.calls[:, column.BOARDINGS], len(routes.id))
        shown.sort(
            key=lambda route: (-boardings[route].round(6), natural_order(routes.name(route)))
        )
        used = segments[segments["load"] > 0]
        km = used["load"] * kilometres(segment_courses(self._feed, used["call"].to_numpy()))
        by_route = segments.assign(km=km).groupby("route")
        figures = {"passenger_km": by_route["km"].sum(), "max_load": by_route["load"].max()}
        figures = {name: own.reindex(shown, fill_value=0.0) for name, own in figures.items()}
        if self._capacity is not None:
            figures["max_load_factor"] = by_route["load_factor"].max().reindex(shown)
        return pd.DataFrame(
            {
                **self._route_names(shown),
                "mode": [MODES[routes.mode[route]] for route in shown],
                "boardings": boardings[shown],
                **{name: own.to_numpy() for name, own in figures.items()},
            }
        )

    def segments(self) -> pd.DataFrame:
        """The fullest first. Each follows the shape on which most of its riders travel."""
        stops, rows = self._feed.stops, self._segments
        rows = rows.iloc[np.argsort(-rows["load"].round(DECIMALS).to_numpy(), kind="stable")]
        ends = {
            f"{side}_{kind}": [texts[stop] for stop in rows[side].tolist()]
            for side in ("from", "to")
            for kind, texts in (("id", stops.id), ("name", stops.name))
        }
        figures = {str(name): own.to_numpy() for name, own in rows.iloc[:, 4:].items()}
        names = self._route_names(rows["route"].tolist())
        lines = line_strings(segment_courses(self._feed, rows["call"].to_numpy()))
        return pd.DataFrame({**names, **ends, **figures, "geometry": lines})

    @cached_property
    def _segments(self) -> pd.DataFrame:
        """By route and pair of consecutive stops: those with riders, or vehicles in the window."""
        network, sums = self._feed.network, self._loads.calls
        calls = np.flatnonzero(network.call_flags & LAST == 0)
        keys = np.stack(
            (self._route[calls], network.call_stop[calls], network.call_stop[calls + 1])
        )
        keys, of_call = np.unique(keys, axis=1, return_inverse=True)
        load, timed = (
            np.bincount(of_call, sums[calls, own])
            for own in (column.LOAD, column.LOAD_TIMES_DEPARTURE)
        )
        length = 60 * self._travel.sampling.minutes
        unloaded = np.full(len(load), (-length if self._travel.options.arrive_by else length) / 2)
        middle = np.divide(timed, load, out=unloaded, where=load > 0)
        call, time = self._departures()
        segment = of_call[np.searchsorted(calls, call)]
        apart = time - np.rint(middle[segment])
        passing = np.bincount(
            segment[(-length <= 2 * apart) & (2 * apart < length)], None, len(load)
        )
        frame = pd.DataFrame(dict(zip(("route", "from", "to"), keys, strict=True)))
        order = np.lexsort((~self._is_shown[calls], -sums[calls, column.LOAD].round(6), of_call))
        frame["call"] = calls[order[run_starts(of_call[order])]]  # the fullest
        frame = frame.assign(load=load, vehicles=np.maximum(passing, load > 0))
        if self._capacity is not None:
            frame["capacity"] = frame["vehicles"] * self._capacity[keys[0]]
            frame["load_factor"] = frame["load"] / frame["capacity"]
        used: pd.DataFrame = frame[frame["vehicles"] > 0]
        return used

    def _departures(self) -> tuple[Array, Array]:
        """The calls that vehicles leave around the window, and the seconds after the time asked."""
        feed, network, travel = self._feed, self._feed.network, self._travel
        length = 60 * travel.sampling.minutes
        low, high = -length, 2 * length + travel.options.horizon
        low, high = (-high, -low) if travel.options.arrive_by else (low, high)
        calls, times = [], []
        for offset in range((low - feed.details.latest_time) // DAY - 1, high // DAY + 2):
            day = travel.day + timedelta(offset)
            starts = np.array([service_day_start(day.toordinal(), zone) for zone in feed.zones])
            own = vehicles_on(feed, day)
            zero = starts[network.pattern_zone[own["pattern"]]] - travel.sampling.at
            is_near = ((zero + own["end"] >= low) & (zero + own["start"] <= high)).to_numpy()
            vehicle, pattern = own[["vehicle", "pattern"]].to_numpy()[is_near].T
            lengths = np.diff(network.first_call)[pattern] - 1
            calls.append(ranges(network.first_call[pattern], lengths))
            rows = np.repeat(network.trip_row[vehicle], lengths) + calls[-1]
            start = zero[is_near] + network.trip_start[vehicle]
            times.append(np.repeat(start, lengths) + network.departure[rows])
        return np.concatenate(calls), np.concatenate(times)

    def _route_names(self, numbers: list[int]) -> dict[str, list[str]]:
        routes = self._feed.routes
        return {"route_id": [routes.id[n] for n in numbers], "route": [*map(routes.name, numbers)]}
