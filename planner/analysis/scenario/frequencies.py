"""Edits to which trips run, and how often."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from planner import arguments, limits
from planner.analysis.scenario.draft import Draft
from planner.analysis.scenario.selection import NO_MATCH, Entry, Selection, routes_of, selections
from planner.analysis.service_stats import Band
from planner.engine.arrays import Array
from planner.errors import QueryError
from planner.gtfs.edit.changes import Trip
from planner.model.service_days import DAY
from planner.text import quoted

NEARBY = 3600  # seconds; new trips take their courses from the old ones this close in time


def remove_route(draft: Draft, entry: Entry) -> None:
    lists = [*map(draft.trips, routes_of(draft, entry))]
    if not any(lists):
        raise QueryError(NO_MATCH)
    for trips in lists:
        trips.clear()


def remove_trips(draft: Draft, entry: Entry) -> None:
    sources = _named_trips(draft, entry["trip"]) if "trip" in entry else None
    if sources is not None and not entry.keys() & {"route", "mode"}:
        routes = set(draft.feed.trips.route[list(sources)].tolist())
        entry = {**entry, "route": [draft.feed.routes.id[route] for route in routes]}
    removed = 0
    for selection in selections(draft, entry):
        trips = selection.trips
        kept = [
            t for t in trips if not (selection.has(t) and (sources is None or t.source in sources))
        ]
        removed += len(trips) - len(kept)
        trips[:] = kept
    if not removed:
        raise QueryError(NO_MATCH)


def _named_trips(draft: Draft, given: Any) -> set[int]:
    number = {text: trip for trip, text in enumerate(draft.feed.trips.id)}
    if len(draft.feed.summary["members"]) > 1:
        number = {text.partition(":")[2]: trip for text, trip in number.items()} | number
    names = [str(name) for name in (given if isinstance(given, list | tuple) else [given])]
    if unknown := [name for name in names if name not in number]:
        raise QueryError(f"No trip has the id {quoted(unknown[0])}.")
    return {number[name] for name in names}


def headway(draft: Draft, entry: Entry) -> None:
    step = every(entry["every"])

    def new_trips(selection: Selection, service: int, day: list[Trip]) -> Iterator[Trip]:
        old = {trip.start: trip for trip in day if trip.service == service and not trip.headway}
        starts = _even_starts(entry, selection.band, day, step)
        models = _models(day, [start for start in starts if start not in old])
        for start in starts:
            yield old[start] if start in old else next(models).copy_at(start, service, step)

    _replace_trips(draft, entry, new_trips)


def _even_starts(entry: Entry, band: Band, day: list[Trip], step: int) -> range:
    """In step with an old trip, except for one route that gets another headway.

    So the headway that a route has already changes nothing, and many do not all leave at once.
    """
    times = [trip.start for trip in day]
    start, end = (band.start, band.end) if "between" in entry else (times[0], times[-1] + 1)
    if "first" in entry:
        first = _time_of_day(entry["first"])
        first += DAY * (first < start and first + DAY < end)
        if "between" in entry and not start <= first < end:
            raise QueryError("first must be a time within between.")
        return range(first, end, step)
    within = [time for time in times if start <= time < end]
    is_one_route = "mode" not in entry and not isinstance(entry["route"], list | tuple)
    gaps = np.diff([time for time in times if start - step <= time < end + step])
    if is_one_route and not (len(gaps) and np.median(gaps) == step):
        return range(start, end, step)  # as scenario files of release 0.1.0 expect
    anchor = within[0] if within else min(times, key=lambda time: max(start - time, time - end))
    first = start + (anchor - start) % step
    return range(first if first < end else start, end, step)


def _time_of_day(given: Any) -> int:
    if not (match := re.fullmatch(r"(\d\d?):([0-5]\d)(:00)?", str(given))):
        raise QueryError(f'first is a time, like "07:05", not {quoted(str(given))}.')
    return 3600 * int(match[1]) + 60 * int(match[2])


def frequency(draft: Draft, entry: Entry) -> None:
    factor = arguments.measure("factor", entry["factor"], 0.05, 20, "times as many trips")

    def new_trips(selection: Selection, service: int, day: list[Trip]) -> Iterator[Trip]:
        if not (old := [trip for trip in day if selection.has(trip)]):
            return
        places = np.round(np.arange(max(round(len(old) * factor), 1)) / factor, 6)
        starts = _starts_at(old, places, selection.band.end)
        # An old trip keeps its course where its time stays, so that more trips harm nobody.
        stays = (places % 1 == 0) & (factor >= 1)
        models = _models(old, starts[~stays].tolist())
        for place, start, is_old in zip(places, starts.tolist(), stays, strict=True):
            model = old[int(place)] if is_old else next(models)
            if is_old and model.service == service and not model.headway:
                yield model
            else:
                yield model.copy_at(start, service, max(round(model.headway / factor), 1))

    _replace_trips(draft, entry, new_trips)


def _starts_at(trips: list[Trip], places: Array, end: int) -> Array:
    """Place 2.5 is halfway from trip 2 to trip 3. A long pause in the service stays a pause."""
    starts = np.array([trip.start for trip in trips])
    gaps = np.diff(starts)
    usual = np.median(gaps) if gaps.any() else NEARBY
    last = min(usual, end - starts[-1])
    gaps = np.append(np.where(gaps > max(3 * usual, 2 * NEARBY), usual, gaps), last)
    before = np.minimum(places.astype(int), len(trips) - 1)
    return np.asarray(starts[before] + (places - before) * gaps[before], dtype=np.int64)


def _replace_trips(
    draft: Draft, entry: Entry, new_trips: Callable[[Selection, int, list[Trip]], Iterator[Trip]]
) -> None:
    """`new_trips` gets the trips of one route, direction and kind of day, in order of time."""
    count = 0
    for selection in selections(draft, entry):
        made: list[Trip] = []
        for direction in sorted(
            {t.direction for t in selection.trips if selection.has_direction(t)}
        ):
            own = [trip for trip in selection.trips if trip.direction == direction]
            for service, day in draft.by_day(sorted(own, key=lambda trip: trip.start)):
                made += new_trips(selection, service, day)
        selection.trips[:] = [trip for trip in selection.trips if not selection.has(trip)] + made
        if (count := count + len(made)) > limits.FREQUENCY_DEPARTURES // 10:
            raise QueryError("It would make over a million trips. Narrow it.")
    if not count:
        raise QueryError(NO_MATCH)


def _models(trips: list[Trip], starts: Sequence[int]) -> Iterator[Trip]:
    """For each start, an old trip to copy. Each course keeps its share of the trips nearby."""
    numbers: dict[bytes, int] = {}
    course = np.array([numbers.setdefault(trip.stops.tobytes(), len(numbers)) for trip in trips])
    times, owed = np.array([trip.start for trip in trips]), np.zeros(len(numbers))
    for start in starts:
        apart = np.abs(times - start)
        near = np.flatnonzero(apart <= max(NEARBY, apart.min()))
        shares = np.bincount(course[near], minlength=len(owed)) / len(near)
        owed += shares
        chosen = int(np.where(shares > 0, owed, -np.inf).argmax())
        owed[chosen] -= 1
        own = near[course[near] == chosen]
        yield trips[own[apart[own].argmin()]]


def every(given: Any) -> int:
    if not isinstance(given, str | timedelta):
        raise QueryError(f'every needs a unit, as in "{given}m".')
    return arguments.seconds("every", given, 30, DAY)
