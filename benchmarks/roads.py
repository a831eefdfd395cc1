"""Bikes and cars: routes, matrices and the import beside cafein's, and bike-and-ride.

    python -m benchmarks.roads FEED.zip MAP.osm.pbf [--points 1000] [--pairs 200]
    python -m benchmarks.roads --growth 50 100 200

The second form imports invented grids with so many streets each way.
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import tempfile
import warnings
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

import planner
from benchmarks.streets import door_near
from benchmarks.timing import Table, timed
from benchmarks.workload import SEED, workload
from planner.streets.roads.contractor import FEW_SEARCHES

Door = tuple[float, float]
MODES: dict[Literal["car", "bike"], str] = {"car": "car", "bike": "bicycle"}  # and cafein's names
WARM_UP = 100  # queries, during which the hierarchy is built
TURN = 20  # queries of one kind in a row
BLOCK = 0.001  # degrees


def in_turns(
    pairs: Sequence[Any], *queries: Callable[..., object]
) -> list[list[tuple[float, Any]]]:
    """For each query, its milliseconds and its answer for each pair."""
    found: list[list[tuple[float, Any]]] = [[] for _ in queries]
    for start in range(0, len(pairs), TURN):
        for own, query in zip(found, queries, strict=True):
            own += [timed(partial(query, *pair)) for pair in pairs[start : start + TURN]]
    return found


def median(values: Any) -> float:
    return float(statistics.median(values))


class City:
    def __init__(self, feed: str, streets: Path, points: int) -> None:
        import cafein

        load = workload(feed, 2 * points)
        self.at: datetime = load.at
        without_map, _ = timed(partial(planner.import_feed, load.path, name="plain"))
        own, self.ours = timed(partial(planner.import_feed, load.path, streets=streets))
        build = partial(cafein.StreetNetwork.from_osm, streets, modes=["walk", *MODES.values()])
        peer, self.theirs = timed(build)
        table = Table("Import of the map", "planner, s", "cafein, s", "ratio")
        table.add((own - without_map) / 1000, peer / 1000, (own - without_map) / peer)
        rng = random.Random(SEED)
        doors: list[Any] = [door_near(self.ours, s, rng) for pair in load.pairs for s in pair]
        self.doors: list[Door] = [door for door in doors if self._is_on_map(door)][:points]

    def _is_on_map(self, door: Door) -> bool:
        try:
            self.theirs.travel_time(door, door, mode="car", snap_distance=200)
        except ValueError:
            return False
        return True

    def pairs(self, count: int) -> list[list[Door]]:
        rng = random.Random(SEED)
        return [rng.sample(self.doors, 2) for _ in range(count)]

    def plan(self, start: Door, end: Door, **options: Any) -> planner.Journeys:
        """With the legs of each journey."""
        found = self.ours.journeys(start, end, self.at, **options)
        for journey in found:
            assert journey.legs
        return found

    def routes(self, mode: Literal["car", "bike"], count: int) -> list[object]:
        warm_up, pairs = self.pairs(WARM_UP), self.pairs(WARM_UP + count)
        first = [timed(partial(self.plan, *pair, by=mode))[0] for pair in warm_up]
        queries = partial(self.plan, by=mode), partial(self.theirs.travel_time, mode=MODES[mode])
        own, peer = in_turns(pairs[len(warm_up) :], *queries)
        both = [(a[0], b) for (_, a), (_, b) in zip(own, peer, strict=True) if a and b]
        ours, theirs = (median(ms for ms, _ in side) for side in (own, peer))
        longer = median(journey.duration.total_seconds() / seconds for journey, seconds in both)
        plain = median(first[1:FEW_SEARCHES])
        return [
            mode,
            ours,
            theirs,
            ours / theirs,
            longer,
            first[0],
            plain,
            sum(first[FEW_SEARCHES:]) / 1000,
        ]

    def matrix(self, mode: Literal["car", "bike"]) -> list[object]:
        import cafein
        import geopandas  # type: ignore[import-untyped]

        points = pd.DataFrame(self.doors, columns=["lat", "lon"]).rename_axis("id").reset_index()
        shapes = geopandas.points_from_xy(points["lon"], points["lat"])
        layer = geopandas.GeoDataFrame(points[["id"]], geometry=shapes, crs=4326)
        own, ours = timed(
            partial(self.ours.travel_times, points, points, self.at, by=mode, threads=1)
        )
        peer, theirs = timed(
            partial(cafein.TravelTimeMatrix, self.theirs, layer, layer, transport_mode=MODES[mode])
        )
        reached = float(ours["travel_time"].count() / theirs["travel_time"].count())
        return [mode, len(points), own / 1000, peer / 1000, own / peer, reached]

    def to_the_stop(self, count: int) -> None:
        table = Table("To the stop", "options", "ms", "on foot, ms", "ratio", "with a journey")
        cases: list[dict[str, Any]] = [{"access": "bike"}, {"access": "bike", "bikes": True}]
        cases += [{"access": "car"}, {"access": "car", "drop_off": True}]
        for number, options in enumerate(cases):
            # A place's walks are cached, so each query gets places that none has had.
            own, walked = (partial(self._moved, 2 * number + side) for side in (1, 2))
            found = in_turns(self.pairs(count), partial(own, **options), walked)
            ours, on_foot = (median(ms for ms, _ in side) for side in found)
            share = float(np.mean([bool(journeys) for _, journeys in found[0]]))
            name = " ".join(f"{key}={value}" for key, value in options.items())
            table.add(name, ours, on_foot, ours / on_foot, share)

    def _moved(self, steps: int, start: Door, end: Door, **options: Any) -> planner.Journeys:
        north = 1e-6 * steps
        return self.plan(
            (start[0] + north, start[1] + end[0] / 1e8),
            (end[0] + north, end[1] + start[0] / 1e8),
            **options,
        )


def measure(city: City, pairs: int) -> None:
    ratios = "planner, ms", "cafein, ms", "ratio", "travel time to cafein's"
    table = Table("Routes", "by", *ratios, "first, ms", "no hierarchy, ms", "hierarchy, s")
    for mode in MODES:
        table.add(*city.routes(mode, pairs))
    ratios = "planner, s", "cafein, s", "ratio", "cells reached to cafein's"
    table = Table("Matrix", "by", "points", *ratios)
    for mode in MODES:
        table.add(*city.matrix(mode))
    city.to_the_stop(pairs)


def write_grid(path: Path, size: int) -> None:
    """Around the demo's stops. Each block is a way, and every seventh junction bars a turn."""
    centre, cells = planner.load("demo").stop("market"), range(size * size)
    lat, lon = ((own or 0) - BLOCK * size / 2 for own in (centre.lat, centre.lon))
    lines = [
        f"n{i + 1} x{lon + i % size * BLOCK:.7f} y{lat + i // size * BLOCK:.7f}" for i in cells
    ]
    for i in cells:
        for side, (step, street) in enumerate(((1, i // size), (size, i % size))):
            if i + step < len(cells) and (side or (i + 1) % size):
                kind = "secondary" if street % 10 == 0 else "residential"
                tags = f"highway={kind},name=S{side}-{street}"
                lines.append(f"w{2 * i + side + 1} T{tags} Nn{i + 1},n{i + step + 1}")
    for i in cells[1::7]:
        members = f"w{2 * i - 1}@from,n{i + 1}@via,w{2 * i + 2}@to"
        lines.append(f"r{i} Ttype=restriction,restriction=no_left_turn M{members}")
    path.write_text("\n".join(lines))


def measure_growth(sizes: Sequence[int], folder: Path) -> None:
    table = Table("Growth of the import", "ways", "s", "microseconds for each way")
    planner.import_feed("demo-streets", name="warm")
    without_map, _ = timed(partial(planner.import_feed, "demo", name="plain"))
    for size in sizes:
        write_grid(path := folder / "grid.opl", size)
        own, _ = timed(partial(planner.import_feed, "plain", name="grid", streets=path))
        ways = 2 * size * (size - 1)
        table.add(f"{ways:,}", (own - without_map) / 1000, 1000 * (own - without_map) / ways)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("feed", nargs="?", metavar="FEED[@DATE]")
    parser.add_argument("streets", nargs="?", type=Path)
    parser.add_argument("--points", type=int, default=1000)
    parser.add_argument("--pairs", type=int, default=200)
    parser.add_argument("--growth", type=int, nargs="+", metavar="STREETS")
    arguments = parser.parse_args()
    if not (arguments.streets or arguments.growth):
        parser.error("give a feed and its map, or --growth")
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"PLANNER_HOME": home, "RAYON_NUM_THREADS": "1"}
        if arguments.streets:
            measure(City(arguments.feed, arguments.streets, arguments.points), arguments.pairs)
        if arguments.growth:
            measure_growth(arguments.growth, Path(home))


if __name__ == "__main__":
    main()
