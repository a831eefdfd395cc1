"""The table of changes between two feeds. docs/diff.md defines each kind."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.diff.matching import Line, lines_of, match_lines, match_stops, served_stops
from planner.analysis.diff.request import DiffRequest
from planner.analysis.scenario.build import with_scenario
from planner.analysis.service_stats import vehicles_on
from planner.errors import QueryError
from planner.geo import great_circle
from planner.gtfs.edit.frames import clock_text
from planner.model.feed import Feed
from planner.text import natural_order

MOVED_METRES = 20  # less is only a better survey

Row: TypeAlias = dict[str, Any]


def _both_sides(*names: str) -> list[str]:
    return [f"{name}_{side}" for name in names for side in ("before", "after")]


COLUMNS = (
    *("kind", "change", *_both_sides("id", "name"), "lat", "lon", "metres"),
    *("stops_added", "stops_removed", *_both_sides("date", "trips", "hours", "first", "last")),
)
_NUMBERS = dict.fromkeys(("lat", "lon", "metres", *_both_sides("hours")), "float64")
_COUNTS = dict.fromkeys(_both_sides("trips"), "Int64")


class Service(NamedTuple):
    """What some routes run on one date."""

    date: str
    trips: int
    hours: float
    first: str | None  # departure
    last: str | None  # arrival


class Side:
    """One of the two feeds, on its date."""

    def __init__(self, feed: Feed, day: date) -> None:
        self.feed, self.day = feed, day
        self.stops = served_stops(feed)
        self.lines = sorted(lines_of(feed), key=lambda line: natural_order(line.full_name))
        vehicles = vehicles_on(feed, day)
        self._times = vehicles[["start", "end"]].to_numpy()
        self._vehicles_of: dict[Any, Any] = vehicles.groupby("route").indices

    def times(self, lines: Iterable[Line]) -> list[list[int]]:
        """The start and end of each trip, in order."""
        routes = (route for line in lines for route in line.routes)
        return sorted(
            self._times[[v for r in routes for v in self._vehicles_of.get(r, ())]].tolist()
        )

    def service(self, lines: Iterable[Line]) -> Service:
        if not (times := self.times(lines)):
            return Service(str(self.day), 0, 0, None, None)
        hours = round(sum(end - start for start, end in times) / 3600, 2)
        first, last = times[0][0], max(end for _, end in times)
        return Service(str(self.day), len(times), hours, clock_text(first), clock_text(last))

    def names(self, stops: Iterable[int]) -> set[str]:
        return {self.feed.stops.name[stop] for stop in stops}


def diff_table(
    before: AnalysisContext, request: DiffRequest, after: AnalysisContext | None
) -> pd.DataFrame:
    if after is None and request.scenario is None:
        raise QueryError("Give the feed after the change, or `scenario`.")
    after = with_scenario(after or before, request.scenario)
    day = before.day(request.date)
    if request.date is not None and request.after_date is None:
        if not after.info.first_date <= day <= after.info.last_date:
            raise QueryError(
                f"{after.info.name} covers {after.info.first_date} to {after.info.last_date}, and "
                f"not {day}. Give one of its dates as `after_date`."
            )
        later = after.day(day)
    else:
        later = after.day(request.after_date)
    return feed_changes(Side(before.feed, day), Side(after.feed, later))


def feed_changes(old: Side, new: Side) -> pd.DataFrame:
    """A row for the network's service, and then one for each change to a route or a stop."""
    stops = match_stops(old.stops, new.stops)
    total = _paired(old.service(old.lines)._asdict(), new.service(new.lines)._asdict())
    rows = [
        {"kind": "network", "change": "service", **total},
        *({"kind": "route", **row} for row in _route_changes(old, new, stops)),
        *({"kind": "stop", **row} for row in _stop_changes(old, new, stops)),
    ]
    types = dict.fromkeys(COLUMNS, "string") | _NUMBERS | _COUNTS
    return pd.DataFrame(rows, columns=list(COLUMNS), dtype=object).astype(types)


def _paired(before: Row, after: Row) -> Row:
    sides = (("before", before), ("after", after))
    return {f"{name}_{side}": value for side, row in sides for name, value in row.items()}


def _route_changes(old: Side, new: Side, stops: dict[int, int]) -> Iterator[Row]:
    def fields(side: Side, line: Line) -> Row:
        return {"id": line.id, "name": line.full_name, **side.service([line])._asdict()}

    matched = match_lines(old.lines, new.lines, stops, new.feed.stops.name)
    for number in sorted(set(range(len(new.lines))) - set(matched.values())):
        yield {"change": "added", **_paired({}, fields(new, new.lines[number]))}
    for number, line in enumerate(old.lines):
        if number not in matched:
            yield {"change": "removed", **_paired(fields(old, line), {})}
            continue
        twin = new.lines[matched[number]]
        row = _paired(fields(old, line), fields(new, twin))
        row |= _stops_gained_and_lost(old, new, line, twin, stops)
        is_same_service = old.service([line])[1:] == new.service([twin])[1:]
        changes = {
            "renamed": line.full_name != twin.full_name,
            "rerouted": row["stops_added"] or row["stops_removed"],
            "service": not is_same_service,
            "retimed": is_same_service and old.times([line]) != new.times([twin]),
            "new_id": line.id != twin.id,
        }
        yield from ({"change": change, **row} for change, applies in changes.items() if applies)


def _stops_gained_and_lost(
    old: Side, new: Side, line: Line, twin: Line, stops: dict[int, int]
) -> Row:
    """By name, so that another platform of the same station is no change."""
    kept = {stop: stops[stop] for stop in line.stops if stops.get(stop) in twin.stops}
    gained = new.names(twin.stops - set(kept.values())) - new.names(kept.values())
    lost = old.names(line.stops - set(kept)) - old.names(kept)
    return {
        "stops_added": "; ".join(sorted(gained - lost)) or None,
        "stops_removed": "; ".join(sorted(lost - gained)) or None,
    }


def _stop_changes(old: Side, new: Side, matched: dict[int, int]) -> Iterator[Row]:
    for stop in new.stops.drop(list(matched.values())).itertuples():
        row = _paired({}, {"id": stop.id, "name": stop.name})
        yield {"change": "added", "lat": stop.lat, "lon": stop.lon, **row}
    for stop in old.stops.drop(list(matched)).itertuples():
        row = _paired({"id": stop.id, "name": stop.name}, {})
        yield {"change": "removed", "lat": stop.lat, "lon": stop.lon, **row}
    numbers = sorted(matched)
    before = old.stops.loc[numbers].reset_index(drop=True)
    after = new.stops.loc[[matched[number] for number in numbers]].reset_index(drop=True)
    metres = great_circle(before["lat"], before["lon"], after["lat"], after["lon"])
    pairs = before[["id", "name"]].join(after, lsuffix="_before", rsuffix="_after")
    pairs["metres"] = np.round(metres)
    for change, applies in (
        ("renamed", before["name"] != after["name"]),
        ("moved", metres >= MOVED_METRES),
        ("new_id", before["id"] != after["id"]),
    ):
        for record in pairs[applies].to_dict("records"):
            yield {"change": change, **{str(name): value for name, value in record.items()}}
