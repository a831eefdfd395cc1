"""The rows of changed and new trips. Columns that no edit concerns come from a trip's source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.engine.arrays import run_starts
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.gtfs.edit.changes import Changes, Trip
from planner.gtfs.edit.frames import Frames, append_rows, clock_text, joined
from planner.gtfs.edit.subset import without_references
from planner.model.feed import Feed
from planner.model.shapes import cut_shape


class _Row(NamedTuple):
    """A row of trips.txt: one trip, or the trips that keep a headway on one template."""

    id: str
    source_id: str
    trips: list[Trip]


def replace_trips(frames: Frames, feed: Feed, changes: Changes) -> None:
    """A changed trip keeps its id, and so its block and the transfer rules that name it."""
    rows = list(_rows(feed, changes))
    added = {}
    if rows:
        shape_ids = _add_shapes(frames, feed, changes, rows)
        added["trips"] = _trips(frames["trips"], feed, changes, rows, shape_ids)
        added["stop_times"] = _stop_times(frames["stop_times"], feed, changes, rows)
    replaced = {feed.trips.id[trip] for trip in changes.replaced}
    frames |= without_references(frames, "trip", replaced - {row.id for row in rows})
    for name in {"trips", "stop_times", "frequencies"} & frames.keys():
        kept = frames[name][~frames[name]["trip_id"].isin(replaced)]
        frames[name] = joined(kept, added[name]) if name in added else kept
    periods = [(row.id, *period, 0) for row in rows for period in _periods(row.trips)]
    columns = "trip_id start_time end_time headway_secs exact_times"
    append_rows(frames, "frequencies", columns, periods)


def _rows(feed: Feed, changes: Changes) -> Iterator[_Row]:
    groups: dict[object, list[Trip]] = {}
    for trip in changes.trips:
        key: object = trip
        if trip.headway:
            running = (trip.times - trip.start).tobytes()
            key = trip.source, trip.service, trip.is_added, trip.stops.tobytes(), running
        groups.setdefault(key, []).append(trip)
    taken: set[int] = set()
    for number, trips in enumerate(groups.values()):
        source = trips[0].source
        source_id = feed.trips.id[source] if source >= 0 else ""
        if trips[0].is_added or source in taken:
            yield _Row(f"{changes.prefix}-{number}", source_id, trips)
        else:
            taken.add(source)
            yield _Row(source_id, source_id, trips)


def _periods(trips: list[Trip]) -> Iterator[tuple[str, str, int]]:
    periods: list[list[int]] = []
    for start, headway in sorted(
        {trip.start: trip.headway for trip in trips if trip.headway}.items()
    ):
        if periods and periods[-1][1:] == [start, headway]:
            periods[-1][1] += headway
            continue
        if periods:
            periods[-1][1] = min(periods[-1][1], start)
        periods.append([start, start + headway, headway])
    return ((clock_text(start), clock_text(end), headway) for start, end, headway in periods)


def _trips(
    old: pd.DataFrame, feed: Feed, changes: Changes, rows: Sequence[_Row], shape_ids: list[str]
) -> pd.DataFrame:
    sources = old.drop_duplicates("trip_id").astype(object).set_index("trip_id")
    records = sources.reindex([row.source_id for row in rows]).fillna("").to_dict("records")
    for row, record, shape_id in zip(rows, records, shape_ids, strict=True):
        trip, record["trip_id"] = row.trips[0], row.id
        if (new := trip.service - feed.calendar.service_count) >= 0:
            record["service_id"] = changes.services[new].id
        if (new := trip.route - len(feed.routes.id)) >= 0:
            record |= {"route_id": changes.routes[new].id, "direction_id": str(trip.direction)}
        if row.id != row.source_id:
            record |= {name: "" for name in ("block_id", "trip_short_name") if name in record}
        if trip.source_calls is not None:
            record["shape_id"] = shape_id
        if trip.source_stops is not None and trip.stops[-1] != trip.source_stops[-1]:
            record["trip_headsign"] = ""
    return pd.DataFrame(records, dtype=object).fillna("")


def _stop_times(
    old: pd.DataFrame, feed: Feed, changes: Changes, rows: Sequence[_Row]
) -> pd.DataFrame:
    trips = [row.trips[0] for row in rows]
    lengths = [len(trip.stops) for trip in trips]
    stop_ids = np.array([*feed.stops.id, *(stop.id for stop in changes.stops)], dtype=object)
    keys = {
        "trip_id": np.repeat(np.array([row.source_id for row in rows], dtype=object), lengths),
        "stop_id": stop_ids[np.concatenate([trip.stops for trip in trips])],
        "_position": np.concatenate([trip.positions() for trip in trips]),
    }
    calls = pd.DataFrame(keys).astype({"trip_id": object, "stop_id": object})
    new = calls.merge(_numbered(old, {row.source_id for row in rows}), "left", on=list(keys))
    owner = np.repeat(np.arange(len(rows)), lengths)
    has_source = new["stop_sequence"].notna().to_numpy()
    is_rerouted = np.array([trip.source_calls is not None for trip in trips])[owner]
    is_renumbered = is_rerouted | np.isin(owner, owner[~has_source])
    new = new.drop(columns="_position").fillna("")
    new["trip_id"] = np.array([row.id for row in rows], dtype=object)[owner]
    sequence = np.concatenate([np.arange(1, length + 1) for length in lengths]).astype(str)
    new["stop_sequence"] = np.where(is_renumbered, sequence, new["stop_sequence"])
    seconds, codes = np.unique(np.concatenate([trip.times for trip in trips]), return_inverse=True)
    clocks = np.array([*map(clock_text, seconds.tolist())], dtype=object)[codes.reshape(-1, 2)]
    new["arrival_time"], new["departure_time"] = clocks.T
    flags = np.concatenate([trip.flags for trip in trips])
    for name, flag in (("pickup_type", BOARD), ("drop_off_type", ALIGHT)):
        given, is_open = new.get(name, pd.Series("", new.index)), flags & flag != 0
        given = given.mask(is_open & (given == "1"), "0")
        new[name] = given.mask(~is_open & ~has_source, "1")
    if "shape_dist_traveled" in new:
        new.loc[is_rerouted, "shape_dist_traveled"] = ""
    return new


def _numbered(stop_times: pd.DataFrame, trip_ids: set[str]) -> pd.DataFrame:
    own = stop_times[stop_times["trip_id"].isin(trip_ids)].astype(object)
    order = pd.to_numeric(own["stop_sequence"], errors="coerce").to_numpy().argsort(kind="stable")
    own = own.iloc[order]
    return own.assign(_position=own.groupby("trip_id", sort=False).cumcount())


def _add_shapes(frames: Frames, feed: Feed, changes: Changes, rows: Sequence[_Row]) -> list[str]:
    """By row: the id of the shape made for it, if it was rerouted and had one."""
    made: dict[object, str] = {}
    ids, points = [], []
    for trip in (row.trips[0] for row in rows):
        if trip.source_calls is None or trip.source < 0 or feed.trips.shape[trip.source] < 0:
            ids.append("")
            continue
        key = feed.trips.shape[trip.source], trip.stops.tobytes(), trip.source_calls.tobytes()
        if key not in made:
            made[key] = f"{changes.prefix}-shape-{len(made)}"
            points += [(made[key], n, *at) for n, at in enumerate(_course(feed, changes, trip))]
        ids.append(made[key])
    append_rows(frames, "shapes", "shape_id shape_pt_sequence shape_pt_lon shape_pt_lat", points)
    return ids


def _course(feed: Feed, changes: Changes, trip: Trip) -> Iterator[tuple[float, float]]:
    """The source's shape where the trip still follows it, and straight lines elsewhere."""
    assert trip.source_stops is not None
    positions, shape = trip.positions(), int(feed.trips.shape[trip.source])
    starts = np.flatnonzero(run_starts(positions - np.arange(len(positions)), positions < 0))
    for first, last in zip(starts, [*starts[1:] - 1, len(positions) - 1], strict=True):
        if first < last:
            yield from cut_shape(feed, shape, trip.source_stops, positions[first], positions[last])
        elif (new := trip.stops[first] - len(feed.stops.id)) >= 0:
            yield changes.stops[new].lon, changes.stops[new].lat
        elif not np.isnan(feed.stops.lat[stop := trip.stops[first]]):
            yield float(feed.stops.lon[stop]), float(feed.stops.lat[stop])
