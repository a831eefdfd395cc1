"""What is compiled for this package: these names, and all that they import."""

from planner.engine.schedule.lanes import Lanes
from planner.engine.schedule.search import Search

__all__ = ["Lanes", "Search"]
