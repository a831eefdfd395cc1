"""What is compiled for this package: these names, and all that they import."""

from planner.engine.distances import Distances
from planner.engine.transit.fifo_partition import FifoPartition
from planner.engine.transit.matrix.arrival_log import ArrivalLog
from planner.engine.transit.matrix.assignment import Assignment
from planner.engine.transit.matrix.breakdown import Breakdown
from planner.engine.transit.matrix.journey_tree import JourneyTree
from planner.engine.transit.matrix.lane_rows import LaneRows
from planner.engine.transit.matrix.one_to_many import OneToMany
from planner.engine.transit.matrix.sweep import Sweep
from planner.engine.transit.row_numbers import RowNumbers
from planner.engine.transit.search import Search

__all__ = [
    "ArrivalLog",
    "Assignment",
    "Breakdown",
    "Distances",
    "FifoPartition",
    "JourneyTree",
    "LaneRows",
    "OneToMany",
    "RowNumbers",
    "Search",
    "Sweep",
]
