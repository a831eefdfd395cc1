"""Outcomes that come from destinations which only one side of a comparison reaches.

Such a destination counts as `max_time` on the other side, so it can outweigh all other changes.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.analysis.comparison_tables import OriginChanges, PairChanges, outcomes
from planner.analysis.job import TravelTimeJob
from planner.analysis.points import some_of
from planner.batch.runner import Runner
from planner.engine.arrays import Array
from planner.notices import Notices

NOTABLE_SHARE = 0.1  # of the origins that gain or lose
ORIGINS_CHECKED = 16


def one_sided_outcomes(job: TravelTimeJob, table: OriginChanges, rows: pd.DataFrame) -> str | None:
    """Some sentences, if many outcomes would be otherwise without those destinations."""
    if not table.by_reach:
        return None
    outcome = rows["outcome"].to_numpy()
    without = outcomes(rows["change_where_reached"].to_numpy(), table.threshold)
    is_changed = outcome != "same"
    origins = np.flatnonzero(is_changed & (outcome != without))
    count = len(origins)
    if not count or count < NOTABLE_SHARE * is_changed.sum():
        return None
    return (
        f"The outcome of {count:,} of the {len(rows):,} origins comes from destinations that only "
        f"one side reaches, which count as {table.longest / 60:g} minutes on the other. "
        f"{_one_sided_destinations(job, table, origins)}"
        "On the trips that are possible on both sides, "
        f"{(without == 'gains').sum():,} gain and {(without == 'loses').sum():,} lose."
    )


def _one_sided_destinations(job: TravelTimeJob, table: OriginChanges, origins: Array) -> str:
    """Those of a sample of these origins, the commonest first."""
    rows = origins[:: -(-len(origins) // ORIGINS_CHECKED)].tolist()
    sides = tuple(side._replace(origins=side.origins.take(rows)) for side in job.sides)
    sample = job._replace(origins=job.origins.take(rows), sides=sides, table=PairChanges())
    pairs = Runner(None, None, None, None, Notices()).frame(sample)
    names = pd.Series(job.destinations.names(), job.destinations.ids)[table.weights > 0]
    names, text = names[~names.index.duplicated()], ""
    for side, case in (("after", "No longer reached"), ("before", "Newly reached")):
        counts = pairs.loc[pairs[side].isna(), "to_id"].map(names).value_counts()
        if len(common := counts.index[2 * counts >= counts.max()]):
            text += f"{case}: {some_of(common.tolist())}. "
    return text
