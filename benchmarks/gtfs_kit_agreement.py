"""How far the route and stop figures agree with gtfs_kit's.

python -m benchmarks.gtfs_kit_agreement FEED.zip@YYYY-MM-DD ...
"""

from __future__ import annotations

import os
import sys
import tempfile
import warnings

import numpy as np
import pandas as pd

import planner
from benchmarks.timing import print_heading, print_row

# gtfs_kit includes the end of its band for headways, so it is given the second before.
DAYTIME = "07:00-19:00"
ROUTE_FIGURES = {
    "trips": "num_trips",
    "first": "start_time",
    "last_arrival": "end_time",
    "peak_vehicles": "peak_num_trips",
    "service_hours": "service_duration",
    "service_km": "service_distance",
}
STOP_FIGURES = {
    "trips": "num_trips",
    "routes": "num_routes",
    "first": "start_time",
    "last": "end_time",
}
HEADWAYS = ("mean_headway", "min_headway", "max_headway")


def agreeing(ours: pd.Series, theirs: pd.Series) -> str:
    if not pd.api.types.is_numeric_dtype(ours):
        return f"{(ours == theirs).sum()} of {len(ours)}"
    same = np.isclose(ours, theirs.astype(float), rtol=0.01, equal_nan=True)
    return f"{same.sum()} of {len(ours)}"


def compare(
    name: str,
    ours: pd.DataFrame,
    daytime: pd.DataFrame,
    theirs: pd.DataFrame,
    figures: dict[str, str],
) -> None:
    key = f"{name}_id"
    ours = ours.assign(**{figure: daytime[figure] / 60 for figure in HEADWAYS})
    ours = ours.astype({"direction": int}).set_index([key, "direction"])
    theirs = theirs.astype({"direction_id": int}).set_index([key, "direction_id"])
    assert set(ours.index) == set(theirs.index)
    theirs = theirs.reindex(ours.index)
    pairs = figures | {figure: figure for figure in HEADWAYS}
    for own, other in pairs.items():
        print_row(name, own, agreeing(ours[own], theirs[other]))
    if name == "stop":
        through = (ours["trips"] == ours["departures"]).to_numpy()
        for own, other in pairs.items():
            print_row(
                "stop where all trips pick up",
                own,
                agreeing(ours[own][through], theirs[other][through]),
            )


def main() -> None:
    import gtfs_kit

    warnings.simplefilter("ignore")
    for argument in sys.argv[1:]:
        path, _, day = argument.partition("@")
        with tempfile.TemporaryDirectory() as home:
            os.environ["PLANNER_HOME"] = home
            ours = planner.load(path)
        theirs, dates = gtfs_kit.read_feed(path, dist_units="km"), [day.replace("-", "")]
        print(f"\n{path}\n")
        print_heading("by direction and", "figure", "within 1%")
        routes = theirs.compute_route_stats(
            dates, headway_end_time="18:59:59", split_directions=True
        )
        compare(
            "route",
            ours.route_stats(day),
            ours.route_stats(day, bands=DAYTIME),
            routes,
            ROUTE_FIGURES,
        )
        for name in ("arrival_time", "departure_time"):  # its stop figures fail on blank times
            theirs.stop_times[name] = theirs.stop_times[name].ffill()
        stops = theirs.compute_stop_stats(dates, headway_end_time="18:59:59", split_directions=True)
        compare(
            "stop", ours.stop_stats(day), ours.stop_stats(day, bands=DAYTIME), stops, STOP_FIGURES
        )


if __name__ == "__main__":
    main()
