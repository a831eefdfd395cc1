"""On streets: door to door beside stop to stop, and a matrix of points beside ferrobus's."""

from __future__ import annotations

import random
import statistics
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

import planner
from benchmarks import journeys
from benchmarks.matrix import LONGEST, MAX_RIDES, cpu_seconds, for_all_routers, in_turns
from benchmarks.peers import Ferrobus
from benchmarks.timing import Table, timed
from benchmarks.workload import SEED, Workload

POINTS = 1000
MAX_WALK, MAX_ACCESS = 400, 1000  # planner's defaults
SCATTER = 0.003  # degrees around a stop


def door_near(timetable: planner.Timetable, stop_id: str, rng: random.Random) -> tuple[float, ...]:
    stop = timetable.stop(stop_id)
    return tuple((own or 0) + rng.uniform(-SCATTER, SCATTER) for own in (stop.lat, stop.lon))


def door_to_door(load: Workload) -> list[object]:
    """Each pair of stops, and then two points near them; the first half only warms up."""
    rng, times = random.Random(SEED), (list[float](), list[float]())
    for start in range(0, len(load.pairs), journeys.TURN):
        turn = load.pairs[start : start + journeys.TURN]
        doors: list[Any] = [[door_near(load.timetable, one, rng) for one in pair] for pair in turn]
        for pairs, own in zip((turn, doors), times, strict=True):
            own += [timed(partial(journeys.plan, load, pair))[0] for pair in pairs]
    stops, points = (statistics.median(own[len(own) // 2 :]) for own in times)
    return [stops, points, points / stops]


def point_matrix(load: Workload, streets: Path) -> list[object]:
    """One thread each, with the same speed and limits. Both times include the points' walks."""
    with tempfile.TemporaryDirectory() as folder:
        feed = for_all_routers(load.timetable, str(load.at.date()), Path(folder))
        ours = planner.import_feed(feed, streets=streets)
        theirs = Ferrobus(feed, streets, load.at.date(), MAX_WALK)
    rng = random.Random(SEED)
    doors = [door_near(load.timetable, stop, rng) for pair in load.pairs for stop in pair]
    doors = [door for door in doors if theirs.point(door[0], door[1], MAX_ACCESS)][:POINTS]
    points = pd.DataFrame(doors, columns=["lat", "lon"]).rename_axis("id").reset_index()
    rules: dict[str, Any] = {"walk_speed": 5, "min_transfer": 0, "max_time": LONGEST, "threads": 1}
    rules["max_direct"] = MAX_ACCESS  # ferrobus has one limit for both

    def by_ferrobus() -> object:
        tied = [theirs.point(lat, lon, MAX_ACCESS) for lat, lon in doors]
        return theirs.matrix(tied, load.at, MAX_RIDES - 1)

    by_planner = partial(ours.travel_times, points, points, load.at, **rules)
    own, peer = in_turns(cpu_seconds, by_planner, by_ferrobus)
    return [len(doors), own, peer, own / peer]


def measure(loads: Sequence[Workload]) -> None:
    query = ("stop to stop, ms", "door to door, ms", "ratio")
    table = Table("Streets", "feed", *query, "points", "planner, s", "ferrobus, s", "ratio")
    for load in loads:
        if streets := load.street_map:
            timetable = planner.import_feed(load.path, name="with-streets", streets=streets)
            on_streets = replace(load, timetable=timetable)
            table.add(load.name, *door_to_door(on_streets), *point_matrix(load, streets))
