"""Outcomes that come from destinations which only one side of a comparison reaches.

Such a destination counts as `max_time` on the other side, so it can outweigh all other changes.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.analysis.comparison_tables import OriginChanges, outcomes
from planner.analysis.job import TravelTimeJob
from planner.analysis.points import some_of

NOTABLE_SHARE = 0.1  # of the origins that gain or lose


def one_sided_outcomes(job: TravelTimeJob, table: OriginChanges, rows: pd.DataFrame) -> str | None:
    """Some sentences, if many outcomes would be otherwise without those destinations."""
    if not table.by_reach:
        return None
    outcome = rows["outcome"].to_numpy()
    without = outcomes(rows["change_where_reached"].to_numpy(), table.threshold)
    is_changed = outcome != "same"
    count = int((is_changed & (outcome != without)).sum())
    if not count or count < NOTABLE_SHARE * is_changed.sum():
        return None
    return (
        f"The outcome of {count:,} of the {len(rows):,} origins comes from destinations that only "
        f"one side reaches, which count as {table.longest / 60:g} minutes on the other. "
        f"{_served_by_one_side(job, table)}On the trips that are possible on both sides, "
        f"{(without == 'gains').sum():,} gain and {(without == 'loses').sum():,} lose."
    )


def _served_by_one_side(job: TravelTimeJob, table: OriginChanges) -> str:
    before, after = (
        travel.have_a_stop(travel.ends(ends.places, False)) & (table.weights > 0)
        for travel, _, ends in job.sides
    )
    names = np.array(job.destinations.names(), dtype=object)
    cases = {"No longer served": before & ~after, "Newly served": after & ~before}
    return "".join(
        f"{case}: {some_of(names[own].tolist())}. " for case, own in cases.items() if own.any()
    )
