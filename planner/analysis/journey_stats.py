"""The K earliest journeys between two places as a set, as Jin, Chen and Jiang propose."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.inputs.layer import column_named
from planner.analysis.inputs.point_reader import find_in_row
from planner.analysis.inputs.reader import read_layer
from planner.analysis.matrix_table import or_nan
from planner.analysis.options import PairsLike
from planner.analysis.points import Points
from planner.analysis.request import JourneyStatsRequest
from planner.analysis.travel_time_computer import Destinations, Sampling, TravelTimeComputer
from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.journeys.query import JourneyQuery
from planner.journeys.results import Journeys
from planner.journeys.search_options import SearchOptions
from planner.notices import Notices
from planner.options.declarations import checked
from planner.places.finder import Place
from planner.text import printable

VIEWS = ("summary", "lines", "split", "day")
ENDS = (("from", "from_id", "origin"), ("to", "to_id", "destination"))


def read_pairs(
    context: RoutingContext, given: PairsLike, encoding: str | None, notices: Notices
) -> list[tuple[Place, Place]]:
    """A file or DataFrame with `from` and `to`, a list of pairs of places, or one pair of names."""
    if isinstance(given, str | os.PathLike) or hasattr(given, "to_csv"):
        table = read_layer(given, "pairs", [*ENDS[0], *ENDS[1]], encoding, notices).table
        start, end = (column_named(table, *names) for names in ENDS)
        if not (start and end):
            raise QueryError(f"{table.files[0]} needs the columns from and to.")
        return [
            (find_in_row(context, table, start, i), find_in_row(context, table, end, i))
            for i in range(len(table))
        ]
    pairs = (
        [given] if isinstance(given, tuple) and any(isinstance(p, str) for p in given) else given
    )
    if (
        not isinstance(pairs, Sequence)
        or not pairs
        or any(not isinstance(p, list | tuple) or len(p) != 2 for p in pairs)
    ):
        raise QueryError('Give the pairs as [("A", "B"), ...], or as a file with from and to.')
    find = context.places.find
    return [(find(one, notices), find(other, notices)) for one, other in pairs]


def summary(journeys: Journeys) -> pd.DataFrame:
    frame = journeys.statistics().rename_axis("measure").reset_index().astype({"count": int})
    if journeys.has_fares:
        currency = next((one.fare.currency for one in journeys if one.fare), None)
        frame["currency"] = pd.Series(currency, frame.index, "str").where(
            frame["measure"] == "fare"
        )
    return frame


def lines(journeys: Journeys) -> pd.DataFrame:
    using, riding = Counter[tuple[Any, ...]](), Counter[tuple[Any, ...]]()
    for journey in journeys:
        rides = [((leg.route_id, leg.route, leg.mode), leg) for leg in journey.legs if leg.route_id]
        using.update({line: 1 for line, _ in rides})
        for line, leg in rides:
            riding[line] += leg.duration // timedelta(seconds=1)
    total = riding.total() or 1
    rows = [
        (*line, count, count / len(journeys), riding[line] / total)
        for line, count in using.most_common()
    ]
    return pd.DataFrame(
        rows, columns=["route_id", "route", "mode", "journeys", "share", "riding_share"]
    )


def split(journeys: Journeys) -> pd.DataFrame:
    means = journeys.to_frame()[["walking", "waiting", "riding"]].astype(float).mean()
    share = means / (means.sum() or np.nan)
    return pd.DataFrame({"part": means.index, "mean": means.to_numpy(), "share": share.to_numpy()})


def over_the_day(
    context: RoutingContext, options: SearchOptions, pair: tuple[Place, Place], at: int
) -> pd.DataFrame:
    """For each hour of the date, the least, median and greatest travel time over its minutes.

    They are the minutes of setting out, or with `arrive_by` those by which to arrive.
    """
    zone = pair[0].stop.time_zone
    day = local_time(at, zone).date()
    start, end = (
        int(datetime.combine(d, time(), ZoneInfo(zone)).timestamp())
        for d in (day, day + timedelta(1))
    )
    first, step = (end - 60, -1) if options.arrive_by else (start, 1)
    travel = TravelTimeComputer(
        context, options, Sampling(first, (end - start) // 60, (0, 50, 100))
    )
    seconds = Destinations(travel, Points("", [""], [pair[1]])).each_minute(pair[0])[::step, 0]
    hours = range(0, len(seconds), 60)
    figures = np.stack([travel.percentiles(seconds[minute : minute + 60]) for minute in hours])
    frame = pd.DataFrame(or_nan(figures), columns=["min", "median", "max"])
    frame.insert(0, "hour", [f"{local_time(start + 60 * minute, zone):%H:%M}" for minute in hours])
    return frame


def of_pair(frame: pd.DataFrame, journeys: Journeys) -> pd.DataFrame:
    ends = {"from_id": journeys.origin, "to_id": journeys.destination}
    return frame.assign(**{name: stop.id or stop.name for name, stop in ends.items()})[
        [*ends, *frame]
    ]


def journey_stats(
    context: AnalysisContext, request: JourneyStatsRequest, views: Sequence[str] | None = None
) -> dict[str, pd.DataFrame]:
    """A table for each view; by default for the request's. Each pair is searched once."""
    routing, notices = context.routing, context.notices
    pairs = read_pairs(routing, request.pairs, request.encoding, notices)
    parts: dict[str, list[pd.DataFrame]] = {v: [] for v in views or [checked(request, "view")]}
    options = routing.options.resolve(request, notices)
    zones = {pair[0].stop.time_zone for pair in pairs}
    moments = {zone: context.moment(request.at, zone) for zone in zones}
    zone = pairs[0][0].stop.time_zone
    context.warn_of_lull(request.at, local_time(moments[zone], zone), 0, options.arrive_by)
    for pair in pairs:
        moment = moments[pair[0].stop.time_zone]
        journeys = Journeys(JourneyQuery(routing, *pair, moment, options), 0)
        if not journeys:
            message = f"{journeys.origin.name} to {journeys.destination.name}: {journeys.reason}"
            notices.add("no_journey", printable(message))
        for view, frames in parts.items():
            if view == "day":
                frame = over_the_day(routing, options, pair, moment)
            else:
                frame = {"summary": summary, "lines": lines, "split": split}[view](journeys)
            frames.append(of_pair(frame, journeys))
    return {view: pd.concat(frames, ignore_index=True) for view, frames in parts.items()}
