"""What is compiled for this package: these names, and all that they import."""

from planner.engine.earliest.deletion import Deletion
from planner.engine.earliest.jin import Jin
from planner.engine.earliest.time_expanded import TimeExpanded

__all__ = ["Deletion", "Jin", "TimeExpanded"]
