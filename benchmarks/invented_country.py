"""Writes the GTFS feed of a seeded, invented country: bus towns on a grid of railways.

python -m benchmarks.invented_country OUT.zip [--towns 100] [--seed 1]
"""

from __future__ import annotations

import argparse
import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from planner.engine.arrays import Array
from planner.geo import METRES_PER_DEGREE
from planner.gtfs.edit.frames import clock_text

DATE = "2026-03-04"
TOWNS_A_ROW, TOWN_GAP, STOP_GAP = 10, 40_000, 280  # metres
SIDES = (41, 52)  # of a town's grid of stops
FIRST_TRIP, LAST_TRIP = 5 * 3600, 23 * 3600
CLOCK = pa.array([clock_text(second) for second in range(36 * 3600)])
FIXED = {
    "agency": "agency_name,agency_url,agency_timezone\nInvented,https://example.org,Europe/Berlin\n",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,"
    "end_date\ndaily,1,1,1,1,1,1,1,20260101,20261231\n",
}


class Line(NamedTuple):
    name: str
    route_type: int
    stops: list[str]
    hops: Array  # seconds
    starts: Array


class Town:
    """It depends on its number and the seed alone, so it is the same in a country of any size."""

    def __init__(self, number: int, seed: int) -> None:
        self.name, self._random = f"T{number}", np.random.default_rng([seed, number])
        self.side = int(self._random.integers(*SIDES))
        self.station = self._id(self.side // 2, self.side // 2)
        centre = np.array(divmod(number, TOWNS_A_ROW)) * TOWN_GAP
        grid = np.indices((self.side, self.side)).reshape(2, -1).T
        metres = (
            centre
            + (grid - self.side // 2 + self._random.uniform(-0.3, 0.3, grid.shape)) * STOP_GAP
        )
        degrees = metres / METRES_PER_DEGREE / (1, math.cos(math.radians(50))) + (48, 7)
        self.stops = "".join(
            f"{self._id(*cell)},{self.name} Row {cell[0]} Street {cell[1]},{lat:.6f},{lon:.6f}\n"
            for cell, (lat, lon) in zip(grid.tolist(), degrees.tolist(), strict=True)
        )
        self.lines = [*self._bus_lines()]

    def _id(self, row: int, column: int) -> str:
        return f"{self.name}-{row}-{column}"

    def _bus_lines(self) -> Iterator[Line]:
        """Each row of stops has lines by way of the station, and every fourth column its own."""
        side, middle = self.side, self.side // 2
        courses = [[(row, column) for row in range(side)] for column in range(1, side, 4)]
        for west, east in enumerate(self._random.permutation(side).tolist()):
            trunk = [*_span(west, middle)[:-1], *_span(middle, east)]
            courses.append(
                [(west, column) for column in range(middle)]
                + [(row, middle) for row in trunk]
                + [(east, column) for column in range(middle + 1, side)]
            )
        for number, cells in enumerate(courses):
            hops = self._random.integers(35, 70, len(cells) - 1)
            headway = int(self._random.choice([20, 30, 30, 40])) * 60
            stops = [self._id(*cell) for cell in cells]
            yield from _both_ways(f"{self.name}-B{number}", 3, stops, hops, headway, self._random)


def _span(start: int, end: int) -> list[int]:
    step = 1 if end >= start else -1
    return list(range(start, end + step, step))


def _both_ways(
    name: str, kind: int, stops: list[str], hops: Array, headway: int, random: np.random.Generator
) -> Iterator[Line]:
    for step in (1, -1):
        starts = np.arange(FIRST_TRIP + 60 * random.integers(headway // 60), LAST_TRIP, headway)
        yield Line(name, kind, stops[::step], hops[::step], starts)


def railways(towns: list[Town], seed: int) -> Iterator[Line]:
    """Along each row and column of towns a stopping train, and an express that skips most."""
    random, stations = np.random.default_rng(seed), [town.station for town in towns]
    rows = [stations[start : start + TOWNS_A_ROW] for start in range(0, len(towns), TOWNS_A_ROW)]
    columns = [stations[start::TOWNS_A_ROW] for start in range(TOWNS_A_ROW)]
    for number, along in enumerate(rows + columns):
        for kind, step, seconds, headway in (("R", 1, 1500, 1800), ("IC", 3, 2700, 3600)):
            if len(stops := along[::step]) > 1:
                hops = seconds + 60 * random.integers(-3, 4, len(stops) - 1)
                yield from _both_ways(f"{kind}{number}", 2, stops, hops, headway, random)


def _stop_times(line: Line, trips: list[str]) -> pa.Table:
    is_rush = (abs(line.starts - 8 * 3600) < 3600) | (abs(line.starts - 17 * 3600) < 3600)
    pace = 1 + 0.15 * is_rush * (line.route_type == 3)
    seconds = line.starts[:, None] + np.outer(pace, np.cumsum([0, *line.hops])).astype(int)
    trip, position = np.indices(seconds.shape).reshape(2, -1)
    times = CLOCK.take(seconds.ravel())
    columns = (
        pa.array(trips).take(trip),
        times,
        times,
        pa.array(line.stops).take(position),
        position,
    )
    return pa.table(columns, names=list("abcde"))


def write_country(path: Path, town_count: int, seed: int = 1) -> None:
    towns = [Town(number, seed) for number in range(town_count)]
    lines = [*(line for town in towns for line in town.lines), *railways(towns, seed)]
    trips = [[f"{i}-{j}" for j in range(len(line.starts))] for i, line in enumerate(lines)]
    routes = dict.fromkeys(f"{line.name},{line.name},{line.route_type}\n" for line in lines)
    texts = FIXED | {
        "stops": "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(town.stops for town in towns),
        "routes": "route_id,route_short_name,route_type\n" + "".join(routes),
        "trips": "route_id,service_id,trip_id\n"
        + "".join(
            f"{line.name},daily,{trip}\n"
            for line, own in zip(lines, trips, strict=True)
            for trip in own
        ),
    }
    plain = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, text in texts.items():
            packed.writestr(f"{name}.txt", text)
        with packed.open("stop_times.txt", "w", force_zip64=True) as file:
            file.write(b"trip_id,arrival_time,departure_time,stop_id,stop_sequence\n")
            for line, own in zip(lines, trips, strict=True):
                pyarrow.csv.write_csv(_stop_times(line, own), file, plain)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--towns", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    write_country(arguments.file, arguments.towns, arguments.seed)


if __name__ == "__main__":
    main()
