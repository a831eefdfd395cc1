"""Seeded random queries on a feed."""

from __future__ import annotations

import random
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import TypeAlias
from zoneinfo import ZoneInfo

import planner

Pair: TypeAlias = tuple[str, str]

SEED = 1
DEPARTURE = time(8)


@dataclass(frozen=True)
class Workload:
    path: Path
    timetable: planner.Timetable
    at: datetime
    pairs: list[Pair]

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def street_map(self) -> Path | None:
        beside = self.path.with_suffix(".osm.pbf")
        return beside if beside.exists() else None


def workload(argument: str, pair_count: int) -> Workload:
    """`argument` is `FEED` or `FEED@YYYY-MM-DD`. Pairs are of stations and stops outside them."""
    name, _, given = argument.partition("@")
    timetable = planner.load(Path(name))
    day = date.fromisoformat(given) if given else _busiest_date(name)
    at = datetime.combine(day, DEPARTURE, ZoneInfo(timetable.info.time_zone))
    every = timetable.stops()
    served = sorted(
        {str(stop.station_id or stop.id) for stop in every if timetable.departures(stop, at, k=1)}
    )
    rng = random.Random(SEED)
    pairs = [(a, b) for a, b in (rng.sample(served, 2) for _ in range(pair_count))]
    return Workload(Path(name), timetable, at, pairs)


def _busiest_date(path: str) -> date:
    import partridge

    day: date = partridge.read_busiest_date(path)[0]
    return day
