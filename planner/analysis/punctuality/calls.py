"""The punctuality of observed calls, by route, stop or hour."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from planner.engine.arrays import ints
from planner.model.feed import Feed
from planner.reliability.identities import Identities
from planner.reliability.observed_day import NONE, ObservedDay
from planner.text import natural_order

EARLY_SECONDS = 60  # a departure that is more ahead of time is early


class ObservedCalls:
    """A route or a stop that the feed no longer has is listed as it was observed."""

    def __init__(
        self, feed: Feed, days: Iterable[tuple[str, ObservedDay]], routes: Collection[int] | None
    ) -> None:
        self.feed, self._identities = feed, Identities(feed)
        self._gone: dict[str, dict[tuple[str, str], int]] = {"route": {}, "stop": {}}
        self.frame = pd.concat([self._of_day(*day) for day in days], ignore_index=True)
        if routes is not None:
            self.frame = self.frame[self.frame["route"].isin(list(routes))]

    def _of_day(self, prefix: str, day: ObservedDay) -> pd.DataFrame:
        calls = day.calls
        routes = [(prefix + trip.route_id, trip.route_name) for trip in day.trips]
        stops = [(prefix + stop.id, stop.name) for stop in day.stops]
        route = self._numbers("route", self._identities.routes(day.trips, prefix), routes)
        stop = self._numbers("stop", self._identities.stations(day.stops, prefix), stops)
        is_first, is_made = calls.previous_stop == NONE, calls.is_cancelled == 0
        delay = np.where(is_first, calls.departure_delay, calls.arrival_delay)
        columns = {
            "route": ints(route)[calls.trip],
            "stop": ints(stop)[calls.stop],
            "hour": np.where(is_first, calls.departure, calls.arrival) // 3600 % 24,
            "delay": np.where(is_made, delay, np.nan).astype(np.float32),
            "cancelled": ~is_made,
            "early": (calls.departure_delay < -EARLY_SECONDS) & (calls.next_stop != NONE),
        }
        return pd.DataFrame(columns)

    def _numbers(self, kind: str, found: Iterable[int], own: list[tuple[str, str]]) -> list[int]:
        """What is gone is numbered downwards from -1."""
        gone = self._gone[kind]
        pairs = zip(found, own, strict=True)
        return [n if n >= 0 else gone.setdefault(row, -1 - len(gone)) for n, row in pairs]

    def table(self, by: str | None, on_time: int) -> pd.DataFrame:
        """With `by` None, one row for all. Shares are of all calls, and delays of those made."""
        frame = self.frame.assign(on_time=self.frame["delay"] <= on_time, all=0)
        groups = frame.astype({"delay": float}).groupby(by or "all")
        table = groups[["on_time", "early", "cancelled"]].mean()
        table.insert(0, "calls", groups.size())
        table["median_delay"], table["mean_delay"] = (
            groups["delay"].median(),
            groups["delay"].mean(),
        )
        table["delay_p90"] = groups["delay"].quantile(0.9, interpolation="higher")
        if by == "hour":
            return table.reset_index()
        return self._named(table, by) if by else table

    def _named(self, table: pd.DataFrame, by: str) -> pd.DataFrame:
        routes, stops, gone = self.feed.routes, self.feed.stops, list(self._gone[by])

        def names(n: int) -> tuple[str, str]:
            if n < 0:
                return gone[-1 - n]
            return (routes.id[n], routes.name(n)) if by == "route" else (stops.id[n], stops.name[n])

        columns = ["route_id", "route"] if by == "route" else ["stop_id", "name"]
        named = pd.DataFrame([*map(names, table.index)], table.index, columns)
        if by == "stop":
            known = table.index.to_numpy()
            for name, degrees in (("lat", stops.lat), ("lon", stops.lon)):
                named[name] = np.where(known >= 0, degrees[np.maximum(known, 0)], np.nan)
        order = sorted(named.index, key=lambda n: natural_order(names(n)[1]))
        return named.join(table).loc[order].reset_index(drop=True)
