"""What is compiled for this package: these names, and all that they import."""

from planner.engine.roads.contraction import Contraction
from planner.engine.roads.search import RoadSearch
from planner.engine.roads.selection import Selection
from planner.engine.roads.strong_components import StrongComponents

__all__ = ["Contraction", "RoadSearch", "Selection", "StrongComponents"]
