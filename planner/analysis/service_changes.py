"""What a change costs to run: trips, vehicle hours, kilometres and peak vehicles."""

from __future__ import annotations

from datetime import date

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.diff.matching import lines_of, match_lines, match_stops, served_stops
from planner.analysis.request import ServiceChangeRequest
from planner.analysis.scenario.build import with_scenario
from planner.analysis.service_stats import WHOLE_DAY, peak, route_stats, vehicles_on
from planner.errors import QueryError
from planner.model.feed import Feed

FIGURES = ("trips", "service_hours", "service_km", "peak_vehicles")
ALL_ROUTES = "all routes"


def service_change_table(
    context: AnalysisContext, request: ServiceChangeRequest, after: AnalysisContext | None
) -> pd.DataFrame:
    if after is None and request.after_date is None and request.scenario is None:
        raise QueryError("Say what to compare with: `after`, `after_date` or `scenario`.")
    day, other = context.day(request.date), after or context
    later = other.day(request.after_date) if request.after_date else other.same_day_or_busiest(day)
    return service_changes(context.feed, day, with_scenario(other, request.scenario).feed, later)


def service_changes(before: Feed, day: date, after: Feed, later: date) -> pd.DataFrame:
    """A row for the whole network, and then one for each route that differs."""
    keys = _route_keys(before, after)
    old, new = _by_route(before, day, keys[0]), _by_route(after, later, keys[1])
    names = pd.concat([old["route"], new["route"]])
    frame = names[~names.index.duplicated()].to_frame()
    for name in FIGURES:
        sides = [side[name].reindex(frame.index, fill_value=0) for side in (old, new)]
        frame[f"{name}_before"], frame[f"{name}_after"] = sides
        frame[f"{name}_change"] = (sides[1] - sides[0]).round(6)
    is_shown = frame.filter(like="_change").ne(0).any(axis=1) | (frame.index == "")
    shown: pd.DataFrame = frame[is_shown]
    return shown.rename_axis("route_id").reset_index()


def _route_keys(before: Feed, after: Feed) -> tuple[list[str], list[str]]:
    """By route of each feed: the id of its row. Routes are paired as `diff` pairs them."""
    keys = list(before.routes.id), list(after.routes.id)
    if before is after:
        return keys
    old, new, taken = lines_of(before), lines_of(after), set(keys[0])
    stops = match_stops(served_stops(before), served_stops(after))
    twins = {b: a for a, b in match_lines(old, new, stops, after.stops.name).items()}
    for number, line in enumerate(new):
        twin = old[twins[number]] if number in twins else None
        ids = {before.routes.id[route] for route in twin.routes} if twin else set()
        if twin and not ids.issuperset(after.routes.id[route] for route in line.routes):
            for own, routes in zip(keys, (twin.routes, line.routes), strict=True):
                for route in routes:
                    own[route] = twin.id
        elif not twin:
            for route in line.routes:
                keys[1][route] += " (new)" * (keys[1][route] in taken)
    return keys


def _by_route(feed: Feed, day: date, keys: list[str]) -> pd.DataFrame:
    vehicles = vehicles_on(feed, day)
    if vehicles.empty:
        return pd.DataFrame([{"route": ALL_ROUTES, **dict.fromkeys(FIGURES, 0)}], index=[""])
    stats = route_stats(feed, day, [WHOLE_DAY])
    key_of = dict(zip(feed.routes.id, keys, strict=True))
    routes = stats.groupby(stats["route_id"].map(key_of), sort=False)
    table = routes[list(FIGURES[:3])].sum()
    total = {name: table[name].sum() for name in table}
    start, end = vehicles["start"].to_numpy(), vehicles["end"].to_numpy()
    total["peak_vehicles"] = peak(start, end)
    groups = vehicles.groupby(np.array(keys, dtype=object)[vehicles["route"]]).indices
    peaks = [peak(start[groups[key]], end[groups[key]]) for key in table.index]
    table = table.assign(route=routes["route"].first(), peak_vehicles=peaks)
    return pd.concat([pd.DataFrame([total | {"route": ALL_ROUTES}], index=[""]), table])


def change_in_words(changes: pd.DataFrame) -> str:
    total = changes.iloc[0]

    def part(name: str, noun: str) -> str:
        before, change = total[f"{name}_before"], total[f"{name}_change"]
        share = f", {change / before:+.1%}" if before and round(change) else ""
        return f"{round(change):+,} {noun} ({before:,.0f} to {before + change:,.0f}{share})"

    return (
        f"The day's service changes by {part('service_hours', 'vehicle hours')}, "
        f"{part('service_km', 'vehicle km')} and {part('peak_vehicles', 'peak vehicles')}."
    )
