"""The all-to-all matrix beside cafein's and ferrobus's, with a window, and on two threads."""

from __future__ import annotations

import statistics
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import planner
from benchmarks.peers import Ferrobus
from benchmarks.timing import Table, elapsed, timed
from benchmarks.workload import Workload
from planner.geo import great_circle
from planner.gtfs.edit.frames import clock_text
from planner.gtfs.read.files import WEEKDAYS
from planner.tables.values import clock_seconds

MAX_WALK, MAX_RIDES = 150, 5
LONGEST = 24 * 3600  # the peers have no limit on the travel time
RULES: dict[str, Any] = {"max_walk": MAX_WALK, "min_transfer": 0, "max_transfers": MAX_RIDES - 1}
ROUNDS, ENOUGH_SECONDS = 7, 100


def in_turns(clock: Callable[[Any], float], *works: Callable[[], object]) -> list[float]:
    """The median seconds of each, over as many rounds as there is time for."""
    rounds: list[list[float]] = []
    while len(rounds) < ROUNDS and sum(map(sum, rounds)) < ENOUGH_SECONDS:
        rounds.append([clock(work) for work in works])
    return [statistics.median(own) for own in zip(*rounds, strict=True)]


def cpu_seconds(work: Callable[[], object]) -> float:
    return timed(work)[0] / 1000


def for_all_routers(timetable: planner.Timetable, day: str, folder: Path) -> Path:
    """The date's feed with every time given and a calendar, and without rules that peers ignore."""
    timetable.extract(folder / "day.zip", dates=day)
    with zipfile.ZipFile(folder / "day.zip") as packed:
        packed.extractall(folder / "feed")
    file = folder / "feed/stop_times.txt"
    times = pd.read_csv(file, dtype=str).astype({"stop_sequence": int})
    times = times.sort_values(["trip_id", "stop_sequence"])
    for name in ("arrival_time", "departure_time"):
        seconds = times[name].map(clock_seconds, na_action="ignore").astype(float).interpolate()
        times[name] = seconds.round().astype(int).map(clock_text)
    times = times.drop(columns=["pickup_type", "drop_off_type"], errors="ignore")
    times.to_csv(file, index=False)
    (folder / "feed/transfers.txt").unlink(missing_ok=True)
    services = pd.read_csv(folder / "feed/trips.txt", dtype=str)[["service_id"]].drop_duplicates()
    span = dict.fromkeys(("start_date", "end_date"), day.replace("-", ""))
    calendar = services.assign(**dict.fromkeys(WEEKDAYS, 1), **span)
    calendar.to_csv(folder / "feed/calendar.txt", index=False)
    return folder / "feed"


def walks_between(stops: list[planner.Stop]) -> list[tuple[str | None, str | None, int, float]]:
    lat, lon = np.array([(stop.lat, stop.lon) for stop in stops], dtype=float).T
    walks = []
    for start, stop in enumerate(stops):
        metres = great_circle(lat[start], lon[start], lat, lon)
        near = (end for end in np.flatnonzero(metres <= MAX_WALK) if end != start)
        walks += [
            (stop.id, stops[end].id, int(np.ceil(metres[end])), float(metres[end])) for end in near
        ]
    return walks


def beside_cafein(load: Workload, ours: planner.Timetable, feed: Path) -> list[object]:
    import cafein

    theirs = cafein.TransportNetwork.from_gtfs(feed, trip_distances=False, leg_geometries=False)
    stops = [ours.stop(stop[0]) for stop in theirs.stops]
    walks, ids = walks_between(stops), [stop.id for stop in stops]
    theirs.set_transfers(walks)
    theirs.compute_tbtr_transfers(str(load.at.date()))
    at = load.at.replace(tzinfo=None)
    own = partial(ours.travel_times, ids, ids, at, max_time=LONGEST, threads=1, **RULES)
    ask = partial(theirs.travel_time_matrix, ids, at, MAX_RIDES, workers=1)
    by_raptor, by_trips = partial(ask, router="raptor"), partial(ask, router="tbtr")
    seconds, raptor, trip_based = in_turns(cpu_seconds, own, by_raptor, by_trips)
    cells, other = own()["travel_time"].to_numpy(), np.ravel(by_raptor())
    later = (np.nan_to_num(cells, nan=np.inf) > np.where(other > LONGEST, np.nan, other)).sum()
    peer = "cafein " + ("RAPTOR" if raptor < trip_based else "Trip-Based")
    faster = min(raptor, trip_based)
    return [f"{len(cells):,}", seconds, peer, faster, seconds / faster, later]


def beside_ferrobus(load: Workload, ours: planner.Timetable, feed: Path) -> list[object]:
    """Of the stops on its map, with walks as long as ours."""
    assert load.street_map
    theirs = Ferrobus(feed, load.street_map, load.at.date(), MAX_WALK)
    found = {s.id: theirs.point(s.lat, s.lon, MAX_WALK) for s in ours.stops() if s.lat and s.lon}
    ids, points = zip(*(one for one in found.items() if one[1]), strict=True)
    own = partial(ours.travel_times, ids, ids, load.at, max_time=LONGEST, threads=1, **RULES)
    other = partial(theirs.matrix, list(points), load.at, MAX_RIDES - 1)
    seconds, peer = in_turns(cpu_seconds, own, other)
    return [f"{len(ids) ** 2:,}", seconds, "ferrobus", peer, seconds / peer, ""]


def measure_peers(loads: Sequence[Workload]) -> None:
    headings = ("cells", "planner, s", "peer", "peer, s", "ratio", "cells later than the peer's")
    table = Table("The matrix", "feed", *headings)
    for load in loads:
        with tempfile.TemporaryDirectory() as folder:
            feed = for_all_routers(load.timetable, str(load.at.date()), Path(folder))
            ours = planner.load(feed)
            table.add(load.name, *beside_cafein(load, ours, feed))
            if load.street_map:
                table.add(load.name, *beside_ferrobus(load, ours, feed))


def measure_windows(loads: Sequence[Workload]) -> None:
    """With the default options, on the wall clock."""
    headings = ("one time, s", "60 minutes, s", "ratio")
    table = Table("Windows and threads", "feed", *headings, "two threads: one time", "60 minutes")
    for load in loads:
        ask = partial(load.timetable.travel_times, at=load.at)
        works = [partial(ask, window=w, threads=n) for n in (1, 2) for w in (None, "60m")]
        one, window, one_by_two, window_by_two = in_turns(elapsed, *works)
        table.add(load.name, one, window, window / one, one / one_by_two, window / window_by_two)
