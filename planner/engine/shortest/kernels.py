"""What is compiled for this package: these names, and all that they import."""

from planner.engine.shortest.lazy_deviations import LazyDeviations
from planner.engine.shortest.sedeno_noda import SedenoNoda
from planner.engine.shortest.topology import Topology
from planner.engine.shortest.tree import Tree

__all__ = ["LazyDeviations", "SedenoNoda", "Topology", "Tree"]
