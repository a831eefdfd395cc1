"""What is compiled for this package: these names, and all that they import."""

from planner.engine.distances import Distances
from planner.engine.schedule.arrivals import Arrivals
from planner.engine.schedule.deletion import Deletion
from planner.engine.schedule.jin import Jin
from planner.engine.schedule.lane_rows import LaneRows
from planner.engine.schedule.lanes import Lanes
from planner.engine.schedule.one_to_many import OneToMany
from planner.engine.schedule.row_numbers import RowNumbers
from planner.engine.schedule.search import Search
from planner.engine.schedule.sweep import Sweep
from planner.engine.schedule.time_expanded import TimeExpanded

__all__ = [
    "Arrivals",
    "Deletion",
    "Distances",
    "Jin",
    "LaneRows",
    "Lanes",
    "OneToMany",
    "RowNumbers",
    "Search",
    "Sweep",
    "TimeExpanded",
]
