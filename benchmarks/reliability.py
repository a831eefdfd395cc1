"""How good the chances are, and what they cost.

    python -m benchmarks.reliability FEED.zip TABLE.parquet [--journeys N] [--part NAME] [--until D]

The model learns from all dates but the last week's, on which it is then tried. It uses a store of
its own. Times are CPU time, as ratios to the same queries on the feed without observations.
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from functools import partial
from itertools import accumulate, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import planner
from benchmarks.replay import Replay
from benchmarks.timing import Table, timed
from planner import Journey, Timetable

DAYS_TRIED = 7
FULL_DAY = 0.1  # a date with a smaller share of the busiest one's calls is not tried
SAFE = 0.9
PARTS = ("calibration", "speed", "scale")


class Query(NamedTuple):
    origin: str
    destination: str
    at: datetime


def random_queries(observed: pd.DataFrame, dates: list[date]) -> Iterator[Query]:
    """From 05:00 to 19:00, between stops that are drawn by their number of calls."""
    calls, rng = observed["stop_id"].value_counts().sort_index(), random.Random(1)
    stops, weights = list(calls.index), list(accumulate(calls))
    while True:
        origin, destination = rng.choices(stops, cum_weights=weights, k=2)
        clock = time(rng.randrange(5, 19), rng.randrange(60))
        if origin != destination:
            yield Query(origin, destination, datetime.combine(rng.choice(dates), clock))


def replayed(
    timetable: Timetable, replay: Replay, queries: Iterator[Query], **options: Any
) -> Iterator[tuple[Journey, bool]]:
    """Each query's first journey and whether it held, if it has a change and was observed."""
    for query in queries:
        for journey in timetable.journeys(*query, k=1, **options):
            if journey.transfers and (held := replay.held(journey)) is not None:
                yield journey, held


def calibration(
    timetable: Timetable, replay: Replay, queries: Callable[[], Iterator[Query]], count: int
) -> None:
    first = list(islice(replayed(timetable, replay, queries()), count))
    chance, held = np.array([(journey.chance, has_held) for journey, has_held in first]).T
    tenth, errors = np.minimum(chance * 10, 9).astype(int), []
    table = Table("Calibration", "chance", "journeys", "mean chance", "held")
    for own in np.unique(tenth).tolist():
        said, seen = chance[tenth == own], held[tenth == own]
        table.add(f"{own / 10} to {(own + 1) / 10}", len(said), said.mean(), seen.mean())
        errors.append((abs(said.mean() - seen.mean()), len(said)))
    safe = [*islice(replayed(timetable, replay, queries(), min_chance=SAFE), count // 2)]
    table = Table("Scores", "figure", "value")
    table.add("first journeys with a change that held", held.mean())
    table.add("Brier skill over that base rate", 1 - ((chance - held) ** 2).mean() / held.var())
    table.add("calibration error, mean by journey", sum(e * n for e, n in errors) / len(held))
    table.add("calibration error, mean by tenth", statistics.fmean(e for e, _ in errors))
    table.add(f"of {len(safe):,} for min_chance={SAFE}, held", statistics.fmean(h for _, h in safe))
    in_time = [
        replay.arrival(journey.legs[-1]).time <= journey.arrival_p90.timestamp() and has_held
        for journey, has_held in safe
        if journey.arrival_p90 and journey.legs[-1].trip_id
    ]
    table.add("of those, held and came by arrival_p90", statistics.fmean(in_time))


def _chances(timetable: Timetable, query: Query, **options: Any) -> object:
    return [(one.legs, one.chance) for one in timetable.journeys(*query, **options)]


def _documents(timetable: Timetable, query: Query, **options: Any) -> object:
    return [one.to_dict() for one in timetable.journeys(*query, **options)]


def speed(plain: Timetable, observed: Timetable, queries: list[Query]) -> None:
    """Each query is timed once, after as many others have warmed the caches."""
    table = Table(
        "Speed", "work", "plain, ms", "ratio of means", "of medians", "of 99th percentiles"
    )
    works: dict[str, tuple[Callable[..., object], dict[str, Any]]] = {
        "chances": (_chances, {}),
        "JSON, with arrival_p90": (_documents, {}),
        "JSON, with fallbacks too": (_documents, {"fallbacks": True}),
        f"min_chance={SAFE}": (_chances, {"min_chance": SAFE}),
    }
    for name, (work, options) in works.items():
        times = [
            (timed(partial(work, plain, q))[0], timed(partial(work, observed, q, **options))[0])
            for q in queries
        ]
        base, own = np.array(times[len(times) // 2 :]).T
        ratios = (np.percentile(own, at) / np.percentile(base, at) for at in (50, 99))
        table.add(name, base.mean(), own.mean() / base.mean(), *ratios)


def scale(feed: Path, observed: pd.DataFrame, folder: Path) -> None:
    table = Table("Observing", "calls", "seconds", "peak MB")
    dates = observed["service_date"]
    for share in (0.1, 1.0):
        part = observed[dates.rank(method="first") <= share * len(dates)]
        part.to_parquet(file := folder / "part.parquet")
        planner.import_feed(feed, name="scale")
        milliseconds, _ = timed(partial(planner.observe, file, "scale"))
        planner.remove_observations("scale")
        tracemalloc.start()
        planner.observe(file, "scale")
        table.add(f"{len(part):,}", milliseconds / 1000, tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
        planner.remove_observations("scale")


def measure(feed: Path, observed: pd.DataFrame, count: int, parts: list[str], folder: Path) -> None:
    calls = observed["service_date"].value_counts().sort_index()
    dates = list(calls[calls >= FULL_DAY * calls.max()].index[-DAYS_TRIED:])
    observed[observed["service_date"] < dates[0]].to_parquet(folder / "learnt.parquet")
    plain = planner.import_feed(feed, name="tried")
    planner.observe(folder / "learnt.parquet", "tried")
    timetable = planner.load("tried")
    print(f"Learnt from {timetable.observations}; tried on {dates[0]} to {dates[-1]}.")
    if "calibration" in parts:
        replay = Replay(feed, observed[observed["service_date"] >= dates[0]], plain.info.time_zone)
        calibration(timetable, replay, partial(random_queries, observed, dates), count)
    if "speed" in parts:
        speed(plain, timetable, list(islice(random_queries(observed, dates[1:2]), count // 10)))
    if "scale" in parts:
        scale(feed, observed, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feed", type=Path)
    parser.add_argument("observed", type=Path)
    parser.add_argument("--journeys", type=int, default=4000)
    parser.add_argument("--part", action="append", choices=PARTS)
    parser.add_argument("--until", type=date.fromisoformat, default=date.max, help="the last date")
    given = parser.parse_args()
    observed = pd.read_parquet(given.observed)
    observed = observed[observed["service_date"] <= given.until]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANNER_HOME"] = folder
        measure(given.feed, observed, given.journeys, given.part or [*PARTS], Path(folder))


if __name__ == "__main__":
    main()
