"""Finding the changes that come only from the limit on walking.

A stop at 990 m is in reach and one at 1,010 m is not, although hardly anyone would tell them apart.
So the origins that change most are compared again with a longer limit.
"""

from __future__ import annotations

import pandas as pd

from planner import limits
from planner.analysis.job import Side, TravelTimeJob
from planner.analysis.points import some_of
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.batch.runner import Runner
from planner.notices import Notices

BIG_CHANGE = 300  # seconds
ORIGINS_CHECKED = 32
FARTHER = 1.25


def warn_of_access_limit(job: TravelTimeJob, result: pd.DataFrame, notices: Notices) -> None:
    if any(side.travel.options.streets for side in job.sides):
        return  # a bike or a car has other limits
    options = job.sides[0].travel.options
    places = [*job.sides[0].origins.places, *job.sides[0].destinations.places]
    sizes = _sizes(result, options.horizon)
    big = sizes[sizes >= BIG_CHANGE]
    if big.empty or all(place.numbers for place in places):
        return
    chosen = set(big.groupby(level=0).sum().nlargest(ORIGINS_CHECKED).index)
    rows = [row for row, name in enumerate(job.origins.ids) if name in chosen]
    reach = min(FARTHER * options.max_access, limits.ACCESS_METRES)
    sides = tuple(_with_reach(side, rows, reach) for side in job.sides)
    wider = job._replace(origins=job.origins.take(rows), sides=sides)
    again = _sizes(Runner(None, None, None, None, Notices()).frame(wider), options.horizon)
    big = big[big.index.get_level_values(0).isin(chosen)]
    fading = big[again.reindex(big.index, fill_value=0) < big / 2]
    if names := list(dict.fromkeys(fading.index.get_level_values(0))):
        notices.add(
            "edge_of_access",
            f"For these origins, a big change comes from a stop that is just within or beyond "
            f"the longest walk of {options.max_access:g} m: {some_of(names)}. With "
            f"`max_access={reach:g}`, over half of it goes.",
        )


def _sizes(result: pd.DataFrame, longest: int) -> pd.Series[float]:
    """Of each row's change, by the origin's id and perhaps the destination's."""
    if "from_id" in result:
        rows = result.drop_duplicates(["from_id", "to_id"]).set_index(["from_id", "to_id"])
        return (rows["after"].fillna(longest) - rows["before"].fillna(longest)).abs()
    return result.drop_duplicates("id").set_index("id")["change"].abs()


def _with_reach(side: Side, rows: list[int], reach: float) -> Side:
    context, options, sampling = side.travel.context, side.travel.options, side.travel.sampling
    travel = TravelTimeComputer(context, options._replace(max_access=reach), sampling)
    return Side(travel, side.origins.take(rows), side.destinations)
