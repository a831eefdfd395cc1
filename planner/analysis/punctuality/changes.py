"""The timetable's changes, and how often each failed."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from planner.engine.arrays import Array, IntArray, first_of, owners_of, ranges
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.journeys.context import RoutingContext
from planner.journeys.risk.models import change_times
from planner.journeys.search_options import SearchOptions
from planner.reliability.matching import CallFinder, MatchedCalls

LONGEST_WALK = 150  # metres, between stops of different stations
ARRIVALS_AT_ONCE = 20_000
TIME_BITS = 24
# What makes a change the same one on another date, although its trips may have other ids.
KEY = ["from_stop", "from_route", "arrival", "to_stop", "to_route", "departure"]
_TOTALS = {"days": "sum", "failed": "sum", "from_trip": "last", "to_trip": "last", "spare": "last"}


class ChangeCounter:
    """A change leads from an arrival to the next departure of each other line and direction.

    It does not lead back to where the arriving vehicle came from.
    """

    def __init__(
        self, context: RoutingContext, finder: CallFinder, options: SearchOptions, max_wait: int
    ) -> None:
        self.feed, self.finder, self.max_wait = context.feed, finder, max_wait
        self.broken_guarantees = 0  # guaranteed changes that the observed times did not allow
        self.times = change_times(context, options)
        self.arcs = context.networks.transfers(options.walk, options.min_transfer, False).outgoing
        station, start = self.feed.stops.station, owners_of(self.arcs.first)
        is_near = (self.arcs.metres <= LONGEST_WALK) | (station[start] == station[self.arcs.other])
        self.near = np.flatnonzero(is_near)
        self.first_near = first_of(start[is_near], len(station))

    def table(self, days: Iterable[MatchedCalls], routes: Collection[int] | None) -> pd.DataFrame:
        """The changes that ever failed, those that did so most often first."""
        counted = pd.DataFrame(columns=[*KEY, *_TOTALS], dtype=int)
        for matched in days:
            calls = self._calls(matched)
            arrivals = calls[calls["flags"] & ALIGHT != 0]
            departures = _Departures(calls[calls["flags"] & BOARD != 0], len(self.first_near) - 1)
            parts = [
                self._changes(arrivals[start : start + ARRIVALS_AT_ONCE], departures)
                for start in range(0, len(arrivals), ARRIVALS_AT_ONCE)
            ]
            day = pd.concat([counted[:0], *parts]).drop_duplicates(KEY)
            counted = pd.concat([counted, day]).groupby(KEY, as_index=False).agg(_TOTALS)
        if routes is not None:
            counted = counted[counted[["from_route", "to_route"]].isin(list(routes)).any(axis=1)]
        return self._named(counted[counted["failed"] > 0])

    def _calls(self, matched: MatchedCalls) -> pd.DataFrame:
        finder, network, run, at = self.finder, self.feed.network, *matched[1:3]
        call, station = finder.first_call[run] + at, np.append(self.feed.stops.station, -1)
        arrival, departure = finder.planned(run, at)
        own = {"call": call, "stop": network.call_stop[call], "flags": network.call_flags[call]}
        own |= {"route": network.pattern_line[network.call_pattern[call]]}
        own |= {"came_from": station[finder.stop_at(run, at - 1)]}
        own |= {"goes_to": station[finder.stop_at(run, at + 1)]}
        return pd.DataFrame(matched._asdict() | own | {"arrival": arrival, "departure": departure})

    def _changes(self, arrivals: pd.DataFrame, departures: _Departures) -> pd.DataFrame:
        row, near = _expanded(self.first_near, arrivals["stop"].to_numpy())
        arc = self.near[near]
        pair, line = _expanded(departures.first_line, self.arcs.other[arc])
        row, arc = row[pair], arc[pair]
        arrival = arrivals["arrival"].to_numpy()[row]
        found = departures.first_after(line, arrival + self.arcs.seconds[arc])
        is_found = found >= 0
        one = arrivals.iloc[row[is_found]].reset_index(drop=True)
        other = departures.frame.iloc[found[is_found]].reset_index(drop=True)
        need, is_guaranteed = self._times(arc[is_found], one["call"], other["call"])
        spare = other["departure"] - one["arrival"] - need
        is_late = one["arrival_delay"] - other["departure_delay"] > spare
        has_failed = is_late | (one["is_cancelled"] + other["is_cancelled"] > 0)
        goes_on = (one["route"] == other["route"]) & (one["goes_to"] == other["goes_to"])
        goes_on |= one["network_trip"] == other["network_trip"]
        counts = spare.between(0, self.max_wait) & (one["came_from"] != other["goes_to"])
        columns = (
            *(one[name] for name in ("stop", "route", "arrival")),
            *(other[name] for name in ("stop", "route", "departure")),
            *(1, has_failed.astype(int), one["network_trip"], other["network_trip"], spare),
        )
        changes = pd.DataFrame(dict(zip([*KEY, *_TOTALS], columns, strict=True)))
        self.broken_guarantees += int((counts & ~goes_on & is_guaranteed & has_failed).sum())
        return changes[counts & ~goes_on & ~is_guaranteed]

    def _times(self, arc: Array, alight: pd.Series[int], board: pd.Series[int]) -> list[Array]:
        """The seconds of each change, and whether it is guaranteed."""
        need, is_guaranteed = self.arcs.seconds[arc].astype(np.int64), np.zeros(len(arc), bool)
        rows = np.flatnonzero((self.arcs.rule_set[arc] >= 0) | (need == 0))
        if len(rows):
            calls = alight.iloc[rows].tolist(), board.iloc[rows].tolist()
            need[rows], is_guaranteed[rows] = np.array([*map(self.times.between, *calls)]).T
        return [need, is_guaranteed]

    def _named(self, counted: pd.DataFrame) -> pd.DataFrame:
        feed = self.feed
        counted = counted.assign(share=counted["failed"] / counted["days"])
        counted = counted.sort_values(["failed", "share"], ascending=False, kind="stable")
        columns: dict[str, object] = {"stop": [feed.stops.name[n] for n in counted["from_stop"]]}
        for side, time in (("from", "arrival"), ("to", "departure")):
            trips = feed.details.trip[counted[f"{side}_trip"].to_numpy(int)].tolist()
            columns |= {
                f"{side}_stop_id": [feed.stops.id[n] for n in counted[f"{side}_stop"]],
                f"{side}_route": [*map(feed.routes.name, counted[f"{side}_route"])],
                f"{side}_trip_id": [feed.trips.id[n] for n in trips],
                f"{side}_trip_name": [feed.trips.name[n] for n in trips],
                time: [f"{t // 3600:02}:{t // 60 % 60:02}:{t % 60:02}" for t in counted[time]],
            }
        figures = {name: counted[name].to_numpy() for name in ("spare", "days", "failed")}
        return pd.DataFrame(columns | figures | {"share_failed": counted["share"].to_numpy()})


class _Departures:
    """Grouped into *lines*: those of one route from one stop to one next station."""

    def __init__(self, frame: pd.DataFrame, stop_count: int) -> None:
        line = ["stop", "route", "goes_to"]
        self.frame = frame.sort_values([*line, "departure"])
        is_first = ~self.frame.duplicated(line).to_numpy()
        self.first_line = first_of(self.frame["stop"].to_numpy()[is_first], stop_count)
        self._keys = (np.cumsum(is_first) - 1 << TIME_BITS) + self.frame["departure"].to_numpy()

    def first_after(self, line: Array, time: Array) -> Array:
        """The row of the line's first departure from that time on, or -1."""
        row = self._keys.searchsorted((line.astype(np.int64) << TIME_BITS) + time)
        return np.where(np.append(self._keys, -1)[row] >> TIME_BITS == line, row, -1)


def _expanded(first: IntArray, groups: Array) -> tuple[Array, IntArray]:
    """Every item of each group: the group's index among those given, and the item."""
    counts = first[groups + 1] - first[groups]
    return np.repeat(np.arange(len(groups)), counts), ranges(first[groups], counts)
