"""What is compiled for this package: these names, and all that they import."""

from planner.engine.distances import Distances
from planner.engine.schedule.lanes import Lanes
from planner.engine.schedule.matrix.arrivals import Arrivals
from planner.engine.schedule.matrix.lane_rows import LaneRows
from planner.engine.schedule.matrix.one_to_many import OneToMany
from planner.engine.schedule.matrix.sweep import Sweep
from planner.engine.schedule.paths.deletion import Deletion
from planner.engine.schedule.paths.jin import Jin
from planner.engine.schedule.paths.time_expanded import TimeExpanded
from planner.engine.schedule.row_numbers import RowNumbers
from planner.engine.schedule.search import Search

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
