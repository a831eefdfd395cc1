"""Choosing the trips of a smaller feed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from planner.analysis.context import AnalysisContext
from planner.analysis.inputs.area import read_area
from planner.analysis.request import ExtractRequest
from planner.analysis.scenario.build import with_scenario
from planner.engine.arrays import Mask, owners_of
from planner.errors import FeedError, PlannerError, QueryError
from planner.gtfs.edit.frames import Frames, agencies_in, row_counts, write_frames
from planner.gtfs.edit.on_demand import without_on_demand
from planner.gtfs.edit.subset import on_dates, with_trips
from planner.local_paths import local_path
from planner.model.feed import Feed
from planner.options.dates import parse_date
from planner.options.kinds import listed
from planner.output_files import refuse_input, replacing
from planner.text import counted, name_key, printable, quoted

MOST_DAYS = 1_000


def write_extract(context: AnalysisContext, request: ExtractRequest) -> pd.DataFrame:
    file, routes, agencies = local_path(request.file), request.routes, request.agencies
    if file.suffix.lower() != ".zip":
        raise QueryError(f"An extract is a GTFS zip, so {request.file} must end in .zip.")
    refuse_input(file, [*context.source_files(), request.area, request.scenario])
    context = with_scenario(context, request.scenario)
    days = chosen_dates(context, request.dates)
    lines = context.routes(() if routes is None else routes)
    if routes is not None and not lines:
        raise QueryError("`routes` is empty. Name at least one, or leave it out for all.")
    named = [agencies] if isinstance(agencies, str) else list(agencies or ())
    area = None if request.area is None else read_area(request.area, None, context.notices)
    frames = context.frames()
    if context.feed.fares and not {"fare_attributes", "fare_leg_rules"} & frames.keys():
        text = "The extract has no fares: those of version 2 cannot be merged with other feeds."
        context.notices.add("fares_left_out", f"{text} Extract one feed at a time to keep them.")
    service = context.feed.on_demand
    if service and (booked := len(np.unique(service.windows.trip))):
        if not len(context.feed.details.trip):
            raise QueryError(
                f"{context.info.name} has only on-demand trips, which no extract keeps."
            )
        frames = without_on_demand(frames, context.feed)
        context.notices.add(
            "on_demand_left_out",
            f"The on-demand rides of {counted(booked, 'trip')} are left out of the extract, with "
            "their zones and booking rules. A deviated route keeps its timed stops.",
        )
    return _extract(context.feed, frames, file, days, lines, named, area)


def _extract(
    feed: Feed,
    frames: Frames,
    target: Path,
    days: Sequence[date],
    routes: frozenset[int],
    agencies: Iterable[str],
    area: shapely.Geometry | None,
) -> pd.DataFrame:
    """A trip is kept, whole, if it passes every filter that is given."""
    trips, keep = feed.trips, np.zeros(len(feed.trips.route), dtype=bool)
    keep[feed.details.trip] = True
    if routes:
        keep &= np.isin(trips.route, list(routes))
    if agencies:
        keep &= _of_agencies(feed, frames, agencies)[trips.route]
    if area is not None:
        keep &= _calling_in(feed, area)
    running = feed.calendar.services_on(np.array([d.toordinal() for d in days], dtype=int)) > 0
    if days:
        keep &= np.asarray(running.any(axis=0))[trips.service]
    if not keep.any():
        raise QueryError("No trip passes all of those filters. Leave one out, or widen it.")
    ids = np.array(list(trips.id), dtype=object)
    kept = with_trips(frames, feed, set(ids[keep]))
    if days:
        kept = on_dates(
            kept, {d: set(ids[keep & running[i, trips.service]]) for i, d in enumerate(days)}
        )
    _write(kept, target)
    before = row_counts(frames)
    rows = [(file, count, before.get(file, 0)) for file, count in row_counts(kept).items()]
    return pd.DataFrame(rows, columns=["file", "rows", "rows_before"])


def chosen_dates(context: AnalysisContext, given: Any) -> list[date]:
    """Dates, and ranges such as `2026-03-02..2026-03-08`, in which idle days do no harm."""
    days: set[date] = set()
    for one in [] if given is None else [one for part in listed(given) for one in listed(part)]:
        if not (isinstance(one, str) and ".." in one):
            days.add(context.day(one))
            continue
        first, last = map(parse_date, one.split("..", 1))
        first, last = max(first, context.info.first_date), min(last, context.info.last_date)
        if not 0 <= (last - first).days < MOST_DAYS:
            raise QueryError(
                f"{quoted(one)} must have 1 to {MOST_DAYS:,} of the feed's dates, "
                f"{context.info.first_date} to {context.info.last_date}."
            )
        days |= {first + timedelta(offset) for offset in range((last - first).days + 1)}
    return sorted(days)


def _write(frames: Frames, target: Path) -> None:
    try:
        with replacing(target) as draft:
            write_frames(frames, draft)
    except PlannerError as error:
        raise FeedError(*error.args) from None


def _of_agencies(feed: Feed, frames: Frames, wanted: Iterable[str]) -> Mask:
    """By route. An agency is given by its id or its name."""
    agencies, names = agencies_in(frames), set[str]()
    for text in map(str, wanted):
        found = [one.name for one in agencies if one.id == text] or [
            one.name for one in agencies if name_key(one.name) == name_key(text)
        ]
        if not found:
            known = ", ".join(printable(one.name) for one in agencies[:10])
            raise QueryError(f"No agency has the id or name {quoted(text)}. There are: {known}.")
        names.update(found)
    return np.array([name in names for name in feed.routes.agency], dtype=bool)


def _calling_in(feed: Feed, area: shapely.Geometry) -> Mask:
    stops, network = feed.stops, feed.network
    inside = np.asarray(shapely.intersects_xy(area, stops.lon, stops.lat))
    if not inside.any():
        raise QueryError(
            "No stop is in that area. A box is SOUTH,WEST,NORTH,EAST: latitudes first."
        )
    patterns = network.call_pattern[inside[network.call_stop]]
    keep = np.zeros(len(feed.trips.route), dtype=bool)
    keep[feed.details.trip[np.isin(owners_of(network.first_trip), patterns)]] = True
    return keep
