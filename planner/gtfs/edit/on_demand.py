"""Taking on-demand service out of a feed's tables, which cannot hold its zones."""

from __future__ import annotations

from planner.gtfs.edit.frames import Frames
from planner.gtfs.read.on_demand.columns import ON_DEMAND_COLUMNS, WINDOW_COLUMNS
from planner.model.feed import Feed


def without_on_demand(frames: Frames, feed: Feed) -> Frames:
    """A deviated route keeps its timed stops."""
    times = frames["stop_times"]
    is_timed = times["stop_id"].isin(set(feed.stops.id))
    if "start_pickup_drop_off_window" in times:
        has_time = times.filter(["arrival_time", "departure_time"]).ne("").any(axis=1)
        is_timed &= has_time | times["start_pickup_drop_off_window"].eq("")
    kept = {name: frame for name, frame in frames.items() if name not in ON_DEMAND_COLUMNS}
    kept["stop_times"] = times[is_timed].drop(columns=WINDOW_COLUMNS.split(), errors="ignore")
    return kept
