"""The all-to-all matrix on one thread beside cafein's, with the same walks.

python -m benchmarks.matrix FEED.zip@YYYY-MM-DD [--origins N]
"""

from __future__ import annotations

import argparse
import os
import tempfile
import warnings
import zipfile
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import planner
from benchmarks.timing import print_heading, print_row, timed
from planner.geo import great_circle
from planner.gtfs.frames import clock_text
from planner.tables.values import clock_seconds

MAX_WALK, MAX_RIDES = 150, 5
LONGEST = 24 * 3600  # cafein has no limit on the travel time


def with_times_filled(timetable: planner.Timetable, day: str, folder: Path) -> Path:
    """cafein needs every time, so both get the date's feed with the blank ones interpolated."""
    timetable.extract(folder / "day.zip", dates=day)
    with zipfile.ZipFile(folder / "day.zip") as packed:
        packed.extractall(folder / "feed")
    file = folder / "feed/stop_times.txt"
    times = pd.read_csv(file, dtype=str).astype({"stop_sequence": int})
    times = times.sort_values(["trip_id", "stop_sequence"])
    for name in ("arrival_time", "departure_time"):
        seconds = times[name].map(clock_seconds, na_action="ignore").astype(float).interpolate()
        times[name] = seconds.round().astype(int).map(clock_text)
    times.to_csv(file, index=False)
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


def main() -> None:
    import cafein

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feed", metavar="FEED@DATE")
    parser.add_argument("--origins", type=int, help="only so many, evenly spread")
    arguments = parser.parse_args()
    path, _, day = arguments.feed.partition("@")
    at = datetime.fromisoformat(f"{day} 08:00")
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANNER_HOME"] = folder
        feed = with_times_filled(planner.load(path), day, Path(folder))
        ours = planner.load(feed)
        theirs = cafein.TransportNetwork.from_gtfs(feed, trip_distances=False, leg_geometries=False)
    stops = [ours.stop(stop[0]) for stop in theirs.stops]
    walks = walks_between(stops)
    theirs.set_transfers(walks)
    ids = [stop.id for stop in stops]
    origins = ids[:: len(ids) // (arguments.origins or len(ids))]
    rules = {"max_walk": MAX_WALK, "min_transfer": 0, "max_transfers": MAX_RIDES - 1}
    own, frame = timed(
        lambda: ours.travel_times(origins, ids, at, max_time=LONGEST, threads=1, **rules)
    )
    ask = partial(theirs.travel_time_matrix, origins, at, MAX_RIDES, workers=1)
    raptor, matrix = timed(partial(ask, router="raptor"))
    preparing, _ = timed(partial(theirs.compute_tbtr_transfers, day))
    trip_based, _ = timed(partial(ask, router="tbtr"))
    cells = frame["travel_time"].to_numpy()
    other = np.where(np.ravel(matrix) > LONGEST, np.nan, np.ravel(matrix))
    is_equal = np.isclose(cells, other, equal_nan=True)
    # cafein does not start with a walk, so only origins without one can agree throughout.
    is_alone = ~frame["from_id"].isin({walk[0] for walk in walks}).to_numpy()
    print_heading(
        "feed",
        "cells",
        "planner, s",
        "cafein RAPTOR, s",
        "Trip-Based, s",
        "its preparation, s",
        "ratio to the faster",
        "equal cells, of origins without a walk",
        "cells in which planner is later",
    )
    seconds = (time / 1000 for time in (own, raptor, trip_based, preparing))
    print_row(
        Path(path).stem,
        f"{len(cells):,}",
        *seconds,
        own / min(raptor, trip_based),
        f"{is_equal[is_alone].mean():.2%}",
        (np.nan_to_num(cells, nan=np.inf) > other).sum(),
    )


if __name__ == "__main__":
    main()
