"""What is compiled for this package: these names, and all that they import."""

from planner.engine.distances import Distances
from planner.engine.streets.grid import Grid
from planner.engine.streets.pathways import PathwaySearch
from planner.engine.streets.search import StreetSearch

__all__ = ["Distances", "Grid", "PathwaySearch", "StreetSearch"]
